import type { JSX } from "preact";
import { currentParameters } from "../../address";
import { type Outcome, useLoaded } from "../../api";
import { grouped, significant } from "../../format";
import type { FanFragment, FittedFragment, ForecastInput } from "../../generated/operations";
import { Chart } from "../../parts/chart";
import { LiveField } from "../../parts/fields";
import { Loaded, Notices, Section } from "../../parts/status";
import { DataTable, Facts } from "../../parts/tables";
import { ResidualMap } from "./residual-map";

interface ForecastResultsProps {
  forecast: FittedFragment;
  /** The settings that the fitted model does not show by itself. */
  settings: Pick<ForecastInput, "clip" | "jumpOff" | "quantile" | "tail">;
  fanAt(age: number): Promise<Outcome<FanFragment | null | undefined>>;
  graphiql: string;
}

/** The parameter that holds the age of the fan chart. */
const FAN_AGE = "fan.age";

const INDEX_NAMES = { LEE_CARTER: ["k"], CBD: ["k1", "k2"] };
const BANDS = [
  ["99% of futures", "q005", "q995"],
  ["90%", "q050", "q950"],
  ["50%", "q250", "q750"],
] as const;
const QUANTILES = {
  central: "Central",
  q005: "0.5%",
  q050: "5%",
  q250: "25%",
  q750: "75%",
  q950: "95%",
  q995: "99.5%",
};

const firstToLast = (values: readonly number[]): string => `${values[0]} to ${values.at(-1)}`;
const figures = (values: readonly number[]): string =>
  values.map((value) => grouped(significant(String(value), 4))).join(" and ");

function Fan({ forecast, settings, fanAt, graphiql }: ForecastResultsProps): JSX.Element {
  const { ages, years, link, residuals } = forecast;
  const age =
    [Number(currentParameters()[FAN_AGE]), 65].find((each) => ages.includes(each)) ?? ages[ages.length >> 1] ?? 0;
  const outcome = useLoaded(String(age), () => fanAt(age));
  const [first = 0, last = 0] = [years[0], years.at(-1)];
  const byYear = (rates: readonly string[]) => rates.map((rate, index) => [first + index, rate] as const);
  // From the last fitted year on, an observed start replaces the fitted rate, so that year's rate is already the observed one.
  const observed = ({ central }: FanFragment) =>
    residuals
      .filter((cell) => cell.age === age)
      .map(({ year, deaths, fittedDeaths }) => {
        const ratio = settings.jumpOff === "OBSERVED" && year === last ? 1 : deaths / fittedDeaths;
        return [year, ratio * Number(central[year - first])] as const;
      });
  return (
    <Section title="The forecast" graphiql={graphiql}>
      <div class="grid">
        <LiveField
          name={FAN_AGE}
          label="At age"
          value={String(age)}
          options={ages.map((each) => [String(each), String(each)])}
        />
      </div>
      <Loaded query={{ outcome }}>
        {(fan) =>
          fan && (
            <>
              <Chart
                title={`Mortality at age ${age}, on a log scale`}
                x="Calendar year"
                y={link === "LOG" ? "Central rate m" : "Probability q"}
                log
                height={360}
                series={[
                  { name: "Fitted, and the central forecast", points: byYear(fan.central) },
                  { name: "Observed", points: observed(fan), dots: true },
                  {
                    name: `The table, at the quantile ${settings.quantile}`,
                    points: settings.quantile ? byYear(fan.own) : [],
                  },
                ]}
                spreads={BANDS.map(([name, low, high]) => ({
                  name,
                  ranges: byYear(fan[low])
                    .map(([year, rate], index) => [year, rate, fan[high][index] ?? rate] as const)
                    .filter(([year]) => year >= last),
                }))}
              />
              <p class="muted">
                The bands allow for the random walk of the index, and not for error in the fitted parameters.
              </p>
              <DataTable
                label={`Forecast rates at age ${age}`}
                rows={[...fan.central.keys()].slice(years.length)}
                columns={[
                  { title: "Year", figure: (index) => first + index },
                  ...Object.entries(QUANTILES).map(([name, title]) => ({
                    title,
                    places: 6,
                    figure: (index: number) => fan[name as keyof FanFragment][index],
                  })),
                ]}
              />
            </>
          )
        }
      </Loaded>
    </Section>
  );
}

export function ForecastResults(props: ForecastResultsProps): JSX.Element {
  const { forecast, settings, graphiql } = props;
  const { model, link, ages, years, kt, bx } = forecast;
  const { clip, jumpOff, quantile, tail } = settings;
  return (
    <>
      <Notices notices={[...forecast.notices, ...forecast.tableNotices]} />
      <Fan {...props} />
      <Section title="The fit" graphiql={graphiql}>
        <Facts
          facts={{
            Model: `${model === "CBD" ? model : "Lee-Carter"} on the ${link.toLowerCase()} link`,
            Experience: `Ages ${firstToLast(ages)} in ${firstToLast(years)}`,
            "Cohorts left out": clip && `The ${clip} oldest and the ${clip} youngest`,
            Forecast: `To ${(years.at(-1) ?? 0) + forecast.horizon}, from the ${(jumpOff ?? "FITTED").toLowerCase()} rates`,
            Quantile: quantile,
            Tail: tail?.fit
              ? `Fitted to ages ${tail.fit.fromAge} to ${tail.fit.toAge}`
              : tail
                ? "From given parameters"
                : "None",
            Drift: figures(forecast.drift),
            Volatility: figures(forecast.volatility),
            Deviance: `${forecast.deviance.toFixed(1)} on ${forecast.cellCount - forecast.parameterCount} degrees of freedom`,
            "AIC and BIC": `${forecast.aic.toFixed(1)} and ${forecast.bic.toFixed(1)}`,
          }}
        />
        <ResidualMap forecast={forecast} />
        <div class="pair">
          {INDEX_NAMES[model].map((name, index) => (
            <Chart
              key={name}
              title={`The fitted period index ${name}`}
              x="Year"
              y={name}
              series={[{ name, points: years.map((year, t) => [year, kt[index]?.[t] ?? null] as const) }]}
            />
          ))}
          {bx && (
            <Chart
              title="Each age's share b of a change in the index"
              x="Age"
              y="b"
              base={0}
              series={[{ name: "b", points: ages.map((age, index) => [age, bx[index] ?? null] as const) }]}
            />
          )}
        </div>
      </Section>
    </>
  );
}
