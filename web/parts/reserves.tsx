import type { JSX } from "preact";
import type { ScheduleYearFragment as Year } from "../generated/operations";
import { Chart } from "./chart";
import { Section } from "./states";
import { DataTable } from "./tables";

const COLUMNS: [keyof Year, string][] = [
  ["year", "Year"],
  ["age", "Age"],
  ["instalment", "Instalment"],
  ["netReserve", "Net"],
  ["grossReserve", "Gross"],
  ["zillmerReserve", "Zillmer"],
  ["surrenderValue", "Surrender"],
  ["paidUpSum", "Paid-up sum"],
  ["savingsPremium", "Savings"],
  ["riskPremium", "Risk"],
  ["expensePremium", "Expenses"],
];

export function Reserves({ schedule, graphiql }: { schedule: readonly Year[]; graphiql: string }): JSX.Element {
  const series = (name: string, column: keyof Year) => ({
    name,
    points: schedule.map((row) => [row.year, row[column]] as const),
  });
  const instalmentChanges = new Set(schedule.flatMap(({ instalment }) => instalment ?? [])).size > 1;
  const columns = COLUMNS.filter(([name]) => name !== "instalment" || instalmentChanges);
  return (
    <Section title="Reserves" graphiql={graphiql}>
      <Chart
        title="Just before each year's premium"
        x="Policy year"
        y="Amount"
        base={0}
        height={300}
        series={[
          series("Net reserve", "netReserve"),
          series("Gross reserve", "grossReserve"),
          series("Surrender value", "surrenderValue"),
        ]}
      />
      <DataTable
        label="Reserves and the premium's parts by year"
        rows={schedule}
        columns={columns.map(([name, title]) => ({ title: title, figure: (row: Year) => row[name] }))}
      />
    </Section>
  );
}
