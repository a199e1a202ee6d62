import type { ScenarioSums } from "../../projection/book/value-part.js";
import type { LifeCapital } from "../../projection/capital.js";
import { CAPITAL_WORDS } from "../../projection/capital.js";
import type { Amounts, StepFlows } from "../../projection/flows.js";
import { asDecimal, netOf } from "../../projection/flows.js";
import type { Total } from "../../valuation/policy-values.js";
import type { NamedScenario } from "../../valuation/results.js";
import { builder } from "../builder.js";
import { projected, roundArgument, rounding } from "../fields.js";
export const CashFlowType = builder.objectRef<Amounts & { step?: number; inForce?: number }>("CashFlow").implement({
  description: "Computed in doubles, and given to 15 digits.",
  fields: (t) => ({
    step: t.exposeInt("step", {
      nullable: true,
      description: "From 0 at the valuation date. Null for present values.",
    }),
    inForce: t.field({
      type: "Decimal",
      nullable: true,
      description: "The policies at the step's start, with those that are sold in it.",
      args: roundArgument(t),
      resolve: ({ inForce }, { round }, { call }) =>
        rounding(call, round)(inForce === undefined ? null : asDecimal(inForce)),
    }),
    ...projected(t, {
      premiums: ["The instalments.", ({ premiums }) => premiums],
      benefits: ["Claims, annuities, maturities and surrender values.", ({ benefits }) => benefits],
      expenses: ["Of acquisition and of maintenance.", ({ expenses }) => expenses],
      commissions: ["Initial and running.", ({ commissions }) => commissions],
      net: ["premiums − benefits − expenses − commissions", netOf],
    }),
  }),
});

export const byStep = ({ cashFlows }: ScenarioSums): (StepFlows & { step: number })[] =>
  cashFlows.map((flows, step) => ({ ...flows, step }));

export const ScenarioType = builder.objectRef<NamedScenario>("Scenario").implement({
  fields: (t) => ({
    name: t.exposeString("name"),
    presentValues: t.expose("presentValues", { type: CashFlowType }),
    cashFlows: t.field({ type: [CashFlowType], resolve: byStep }),
    ...projected(t, { change: ["Its net present value less the base's.", ({ change }) => change] }),
  }),
});

export const LifeCapitalType = builder.objectRef<LifeCapital>("LifeCapital").implement({
  description:
    "The life underwriting shocks of Solvency II, on the policies in force. It is a model, and no claim of compliance.",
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
  fields: (t) => ({
    value: t.exposeString("value", { description: "The column's cell." }),
    policies: t.exposeInt("policies", { description: "The rows that have it." }),
    presentValues: t.expose("presentValues", { type: CashFlowType }),
    ...projected(t, { count: ["The sum of their counts.", ({ count }) => count] }),
  }),
});
