import type { Decimal } from "../../base/decimal.js";
import { bonusInput, type PensionBonus, pensionBonus } from "../../pricing/pension/bonus.js";
import { affordablePension } from "../../pricing/pension/quote.js";
import { type WaitingInput, waitingInput } from "../../pricing/pension/tariff.js";
import type { PensionTerms } from "../../pricing/pension/terms.js";
import { DEFAULT_PRODUCTS } from "../../quotes/basis.js";
import { PENSION } from "../../quotes/kinds.js";
import { prepare, priceForBudget, priceQuote } from "../../quotes/quote.js";
import { builder, type Inputs, may, must } from "../builder.js";
import { resultFields, roundArgument, rounding } from "../fields.js";
import { pensionGrid } from "../grids.js";
import { ageRange, described, interestField, loadingChoice, productChoice, Sex } from "./common.js";
import { QuoteInterface, type QuoteOf, type Traced, tracedFields } from "./quotes.js";
import { TariffType } from "./tariffs.js";

const Programme = builder.enumType("PensionProgramme", {
  values: described({
    LIFE: "Programme 1: yearly in advance, for life.",
    GUARANTEED: "Programme 2: for life, and for `guarantee` years at least.",
    TWO_LIVES: "Programme 3: a share goes on to the `second` life.",
    DEFERRED: "Programme 4: starts `deferral` years after startAge, if the life survives them.",
    DEFERRED_TWO_LIVES: "Programme 5: programmes 3 and 4 together.",
    FIVE_YEARLY: "Programme 1, paid once in five years.",
  }),
});

const BonusUse = builder.enumType("BonusUse", {
  values: described({
    INCREASE: "Raises the pension for life.",
    PAY_OUT: "Paid with the next pension payment.",
    REFUND: "Returned to the policyholder.",
  }),
});

const SecondLife = builder.inputType("PensionSecondLife", {
  fields: (t) => ({
    sex: t.field({ type: Sex, ...must() }),
    age: t.int(must("y: when the first life reaches startAge.")),
    share: t.field({ type: "Decimal", ...must("k: the share of the pension that goes on, from 0 to 1.") }),
  }),
});

const productAndRate = (t: Inputs) => ({ ...productChoice(t, DEFAULT_PRODUCTS.PENSION), ...interestField(t) });
const waitingMonths = (t: Inputs) => ({
  waitingMonths: t.int({ defaultValue: 0, description: "0 to 11 months of waiting beyond the whole years." }),
});

const programmeFields = (t: Inputs) => ({
  ...productAndRate(t),
  programme: t.field({ type: Programme, ...must() }),
  sex: t.field({ type: Sex, ...must() }),
  ...waitingMonths(t),
  guarantee: t.int(may("In years, for GUARANTEED.")),
  deferral: t.int(may("In years, for the deferred programmes.")),
  second: t.field({ type: SecondLife }),
  disabled: t.boolean({ defaultValue: false, description: "The first life has a disability of group I or II." }),
  group: t.boolean({ defaultValue: false, description: "A group contract." }),
  ...loadingChoice(t),
});

const policyFields = (t: Inputs) => ({
  ...programmeFields(t),
  age: t.int(must("x: at entry.")),
  startAge: t.int(must("z: where the pension, or its deferral, starts. Until then money earns interest alone.")),
  premiumTerm: t.int(must("Years of premiums, startAge − age at most. 0 is a single premium.")),
  frequency: t.int({ defaultValue: 1, description: "Instalments a year." }),
  shortTermMonths: t.int(may("Spreads a single premium over up to 12 months. `instalment` is then the whole premium.")),
  instalmentFactor: t.field({ type: "Decimal", ...may("A lower K_m, for a group with a reduced loading.") }),
});

const PensionInput = builder.inputType("PensionInput", {
  fields: (t) => ({
    ...policyFields(t),
    pension: t.field({ type: "Decimal", ...must("Each payment of the pension.") }),
  }),
});

const BudgetInput = builder.inputType("PensionBudgetInput", {
  fields: (t) => ({
    ...policyFields(t),
    instalment: t.field({ type: "Decimal", ...must("The most that each premium may be.") }),
  }),
});

const TariffInput = builder.inputType("PensionTariffInput", {
  fields: (t) => ({
    ...programmeFields(t),
    ...ageRange(t),
    startAge: t.int(may("Left out, each pension starts at the entry age.")),
    premiumTerms: t.intList({ defaultValue: [0], description: "The columns. 0 is a single premium." }),
  }),
});

const WaitingInputType = builder.inputType("WaitingCoefficientsInput", {
  fields: (t) => ({
    ...productAndRate(t),
    premiumTerms: t.intList(must("m: the columns. 0 is a single premium.")),
    waitingYears: t.intList(must("k: the rows. The years from the end of the premiums to the pension.")),
    ...waitingMonths(t),
  }),
});

const BonusInput = builder.inputType("PensionBonusInput", {
  fields: (t) => ({
    ...productAndRate(t),
    pension: t.field({ type: "Decimal", ...must("Before the bonus.") }),
    reserve: t.field({ type: "Decimal", ...must("At the start of the pension, or today once it is being paid.") }),
    bonus: t.field({ type: "Decimal", ...must("The extra investment income.") }),
    yearsToStart: t.int({ defaultValue: 0 }),
    use: t.field({ type: BonusUse, defaultValue: "INCREASE" }),
  }),
});

const PensionQuote = builder.objectRef<QuoteOf<typeof PENSION>>(PENSION.name).implement({
  interfaces: [QuoteInterface],
  fields: (t) =>
    resultFields(t, {
      computed: {
        netRate: "Single or annual, for a pension of 1.",
        grossRate: "Single or annual, for a pension of 1.",
      },
      amounts: { pension: "Each payment of the pension.", instalment: "What is due at each premium payment." },
    }),
});

const BonusType = builder.objectRef<Traced<PensionBonus>>("PensionBonus").implement({
  fields: (t) => ({
    ...resultFields(t, { amounts: { pension: "After the bonus.", cash: "Paid out at once." } }),
    ...tracedFields(t),
  }),
});

const WaitingType = builder.objectRef<Traced<Decimal[][]> & { input: WaitingInput }>("WaitingCoefficients").implement({
  fields: (t) => ({
    waitingYears: t.intList({ resolve: ({ input }) => input.waitingYears }),
    premiumTerms: t.intList({ resolve: ({ input }) => input.premiumTerms }),
    coefficients: t.field({
      type: t.listRef(t.listRef("Decimal")),
      description: "Indexed [waiting years][premium term]. Each multiplies the single premium of an immediate pension.",
      args: roundArgument(t),
      resolve: ({ result }, { round }, { call }) =>
        result.map((row) => row.map((value) => rounding(call, round)(value))),
    }),
    ...tracedFields(t),
  }),
});

const NO_TABLES = { method: "PENSION", roles: (_: unknown, __: PensionTerms): string[] => [] } as const;

builder.queryFields((t) => ({
  pensionQuote: t.field({
    type: PensionQuote,
    nullable: true,
    description: "Prices a pension of any programme.",
    args: { input: t.arg({ type: PensionInput, ...must() }) },
    resolve: (_, { input }, { call }) => priceQuote(call, PENSION, input),
  }),
  pensionForInstalment: t.field({
    type: PensionQuote,
    nullable: true,
    description: "The quote for the largest pension, to the cent, that an instalment buys. Read it from `pension`.",
    args: { input: t.arg({ type: BudgetInput, ...must() }) },
    resolve: (_, { input }, { call }) => priceForBudget(call, PENSION, "pension", affordablePension, input),
  }),
  pensionTariff: t.field({
    type: TariffType,
    nullable: true,
    description: "Pension rates by entry age and premium term, for a pension of 1,000.",
    args: { input: t.arg({ type: TariffInput, ...must() }) },
    resolve: (_, { input }, { call }) => pensionGrid(call, input),
  }),
  pensionWaitingCoefficients: t.field({
    type: WaitingType,
    nullable: true,
    description: "What turns an immediate pension's premium into that of a later one.",
    args: { input: t.arg({ type: WaitingInputType, ...must() }) },
    async resolve(_, args, { call }) {
      const { input, basis, provenance } = await prepare(
        call.source,
        { ...NO_TABLES, input: waitingInput },
        args.input,
      );
      const cells = input.premiumTerms.length * input.waitingYears.length;
      call.within("MAX_GRID_CELLS", cells, "waitingYears");
      return { input, provenance, result: await call.run("waitingCoefficients", 150 * cells, input, basis) };
    },
  }),
  pensionBonus: t.field({
    type: BonusType,
    nullable: true,
    description: "Applies extra investment income to a pension.",
    args: { input: t.arg({ type: BonusInput, ...must() }) },
    async resolve(_, args, { call }) {
      const { input, basis, provenance } = await prepare(call.source, { ...NO_TABLES, input: bonusInput }, args.input);
      return { provenance, result: pensionBonus(input, basis) };
    },
  }),
}));
