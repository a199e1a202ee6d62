import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Link, type Parameters, wholeOrNone } from "../../address";
import { picked, request, useQuery } from "../../api";
import { asWords, labelOf } from "../../format";
import {
  AssumptionDetail,
  type AssumptionDetailQuery,
  type AssumptionSetPublishInput,
  PublishAssumptions,
} from "../../generated/operations";
import { Field, wordOptions } from "../../parts/fields";
import { IndexList } from "../../parts/index-list";
import { type Heading, Release } from "../../parts/release";
import { Loaded, Notices, Section } from "../../parts/status";
import { Stewardship, Withdrawn } from "../../parts/stewardship";
import { TableField } from "../../parts/table-field";
import { DataTable } from "../../parts/tables";
import { History, Pins } from "../../parts/versions";
import type { PageProps } from "./page";

type Stored = NonNullable<AssumptionDetailQuery["assumptionSet"]>;

const NUMBERS = {
  interest: "As a fraction. Or name a curve.",
  mortalityFactor: "Empty for 1.",
  acquisitionExpense: "For each policy, at issue.",
  maintenanceExpense: "For each policy, a year.",
  expenseInflation: "As a fraction.",
  initialCommission: "Of the first year's premiums.",
} as const;

/** The tables that have a field of their own. */
const OWN_ROLES = ["lapse", "paidUpLapse", "curve"];

const named = ({ key, version }: { key: string; version: number }): string => `${key}@${version}`;

function refIn(text: string | undefined): { key: string; version?: number } | undefined {
  const [key, version] = (text ?? "").trim().split("@");
  return key ? { key, version: wholeOrNone(version) } : undefined;
}

/** A table that is left as it was keeps its view. */
function inputOf(
  heading: Heading,
  values: Record<string, string>,
  from: Stored | undefined,
): AssumptionSetPublishInput {
  const { commission = "", tables = "", step, claimsAt, curveRule, curve } = values;
  const lines = [...tables.split("\n"), ...OWN_ROLES.map((role) => `${role}=${values[role]}`)].map((line) =>
    line.split("=").map((part) => part.trim()),
  );
  return {
    ...Object.fromEntries(Object.keys(NUMBERS).map((name) => [name, values[name] || undefined])),
    ...({ step, claimsAt, curveRule: curve ? curveRule : undefined } as Partial<AssumptionSetPublishInput>),
    ...heading,
    commission: commission
      .split(/\s+|;/)
      .map((share) => share.replace(/,$/, ""))
      .filter(Boolean),
    tables: lines
      .filter(([role, table]) => role && table !== "")
      .map(([role = "", table]) => {
        const view = from?.tables.find((each) => each.role === role && named(each.table) === table)?.view;
        return { role, table: { key: "", ...refIn(table), view: Object(view) } };
      }),
  };
}

function SetForm({ from }: { from?: Stored }): JSX.Element {
  const { values, tables = [] } = from ?? {};
  const inRole = (role: string): string =>
    tables
      .filter((each) => each.role === role)
      .map(({ table }) => named(table))
      .join();
  const others = tables.filter(({ role }) => !OWN_ROLES.includes(role));
  const [key, setKey] = useState(from?.key ?? "");
  return (
    <Release
      type="AssumptionSet"
      versionKey={key.trim()}
      isNextVersion={key.trim() === from?.key}
      inputOf={(heading, entered) => inputOf(heading, entered, from)}
      publish={async (input) =>
        picked(await request(PublishAssumptions, { input }), ({ assumptionSetPublish }) => assumptionSetPublish)
      }
      changeOf={(assumptionSetPublish) => ({ assumptionSetPublish })}
    >
      <div class="grid roomy">
        <Field name="key" label="Key" value={key} onInput={setKey} required />
        {(Object.keys(NUMBERS) as (keyof typeof NUMBERS)[]).map((name) => (
          <Field
            key={name}
            name={name}
            label={labelOf(name)}
            hint={NUMBERS[name]}
            value={values?.[name] ?? ""}
            numeric
          />
        ))}
        <Field
          name="commission"
          label="Commission by year"
          hint="As 0.35 0.02. The last carries on."
          value={values?.commission?.join(" ")}
        />
        <TableField name="lapse" label="Lapse table" kind="LAPSE" value={inRole("lapse")} hint="Empty for no lapses." />
        <TableField
          name="paidUpLapse"
          label="Lapses once paid up"
          kind="LAPSE"
          value={inRole("paidUpLapse")}
          hint="Empty to go on by the lapse table."
        />
        <TableField name="curve" label="Curve" kind="YIELD" value={inRole("curve")} hint="" />
        <Field
          name="curveRule"
          label="Between its years"
          value={values?.curveRule ?? undefined}
          options={wordOptions(["LOG_LINEAR", "STEPPED"])}
        />
        <Field name="step" label="Step" value={values?.step} options={wordOptions(["MONTHLY", "YEARLY"])} />
        <Field
          name="claimsAt"
          label="When death benefits are paid in a step"
          value={values?.claimsAt ?? "MIDDLE"}
          options={wordOptions(["START", "MIDDLE", "END", "AS_PRICED"])}
        />
      </div>
      <Field
        name="tables"
        label="Tables in place of the product's"
        type="lines"
        hint="One role to a line, as MALE=gkm-95."
        value={others.map(({ role, table }) => `${role}=${named(table)}`).join("\n")}
      />
    </Release>
  );
}

function Detail({ setKey, version }: { setKey: string; version?: number }): JSX.Element {
  const query = useQuery(AssumptionDetail, { key: setKey, version });
  return (
    <Loaded query={query}>
      {({ assumptionSet: set }) =>
        set && (
          <>
            <h1>
              {set.title}, version {set.version}
            </h1>
            <Withdrawn version={set} />
            <Notices notices={set.notices} />
            <Section title="Values" graphiql={query.graphiql}>
              <DataTable
                label="Assumptions"
                rows={Object.entries(set.values).filter(([, value]) => value?.length)}
                columns={[
                  { title: "Assumption", text: ([name]) => labelOf(name) },
                  {
                    title: "Value",
                    text: ([, value]) =>
                      [value]
                        .flat()
                        .map((each) => asWords(String(each)))
                        .join(", "),
                  },
                ]}
              />
              {set.tables.length > 0 && (
                <Pins label="Its tables" pins={set.tables.map(({ role, table }) => ({ ...table, part: role }))} />
              )}
            </Section>
            <Section title="History">
              <History type="AssumptionSet" versions={set.versions} />
            </Section>
            <Section title="Its next version">
              <SetForm key={set.version} from={set} />
            </Section>
            <Stewardship version={set} />
          </>
        )
      }
    </Loaded>
  );
}

export function Assumptions({ sets, parameters: { key, version } }: PageProps): JSX.Element {
  const to = (own?: string): Parameters => ({ view: "valuations", page: "assumptions", key: own });
  return (
    <div class="split">
      <nav aria-label="Assumption sets">
        <p class="lead">
          <Link to={to()} look="button second">
            Write a new set
          </Link>
        </p>
        {sets.length > 0 && (
          <IndexList items={sets.map(([own, title]) => ({ to: to(own), title, note: own, current: own === key }))} />
        )}
      </nav>
      {key ? (
        <Detail setKey={key} version={wholeOrNone(version)} />
      ) : (
        <div>
          <h1>A new set of assumptions</h1>
          <SetForm />
        </div>
      )}
    </div>
  );
}
