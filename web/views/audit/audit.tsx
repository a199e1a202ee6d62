import type { JSX } from "preact";
import { go, Link, type Parameters } from "../../address";
import { graphiqlAddress, request, useQuery } from "../../api";
import { asMoment, asWords, forPeople, grouped, labelOf, leaves } from "../../format";
import { AuditLog, MakeOffer, RecordQuote, ReplayReceipt } from "../../generated/operations";
import { Action } from "../../parts/action";
import { Field, Form } from "../../parts/fields";
import { Basis } from "../../parts/quote";
import { Empty, GraphiqlLink, Loaded, Notices, Section } from "../../parts/status";
import { Steps } from "../../parts/steps";
import { DataTable, Facts } from "../../parts/tables";
import { Log } from "./log";
import { ByFilters, ByVersion, RECORD_FILTERS } from "./records";

/** From lines such as "riskFactor = 0.9". A line with no value is sent as it is, so that the server names the fault. */
function answersIn(lines: string): Record<string, string> {
  const entries = lines.split("\n").flatMap((line) => {
    const [, name, value] = /^\s*([^\s=:]+)[\s=:]*(.*)/.exec(line) ?? [];
    return name ? [[name, value || line]] : [];
  });
  return Object.fromEntries(entries);
}

function Offering({ receipt, days }: { receipt: string; days: number }): JSX.Element {
  return (
    <Section title="Offer it">
      <Empty>An offer keeps this price on tariff for {days} days. Nothing is stored, so keep the token.</Empty>
      <Action
        send={() => request(MakeOffer, { receipt })}
        said={({ offer }) =>
          offer && (
            <>
              The offer holds until {asMoment(offer.expiresAt)}. Its token is <code>{offer.token}</code>
            </>
          )
        }
      >
        <button type="submit">Make an offer</button>
      </Action>
    </Section>
  );
}

function Recording({ receipt }: { receipt: string }): JSX.Element {
  // Pressing twice stores it once.
  const send = ({ reference = "", underwriting = "", offer }: Record<string, string>) =>
    request(RecordQuote, {
      input: {
        receipt,
        reference,
        offer,
        underwriting: answersIn(underwriting),
        idempotencyKey: `${reference.slice(0, 150)} ${receipt.trim().slice(-16)}`,
      },
    });
  return (
    <Section title="Record it">
      <Empty>A record can never be deleted, so use a policy number and not a name.</Empty>
      <Action
        column
        send={send}
        said={({ quoteRecord: record }) => (
          <>
            Recorded as <Link to={{ view: "audit", reference: record?.reference }}>{record?.reference}</Link>, at
            position {record?.position}.
            {record?.offTariffReasons[0] &&
              ` It is not on the tariff in force. ${record.offTariffReasons.map(({ message }) => message).join(" ")}`}
          </>
        )}
      >
        <Field name="reference" label="Policy number" required />
        <Field
          name="underwriting"
          label="Underwriter's answers"
          type="lines"
          hint="One on each line, as riskFactor = 0.9. A discount is on tariff only if it is repeated here."
        />
        <Field name="offer" label="Offer token" hint="If the customer holds an offer for this quote." />
        <button type="submit">Record</button>
      </Action>
    </Section>
  );
}

/** Each answer under a label, such as "Second: age". */
const inputInWords = (input: unknown): Record<string, string> =>
  Object.fromEntries(
    leaves(input).map(([path, value]) => [
      labelOf(path.replace(/\.(\d+)/g, (_, index) => ` ${Number(index) + 1}`).replaceAll(".", ": ")),
      /^[A-Z_]+$/.test(value) ? asWords(value) : value,
    ]),
  );

function Replay({ receipt }: { receipt: string }): JSX.Element {
  const query = useQuery(ReplayReceipt, { receipt });
  const days = query.outcome?.data?.replay?.quote.provenance.product?.sales.offerDays ?? 0;
  return (
    <Section title="Replay" graphiql={query.graphiql}>
      <Loaded query={query}>
        {({ replay }) =>
          replay && (
            <>
              <p class={replay.matches ? "callout" : "callout fault"} role="status">
                {replay.matches ? "It replays: every figure comes out the same." : "It does not replay."} On the
                receipt's own basis, the price is{" "}
                <strong>{grouped(forPeople(replay.quote.headline.amount, replay.quote.headline.rounded))}</strong>, by
                engine {replay.quote.provenance.engine}.
              </p>
              {!replay.matches && (
                <DataTable
                  label="Differences"
                  rows={replay.differences}
                  columns={[
                    { title: "What", text: (each) => each.field },
                    { title: "In the receipt", text: (each) => each.recorded },
                    { title: "Now", text: (each) => each.replayed },
                  ]}
                />
              )}
              <Notices notices={replay.quote.notices} />
              <h3>Basis</h3>
              <Basis quote={replay.quote} />
              <h3>Input</h3>
              <Facts facts={inputInWords(replay.quote.input)} />
              <Steps receipt={receipt} />
              {replay.matches && days > 0 && <Offering receipt={receipt} days={days} />}
              {replay.matches && <Recording receipt={receipt} />}
            </>
          )
        }
      </Loaded>
    </Section>
  );
}

function Result({ parameters }: { parameters: Parameters }): JSX.Element {
  const { receipt, reference, records, key, log } = parameters;
  if (receipt) return <Replay receipt={receipt} />;
  if (reference || records) return <ByFilters parameters={parameters} />;
  if (key) return <ByVersion versionKey={key} parameters={parameters} />;
  if (log) return <Log parameters={parameters} />;
  return (
    <Empty>
      Paste a receipt to see what it was priced on, and whether it still comes out the same. Records and the log need an
      auditor's key. <GraphiqlLink address={graphiqlAddress(AuditLog, {})} />
    </Empty>
  );
}

export function Audit({ parameters }: { parameters: Parameters }): JSX.Element {
  const show = (values: Parameters): void => go({ view: "audit", ...values });
  return (
    <div class="split">
      <div key={JSON.stringify(["receipt", "key", "version", ...RECORD_FILTERS].map((name) => parameters[name]))}>
        <Form onSubmit={show}>
          <Field name="receipt" label="Receipt" type="lines" value={parameters.receipt} required />
          <button type="submit">Replay</button>
        </Form>
        <Section title="Records">
          <Form onSubmit={(filters) => show({ records: "1", ...filters })}>
            <Field name="reference" label="Reference" value={parameters.reference} hint="Empty for all records." />
            <Field name="product" label="Product's key" value={parameters.product} />
            <Field
              name="onTariff"
              label="Sold"
              value={parameters.onTariff ?? ""}
              options={[
                ["", "At any price"],
                ["true", "On tariff"],
                ["false", "Off tariff"],
              ]}
            />
            <Field name="from" label="First day, in UTC" type="date" value={parameters.from} />
            <Field name="to" label="Last day, in UTC" type="date" value={parameters.to} />
            <button type="submit">Look up</button>
          </Form>
          <h3>Who used a version</h3>
          <Form onSubmit={show}>
            <Field
              name="type"
              label="Of a"
              value={parameters.type ?? "table"}
              options={[
                ["table", "Table"],
                ["loadingSet", "Loading set"],
                ["product", "Product"],
              ]}
            />
            <Field name="key" label="With the key" value={parameters.key} required />
            <Field
              name="version"
              label="Version"
              value={parameters.version}
              numeric
              hint="Empty for the current one."
            />
            <button type="submit">Find records</button>
          </Form>
          <p>
            <Link to={{ view: "audit", log: "1" }}>Read the log</Link>
          </p>
        </Section>
      </div>
      <div class="leading">
        <h1>Audit</h1>
        <Result parameters={parameters} />
      </div>
    </div>
  );
}
