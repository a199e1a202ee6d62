import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { asWords, significant } from "../format";
import type { DurationUnit, Measure, TableKind } from "../generated/operations";
import { Chart, type Series } from "./chart";
import { Field } from "./fields";
import { type Column, DataTable } from "./tables";

interface Cell {
  age: number | null;
  duration: number | null;
  year: number | null;
  value: string;
}

const AXES = ["age", "duration", "year"] as const;

const pointsOf = (cells: readonly Cell[], axis: "age" | "duration"): Series["points"] =>
  cells.map((cell) => [cell[axis] ?? 0, cell.value]);

const yearOfBirth = ({ year, age }: Cell): number | null => (year === null ? null : year - (age ?? 0));

/** A table that was kept by cohort has fewer years of birth than calendar years, and most calendar years lack ages. */
const isByCohort = (cells: readonly Cell[]): boolean =>
  new Set(cells.map(yearOfBirth)).size < new Set(cells.map(({ year }) => year)).size;

/** The first, a middle and the last of a table's calendar years or cohorts. */
function generationsOf(cells: readonly Cell[]): Series[] {
  const [timeOf, prefix] = isByCohort(cells) ? [yearOfBirth, "Born in"] : [({ year }: Cell) => year, "In"];
  const times = [...new Set(cells.map(timeOf))].sort((a, b) => Number(a) - Number(b));
  return [...new Set([times[0], times[times.length >> 1], times.at(-1)])].map((time) => ({
    name: `${prefix} ${time}`,
    points: pointsOf(
      cells.filter((cell) => timeOf(cell) === time).toSorted((a, b) => Number(a.age) - Number(b.age)),
      "age",
    ),
  }));
}

/** A table's stored values, of any kind. Of a select table, the curve is the ultimate one. */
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
  const byAge = cells.filter((cell) => cell.duration === null);
  const log = (kind === "MORTALITY" || kind === "INCIDENCE") && measure !== "SURVIVORS";
  const title = `${asWords(kind)}${log ? ", on a log scale" : ""}`;
  const series = byAge.some(({ year }) => year !== null)
    ? generationsOf(byAge)
    : [
        {
          name: title,
          points:
            byAge.length > 0
              ? pointsOf(byAge, "age")
              : pointsOf(
                  cells.filter(({ age }) => age === cells[0]?.age),
                  "duration",
                ),
        },
      ];
  const valueName = period === "Month" && measure === "RATE" ? "Yearly rate" : asWords(measure);
  const chart = (
    <Chart
      title={title}
      x={byAge.length > 0 ? "Age" : durationName}
      y={kind === "PREMIUM" ? "Yearly premium per 1,000" : valueName}
      log={log}
      height={340}
      series={series}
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
  const [byCohort, setByCohort] = useState(axis === "year" && isByCohort(cells));
  const columnOf = byCohort ? yearOfBirth : (cell: Cell) => cell[axis];
  const across = sorted(cells.map(columnOf));
  const values = new Map(cells.map((cell) => [`${cell.age} ${columnOf(cell)}`, cell.value]));
  const column = (title: string, place: (age: number) => string): Column<number> => ({
    title,
    text: (age) => values.get(place(age)) ?? "",
    figure: (age) => (values.has(place(age)) ? significant(values.get(place(age)) ?? "") : null),
  });
  const last = Math.floor((across.at(-1) ?? 0) / (period === "Month" ? 12 : 1));
  return (
    <>
      {axis === "year" && (
        <div class="row">
          <Field
            name="across"
            label="Columns"
            value={byCohort ? "cohort" : ""}
            options={[
              ["", "Calendar years"],
              ["cohort", "Years of birth"],
            ]}
            onInput={(chosen) => setByCohort(chosen !== "")}
          />
        </div>
      )}
      <DataTable
        label={
          period === "Term"
            ? "Premium rates"
            : axis === "duration"
              ? "Select rates"
              : byCohort
                ? "Rates by year of birth"
                : "Rates by year"
        }
        rows={sorted(cells.map((cell) => (cell[axis] === null ? null : cell.age)))}
        columns={[
          { title: axis === "duration" ? "Issue age" : "Age", figure: (age) => age },
          ...across.map((each) =>
            column(axis === "duration" ? `${period} ${each}` : String(each), (age) => `${age} ${each}`),
          ),
          ...(cells.some((cell) => cell[axis] === null)
            ? [column("Then ultimate", (age) => `${age + last} null`)]
            : []),
        ]}
      />
    </>
  );
}
