import type { JSX } from "preact";
import { Link } from "../../../address";
import { grouped, placesOf, rounded, significant } from "../../../format";
import type { ChangeCause, ValuationResultsQuery } from "../../../generated/operations";
import { type Bar, Bars } from "../../../parts/bars";
import { Empty, Section } from "../../../parts/status";
import { DataTable } from "../../../parts/tables";
import { basisInWords } from "./reserve-bases";

export type Valued = NonNullable<ValuationResultsQuery["valuation"]>;

const CAUSES: Record<ChangeCause, string> = {
  OPENING: "Opening liability",
  EXPECTED_CASH_FLOWS: "Expected cash flows",
  UNWINDING: "Unwinding of interest",
  DEATHS: "Deaths against expected",
  LAPSES: "Lapses against expected",
  OTHER_EXPERIENCE: "Other experience",
  DATA_CHANGES: "Changes to the data",
  NEW_BUSINESS: "New business",
  MORTALITY_ASSUMPTIONS: "Mortality assumptions",
  LAPSE_ASSUMPTIONS: "Lapse assumptions",
  EXPENSE_ASSUMPTIONS: "Expense assumptions",
  OTHER_ASSUMPTIONS: "Other assumptions",
  INTEREST_RATES: "Interest rates",
  CLOSING: "Closing liability",
};

const negated = (amount: string): string => (amount.startsWith("-") ? amount.slice(1) : `-${amount}`);

export function BookReserves({ run, graphiql }: { run: Valued; graphiql: string }): JSX.Element {
  const { presentValues, reserves, surrenderValue, guarantees, currency } = run;
  const rows = [
    ...(reserves ?? []).map((each) => ({ name: `Reserve: ${each.name} (${basisInWords(each)})`, amount: each.total })),
    ...(surrenderValue ? [{ name: "Surrender values", amount: surrenderValue }] : []),
    { name: "Best-estimate liability", amount: negated(presentValues?.net ?? "0") },
    ...(guarantees
      ? [
          { name: "Guarantees, by simulation", amount: guarantees.mean },
          { name: "Their standard error", amount: guarantees.standardError },
        ]
      : []),
  ];
  return (
    <Section title="Reserves" graphiql={graphiql}>
      <Empty>On {run.date}. The best-estimate liability is the net present value with its sign turned.</Empty>
      <DataTable
        label="Reserves of the book"
        rows={rows}
        columns={[
          { title: "Item", text: ({ name }) => name },
          { title: currency ?? "Amount", places: placesOf(currency), figure: ({ amount }) => amount },
        ]}
      />
    </Section>
  );
}

/** Steps that are small beside the liability would vanish on a scale from zero. It then starts at a round number nearby. */
function originOf(bars: readonly Bar[]): number {
  const levels = bars.map(({ amount, from = 0 }) => from + Number(amount));
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  const [nearest, range] = [Math.max(low, -high), high - low];
  if (range === 0 || nearest < 2 * range) return 0;
  const unit = 10 ** Math.floor(Math.log10(range));
  return Math.sign(low) * unit * Math.floor((nearest - range / 4) / unit);
}

/** A waterfall: each step starts where the one before it has ended. */
export function AnalysisOfChange({
  run: { change, since, date, currency },
  graphiql,
}: {
  run: Valued;
  graphiql: string;
}): JSX.Element | null {
  if (!change || !since) return null;
  const bars = change.map(({ cause, amount }, index): Bar => {
    const isTotal = cause === "OPENING" || cause === "CLOSING";
    const from = isTotal ? undefined : change.slice(0, index).reduce((sum, step) => sum + Number(step.amount), 0);
    return { name: CAUSES[cause], amount, from, isTotal };
  });
  const places = placesOf(currency);
  const shown = bars.filter(({ amount, isTotal }) => isTotal || Number(rounded(amount, places)) !== 0);
  const origin = originOf(bars);
  return (
    <Section title="Analysis of change" graphiql={graphiql}>
      <Empty>
        Since <Link to={{ view: "valuations", id: since.id }}>the valuation of {since.date}</Link>. A positive step
        raises the liability.
      </Empty>
      <Bars title={`The liability from ${since.date} to ${date}`} bars={shown} places={places} origin={origin} />
      {origin !== 0 && <Empty>The scale starts at {grouped(significant(String(origin), 12))}, and not at zero.</Empty>}
      <details>
        <summary>Every step, with those that are nil</summary>
        <DataTable
          whole
          label="Analysis of change"
          rows={bars}
          columns={[
            { title: "Step", text: ({ name }) => name },
            { title: currency ?? "Amount", places, figure: ({ amount }) => amount },
          ]}
        />
      </details>
    </Section>
  );
}
