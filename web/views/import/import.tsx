import type { JSX } from "preact";
import { go, type Parameters, wholeOrNone } from "../../address";
import { useQuery } from "../../api";
import { labelOf, significant } from "../../format";
import { BuiltTable, TableMethod } from "../../generated/operations";
import { Chart } from "../../parts/chart";
import { Form } from "../../parts/fields";
import { Empty, GraphiqlLink, Loaded, Section } from "../../parts/states";
import { TableField } from "../../parts/table-field";
import { DataTable, Facts } from "../../parts/tables";
import { ForecastLineage } from "./forecast-lineage";
import { Upload } from "./upload";

function Stages({ tableKey, version }: { tableKey: string; version?: number }): JSX.Element {
  const query = useQuery(BuiltTable, { key: tableKey, version });
  return (
    <Loaded query={query}>
      {({ table }) => {
        if (!table?.lineage) return null;
        const {
          order,
          tables,
          rebuild: {
            matches,
            build: { stages, graduation },
          },
        } = table.lineage;
        const points = (name: "crude" | "graduated" | "secondOrder" | "firstOrder") =>
          stages.map((stage) => [stage.age, stage[name]] as const);
        const final = {
          name: `Final (${order.toLowerCase()} order)`,
          points: points(order === "FIRST" ? "firstOrder" : "secondOrder"),
        };
        return (
          <>
            <Chart
              title="From experience to the table, on a log scale"
              x="Age"
              y="q"
              log
              height={380}
              series={[
                final,
                { name: "Graduated", points: points("graduated") },
                { name: "Crude", points: points("crude"), dots: true },
              ]}
            />
            <DataTable
              label="Stages by age"
              rows={stages}
              columns={[
                { title: "Age", figure: (stage) => stage.age },
                ...(["crude", "graduated", "secondOrder", "firstOrder"] as const).map((name) => ({
                  title: labelOf(name),
                  figure: (stage: (typeof stages)[number]) => stage[name] && significant(stage[name], 4),
                })),
              ]}
            />
            <Facts
              facts={{
                Rebuilds: matches ? "Yes, to the same hash" : "No: the recipe now gives another hash",
                Smoothing: graduation.smoothing,
                "Chi-square":
                  graduation.fit.chiSquare &&
                  `${graduation.fit.chiSquare} on ${graduation.fit.degreesOfFreedom} degrees of freedom`,
                "Tables read": tables.map((each) => `${each.key}, version ${each.version}`).join("; "),
                Query: <GraphiqlLink address={query.graphiql} />,
              }}
            />
          </>
        );
      }}
    </Loaded>
  );
}

function Lineage({ tableKey, version }: { tableKey: string; version?: number }): JSX.Element {
  const query = useQuery(TableMethod, { key: tableKey, version });
  return (
    <Loaded query={query}>
      {({ table }) => {
        if (!table?.lineage) return <Empty>This table was not built from experience.</Empty>;
        const View = table.lineage.method === "FORECAST" ? ForecastLineage : Stages;
        return <View key={`${tableKey}/${table.version}`} tableKey={tableKey} version={table.version} />;
      }}
    </Loaded>
  );
}

export function Import({ parameters }: { parameters: Parameters }): JSX.Element {
  const { built, version } = parameters;
  return (
    <>
      <h1>Import</h1>
      <Upload />
      <Section title="Built from experience">
        <Form inRow onSubmit={(values) => go({ view: "import", ...values })}>
          <TableField name="built" label="Built table" value={built} hint="" required />
          <button type="submit">Show stages</button>
        </Form>
        {built ? (
          <Lineage tableKey={built} version={wholeOrNone(version)} />
        ) : (
          <Empty>
            <code>graunt build examples/recipe.json</code> builds the table example-first-order.
          </Empty>
        )}
      </Section>
    </>
  );
}
