import { parseInput } from "../../../base/input.js";
import { at, range } from "../../../base/lists.js";
import { type Forecast, forecastRates } from "../../../construction/forecast/forecast.js";
import type { ForecastResidual } from "../../../construction/forecast/goodness-of-fit.js";
import { indicesIn } from "../../../construction/forecast/rates.js";
import {
  type ForecastLink,
  type ForecastModel,
  forecastSettings,
  type JumpOff,
  MAX_HORIZON,
} from "../../../construction/forecast/settings.js";
import { tableNoticesOf, tableRatesIn } from "../../../construction/forecast/table.js";
import { type ForecastRun, forecastDraft, runForecast, tableCellCount } from "../../../publishing/forecast.js";
import { checkHeading } from "../../../publishing/publish.js";
import { publishMade } from "../../../publishing/table-about.js";
import { builder, may, must, needs } from "../../builder.js";
import type { Call } from "../../call.js";
import { roundArgument, rounding } from "../../fields.js";
import { aboutFields, described, headingFields, NoticeType } from "../common.js";
import { STORED_CELL_COST, TablePublication } from "../tables/publishing.js";
import { tracedExperienceFields, tracedExperienceOf } from "./experience-input.js";
import { TailStep } from "./recipes.js";

const ModelEnum = builder.enumType("ForecastModel", {
  description: "A model of mortality by age x and calendar year t, written for the rate's logarithm or logit.",
  values: described<ForecastModel>({
    LEE_CARTER: "Lee and Carter's a(x) + b(x)·k(t), in which the b sum to 1 and the k to 0. It suits any ages.",
    CBD: "Cairns, Blake and Dowd's k1(t) + (x − mean age)·k2(t): a straight line in age, which suits older ages.",
  }),
});

const LinkEnum = builder.enumType("ForecastLink", {
  description: "Which rate a forecast's model describes, and how the deaths are distributed.",
  values: described<ForecastLink>({
    LOG: "The logarithm of the central rate m. Deaths are Poisson on the years lived.",
    LOGIT: "The logit of the probability q. Deaths are binomial on the years lived plus half the deaths.",
  }),
});

const JumpOffEnum = builder.enumType("JumpOff", {
  description: "The rates from which a forecast starts, in the last year of its experience.",
  values: described<JumpOff>({
    FITTED: "The forecast starts from the model's fitted rates.",
    OBSERVED:
      "The forecast starts from the observed rates: from the last fitted year on, each age's rate is multiplied by that year's ratio of observed to fitted.",
  }),
});

const ForecastInput = builder.inputType("ForecastInput", {
  description: "Deaths and exposures by age and calendar year, a model to fit to them, and how to forecast the model.",
  fields: (t) => ({
    model: t.field({ type: ModelEnum, ...must("The model to fit by maximum likelihood.") }),
    link: t.field({
      type: LinkEnum,
      ...may("The rate that the model describes. Left out, the link is LOG for Lee-Carter and LOGIT for CBD."),
    }),
    ...tracedExperienceFields(t),
    fromAge: t.int(
      may(
        "The youngest age to fit. Left out, the fit starts at the youngest age with exposure. CBD needs `fromAge` where the experience starts below age 30.",
      ),
    ),
    toAge: t.int(may("The oldest age to fit. Left out, the fit ends at the oldest age with exposure.")),
    fromYear: t.int(may("The first calendar year to fit. Left out, the fit starts in the first year with exposure.")),
    toYear: t.int(may("The last calendar year to fit. Left out, the fit ends in the last year with exposure.")),
    clip: t.int(
      may("How many of the oldest cohorts, and as many of the youngest, to leave out of the fit. Left out, all count."),
    ),
    horizon: t.int(must(`The number of years to forecast after the last fitted year, from 1 to ${MAX_HORIZON}.`)),
    jumpOff: t.field({
      type: JumpOffEnum,
      ...may("The rates from which the forecast starts. Left out, the forecast starts from the fitted rates."),
    }),
    quantile: t.field({
      type: "Decimal",
      ...may(
        "The quantile of future mortality under the indices' random walk, as a fraction. 0.005 is a 99.5% longevity stress, and 0.995 a mortality stress. Left out, the forecast is the central one.",
      ),
    }),
    tail: t.field({
      type: TailStep,
      ...may(
        "The table's rates above the fitted ages, up to age 120. `fit` names the ages that give the slope of Kannisto's curve, which continues each year's rates. `parameters` give one curve for all years. Left out, the table ends at the last fitted age.",
      ),
    }),
  }),
});

async function run(call: Call, input: typeof ForecastInput.$inferInput): Promise<ForecastRun> {
  const settings = parseInput(forecastSettings, { ...input, rows: null });
  return runForecast(call, settings, await tracedExperienceOf(call, input));
}

const ResidualType = builder.objectRef<ForecastResidual>("ForecastResidual").implement({
  description: "How far the deaths at one age in one calendar year lie from a fitted model.",
  fields: (t) => ({
    age: t.exposeInt("age", { description: "The age of the cell's lives, in whole years." }),
    year: t.exposeInt("year", { description: "The cell's calendar year." }),
    deaths: t.exposeFloat("deaths", { description: "The number of deaths observed in the cell." }),
    fittedDeaths: t.exposeFloat("fittedDeaths", { description: "The number of deaths that the model expects." }),
    residual: t.exposeFloat("residual", {
      description:
        "The deviance residual, which is positive where more lives died than the model expects. The squares of all the residuals sum to the deviance.",
    }),
  }),
});

/** The cost of computing one age's rate in one year, and of writing that rate. */
export const RATE_COST = 10;

export const ForecastType = builder.objectRef<Forecast>("Forecast").implement({
  description: "A fitted model of mortality, its measures of fit, and its rates in past and future years.",
  fields: (t) => {
    const year = t.arg.int(must("A calendar year, from the first fitted year to the end of the horizon."));
    const measure = (name: "deviance" | "logLikelihood" | "aic" | "bic", description: string) =>
      t.float({ description, resolve: ({ fit }) => fit[name] });
    const ratesField = (ratesIn: typeof forecastRates, description: string) =>
      t.field({
        type: ["Decimal"],
        description,
        args: { year, ...roundArgument(t) },
        async resolve(forecast, { year, round }, { call }) {
          const rates = ratesIn(forecast, year);
          await call.spend(RATE_COST * rates.length);
          return rates.map((rate) => rounding(call, round)(rate));
        },
      });
    return {
      model: t.field({ type: ModelEnum, description: "The fitted model.", resolve: ({ settings }) => settings.model }),
      link: t.field({
        type: LinkEnum,
        description: "The link of the fit, which says whether `rates` are central rates or probabilities.",
        resolve: ({ settings }) => settings.link,
      }),
      ages: t.intList({
        description: "The fitted ages, in the order of `ax`, `bx` and `rates`.",
        resolve: ({ settings }) => range(settings.fromAge, settings.toAge),
      }),
      years: t.intList({
        description: "The fitted calendar years, in the order of each list in `kt`.",
        resolve: ({ settings }) => range(settings.fromYear, settings.toYear),
      }),
      horizon: t.int({
        description: "The number of years that are forecast after the last fitted year.",
        resolve: ({ settings }) => settings.horizon,
      }),
      deviance: measure("deviance", "The fit's Poisson or binomial deviance, which is 0 for an exact fit."),
      logLikelihood: measure("logLikelihood", "The fit's log-likelihood, with its constant terms."),
      aic: measure("aic", "Akaike's information criterion, 2·parameterCount − 2·logLikelihood. Lower is better."),
      bic: measure(
        "bic",
        "The Bayesian information criterion, parameterCount·ln(cellCount) − 2·logLikelihood. Lower is better.",
      ),
      parameterCount: t.int({
        description: "The number of free parameters: 2·ages + years − 2 for Lee-Carter, and 2·years for CBD.",
        resolve: ({ fit }) => fit.parameterCount,
      }),
      cellCount: t.int({
        description: "The number of cells that count in the fit, leaving out clipped cells and cells with no exposure.",
        resolve: ({ fit }) => fit.cellCount,
      }),
      dispersion: t.float({
        nullable: true,
        description:
          "The deviance for each degree of freedom. Dividing a residual by the dispersion's square root scales the residual. Null where there are no more cells than parameters.",
        resolve: ({ fit }) => fit.dispersion,
      }),
      residuals: t.field({
        type: [ResidualType],
        description: "The residual of each cell that counts in the fit, by age and then by year.",
        resolve: ({ fit }) => fit.residuals,
      }),
      ax: t.floatList({
        nullable: true,
        description: "Lee-Carter's a(x): the mean level of mortality at each age. Null for CBD.",
        resolve: ({ parameters }) => parameters.ax,
      }),
      bx: t.floatList({
        nullable: true,
        description: "Lee-Carter's b(x): each age's share of a change in the period index. Null for CBD.",
        resolve: ({ settings, parameters }) => (settings.model === "LEE_CARTER" ? at(parameters.loadings, 0) : null),
      }),
      kt: t.field({
        type: t.listRef(t.listRef("Float")),
        description: "The fitted period indices by year: one list for Lee-Carter's k, or two for CBD's k1 and k2.",
        resolve: ({ parameters }) => parameters.kt,
      }),
      drift: t.floatList({
        description: "Each period index's mean yearly change, which the central forecast continues.",
        resolve: ({ walk }) => walk.drift,
      }),
      volatility: t.floatList({
        description: "The standard deviation of each period index's yearly change.",
        resolve: ({ walk }) => walk.volatility,
      }),
      covariance: t.field({
        type: t.listRef(t.listRef("Float")),
        description: "The covariance matrix of the period indices' yearly changes.",
        resolve: ({ walk }) => walk.covariance,
      }),
      indices: t.floatList({
        description:
          "Each period index in one year, fitted or forecast. With a `quantile`, each index is at that quantile of its own distribution.",
        args: { year },
        resolve: (forecast, { year }) => indicesIn(forecast, year),
      }),
      rates: ratesField(
        forecastRates,
        "One year's rate at each fitted age: the central rate m on the link LOG, and the probability q on LOGIT. With a `quantile`, each rate is at that quantile of its own distribution.",
      ),
      tableRates: ratesField(
        tableRatesIn,
        "One year's probabilities of death q as `forecastPublish` stores them, from the first fitted age to the end of any tail. On the link LOG, q = 1 − exp(−m).",
      ),
      notices: t.expose("notices", {
        type: [NoticeType],
        description: "What Graunt left out of the experience, and warnings about the fit and the forecast.",
      }),
      tableNotices: t.field({
        type: [NoticeType],
        description: "Warnings about the table that `forecastPublish` would store, such as that the table ends early.",
        async resolve(forecast, _, { call }) {
          await call.spend(RATE_COST * forecast.settings.toAge);
          return tableNoticesOf(forecast);
        },
      }),
    };
  },
});

builder.queryField("forecast", (t) =>
  t.field({
    type: ForecastType,
    nullable: true,
    description:
      "Fits Lee-Carter or CBD to deaths and exposures, forecasts mortality, and stores nothing. Use it to judge a model before `forecastPublish`.",
    args: { input: t.arg({ type: ForecastInput, ...must("The experience, the model and the forecast's settings.") }) },
    resolve: async (_, { input }, { call }) => (await run(call, input)).forecast,
  }),
);

export const ForecastPublishInput = builder.inputType("ForecastPublishInput", {
  description: "A forecast to make, and the key under which to store its generational table.",
  fields: (t) => ({
    ...headingFields(t),
    ...aboutFields(t),
    forecast: t.field({ type: ForecastInput, ...must("The experience, the model and the forecast's settings.") }),
  }),
});

builder.mutationField("forecastPublish", (t) =>
  t.field({
    type: TablePublication,
    nullable: true,
    description:
      "Makes a forecast and stores its rates as a generational table, with the table's lineage. Use it once `forecast` shows the rates that you want. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: ForecastPublishInput, ...must("The forecast, the table's key and the reason.") }) },
    async resolve(_, { input }, { call }) {
      checkHeading(input);
      const result = await run(call, input.forecast);
      await call.spend(STORED_CELL_COST * tableCellCount(result.forecast));
      return {
        ...(await publishMade(call.source, call.actor, input, await forecastDraft(call, result))),
        notices: [...result.forecast.notices, ...tableNoticesOf(result.forecast)],
      };
    },
  }),
);
