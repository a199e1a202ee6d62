import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import { counted } from "../format";
import type { StateChanceFragment as Chance, StateModelFragment } from "../generated/operations";
import { Chart } from "./chart";
import { StateDiagram, stateModelOf } from "./state-diagram";
import { Section } from "./status";
import { DataTable } from "./tables";

interface StateChancesProps {
  terms: StateModelFragment | null | undefined;
  chances: readonly Chance[];
  graphiql: string;
}

/** A policy that can only be active or dead has nothing to show that its mortality table does not. */
export function StateChances({ terms, chances, graphiql }: StateChancesProps): JSX.Element | null {
  const slider = useId();
  const years = [...new Set(chances.map(({ year }) => year))];
  const last = years.at(-1) ?? 0;
  const [year, setYear] = useState(Math.min(10, last));
  const model = stateModelOf(
    terms,
    chances.map(({ state }) => state),
  );
  if (!model) return null;
  const inYear = (own: number): Map<string, string> =>
    new Map(chances.filter((each) => each.year === own).map(({ state, probability }) => [state, probability]));
  const byYear = new Map(years.map((own) => [own, inYear(own)]));
  return (
    <Section title="States" graphiql={graphiql}>
      <div class="field slider">
        <label for={slider}>The chance of each state after {counted(year, "year")}</label>
        <input
          id={slider}
          type="range"
          min={0}
          max={last}
          value={year}
          onInput={({ currentTarget }) => setYear(currentTarget.valueAsNumber)}
        />
      </div>
      <StateDiagram model={model} chances={byYear.get(year)} />
      <Chart
        title="The chance of each state, for a policy that has just been sold"
        x="Policy year"
        y="Probability"
        base={0}
        height={300}
        series={model.states.map(({ key, title }) => ({
          name: title,
          points: years.map((own) => [own, byYear.get(own)?.get(key) ?? null] as const),
        }))}
      />
      <DataTable
        label="The chance of each state by year"
        rows={years}
        columns={[
          { title: "Year", figure: (own) => own },
          ...model.states.map(({ key, title }) => ({
            title,
            places: 6,
            figure: (own: number) => byYear.get(own)?.get(key),
          })),
        ]}
      />
    </Section>
  );
}
