import { pointer, rect, tip } from "@observablehq/plot";
import type { JSX } from "preact";
import type { FittedFragment } from "../../generated/operations";
import { Figure, unlabelled } from "../../parts/figure";

type Cell = FittedFragment["residuals"][number];

/** A scaled residual of this size has the full colour. */
const STRONGEST = 3;
const colourOf = (residual: number): string => (residual > 0 ? "var(--series-2)" : "var(--series-1)");
const strengthOf = (residual: number): number => Math.min(1, Math.abs(residual) / STRONGEST);

export function ResidualMap({
  forecast: { residuals, dispersion, ages, years },
}: {
  forecast: FittedFragment;
}): JSX.Element {
  const scaled = ({ residual }: Cell): number => residual / Math.sqrt(dispersion || 1);
  return (
    <Figure
      title="Scaled deviance residuals. A good fit shows no pattern, and diagonal stripes are a cohort effect"
      description="A heat map of the residuals, by calendar year and age"
      legend={
        <li class="ramp">
          Fewer deaths: −{STRONGEST}
          <svg width="84" height="10" aria-hidden="true">
            {[-3, -2, -1, 0, 1, 2, 3].map((step, index) => (
              <rect
                key={step}
                x={12 * index}
                width="12"
                height="10"
                fill={colourOf(step)}
                fill-opacity={strengthOf(step)}
              />
            ))}
          </svg>
          +{STRONGEST}: more deaths
        </li>
      }
      options={(width) => ({
        height: Math.min(520, Math.max(220, 66 + 9 * ages.length)),
        x: {
          label: "Calendar year",
          labelArrow: "none",
          tickFormat: "d",
          ticks: Math.min(years.length, Math.floor(width / 70)),
        },
        y: { label: "Age", labelArrow: "none", tickFormat: "d", ticks: Math.min(ages.length, 8) },
        opacity: { type: "identity" },
        marks: [
          rect(residuals, {
            x1: ({ year }: Cell) => year - 0.5,
            x2: ({ year }: Cell) => year + 0.5,
            y1: ({ age }: Cell) => age - 0.5,
            y2: ({ age }: Cell) => age + 0.5,
            fill: (cell: Cell) => colourOf(cell.residual),
            fillOpacity: (cell: Cell) => strengthOf(scaled(cell)),
            shapeRendering: "crispEdges",
          }),
          unlabelled(
            tip(
              residuals,
              pointer({
                x: "year",
                y: "age",
                title: (cell: Cell) =>
                  `Age ${cell.age} in ${cell.year}\n${cell.deaths.toFixed(0)} deaths, and ${cell.fittedDeaths.toFixed(1)} fitted`,
              }),
            ),
          ),
        ],
      })}
    />
  );
}
