import type { JSX } from "preact";
import { asWords } from "../format";
import type { Measure, TableKind } from "../generated/operations";
import { Chart } from "./chart";
import { DataTable } from "./tables";

interface Cell {
  age: number | null;
  duration: number | null;
  year: number | null;
  value: string;
}

const AXES = [
  ["age", "Age"],
  ["duration", "Policy year"],
  ["year", "Year"],
] as const;

/** A table's stored values, of any kind. With two axes, the curve is the ultimate one or the last year's. */
export function Cells({
  cells,
  kind,
  measure,
}: {
  cells: readonly Cell[];
  kind: TableKind;
  measure: Measure;
}): JSX.Element {
  const lastYear = cells.at(-1)?.year ?? null;
  const byAge = cells.filter((cell) => cell.duration === null && cell.year === lastYear);
  const line = byAge.length > 0 ? byAge : cells.filter((cell) => cell.age === cells[0]?.age);
  const log = (kind === "MORTALITY" || kind === "INCIDENCE") && measure !== "SURVIVORS";
  const title = `${asWords(kind)}${lastYear ? ` in ${lastYear}` : ""}${log ? ", on a log scale" : ""}`;
  const points = line.map((cell) => [(byAge.length > 0 ? cell.age : cell.duration) ?? 0, cell.value] as const);
  const axes = AXES.filter(([axis]) => cells.some((cell) => cell[axis] !== null));
  return (
    <div class="pair">
      <Chart
        title={title}
        x={byAge.length > 0 ? "Age" : kind === "YIELD" ? "Term" : "Policy year"}
        y={asWords(measure)}
        log={log}
        height={340}
        series={[{ name: title, points }]}
      />
      <DataTable
        label="Stored values"
        rows={cells}
        columns={[
          ...axes.map(([axis, name]) => ({
            title: kind === "YIELD" ? "Term" : name,
            figure: (cell: Cell) => cell[axis],
          })),
          { title: "Value", figure: (cell) => cell.value },
        ]}
      />
    </div>
  );
}
