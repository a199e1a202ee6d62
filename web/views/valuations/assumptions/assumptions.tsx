import type { JSX } from "preact";
import { Link, type Parameters, wholeOrNone } from "../../../address";
import { useQuery } from "../../../api";
import { asWords, labelOf } from "../../../format";
import { AssumptionDetail } from "../../../generated/operations";
import { OnBasis, stemOf, versionInWords } from "../../../parts/basis";
import { IndexList } from "../../../parts/index-list";
import { Loaded, Notices, Section } from "../../../parts/status";
import { Stewardship, Withdrawn } from "../../../parts/stewardship";
import { DataTable } from "../../../parts/tables";
import { History, Pins } from "../../../parts/versions";
import type { PageProps } from "../page";
import { SetForm } from "./form";
import { conditionsInWords, type Stored, type Values, valuesOf } from "./input";

const inWords = (value: Values[string]): string =>
  [value ?? []]
    .flat()
    .map((each) => asWords(each))
    .join(", ");

function Overrides({ set }: { set: Stored }): JSX.Element {
  const { overrides } = valuesOf(set);
  return (
    <Section title="Overrides">
      <DataTable
        whole
        label="Overrides, of which a later one wins"
        rows={set.overrides.map((override, index) => ({ ...override, values: overrides[index] ?? {} }))}
        columns={[
          { title: "Where", text: conditionsInWords },
          {
            title: "In place of the set's own",
            text: ({ values, tables }) =>
              [
                ...Object.entries(values).map(([name, value]) => `${labelOf(name)}: ${inWords(value)}`),
                ...tables.map(
                  ({ role, table: { key, version } }) => `${labelOf(role)}: ${versionInWords({ key, version })}`,
                ),
              ].join(" · "),
          },
        ]}
      />
    </Section>
  );
}

function Detail({ setKey, version }: { setKey: string; version?: number }): JSX.Element {
  const query = useQuery(AssumptionDetail, { key: setKey, version });
  return (
    <Loaded query={query}>
      {({ assumptionSet: set }) =>
        set && (
          <OnBasis stem={stemOf(set)} lines={[versionInWords(set)]}>
            <h1>
              {set.title}, version {set.version}
            </h1>
            <Withdrawn version={set} />
            <Notices notices={set.notices} />
            <Section title="Values" graphiql={query.graphiql}>
              <DataTable
                label="Assumptions"
                rows={Object.entries(valuesOf(set).own).filter(([, value]) => value?.length)}
                columns={[
                  { title: "Assumption", text: ([name]) => labelOf(name) },
                  {
                    title: "Value",
                    text: ([, value]) => inWords(value),
                  },
                ]}
              />
              {set.tables.length > 0 && (
                <Pins
                  label="Its tables"
                  pins={set.tables.map(({ role, table }) => ({ ...table, part: labelOf(role) }))}
                />
              )}
            </Section>
            {set.overrides.length > 0 && <Overrides set={set} />}
            <Section title="History">
              <History type="AssumptionSet" versions={set.versions} />
            </Section>
            <Section title="Its next version">
              <SetForm key={set.version} from={set} />
            </Section>
            <Stewardship version={set} />
          </OnBasis>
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
