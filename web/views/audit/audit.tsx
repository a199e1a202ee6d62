import type { JSX } from "preact";
import { go, Link, type Parameters } from "../../address";
import { graphiqlAddress, useQuery } from "../../api";
import { forPeople, grouped } from "../../format";
import { AuditLog, ReplayReceipt } from "../../generated/operations";
import { Field, Form } from "../../parts/fields";
import { Basis, Explanation } from "../../parts/quote";
import { Empty, GraphiqlLink, Loaded, Notices, Section } from "../../parts/states";
import { DataTable, Facts } from "../../parts/tables";
import { ByReference, ByVersion, Log } from "./records";

function inputFacts(value: unknown, path = ""): [string, string][] {
  if (typeof value !== "object" || value === null) return [[path, String(value)]];
  return Object.entries(value).flatMap(([name, part]) => inputFacts(part, path ? `${path}.${name}` : name));
}

function Replay({ receipt }: { receipt: string }): JSX.Element {
  const query = useQuery(ReplayReceipt, { receipt });
  return (
    <Section title="Replay" graphiql={query.graphiql}>
      <Loaded query={query}>
        {({ replay }) =>
          replay && (
            <>
              <p class={replay.matches ? "callout" : "callout fault"} role="status">
                {replay.matches ? "It replays: every figure comes out the same." : "It does not replay."} The price now
                is <strong>{grouped(forPeople(replay.quote.headline.amount, replay.quote.headline.rounded))}</strong>,
                by engine {replay.quote.provenance.engine}.
              </p>
              {!replay.matches && (
                <DataTable
                  label="Differences"
                  rows={replay.differences}
                  columns={[
                    { title: "What", cell: (each) => each.field },
                    { title: "In the receipt", cell: (each) => each.recorded },
                    { title: "Now", cell: (each) => each.replayed },
                  ]}
                />
              )}
              <Notices notices={replay.quote.notices} />
              <h3>Basis</h3>
              <Basis quote={replay.quote} />
              <h3>Input</h3>
              <Facts facts={Object.fromEntries(inputFacts(replay.quote.input))} />
              <h3>Steps</h3>
              <Explanation quote={replay.quote} />
            </>
          )
        }
      </Loaded>
    </Section>
  );
}

function Result({ parameters }: { parameters: Parameters }): JSX.Element {
  const { receipt, reference, key, log } = parameters;
  if (receipt) return <Replay receipt={receipt} />;
  if (reference) return <ByReference reference={reference} parameters={parameters} />;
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
      <div key={JSON.stringify([parameters.receipt, parameters.reference, parameters.key, parameters.version])}>
        <Form onSubmit={show}>
          <Field name="receipt" label="Receipt" type="lines" value={parameters.receipt} required />
          <button type="submit">Replay</button>
        </Form>
        <Section title="Records">
          <Form onSubmit={show}>
            <Field name="reference" label="Reference" value={parameters.reference} required />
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
      <div>
        <h1>Audit</h1>
        <Result parameters={parameters} />
      </div>
    </div>
  );
}
