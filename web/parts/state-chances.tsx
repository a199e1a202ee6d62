import type { JSX } from "preact";
import type { StateChanceFragment as Chance } from "../generated/operations";
import { Chart } from "./chart";
import { Section } from "./states";
import { DataTable } from "./tables";

/** A policy that can only be active or dead has nothing to show that its mortality table does not. */
export function StateChances({
  chances,
  graphiql,
}: {
  chances: readonly Chance[];
  graphiql: string;
}): JSX.Element | null {
  const states = [...new Set(chances.map(({ state }) => state))];
  if (states.length < 3) return null;
  const years = [...new Set(chances.map(({ year }) => year))];
  const ofState = (state: string): Chance[] => chances.filter((each) => each.state === state);
  return (
    <Section title="States" graphiql={graphiql}>
      <Chart
        title="The chance of each state, for a policy that has just been sold"
        x="Policy year"
        y="Probability"
        base={0}
        height={300}
        series={states.map((state) => ({
          name: state,
          points: ofState(state).map(({ year, probability }) => [year, probability] as const),
        }))}
      />
      <DataTable
        label="The chance of each state by year"
        rows={years}
        columns={[
          { title: "Year", figure: (year: number) => year },
          ...states.map((state) => ({ title: state, figure: (year: number) => ofState(state)[year]?.probability })),
        ]}
      />
    </Section>
  );
}
