import type { JSX } from "preact";
import { currentParameters, go, wholeOrNone } from "../../address";
import { type Outcome, picked, request, useLoaded } from "../../api";
import { type MortalityView, OverlaidTable, TableCurve, type TableCurveQuery } from "../../generated/operations";
import { Chart, MAX_SERIES, type Series } from "../../parts/chart";
import { Field, Form } from "../../parts/fields";
import { Failure } from "../../parts/status";
import { TableField } from "../../parts/table-field";
import { firstTime, viewInWords } from "./view";

export type Curve = NonNullable<TableCurveQuery["table"]> & { view?: MortalityView };

export const curveInWords = ({ title, version, view, select }: Curve): string =>
  [`${title}, version ${version}`, viewInWords(view, select)].filter(Boolean).join(", ");

function Charts({ curves }: { curves: readonly Curve[] }): JSX.Element {
  const nameOf = (curve: Curve): string =>
    curves.some(({ key, title }) => title === curve.title && key !== curve.key)
      ? `${curve.key}: ${curveInWords(curve)}`
      : curveInWords(curve);
  const series = (points: (curve: Curve, index: number) => Series["points"]): Series[] =>
    curves.map((curve, index) => ({ name: nameOf(curve), points: points(curve, index) }));
  const column = (name: "qx" | "lx" | "ex"): Series[] => series(({ rows }) => rows.map((row) => [row.age, row[name]]));
  // The closing rate of 1 is a convention, and would swamp the ratio.
  const own = new Map(curves[0]?.rows.slice(0, -1).map(({ age, qx }) => [age, Number(qx)]));
  const ratios = series(({ rows }, index) =>
    index === 0
      ? []
      : rows.slice(0, -1).map(({ age, qx }) => [age, own.get(age) ? Number(qx) / (own.get(age) ?? 1) : null]),
  );
  return (
    <>
      <Chart
        title="Probability of dying within a year, on a log scale"
        x="Age"
        y="q"
        log
        height={340}
        series={column("qx")}
      />
      {curves.length > 1 && (
        <Chart
          title={`Ratio of q to that of the first table, on a log scale`}
          log
          x="Age"
          y="Ratio"
          base={1}
          height={220}
          series={ratios}
        />
      )}
      <div class="pair">
        <Chart
          title="Survivors"
          x="Age"
          y="Per cent of the first age"
          base={0}
          series={series(({ rows }) => rows.map(({ age, lx }) => [age, (100 * Number(lx)) / Number(rows[0]?.lx)]))}
        />
        <Chart title="Expectation of life, curtate" x="Age" y="Years" base={0} series={column("ex")} />
      </div>
    </>
  );
}

/** An overlay is key, key@version, or either with a cohort, as key~1960. A generational table with none takes `time`. */
async function loadCurve(name: string, { birthYear, calendarYear }: MortalityView): Promise<Outcome<Curve | null>> {
  const [, key = name, version, cohort] = /^([^@~]*)(?:@([^~]*))?(?:~(.*))?$/.exec(name) ?? [];
  const named = { key, version: wholeOrNone(version) };
  const { data, fault } = await request(OverlaidTable, named);
  if (fault) return { fault };
  const view = !data.table?.generational
    ? undefined
    : cohort || !calendarYear
      ? { birthYear: wholeOrNone(cohort) ?? birthYear ?? firstTime(data.table, "birthYear") }
      : { calendarYear };
  return picked(await request(TableCurve, { ...named, view }), ({ table }) => table && { ...table, view });
}

export function Curves({ curve, overlay }: { curve: Curve; overlay: string }): JSX.Element {
  const others = overlay
    .split(",")
    .filter(Boolean)
    .slice(0, MAX_SERIES - 1);
  const time = curve.view ?? {};
  const outcomes =
    useLoaded(JSON.stringify([overlay, time]), () => Promise.all(others.map((name) => loadCurve(name, time)))) ?? [];
  const fault = outcomes.find((outcome) => outcome.fault)?.fault;
  const curves = [curve, ...outcomes.flatMap(({ data }) => data ?? [])];
  const show = (names: readonly string[]): void =>
    go({ ...currentParameters(), overlay: names.join(",") || undefined });
  const add = ({ other, cohort }: Record<string, string>): void => {
    if (other || cohort)
      show([...new Set([...others, `${other || `${curve.key}@${curve.version}`}${cohort ? `~${cohort}` : ""}`])]);
  };
  return (
    <>
      <Form inRow key={overlay} onSubmit={add}>
        <TableField name="other" label="Compare with" hint="" placeholder="A part of a table's name" />
        {curves.some(({ view }) => view?.birthYear ?? view?.calendarYear) && (
          <Field name="cohort" label="Born in" numeric placeholder="A generational table's cohort" />
        )}
        <button type="submit" disabled={others.length === MAX_SERIES - 1}>
          Overlay
        </button>
        {others.map((name) => (
          <button key={name} type="button" class="quiet" onClick={() => show(others.filter((each) => each !== name))}>
            Remove {name.replace(/@\d+~/, "~").replace("~", ", born in ")}
          </button>
        ))}
      </Form>
      {fault && <Failure fault={fault} />}
      <Charts curves={curves} />
    </>
  );
}
