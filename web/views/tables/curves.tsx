import type { JSX } from "preact";
import { currentParameters, go, wholeOrNone } from "../../address";
import { request, useLoaded } from "../../api";
import { TableCurve, type TableCurveQuery } from "../../generated/operations";
import { Chart, MAX_SERIES, type Series } from "../../parts/chart";
import { Form } from "../../parts/fields";
import { Failure } from "../../parts/states";
import { TableField } from "../../parts/table-field";

export type Curve = NonNullable<TableCurveQuery["table"]>;

function Charts({ curves }: { curves: readonly Curve[] }): JSX.Element {
  const series = (points: (curve: Curve, index: number) => Series["points"]): Series[] =>
    curves.map((curve, index) => ({ name: `${curve.key}, version ${curve.version}`, points: points(curve, index) }));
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
          title={`Ratio of q to that of ${curves[0]?.key}, on a log scale`}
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

/** `overlay` lists other tables as key or key@version. */
export function Curves({ curve, overlay }: { curve: Curve; overlay: string }): JSX.Element {
  const others = overlay
    .split(",")
    .filter(Boolean)
    .slice(0, MAX_SERIES - 1);
  const refs = others.map((name) => ({ key: name.split("@")[0] ?? "", version: wholeOrNone(name.split("@")[1]) }));
  const outcomes = useLoaded(overlay, () => Promise.all(refs.map((ref) => request(TableCurve, ref)))) ?? [];
  const fault = outcomes.find((outcome) => outcome.fault)?.fault;
  const show = (names: readonly string[]): void =>
    go({ ...currentParameters(), overlay: names.join(",") || undefined });
  return (
    <>
      <Form inRow onSubmit={({ other }) => other && show([...new Set([...others, other])])}>
        <TableField key={overlay} name="other" label="Compare with" hint="" />
        <button type="submit" disabled={others.length === MAX_SERIES - 1}>
          Overlay
        </button>
        {others.map((name) => (
          <button key={name} type="button" class="quiet" onClick={() => show(others.filter((each) => each !== name))}>
            Remove {name}
          </button>
        ))}
      </Form>
      {fault && <Failure fault={fault} />}
      <Charts curves={[curve, ...outcomes.flatMap(({ data }) => data?.table ?? [])]} />
    </>
  );
}
