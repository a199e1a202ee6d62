import type { JSX } from "preact";
import { useQuery } from "../../api";
import {
  PlanSchedule,
  type PlanScheduleQueryVariables,
  type ScheduleYearFragment as Year,
} from "../../generated/operations";
import { Chart } from "../../parts/chart";
import { Loaded, Section } from "../../parts/states";
import { DataTable } from "../../parts/tables";

const COLUMNS: [keyof Year, string][] = [
  ["year", "Year"],
  ["age", "Age"],
  ["netReserve", "Net"],
  ["grossReserve", "Gross"],
  ["zillmerReserve", "Zillmer"],
  ["surrenderValue", "Surrender"],
  ["paidUpSum", "Paid-up sum"],
  ["savingsPremium", "Savings"],
  ["riskPremium", "Risk"],
  ["expensePremium", "Expenses"],
];

export function Reserves({ schedule }: { schedule: readonly Year[] }): JSX.Element {
  const series = (name: string, column: keyof Year) => ({
    name,
    points: schedule.map((row) => [row.year, row[column]] as const),
  });
  return (
    <Section title="Reserves">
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
        columns={COLUMNS.map(([name, title]) => ({ title: title, figure: (row: Year) => row[name] }))}
      />
    </Section>
  );
}

/** Asked for apart, as it can take far longer than the price. */
export function PlanReserves({ quote: variables }: { quote: PlanScheduleQueryVariables }): JSX.Element {
  const query = useQuery(PlanSchedule, variables);
  return (
    <Loaded query={query}>
      {({ quote }) => quote?.__typename === "PlanQuote" && <Reserves schedule={quote.schedule} />}
    </Loaded>
  );
}
