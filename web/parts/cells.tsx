import type { JSX } from "preact";
import { asWords, significant } from "../format";
import type { DurationUnit, Measure, TableKind } from "../generated/operations";
import { Chart } from "./chart";
import { type Column, DataTable } from "./tables";

interface Cell {
  age: number | null;
  duration: number | null;
  year: number | null;
  value: string;
}

const AXES = ["age", "duration", "year"] as const;

/** A table's stored values, of any kind. With two axes, the curve is the ultimate one or the last year's. */
export function Cells({
  cells,
  kind,
  measure,
  durationUnit,
}: {
  cells: readonly Cell[];
  kind: TableKind;
  measure: Measure;
  durationUnit: DurationUnit | null;
}): JSX.Element {
  const period = durationUnit === "MONTH" ? "Month" : "Year";
  const elapsed = kind === "TRANSITION" ? `${period} in the state` : `Policy ${period.toLowerCase()}`;
  const durationName = kind === "YIELD" || kind === "PREMIUM" ? "Term" : elapsed;
  const lastYear = cells.at(-1)?.year ?? null;
  const byAge = cells.filter((cell) => cell.duration === null && cell.year === lastYear);
  const line = byAge.length > 0 ? byAge : cells.filter((cell) => cell.age === cells[0]?.age);
  const log = (kind === "MORTALITY" || kind === "INCIDENCE") && measure !== "SURVIVORS";
  const title = `${asWords(kind)}${lastYear ? ` in ${lastYear}` : ""}${log ? ", on a log scale" : ""}`;
  const points = line.map((cell) => [(byAge.length > 0 ? cell.age : cell.duration) ?? 0, cell.value] as const);
  const valueName = period === "Month" && measure === "RATE" ? "Yearly rate" : asWords(measure);
  const chart = (
    <Chart
      title={title}
      x={byAge.length > 0 ? "Age" : durationName}
      y={kind === "PREMIUM" ? "Yearly premium per 1,000" : valueName}
      log={log}
      height={340}
      series={[{ name: title, points }]}
    />
  );
  const [axis = "age", other] = AXES.filter((name) => cells.some((cell) => cell[name] !== null));
  if (other)
    return (
      <>
        {chart}
        <CellGrid cells={cells} period={kind === "PREMIUM" ? "Term" : period} />
      </>
    );
  return (
    <div class="pair">
      {chart}
      <DataTable
        label="Stored values"
        rows={cells}
        columns={[
          { title: axis === "age" ? "Age" : durationName, figure: (cell) => cell[axis] },
          { title: "Value", figure: (cell) => cell.value },
        ]}
      />
    </div>
  );
}

/** Ages down, and policy years or calendar years across. A select row ends in the ultimate rate that it runs into. */
export function CellGrid({
  cells,
  period = "Year",
}: {
  cells: readonly Cell[];
  period?: "Year" | "Month" | "Term";
}): JSX.Element {
  const axis = cells.some((cell) => cell.duration !== null) ? "duration" : "year";
  const sorted = (values: (number | null)[]): number[] =>
    [...new Set(values.filter((value) => value !== null))].sort((a, b) => a - b);
  const across = sorted(cells.map((cell) => cell[axis]));
  const values = new Map(cells.map((cell) => [`${cell.age} ${cell[axis]}`, cell.value]));
  const column = (title: string, place: (age: number) => string): Column<number> => ({
    title,
    text: (age) => values.get(place(age)) ?? "",
    figure: (age) => (values.has(place(age)) ? significant(values.get(place(age)) ?? "") : null),
  });
  const last = Math.floor((across.at(-1) ?? 0) / (period === "Month" ? 12 : 1));
  return (
    <DataTable
      label={period === "Term" ? "Premium rates" : axis === "duration" ? "Select rates" : "Rates by year"}
      rows={sorted(cells.map((cell) => (cell[axis] === null ? null : cell.age)))}
      columns={[
        { title: axis === "duration" ? "Issue age" : "Age", figure: (age) => age },
        ...across.map((each) =>
          column(axis === "duration" ? `${period} ${each}` : String(each), (age) => `${age} ${each}`),
        ),
        ...(cells.some((cell) => cell[axis] === null) ? [column("Then ultimate", (age) => `${age + last} null`)] : []),
      ]}
    />
  );
}
