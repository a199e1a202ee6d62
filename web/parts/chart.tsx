import {
  areaY,
  axisY,
  dot,
  gridY,
  line,
  type PlotOptions,
  pointerX,
  rectY,
  ruleX,
  ruleY,
  tip,
} from "@observablehq/plot";
import type { JSX } from "preact";
import { Figure, unlabelled } from "./figure";

/** A range around each x: shaded as one band, or drawn as a whisker at each x. */
export interface Spread {
  name: string;
  ranges: readonly (readonly [x: number, low: string | number, high: string | number])[];
  whiskers?: boolean;
}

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
  /** From the widest to the narrowest. */
  spreads?: readonly Spread[];
  /** For groups that are no numbers: the name of x = 0, 1, 2 and so on. */
  names?: readonly string[];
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
  // Far from 1, the powers of a small step are no round numbers.
  if (step < 10 && (most < 0.5 || least > 2 || most / least > 8)) {
    const decade = Math.floor(Math.log10(least));
    const round = [0, 1, 2, 3].flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** (decade + power)));
    return round.filter((_, index) => (round[index + 1] ?? Infinity) > least && (round[index - 1] ?? 0) < most);
  }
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

/** Bands lie on top of one another, so the narrowest is the darkest. */
const BAND_OPACITY = 0.16;

function optionsOf(
  { x, y, series, spreads = [], names, log, base, height = 260 }: ChartProps,
  width: number,
): PlotOptions {
  const data = series.map(({ name, points }) =>
    points.flatMap(([at, value]) =>
      value === null || (log && Number(value) <= 0) ? [] : [{ name, x: at, y: Number(value) }],
    ),
  );
  const number = (value: number, compact = false): string =>
    value
      .toLocaleString("en", { maximumSignificantDigits: 6, notation: compact ? "compact" : "standard" })
      .replace("-", "−");
  const ranges = spreads.map((spread) =>
    spread.ranges.map(([at, low, high]) => ({ x: at, y1: Number(low), y2: Number(high) })),
  );
  const heights = [
    ...data.flat().map((point) => point.y),
    ...ranges.flat().flatMap(({ y1, y2 }) => [y1, y2]),
    ...(base ? [base] : []),
  ];
  const tickCount = Math.floor(width / (names ? 110 : 70));
  const decades = log && heights.length > 0 ? logTicks(Math.min(...heights), Math.max(...heights)) : undefined;
  const isLarge = heights.some((each) => Math.abs(each) >= 5e5);
  const heightLabel = (value: number): string =>
    value !== 0 && Math.abs(value) < 1e-6 ? value.toExponential(0) : number(value, isLarge);
  return {
    height,
    x: {
      label: x,
      labelArrow: "none",
      ...(names
        ? {
            inset: 30,
            tickFormat: (index: number) => names[index] ?? "",
            ticks: [...names.keys()].filter((index) => index % Math.ceil(names.length / tickCount) === 0),
          }
        : { tickFormat: "d", ticks: Math.min(tickCount, Math.max(1, ...data.map((points) => points.length - 1))) }),
    },
    y: decades ? { type: "log", domain: [Math.min(...decades), Math.max(...decades)] } : { nice: true, ticks: 5 },
    marks: [
      // A log scale would blank some labels of a tickFormat, and leaves those of `text` alone.
      axisY({ label: y, labelArrow: "none", tickSize: 0, ticks: decades ?? 5, text: heightLabel }),
      gridY({ ticks: decades ?? 5, strokeOpacity: 0.12 }),
      base === undefined ? null : ruleY([base], { strokeOpacity: 0.5 }),
      ...ranges.map((own, index) =>
        spreads[index]?.whiskers
          ? ruleX(own, { x: "x", y1: "y1", y2: "y2", stroke: STYLES[0][0], strokeOpacity: 0.45, strokeWidth: 1.5 })
          : areaY(own, { x: "x", y1: "y1", y2: "y2", fill: STYLES[0][0], fillOpacity: BAND_OPACITY }),
      ),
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
          ? dot(points, { x: "x", y: "y", r: points.length > 30 ? 2.2 : 3.5, fill: stroke })
          : line(points, { x: "x", y: "y", stroke, strokeDasharray, strokeWidth: 1.7 });
      }),
      unlabelled(
        tip(
          data.flat(),
          pointerX({
            x: "x",
            y: "y",
            title: (point: { name: string; x: number; y: number }) =>
              `${point.name}\n${x} ${names?.[point.x] ?? point.x}: ${number(point.y)}`,
          }),
        ),
      ),
    ],
  };
}

function Swatch({ index, dots }: { index: number; dots?: boolean }): JSX.Element {
  const [colour, dashes] = styleOf(index);
  return dots ? (
    <circle cx="12" cy="4" r="2.5" fill={colour} />
  ) : (
    <path d="M0 4h24" stroke={colour} stroke-dasharray={dashes} stroke-width="2" />
  );
}

export function Chart(props: ChartProps): JSX.Element {
  const { title, x, series, spreads = [] } = props;
  const keys = [
    ...series.flatMap(({ name, dots, points }, index) =>
      points.length > 0 ? [{ name, swatch: <Swatch index={index} dots={dots} /> }] : [],
    ),
    ...spreads.map(({ name, whiskers }, index) => ({
      name,
      swatch: whiskers ? (
        <path d="M12 0v8" stroke={STYLES[0][0]} stroke-width="1.5" />
      ) : (
        <path d="M0 0h24v8H0z" fill={STYLES[0][0]} fill-opacity={1 - (1 - BAND_OPACITY) ** (index + 1)} />
      ),
    })),
  ];
  return (
    <Figure
      title={title}
      description={`${title}, by ${x.toLowerCase()}`}
      options={(width) => optionsOf(props, width)}
      legend={
        series.length + spreads.length > 1 &&
        keys.map(({ name, swatch }) => (
          <li key={name}>
            <svg width="24" height="8" aria-hidden="true">
              {swatch}
            </svg>
            {name}
          </li>
        ))
      }
    />
  );
}
