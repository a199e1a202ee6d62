import type { JSX } from "preact";
import { labelOf, percent, rounded, significant } from "../../format";
import type { BuiltFragment, TableOrder } from "../../generated/operations";
import { OnBasis, versionInWords } from "../../parts/basis";
import { Chart } from "../../parts/chart";
import { Notices, Section } from "../../parts/status";
import { DataTable, Facts } from "../../parts/tables";

type Stage = BuiltFragment["stages"][number];

const RATES = ["crude", "graduated", "population", "secondOrder", "firstOrder"] as const;

export function BuildResults({
  build,
  order,
  graphiql,
}: {
  build: BuiltFragment;
  order: TableOrder;
  graphiql: string;
}): JSX.Element {
  const { stages, graduation, safety, tables, notices } = build;
  const { fit } = graduation;
  const has = (name: (typeof RATES)[number]): boolean => stages.some((stage) => stage[name] !== null);
  const points = (name: (typeof RATES)[number]) =>
    stages.flatMap((stage) => (stage[name] ? [[stage.age, stage[name]] as const] : []));
  return (
    <OnBasis lines={tables.map(versionInWords)}>
      <Notices notices={notices} />
      <Section title="The graduation" graphiql={graphiql}>
        <Chart
          title="Crude and graduated rates, on a log scale"
          x="Age"
          y="q"
          log
          height={340}
          series={[
            { name: "Graduated", points: points("graduated") },
            { name: "Crude", points: points("crude"), dots: true },
          ]}
        />
        <Chart
          title="Standardised deviations. About one in twenty should lie beyond ±2"
          x="Age"
          y="Deviation"
          base={0}
          height={200}
          series={[
            {
              name: "Deviation",
              bars: true,
              points: fit.deviations.map(({ age, standardised }) => [age, standardised]),
            },
          ]}
        />
        <Facts
          facts={{
            Smoothing: significant(graduation.smoothing, 4),
            "Chi-square":
              fit.chiSquare && `${rounded(fit.chiSquare, 1)} on ${rounded(fit.degreesOfFreedom, 1)} degrees of freedom`,
            Signs: `${fit.positiveSigns} ages above the curve and ${fit.negativeSigns} below`,
            Runs: `${fit.runs}, where chance would give ${rounded(fit.expectedRuns, 1)}`,
          }}
        />
      </Section>
      <Section title="The table" graphiql={graphiql}>
        <Chart
          title="From experience to the table, on a log scale"
          x="Age"
          y="q"
          log
          height={340}
          series={[
            { name: "Best estimate (second order)", points: points("secondOrder") },
            { name: "Crude", points: points("crude"), dots: true },
            { name: "With safety loadings (first order)", points: points("firstOrder") },
            { name: "Population", points: points("population") },
          ]}
        />
        <Facts
          facts={{
            "The stored table":
              order === "FIRST" ? "First order, with the safety loadings" : "Second order, the best estimate",
            "Safety loading": safety && percent(safety.total, 1),
            "Tables read": tables.map(({ key, version }) => versionInWords({ key, version })).join(", "),
          }}
        />
        <DataTable
          label="Stages by age"
          rows={stages}
          columns={[
            { title: "Age", figure: ({ age }) => age },
            { title: "Exposure", places: 0, figure: ({ exposure }) => exposure },
            { title: "Deaths", digits: 6, figure: ({ deaths }) => deaths },
            ...RATES.filter(has).map((name) => ({
              title: labelOf(name),
              places: 6,
              figure: (stage: Stage) => stage[name],
            })),
          ]}
        />
      </Section>
    </OnBasis>
  );
}
