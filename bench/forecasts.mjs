import { Decimal, fitForecast, forecastRates } from "../dist/core.js";
import { compare, median, range, seeded } from "./harness.mjs";
import { divisions } from "./throughput.mjs";

/** A made-up population of a nation's size, with a random walk in time, an effect of cohort, and noise in the deaths. */
function population(ages, years) {
  const random = seeded(2011);
  const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  let index = 0;
  return years.flatMap((year) => {
    index += -1 / years.length + 0.025 * normal();
    return ages.map((age) => {
      const older = (age - ages[0]) / ages.length;
      const rate = Math.exp(-4.3 + 3 * older + (1.2 - 0.8 * older) * index + 0.03 * Math.sin((year - age) / 4));
      const exposure = 300_000 * Math.exp(-3 * older * older) * (1 + 0.03 * normal());
      const deaths = Math.round(exposure * rate + Math.sqrt(exposure * rate) * normal());
      return { age, year, deaths: new Decimal(deaths), exposure: new Decimal(exposure.toFixed(2)) };
    });
  });
}

/** From the rows to the measures of fit, the residuals and the last year's rates. */
function leeCarter(ages, years) {
  const rows = population(ages, years);
  return () => forecastRates(fitForecast({ model: "LEE_CARTER", horizon: 50 }, rows), years.at(-1) + 50);
}

/** Milliseconds of processor time, which other work on the machine disturbs less than time by the clock. */
const processorTime = (work) => () =>
  median(
    range(1, 15).map(() => {
      const start = process.cpuUsage();
      work();
      const { user, system } = process.cpuUsage(start);
      return (user + system) / 1000;
    }),
  );

export async function forecasts() {
  const usual = processorTime(leeCarter(range(55, 89), range(1961, 2011)));
  const tenfold = processorTime(leeCarter(range(0, 104), range(1842, 2011)));
  const fit = "Lee-Carter on 35 ages over 51 years";
  await compare(`${fit}, beside 1,656 divisions`, "at most 20", "ms", usual, processorTime(divisions()));
  await compare(
    "Lee-Carter on 105 ages over 170 years, beside a tenth of the cells",
    "at most 15",
    "ms",
    tenfold,
    usual,
  );
}
