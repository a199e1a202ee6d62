import type { ScenarioSums } from "../../../projection/book/value-batch.js";
import type { LifeCapital } from "../../../projection/capital.js";
import { CAPITAL_WORDS } from "../../../projection/capital.js";
import type { Amounts, StepFlows } from "../../../projection/flows.js";
import { asDecimal, netOf } from "../../../projection/flows.js";
import type { Total } from "../../../valuation/policy-values.js";
import type { NamedScenario } from "../../../valuation/results.js";
import { builder } from "../../builder.js";
import { projected, roundArgument, rounding } from "../../fields.js";
export const CashFlowType = builder.objectRef<Amounts & { step?: number; inForce?: number }>("CashFlow").implement({
  description:
    "Expected cash flows in money: either undiscounted for one step of a projection, or as present values. They are computed in doubles, and shown to 15 digits.",
  fields: (t) => ({
    step: t.exposeInt("step", {
      nullable: true,
      description: "The number of the month or year, from 0 at the valuation date. Null for present values.",
    }),
    inForce: t.field({
      type: "Decimal",
      nullable: true,
      description:
        "The expected number of policies in force at the step's start, with those that are sold during the step. Null for present values.",
      args: roundArgument(t),
      resolve: ({ inForce }, { round }, { call }) =>
        rounding(call, round)(inForce === undefined ? null : asDecimal(inForce)),
    }),
    ...projected(t, {
      premiums: ["The expected premium instalments.", ({ premiums }) => premiums],
      benefits: ["The expected claims, annuities, maturities and surrender values.", ({ benefits }) => benefits],
      expenses: ["The expected acquisition and maintenance expenses.", ({ expenses }) => expenses],
      commissions: ["The expected initial and renewal commissions.", ({ commissions }) => commissions],
      net: ["The net cash flow to the insurer: premiums less benefits, expenses and commissions.", netOf],
    }),
  }),
});

export const byStep = ({ cashFlows }: ScenarioSums): (StepFlows & { step: number })[] =>
  cashFlows.map((flows, step) => ({ ...flows, step }));

export const ScenarioType = builder.objectRef<NamedScenario>("Scenario").implement({
  description: "A valuation's results on one changed set of assumptions.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "The name that the scenario was given in `valuationStart`." }),
    presentValues: t.expose("presentValues", {
      type: CashFlowType,
      description: "The present values of the scenario's cash flows at the valuation date.",
    }),
    cashFlows: t.field({
      type: [CashFlowType],
      description: "The scenario's undiscounted cash flows in each month or year.",
      resolve: byStep,
    }),
    ...projected(t, {
      change: ["The scenario's net present value less that of the base scenario.", ({ change }) => change],
    }),
  }),
});

export const LifeCapitalType = builder.objectRef<LifeCapital>("LifeCapital").implement({
  description:
    "The capital for each life underwriting risk of Solvency II, in money, on the policies that started before the valuation date. The figures are a model, and no claim of compliance.",
  fields: (t) =>
    projected(
      t,
      Object.fromEntries(
        Object.entries(CAPITAL_WORDS).map(([name, words]) => [
          name,
          [words, (capital) => capital[name as keyof LifeCapital]],
        ]),
      ),
    ),
});

export const TotalType = builder.objectRef<Total>("ValuationTotal").implement({
  description: "A valuation's present values for the rows that share one value in a column of the portfolio.",
  fields: (t) => ({
    value: t.exposeString("value", { description: "The value that these rows have in the column." }),
    policies: t.exposeInt("policies", { description: "The number of the portfolio's rows with this value." }),
    presentValues: t.expose("presentValues", {
      type: CashFlowType,
      description: "The present values of these rows' cash flows, in the base scenario.",
    }),
    ...projected(t, {
      count: [
        "The number of policies that these rows stand for: the sum of their column `count`.",
        ({ count }) => count,
      ],
    }),
  }),
});
