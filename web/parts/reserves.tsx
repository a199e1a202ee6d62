import type { ComponentChildren, JSX } from "preact";
import { placesOf } from "../format";
import type { ScheduleYearFragment as Year } from "../generated/operations";
import { Chart, type Series } from "./chart";
import { Empty, Section } from "./status";
import { type Column, DataTable } from "./tables";

type Amount = Exclude<keyof Year, "year" | "age" | "surrenderable">;

interface ScheduleProps {
  schedule: readonly Year[];
  currency?: string | null;
  graphiql: string;
}

const seriesOf = (schedule: readonly Year[], names: Partial<Record<Amount, string>>): Series[] =>
  Object.entries(names).map(([amount, name]) => ({
    name,
    points: schedule.map((row) => [row.year, row[amount as Amount]]),
  }));

const columnsOf = (names: Partial<Record<Amount, string>>, currency?: string | null): Column<Year>[] => [
  { title: "Year", figure: ({ year }) => year },
  { title: "Age", figure: ({ age }) => age },
  ...Object.entries(names).map(([amount, title]) => ({
    title,
    places: placesOf(currency),
    figure: (row: Year) => row[amount as Amount],
  })),
];

export function Reserves({ schedule, currency, graphiql }: ScheduleProps): JSX.Element {
  const instalmentChanges = new Set(schedule.flatMap(({ instalment }) => instalment ?? [])).size > 1;
  return (
    <Section title="Reserves" graphiql={graphiql}>
      <Chart
        title="Just before each year's premium"
        x="Policy year"
        y={currency ?? "Amount"}
        base={0}
        height={300}
        series={seriesOf(schedule, {
          netReserve: "Net reserve",
          grossReserve: "Gross reserve",
          zillmerReserve: "Zillmer reserve",
        })}
      />
      <DataTable
        label="Reserves and the premium's parts by year"
        rows={schedule}
        columns={columnsOf(
          {
            ...(instalmentChanges && { instalment: "Instalment" }),
            netReserve: "Net reserve",
            grossReserve: "Gross reserve",
            zillmerReserve: "Zillmer reserve",
            savingsPremium: "Savings premium",
            riskPremium: "Risk premium",
            expensePremium: "Expense premium",
          },
          currency,
        )}
      />
    </Section>
  );
}

const VALUES = { surrenderValue: "Surrender value", paidUpSum: "Paid-up sum" };

/** `children` go below the table of a policy that has such values. */
export function SurrenderValues({
  schedule,
  currency,
  graphiql,
  children,
}: ScheduleProps & { children?: ComponentChildren }): JSX.Element {
  const hasValues = schedule.some(
    ({ surrenderValue, paidUpSum }) => Number(surrenderValue) > 0 || Number(paidUpSum) > 0,
  );
  return (
    <Section title="Surrender and paid-up values" graphiql={graphiql}>
      {hasValues ? (
        <>
          <Empty>
            A customer who stops paying can take the surrender value in cash, or keep cover of the paid-up sum.
          </Empty>
          <Chart
            title="At the end of each policy year"
            x="Policy year"
            y={currency ?? "Amount"}
            base={0}
            series={seriesOf(schedule, VALUES)}
          />
          <DataTable
            label="Surrender and paid-up values by year"
            rows={schedule}
            columns={columnsOf(VALUES, currency)}
          />
          {children}
        </>
      ) : (
        <Empty>This policy has no surrender value and no paid-up sum in any year.</Empty>
      )}
    </Section>
  );
}
