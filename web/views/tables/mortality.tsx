import type { JSX } from "preact";
import { type Parameters, whole } from "../../address";
import { useLatest, useQuery } from "../../api";
import { counted, exactPercent, rounded, significant } from "../../format";
import { LifeValues, TableColumns, TableCurve } from "../../generated/operations";
import { OnBasis } from "../../parts/basis";
import { Downloads } from "../../parts/download";
import { isAbout, LiveField } from "../../parts/fields";
import { Empty, Loaded, Notices, Section } from "../../parts/status";
import { DataTable } from "../../parts/tables";
import { type Curve, Curves, curveInWords } from "./curves";
import { isAboutView, type Table, ViewControls, type Viewed, viewed, viewInWords, viewParameters } from "./view";

const VALUES = {
  annuity: "Life annuity in advance",
  immediate: "Life annuity in arrears",
  temporary: "Annuity over the term",
  deferred: "Annuity from the term on",
  insurance: "Whole-life insurance",
  atDeath: "The same, paid at death",
  termInsurance: "Term insurance",
  pureEndowment: "Pure endowment",
  endowment: "Endowment",
} as const;

function Values({ table, curve, parameters }: { table: Viewed; curve: Curve; parameters: Parameters }): JSX.Element {
  const ages = curve.rows.map(({ age }) => age);
  const firstAge = String(table.view?.issueAge ?? (ages.includes(60) ? 60 : ages[0]));
  const { age = firstAge, term = "20", frequency = "1", interest = "0.03" } = parameters;
  const query = useQuery(LifeValues, { ...table, age, interest, term: whole(term), frequency: whole(frequency) });
  const fault = query.outcome?.fault;
  const life = `For a life aged ${age}, at ${exactPercent(interest)} interest, over a term of ${counted(Number(term), "year")}, with ${counted(Number(frequency), "annuity payment")} a year`;
  return (
    <Section title="Annuities and insurances" graphiql={query.graphiql}>
      <div class="grid">
        <LiveField name="interest" label="Interest" hint="As a fraction." value={interest} numeric fault={fault} />
        <LiveField name="age" label="Age" value={age} numeric fault={fault} />
        <LiveField name="term" label="Term in years" value={term} numeric fault={fault} />
        <LiveField name="frequency" label="Payments a year" value={frequency} numeric fault={fault} />
      </div>
      {!["interest", "age", "term", "frequency"].some((name) => isAbout(fault, name)) && (
        <Loaded query={query}>
          {({ table: own }) => (
            <OnBasis lines={[life]}>
              <p class="muted">
                {life}, on {curveInWords(curve)}.
              </p>
              <DataTable
                label="Present values of 1"
                rows={Object.keys(VALUES) as (keyof typeof VALUES)[]}
                columns={[
                  { title: "Of 1", text: (name) => VALUES[name] },
                  { title: "Present value", places: 6, figure: (name) => own?.life[name] },
                ]}
              />
            </OnBasis>
          )}
        </Loaded>
      )}
    </Section>
  );
}

function Columns({
  table,
  parameters: { interest = "0.03" },
}: {
  table: Viewed;
  parameters: Parameters;
}): JSX.Element | null {
  const query = useQuery(TableColumns, { ...table, interest });
  if (query.outcome?.fault) return null;
  const downloads = (
    <Downloads
      path={`commutation/${table.key}`}
      parameters={{ ...viewParameters(table), interest }}
      formats={["csv", "xlsx"]}
    />
  );
  return (
    <Section title={`Commutation columns at ${exactPercent(interest)}`} graphiql={query.graphiql} downloads={downloads}>
      <Loaded query={query}>
        {({ table: own }) => (
          <OnBasis lines={[`Interest of ${exactPercent(interest)}`]}>
            <DataTable
              label="Commutation columns by age"
              rows={own?.commutation ?? []}
              columns={(["age", "Dx", "Nx", "Sx", "Cx", "Mx", "Rx"] as const).map((name) => ({
                title: name === "age" ? "Age" : name.charAt(0),
                figure: (row: Record<typeof name, string | number>) => row[name],
                places: 2,
              }))}
            />
          </OnBasis>
        )}
      </Loaded>
    </Section>
  );
}

export function Mortality({ table, parameters }: { table: Table; parameters: Parameters }): JSX.Element {
  const own = viewed(table, parameters);
  const query = useQuery(TableCurve, own);
  const { data, fault } = query.outcome ?? {};
  const [curve, known] = [data?.table, useLatest(data?.table)].map((each) => each && { ...each, view: own.view });
  const view = viewInWords(own.view, table.select);
  return (
    <OnBasis lines={view ? [`View: ${view}`] : []}>
      <Section title="Mortality" graphiql={query.graphiql}>
        <ViewControls table={table} parameters={parameters} fault={fault} />
        {isAboutView(fault) ? (
          <Empty>There are no rates for these entries. See the note above.</Empty>
        ) : (
          <Loaded query={query}>
            {() =>
              curve && (
                <>
                  <Notices notices={curve.notices} />
                  {view && <p class="muted">{curveInWords(curve)}.</p>}
                  <Curves curve={curve} overlay={parameters.overlay ?? ""} />
                </>
              )
            }
          </Loaded>
        )}
      </Section>
      {curve && (
        <Section
          title="Life table"
          graphiql={query.graphiql}
          downloads={
            own.view && (
              <Downloads path={`tables/${own.key}`} parameters={viewParameters(own)} formats={["csv", "xlsx", "xml"]} />
            )
          }
        >
          <p class="muted">{curveInWords(curve)}.</p>
          <DataTable
            label="The life table by age"
            rows={curve.rows}
            columns={[
              { title: "Age", figure: (row) => row.age },
              {
                title: "q",
                text: (row) => row.qx,
                figure: (row) => (Number(row.qx) < 1e-4 ? significant(row.qx, 4) : rounded(row.qx, 6)),
              },
              { title: "l", places: 2, figure: (row) => row.lx },
              { title: "d", places: 2, figure: (row) => row.dx },
              { title: "e, curtate", places: 2, figure: (row) => row.ex },
            ]}
          />
        </Section>
      )}
      {known && !fault && (
        <>
          <Values table={own} curve={known} parameters={parameters} />
          <Columns table={own} parameters={parameters} />
        </>
      )}
    </OnBasis>
  );
}
