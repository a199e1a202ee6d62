import { reserveFloor } from "../../../projection/book/reserves.js";
import { scenarioValuesSchema } from "../../../valuation/request.js";
import { simulationSchema } from "../../../valuation/simulation.js";
import { builder, may, must } from "../../builder.js";
import { enumOf, inputTypeOf } from "../../zod-types.js";
import { Ref } from "../references.js";
import { assumedTableFields } from "./assumption-sets.js";
import { ReserveBasisInput } from "./reserve-basis.js";

const ScenarioInput = inputTypeOf("ScenarioInput", scenarioValuesSchema, {
  description:
    "A further scenario to value: the base assumption set, or another, with changes. Premiums and surrender values stay as they are.",
  more: (t) => ({
    assumptions: t.field({
      type: Ref,
      description: "The assumption set that the scenario starts from. Left out, the valuation's own set.",
    }),
    ...assumedTableFields(t),
  }),
});

const BookReserveInput = builder.inputType("BookReserveInput", {
  description: "A statutory reserve to work out for every policy in force of a portfolio.",
  fields: (t) => ({
    name: t.string(
      must("The reserve's name in the results, such as Statutory. The names in one valuation must differ."),
    ),
    basis: t.field({
      type: ReserveBasisInput,
      ...may(
        "The method, interest and tables. A table applies to each product that has its role. Left out, the reserve is the net premium reserve on each product's own basis.",
      ),
    }),
    floor: t.field({
      type: enumOf(reserveFloor),
      ...may("The least that each policy's reserve counts for. Left out, NONE."),
    }),
  }),
});

const ExchangeRateInput = builder.inputType("ExchangeRateInput", {
  description: "What one unit of a currency is worth in the valuation's currency.",
  fields: (t) => ({
    currency: t.string(must("The ISO 4217 code of a currency that policies of the portfolio are in.")),
    rate: t.field({
      type: "Decimal",
      ...must(
        "The worth of one unit of `currency` in the valuation's currency: 0.92 if a dollar is worth 92 euro cents.",
      ),
    }),
  }),
});

const SimulationInput = inputTypeOf("SimulationInput", simulationSchema, {
  description: "Random paths of lognormal monthly returns, which drift at the assumption set's forward rates.",
});

export const ValuationInput = builder.inputType("ValuationInput", {
  description: "A portfolio to value, with the assumptions and the date.",
  fields: (t) => ({
    portfolio: t.field({ type: Ref, ...must("The stored portfolio to value.") }),
    assumptions: t.field({ type: Ref, ...must("The stored assumption set of the base scenario.") }),
    date: t.field({
      type: "Date",
      ...must(
        "The valuation date. The projection's steps, a row's `monthsInForce` and a yield curve all count from this day.",
      ),
    }),
    lifeCapital: t.boolean({
      defaultValue: false,
      description: "Whether to compute the capital for the life underwriting risks of Solvency II as well.",
    }),
    scenarios: t.field({ type: [ScenarioInput], description: "Up to 20 scenarios to value beside the base." }),
    reserves: t.field({
      type: [BookReserveInput],
      ...may("Up to 10 statutory reserves to work out for the whole portfolio, each on its own basis."),
    }),
    since: t.id(
      may(
        "The `id` of a finished valuation with the same or an earlier date. `Valuation.change` then explains the change since that valuation. Rows are matched by their `id`.",
      ),
    ),
    currency: t.string(
      may(
        "The ISO 4217 code of the currency of the results, and of the assumption set's expenses. A portfolio in several currencies needs one.",
      ),
    ),
    exchangeRates: t.field({
      type: [ExchangeRateInput],
      ...may(
        "A rate for each other currency of the portfolio. It converts that currency's amounts at every future date.",
      ),
    }),
    simulation: t.field({
      type: SimulationInput,
      ...may(
        "Asks for `Valuation.guarantees`, the value of the floors and minimum credits of the portfolio's accounts, by simulation.",
      ),
    }),
    idempotencyKey: t.string(
      must("A text of your own that identifies this request. A retry with the same text returns the same valuation."),
    ),
  }),
});
