import type { JSX } from "preact";
import { DataTable } from "./tables";

interface HeatMapProps {
  ages: readonly number[];
  columns: readonly string[];
  cells: readonly (readonly (string | null)[])[];
  /** The decimal places that a cell shows. */
  places?: number;
  chosen?: { age: number; column: number };
}

/** The shade grows with the logarithm of the figure. */
export function HeatMap({ ages, columns, cells, places, chosen }: HeatMapProps): JSX.Element {
  const logs = cells.flat().flatMap((cell) => (Number(cell) > 0 ? [Math.log(Number(cell))] : []));
  const [low, high] = [Math.min(...logs), Math.max(...logs)];
  const shade = (cell: string | null | undefined): string =>
    `${Number(cell) > 0 ? 6 + (94 * (Math.log(Number(cell)) - low)) / (high - low || 1) : 0}%`;
  return (
    <DataTable
      heat
      label="Rates by entry age"
      rows={[...ages.keys()]}
      columns={[
        { title: "Age", figure: (row) => ages[row] },
        ...columns.map((title, column) => ({
          title,
          places,
          figure: (row: number) => cells[row]?.[column],
          marks: (row: number) => ({
            class: ages[row] === chosen?.age && column === chosen?.column ? "chosen" : undefined,
            style: { "--heat": shade(cells[row]?.[column]) },
          }),
        })),
      ]}
    />
  );
}
