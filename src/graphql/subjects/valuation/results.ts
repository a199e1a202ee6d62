import { reserveMethod } from "../../../pricing/reserving/reserve-method.js";
import { reserveFloor } from "../../../projection/book/reserves.js";
import type { LifeCapital } from "../../../projection/capital.js";
import { CAPITAL_WORDS } from "../../../projection/capital.js";
import { CHANGE_WORDS, type ChangeCause } from "../../../projection/change/causes.js";
import { type DetailedAmounts, netOf } from "../../../projection/flows.js";
import type { Total } from "../../../valuation/policy-values.js";
import type { DatedFlows, NamedReserve, NamedScenario } from "../../../valuation/results.js";
import { builder } from "../../builder.js";
import { projected, projectedIfAny } from "../../fields.js";
import { enumOf } from "../../zod-types.js";
import { described } from "../common.js";

const WITHOUT_CAUSES = "Null in `Valuation.totals`, and in the results of the engine graunt/1.";

export const CashFlowType = builder.objectRef<DetailedAmounts & Partial<DatedFlows>>("CashFlow").implement({
  description:
    "Expected cash flows in money: either undiscounted for one step of a projection, or as present values. They are computed in doubles, and shown to 15 digits.",
  fields: (t) => ({
    step: t.exposeInt("step", {
      nullable: true,
      description: "The number of the month or year, from 0 at the valuation date. Null for present values.",
    }),
    date: t.expose("date", {
      type: "Date",
      nullable: true,
      description:
        "The first day of the month or year. The step has all that falls due from that day until the next step's. Null for present values.",
    }),
    ...projectedIfAny(t, {
      inForce: [
        "The expected number of policies in force at the step's start, with those that are sold during the step. Null for present values.",
        ({ inForce }) => inForce,
      ],
      deathBenefits: [`The expected benefits on a death. ${WITHOUT_CAUSES}`, (own) => own.deathBenefits],
      survivalBenefits: [
        `The expected maturities, with any dividends that are paid in cash. ${WITHOUT_CAUSES}`,
        (own) => own.survivalBenefits,
      ],
      annuityBenefits: [
        `The expected annuity payments, with the income that is paid in a claim. ${WITHOUT_CAUSES}`,
        (own) => own.annuityBenefits,
      ],
      incidenceBenefits: [
        `The expected lump sums on an incidence, or on entering a state. ${WITHOUT_CAUSES}`,
        (own) => own.incidenceBenefits,
      ],
      surrenders: [
        `The expected surrender values of the policies that lapse. ${WITHOUT_CAUSES}`,
        (own) => own.surrenders,
      ],
    }),
    ...projected(t, {
      premiums: ["The expected premium instalments.", ({ premiums }) => premiums],
      benefits: ["The expected claims, annuities, maturities and surrender values.", ({ benefits }) => benefits],
      expenses: ["The expected acquisition and maintenance expenses.", ({ expenses }) => expenses],
      commissions: ["The expected initial and renewal commissions.", ({ commissions }) => commissions],
      excessReturns: [
        "What the assets behind linked accounts are expected to earn above the discount rate. The benefits pay that growth out, so it counts as income. It is below 0 where the assets earn less, and 0 for any other plan and where the assumption set gives no returns.",
        ({ excessReturns = 0 }) => excessReturns,
      ],
      net: [
        "The net cash flow to the insurer: premiums and excess returns, less benefits, expenses and commissions.",
        netOf,
      ],
    }),
  }),
});

export const ScenarioType = builder.objectRef<NamedScenario>("Scenario").implement({
  description: "A valuation's results on one changed set of assumptions.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "The name that the scenario was given in `valuationStart`." }),
    presentValues: t.expose("presentValues", {
      type: CashFlowType,
      description: "The present values of the scenario's cash flows at the valuation date.",
    }),
    cashFlows: t.expose("cashFlows", {
      type: [CashFlowType],
      description: "The scenario's undiscounted cash flows in each month or year.",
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

export const BookReserveType = builder.objectRef<NamedReserve>("BookReserve").implement({
  description: "The statutory reserve of a book, or of some of its rows, on one basis.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "The name that the reserve was given in `valuationStart`." }),
    method: t.field({
      type: enumOf(reserveMethod),
      description: "The reserving method.",
      resolve: ({ basis }) => basis.method,
    }),
    interest: t.field({
      type: "Decimal",
      nullable: true,
      description: "The reserve's rate of interest as a fraction. Null where the reserve was given no rate.",
      resolve: ({ basis }) => basis.interest,
    }),
    floor: t.field({
      type: enumOf(reserveFloor),
      description: "The least that each policy's reserve counts for.",
      resolve: ({ basis }) => basis.floor,
    }),
    tableRoles: t.stringList({
      description: "The roles in which the reserve was given a table in place of the product's own.",
      resolve: ({ basis }) => Object.keys(basis.tables),
    }),
    ...projected(t, {
      total: [
        "The sum of the reserves of the policies in force, each first raised to the floor.",
        ({ total }) => total,
      ],
    }),
  }),
});

const ChangeCauseEnum = builder.enumType("ChangeCause", {
  description: "A step from one valuation's liability to a later one's. The liability is minus the net present value.",
  values: described(CHANGE_WORDS),
});

export const ChangeStepType = builder.objectRef<{ cause: ChangeCause; amount: number }>("ChangeStep").implement({
  description: "One step of an analysis of change.",
  fields: (t) => ({
    cause: t.expose("cause", { type: ChangeCauseEnum, description: "What the step's amount comes from." }),
    ...projected(t, {
      amount: [
        "The step's amount in money. For OPENING and CLOSING it is the liability, and for any other cause the rise in the liability.",
        ({ amount }) => amount,
      ],
    }),
  }),
});

export const TotalType = builder.objectRef<Total>("ValuationTotal").implement({
  description:
    "A valuation's present values and reserves for the rows that share one value in a column of the portfolio.",
  fields: (t) => ({
    value: t.exposeString("value", { description: "The value that these rows have in the column." }),
    policies: t.exposeInt("policies", { description: "The number of the portfolio's rows with this value." }),
    presentValues: t.expose("presentValues", {
      type: CashFlowType,
      description: "The present values of these rows' cash flows, in the base scenario.",
    }),
    reserves: t.expose("reserves", {
      type: [BookReserveType],
      description: "The statutory reserves of these rows, on each basis that the valuation was started with.",
    }),
    ...projectedIfAny(t, {
      surrenderValue: [
        "The sum of these rows' surrender values on the valuation date. Null in the results of the engine graunt/1.",
        ({ surrenderValue }) => surrenderValue,
      ],
    }),
    ...projected(t, {
      count: [
        "The number of policies that these rows stand for: the sum of their column `count`.",
        ({ count }) => count,
      ],
    }),
  }),
});
