import { dot, gridY, line, plot, pointerX, rectY, ruleY, tip } from "@observablehq/plot";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { grouped } from "../format";
import { useWidth } from "./width";

export interface Series {
  name: string;
  points: readonly (readonly [x: number, y: string | number | null])[];
  dots?: boolean;
  bars?: boolean;
}

interface ChartProps {
  title: string;
  x: string;
  y: string;
  series: readonly Series[];
  log?: boolean;
  /** A level to draw a line at. */
  base?: number;
  height?: number;
}

// Each has its own dashes too, so the lines do not differ by colour alone.
const STYLES = [
  ["var(--series-1)", "none"],
  ["var(--series-2)", "6 3"],
  ["var(--series-3)", "2 3"],
  ["var(--series-4)", "9 3 2 3"],
  ["var(--muted)", "1 5"],
] as const;
export const MAX_SERIES = STYLES.length;
const styleOf = (index: number): readonly [string, string] => STYLES[index % STYLES.length] ?? STYLES[0];

/** Powers of ten, or for a narrow range such as a ratio's, of a smaller step. */
function logTicks(least: number, most: number): number[] {
  const step = most / least > 100 ? 10 : most / least > 2 ? 2 : 1.25;
  const [low, high] = [
    Math.floor(Math.log(least) / Math.log(step) + 1e-9),
    Math.ceil(Math.log(most) / Math.log(step) - 1e-9),
  ];
  const stride = Math.max(1, Math.ceil((high - low) / 8));
  return Array.from(
    { length: Math.max(1, Math.ceil((high - low) / stride)) + 1 },
    (_, index) => step ** (high - index * stride),
  );
}

/** A tip is drawn anew under the pointer, with a label that its element may not have. */
const unlabelled = <Mark extends object>(mark: Mark): Mark => Object.assign(mark, { ariaLabel: null });

function draw({ title, x, y, series, log, base, height = 260 }: ChartProps, width: number): Element {
  const data = series.map(({ name, points }) =>
    points.flatMap(([at, value]) =>
      value === null || (log && Number(value) <= 0) ? [] : [{ name, x: at, y: Number(value) }],
    ),
  );
  const number = (value: number, compact = false): string =>
    value
      .toLocaleString("en", { maximumSignificantDigits: 6, notation: compact ? "compact" : "standard" })
      .replace("-", "−");
  const heights = [...data.flat().map((point) => point.y), ...(base ? [base] : [])];
  const decades = log && heights.length > 0 ? logTicks(Math.min(...heights), Math.max(...heights)) : undefined;
  const chart = plot({
    width,
    height,
    marginLeft: 62,
    marginTop: 28,
    marginBottom: 38,
    style: { fontSize: "12px", fontFamily: "inherit" },
    x: {
      label: x,
      labelArrow: "none",
      tickFormat: "d",
      ticks: Math.min(Math.floor(width / 70), Math.max(1, ...data.map((points) => points.length - 1))),
    },
    y: {
      label: y,
      labelArrow: "none",
      tickSize: 0,
      tickFormat: (value: number) =>
        value !== 0 && Math.abs(value) < 1e-6
          ? value.toExponential(0)
          : number(
              value,
              heights.some((each) => Math.abs(each) >= 5e5),
            ),
      ...(decades
        ? { type: "log", ticks: decades, domain: [Math.min(...decades), Math.max(...decades)] }
        : { nice: true, ticks: 5 }),
    },
    marks: [
      gridY({ ticks: decades ?? 5, strokeOpacity: 0.12 }),
      base === undefined ? null : ruleY([base], { strokeOpacity: 0.5 }),
      ...data.map((points, index) => {
        const [stroke, strokeDasharray] = styleOf(index);
        if (series[index]?.bars)
          return rectY(points, {
            x1: (point) => point.x - 0.38,
            x2: (point) => point.x + 0.38,
            y: "y",
            fill: (point) => (point.y < 0 ? STYLES[1][0] : stroke),
          });
        return series[index]?.dots || points.length === 1
          ? dot(points, { x: "x", y: "y", r: 2, fill: stroke })
          : line(points, { x: "x", y: "y", stroke, strokeDasharray, strokeWidth: 1.7 });
      }),
      unlabelled(
        tip(
          data.flat(),
          pointerX({
            x: "x",
            y: "y",
            title: (point: { name: string; x: number; y: number }) =>
              `${point.name}\n${x} ${point.x}: ${number(point.y)}`,
          }),
        ),
      ),
    ],
  });
  // Plot's inline stylesheet would break the content security policy. Ours has its few rules.
  chart.querySelector("style")?.remove();
  for (const group of chart.querySelectorAll("[aria-label]")) group.removeAttribute("aria-label");
  chart.setAttribute("role", "img");
  chart.setAttribute("aria-label", `${title}, by ${x.toLowerCase()}`);
  return chart;
}

export function Chart(props: ChartProps): JSX.Element {
  const [box, width] = useWidth();
  useEffect(() => {
    if (width > 0) box.current?.replaceChildren(draw(props, width));
  }, [props, width]);

  return (
    <figure>
      <figcaption>{props.title}</figcaption>
      {props.series.length > 1 && (
        <ul class="legend">
          {props.series.map(
            ({ name, dots, points }, index) =>
              points.length > 0 && (
                <li key={name}>
                  <svg width="24" height="8" aria-hidden="true">
                    {dots ? (
                      <circle cx="12" cy="4" r="2.5" fill={styleOf(index)[0]} />
                    ) : (
                      <path
                        d="M0 4h24"
                        stroke={styleOf(index)[0]}
                        stroke-dasharray={styleOf(index)[1]}
                        stroke-width="2"
                      />
                    )}
                  </svg>
                  {name}
                </li>
              ),
          )}
        </ul>
      )}
      <div ref={box} />
    </figure>
  );
}

/** Named amounts, as bars from a common zero. */
export function Bars({
  title,
  bars,
}: {
  title: string;
  bars: readonly { name: string; amount: string }[];
}): JSX.Element {
  const amounts = bars.map(({ amount }) => Number(amount));
  const low = Math.min(0, ...amounts);
  const share = (amount: number): string => `${(100 * amount) / (Math.max(0, ...amounts) - low || 1)}%`;
  return (
    <figure>
      <figcaption>{title}</figcaption>
      <ul class="bars">
        {bars.map(({ name, amount }) => (
          <li key={name}>
            <span>{name}</span>
            <span class="figure">{grouped(amount)}</span>
            <span class="track">
              <span
                class={Number(amount) < 0 ? "below" : undefined}
                style={{ marginLeft: share(Math.min(0, Number(amount)) - low), width: share(Math.abs(Number(amount))) }}
              />
            </span>
          </li>
        ))}
      </ul>
    </figure>
  );
}
