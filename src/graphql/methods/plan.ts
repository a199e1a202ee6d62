import type { TableSpec } from "../../actuarial/view.js";
import { withdrawnAmong } from "../../audit/withdrawals.js";
import { requireDistinct } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import { parseInput } from "../../base/input.js";
import { badInput, Refusal } from "../../base/refusal.js";
import { loadTable, productTablesSchema } from "../../catalog/refs.js";
import { type PlanYear, planCashFlows } from "../../pricing/plan/cash-flows.js";
import { currencyOf } from "../../pricing/plan/currency.js";
import type { PlanInput } from "../../pricing/plan/input.js";
import { PLAN } from "../../pricing/plan/method.js";
import type { PartPrice, PlanQuote } from "../../pricing/plan/premium.js";
import { planReserve, reserveMethod } from "../../pricing/plan/reserves.js";
import { planRules, viewFault } from "../../pricing/plan/rules.js";
import { planSchedule } from "../../pricing/plan/schedule.js";
import type { PlanTerms } from "../../pricing/plan/terms.js";
import { costOf, type Quote } from "../../quotes/quote.js";
import { builder, type Fields, may } from "../builder.js";
import type { Call } from "../call.js";
import { enumOf } from "../drawn-types.js";
import { calculation, computed, resultFields, roundArgument, rounding } from "../fields.js";
import { quoteType } from "../method-fields.js";
import { ProductTableInput } from "../subjects/common.js";
import { PolicyYearType } from "../subjects/policy-years.js";

type Priced = Quote<PlanInput, PlanTerms, PlanQuote>;

const ReserveBasisInput = builder.inputType("ReserveBasisInput", {
  description: "What is left out is as the plan has it.",
  fields: (t) => ({
    method: t.field({ type: enumOf(reserveMethod), defaultValue: "NET" }),
    interest: t.field({ type: "Decimal" }),
    tables: t.field({ type: [ProductTableInput], ...may("In place of the plan's tables in these roles.") }),
  }),
});

/** Money that keeps its currency's places. */
function moneyField<Parent>(t: Fields<Parent>, description: string, read: (parent: Parent) => [Decimal, PlanTerms]) {
  return t.field({
    type: "Decimal",
    description,
    args: roundArgument(t),
    resolve(parent, { round }, { call }) {
      const [amount, terms] = read(parent);
      return rounding(call, round ?? currencyOf(terms).places)(amount);
    },
  });
}

const PREMIUMS = {
  netPremium: "Single or annual, unrounded.",
  grossPremium: "Single or annual, unrounded, with any band.",
};

const PartType = builder.objectRef<PartPrice & { terms: PlanTerms }>("PlanPart").implement({
  description: "The compulsory covers together, or one rider.",
  fields: (t) => ({
    rider: t.id({
      nullable: true,
      description: "Its cover's key. Null for the compulsory covers.",
      resolve: ({ rider }) => rider?.key,
    }),
    amount: moneyField(t, "What its covers' shares are of.", ({ amount, terms }) => [amount, terms]),
    ...computed(t, PREMIUMS),
    instalment: moneyField(t, "Its part of each payment.", ({ instalment, terms }) => [instalment, terms]),
  }),
});

const YearType = builder.objectRef<PlanYear>("PlanYear").implement({
  description:
    "Expected for each policy that is sold, undiscounted. A payment at an anniversary belongs to the year that it is for.",
  fields: (t) => ({
    year: t.exposeInt("year", { description: "The policy year, from 1." }),
    ...computed(t, {
      premiums: "The instalments as they are paid, with the fee.",
      deathBenefits: "Of the DEATH covers.",
      survivalBenefits: "Of the SURVIVAL covers.",
      annuityBenefits: "Of the ANNUITY covers.",
      incidenceBenefits: "Of the INCIDENCE covers.",
      benefits: "Those four together.",
      expenses: "What the loadings allow for, commission included.",
      net: "premiums − benefits − expenses",
    }),
  }),
});

async function otherTables(call: Call, { basis }: Priced, given: unknown): Promise<Record<string, TableSpec>> {
  const tables = parseInput(productTablesSchema, given ?? []);
  requireDistinct(
    "basis.tables",
    tables.map(({ role }) => role),
  );
  const kinds = { ...planRules.optionalRoles, ...planRules.rolesFor?.(basis.terms) };
  const loaded = tables.map(async ({ role, table }) => {
    if (!Object.hasOwn(kinds, role))
      throw badInput("basis.tables", `The plan has no role "${role}". Its roles are ${Object.keys(kinds).join(", ")}.`);
    const { spec, versions } = await loadTable(call.source, table, "basis.tables");
    const fault = spec.content.kind === kinds[role] ? viewFault(role, spec) : `It must be of kind ${kinds[role]}.`;
    if (fault) throw badInput("basis.tables", `The table in the role "${role}" cannot be used. ${fault}`);
    // A reserve is one number, with no place for a notice.
    const [withdrawn] = await withdrawnAmong(call.source, versions);
    if (withdrawn) throw new Refusal("CONFLICT", withdrawn.message, "basis.tables");
    return [role, spec];
  });
  return Object.fromEntries(await Promise.all(loaded));
}

const costOfYears = (quote: Priced): number => costOf(PLAN, quote) * Math.min(quote.input.term ?? 60, 60);

quoteType(PLAN, (t) => ({
  age: t.int({
    description: "The first life's at entry, as given or by the plan's age rule.",
    resolve: ({ result }) => result.age,
  }),
  ...resultFields(t, {
    computed: { ...PREMIUMS, grossPremium: "Single or annual, unrounded, with any band and the policy fee." },
  }),
  instalment: moneyField(t, "What is due at each payment.", ({ result, basis }) => [result.instalment, basis.terms]),
  policyFee: moneyField(t, "The policy fee's share of it.", ({ result, basis }) => [result.policyFee, basis.terms]),
  parts: t.field({
    type: [PartType],
    resolve: ({ result, basis: { terms } }) => result.parts.map((part) => ({ ...part, terms })),
  }),
  schedule: t.field({
    type: [PolicyYearType],
    description: "From year 0 to the end of the last cover, or for as long as all the lives can be alive.",
    async resolve(quote, _, { call }) {
      await call.spend(costOfYears(quote));
      return planSchedule(quote.input, quote.result, quote.basis, call.cache);
    },
  }),
  cashFlows: t.field({
    type: [YearType],
    async resolve(quote, _, { call }) {
      await call.spend(20 * costOf(PLAN, quote));
      return planCashFlows(quote.input, quote.result, quote.basis, call.cache);
    },
  }),
  reserve: calculation(
    t,
    "Prospective, with all the lives alive, just before anything that falls due at that moment.",
    {
      years: t.arg({ type: "Decimal", ...may("Since the start. Give this or `on`.") }),
      on: t.arg({ type: "Date" }),
      basis: t.arg({ type: ReserveBasisInput }),
    },
    async (quote, { years, on, basis }, call) => {
      const tables = await otherTables(call, quote, basis?.tables);
      await call.spend(3 * costOf(PLAN, quote));
      return planReserve(
        quote.input,
        { years, on, method: basis?.method ?? "NET", interest: basis?.interest, tables },
        quote.basis,
        call.cache,
      );
    },
  ),
}));
