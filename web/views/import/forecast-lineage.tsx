import type { JSX } from "preact";
import { useQuery } from "../../api";
import { significant } from "../../format";
import { ForecastTable } from "../../generated/operations";
import { Chart } from "../../parts/chart";
import { GraphiqlLink, Loaded, Notices } from "../../parts/states";
import { Facts } from "../../parts/tables";

/** The settings that the fitted model does not show by itself. */
interface Settings {
  clip: number;
  jumpOff: "FITTED" | "OBSERVED";
  quantile?: string;
  tail?: { fit?: { fromAge: number; toAge: number } };
}

const INDEX_NAMES = { LEE_CARTER: ["k"], CBD: ["k1", "k2"] };

const firstToLast = (values: readonly number[]): string => `${values[0]} to ${values.at(-1)}`;
const figures = (values: readonly number[]): string =>
  values.map((value) => significant(String(value), 4)).join(" and ");

function describeTail({ tail }: Settings): string {
  if (!tail) return "None";
  return tail.fit ? `Fitted to ages ${tail.fit.fromAge} to ${tail.fit.toAge}` : "From given parameters";
}

export function ForecastLineage({ tableKey, version }: { tableKey: string; version?: number }): JSX.Element {
  const query = useQuery(ForecastTable, { key: tableKey, version });
  return (
    <Loaded query={query}>
      {({ table }) => {
        const forecast = table?.lineage?.rebuild.forecast;
        if (!table?.lineage || !forecast) return null;
        const { file, recipe, rebuild } = table.lineage;
        const settings = recipe as Settings;
        const { model, link, ages, years } = forecast;
        return (
          <>
            <Notices notices={[...forecast.notices, ...forecast.tableNotices]} />
            {INDEX_NAMES[model].map((name, index) => (
              <Chart
                key={name}
                title={`The fitted period index ${name}`}
                x="Year"
                y={name}
                series={[{ name, points: years.map((year, t) => [year, forecast.kt[index]?.[t] ?? null] as const) }]}
              />
            ))}
            <Facts
              facts={{
                Rebuilds: rebuild.matches ? "Yes, to the same hash" : "No: the forecast now gives another hash",
                Model: `${model === "CBD" ? model : "Lee-Carter"} on the ${link.toLowerCase()} link`,
                Experience: `Ages ${firstToLast(ages)} in ${firstToLast(years)}${file ? `, from ${file.name}` : ""}`,
                "Cohorts left out":
                  settings.clip > 0 && `The ${settings.clip} oldest and the ${settings.clip} youngest`,
                Forecast: `To ${(years.at(-1) ?? 0) + forecast.horizon}, from the ${settings.jumpOff.toLowerCase()} rates`,
                Quantile: settings.quantile,
                Tail: describeTail(settings),
                Drift: figures(forecast.drift),
                Volatility: figures(forecast.volatility),
                Deviance: `${forecast.deviance.toFixed(1)} on ${forecast.cellCount - forecast.parameterCount} degrees of freedom`,
                "AIC and BIC": `${forecast.aic.toFixed(1)} and ${forecast.bic.toFixed(1)}`,
                Query: <GraphiqlLink address={query.graphiql} />,
              }}
            />
          </>
        );
      }}
    </Loaded>
  );
}
