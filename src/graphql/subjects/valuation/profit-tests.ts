import { withdrawalNotices } from "../../../audit/withdrawals.js";
import type { Notice } from "../../../base/notice.js";
import { distinctVersions } from "../../../catalog/versions/refs.js";
import type { Version } from "../../../catalog/versions/version.js";
import type { PlanInput } from "../../../pricing/plan/input.js";
import { asDecimal } from "../../../projection/flows.js";
import { overrideNotices } from "../../../projection/override-use.js";
import type { ProfitTest } from "../../../projection/profit-test.js";
import { tableLimitNotices } from "../../../projection/table-limits.js";
import { quoteProduct } from "../../../quotes/product-quote.js";
import { costOf } from "../../../quotes/quote.js";
import { loadAssumptions, unusedRoleNotices } from "../../../valuation/assumption-sets.js";
import { loadPlan } from "../../../valuation/products.js";
import { returnNotices } from "../../../valuation/return-notices.js";
import { slipNotices } from "../../../valuation/slips.js";
import { builder, may, must, STAFF } from "../../builder.js";
import type { Call } from "../../call.js";
import { projected, roundArgument, rounding } from "../../fields.js";
import { NoticeType } from "../common.js";
import { ProductRef, Ref } from "../references.js";
import { VersionInterface } from "../versions.js";
import { otherTables, ReserveBasisInput } from "./reserve-basis.js";

interface Tested extends ProfitTest {
  versions: Version[];
  notices: Notice[];
  currency: string | undefined;
}

const LISTS = {
  vector:
    "The profit vector: entry 0 is the profit at issue, and entry t the profit at the end of year t for a policy in force at that year's start.",
  signature:
    "The profit signature: the expected profit for each policy sold, at issue (entry 0) and at the end of each policy year.",
  reserves:
    "The reserve held for a policy in force at each anniversary from issue on, after the payments for the year before. Where the policy can be in several states, the figure is the mean of their reserves. For a plan with an account, the figure is the reserve beyond the account.",
  partialNpv:
    "The net present value of the profit signature up to each year, at the risk discount rate. Entry 0 is the profit at issue.",
  irr: "The internal rates of return, as fractions: every rate from −50% to 1000% at which the signature's net present value is 0. There can be several, or none.",
} as const;

const ProfitTestType = builder.objectRef<Tested>("ProfitTest").implement({
  description:
    "The expected profits of one new policy, year by year. Each premium and benefit earns interest from its own date to the year's end. The figures are computed in doubles, and shown to 15 digits.",
  fields: (t) => ({
    ...Object.fromEntries(
      Object.entries(LISTS).map(([name, description]) => [
        name,
        t.field({
          type: ["Decimal"],
          description,
          args: roundArgument(t),
          resolve: (test, { round }, { call }) =>
            test[name as keyof typeof LISTS].map((value) => rounding(call, round)(asDecimal(value))),
        }),
      ]),
    ),
    ...projected(t, {
      instalment: [
        "The premium instalment that was tested: the one in the input, or else the product's own price.",
        ({ instalment }) => instalment,
      ],
      npv: ["The net present value of the profit signature, at the risk discount rate.", ({ npv }) => npv],
      premiumValue: [
        "The expected present value of the premiums, at the risk discount rate.",
        ({ premiumValue }) => premiumValue,
      ],
      margin: ["The profit margin as a fraction: `npv` divided by `premiumValue`.", ({ margin }) => margin],
    }),
    currency: t.exposeString("currency", {
      nullable: true,
      description:
        "The ISO 4217 code of the currency that the test's amounts are in. Null where the product names none.",
    }),
    paybackYear: t.exposeInt("paybackYear", {
      nullable: true,
      description:
        "The discounted payback period: the first year in which `partialNpv` reaches 0, though it may fall again. Null if the policy never pays back.",
    }),
    instalmentForTarget: t.field({
      type: "Decimal",
      nullable: true,
      description:
        "The instalment that gives the input's `targetMargin`, unrounded. Null without a target, or where no instalment reaches the target.",
      args: roundArgument(t),
      resolve: ({ instalmentForTarget: found }, { round }, { call }) =>
        rounding(call, round)(found === null ? null : asDecimal(found)),
    }),
    versions: t.expose("versions", {
      type: [VersionInterface],
      description: "The versions that the test used: the product, the assumption set, and what each of the two pins.",
    }),
    notices: t.expose("notices", {
      type: [NoticeType],
      description: "Warnings about the test, such as that no reserves are held, or that a version is withdrawn.",
    }),
  }),
});

const ProfitTestInput = builder.inputType("ProfitTestInput", {
  description: "A policy to test for profit, with the assumptions, the reserves and the risk discount rate.",
  fields: (t) => ({
    product: t.field({ type: ProductRef, ...must("The product of the policy, which must be a plan.") }),
    answers: t.field({ type: "JSON", ...must("The policy's answers to `Product.questions`, as `quote` takes them.") }),
    instalment: t.field({
      type: "Decimal",
      ...may("A premium instalment to test, in place of the product's own price."),
    }),
    assumptions: t.field({
      type: Ref,
      ...must("The stored assumption set to project on. The set's `step` and `claimsAt` are ignored."),
    }),
    reserves: t.field({
      type: ReserveBasisInput,
      ...may(
        "The basis of the reserves that are held. Left out, none are held, which overstates the margin of a savings plan. An account is held in any case.",
      ),
    }),
    zeroise: t.boolean(
      may("Whether to hold the least reserves that leave no later year with a loss, in place of `reserves`."),
    ),
    riskDiscountRate: t.field({
      type: "Decimal",
      ...must("The annual rate at which profits are discounted, as a fraction: 0.1 for 10%."),
    }),
    targetMargin: t.field({
      type: "Decimal",
      ...may("A profit margin as a fraction, for which `instalmentForTarget` finds the instalment."),
    }),
  }),
});

const NO_RESERVES: Notice = {
  code: "NO_RESERVES",
  message:
    "No reserves are held, so premiums that are needed for later benefits count as profit in the year that they are paid. Where the risk discount rate is above the rate of interest, that overstates the margin, most of all on a savings plan. Give reserves, or zeroise.",
};

const TEST_COST = 20_000;
/** The projections and the reserves each pass over the policy's payments a few times. */
const PASSES = 20;

export async function runProfitTest(call: Call, given: typeof ProfitTestInput.$inferInput): Promise<Tested> {
  const { source } = call;
  const product = await source.find("Product", given.product, "product");
  const { basis, versions } = await loadPlan(source, product);
  const quote = await quoteProduct(call, product, given.answers);
  const set = await source.find("AssumptionSet", given.assumptions, "assumptions");
  const assumed = await loadAssumptions(source, await source.content("AssumptionSet", set));
  const { reserves } = given;
  const request = {
    input: quote.input as PlanInput,
    product: { key: product.key, version: product.version },
    instalment: given.instalment ?? undefined,
    reserves: reserves
      ? {
          method: reserves.method ?? "NET",
          interest: reserves.interest,
          tables: await otherTables(call, basis, reserves.tables, "reserves.tables"),
        }
      : undefined,
    zeroise: given.zeroise ?? false,
    riskDiscountRate: given.riskDiscountRate,
    targetMargin: given.targetMargin ?? undefined,
  };
  const cost = TEST_COST + PASSES * costOf(quote.method, quote);
  const used = distinctVersions([...versions, set, ...assumed.versions]);
  const test = await call.run("profitTest", cost, request, basis, assumed.assumptions);
  return {
    ...test,
    versions: used,
    currency: basis.terms.currency,
    notices: [
      ...(request.reserves || request.zeroise || basis.terms.account ? [] : [NO_RESERVES]),
      ...tableLimitNotices(test.tableLimits),
      ...slipNotices([assumed.assumptions]),
      ...unusedRoleNotices(assumed.assumptions, [basis]),
      ...returnNotices(assumed.assumptions, [basis]),
      ...overrideNotices(assumed.assumptions, test.overrides, "this policy").filter(
        ({ code }) => code !== "OVERRIDE_UNUSED",
      ),
      ...(await withdrawalNotices(source, used)),
    ],
  };
}

builder.queryField("profitTest", (t) =>
  t.field({
    type: ProfitTestType,
    nullable: true,
    description:
      "What one new policy of a plan is expected to earn. Use it to check or set a price against best-estimate assumptions, and `valuationStart` for a whole portfolio. Needs ACTUARY or AUDITOR.",
    ...STAFF,
    args: {
      input: t.arg({ type: ProfitTestInput, ...must("The policy, the assumptions and the risk discount rate.") }),
    },
    resolve: (_, { input }, { call }) => runProfitTest(call, input),
  }),
);
