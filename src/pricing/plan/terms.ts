import { z } from "zod";
import { ONE } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import { ACTIVE_KEY } from "../../policy/states.js";
import { curveRuleInput, timingInput } from "../inputs.js";
import { accountSchema, bonusSchema, dividendSchema, terminalBonusSchema } from "../savings/terms.js";
import { about, choice, withDescription } from "../shape.js";
import { surrenderSchema } from "./surrender-terms.js";

/** A plan's terms, by type alone. What else they must be is in term-faults.ts, so that every fault is found at once. */

const lives = choice(
  "Lives",
  {
    FIRST: ["The first life", "The first life alone: the status lasts until the first life dies."],
    JOINT: ["Both lives", "Both lives: the status lasts until the first of the two deaths."],
    LAST_SURVIVOR: ["Either life", "Either life: the status lasts until the second of the two deaths."],
    SURVIVOR: [
      "The survivor",
      "The second life, after the first life has died. Only an ANNUITY cover may use this status.",
    ],
  },
  "The lives on which a plan's cover or premiums depend.",
);
export type PlanLives = z.output<typeof lives>;

const ageRule = choice(
  "AgeRule",
  {
    LAST_BIRTHDAY: ["Last birthday", "The age last birthday: the whole years lived."],
    NEAREST_BIRTHDAY: [
      "Nearest birthday",
      "The age nearest birthday: the whole years lived, plus one from six calendar months after the last birthday.",
    ],
    NEXT_BIRTHDAY: ["Next birthday", "The age next birthday: the whole years lived, plus one."],
    CALENDAR_YEAR: ["Calendar year", "The year of the policy's start less the year of birth."],
  },
  "How a date of birth gives the age at a policy's start.",
);
export type AgeRule = z.output<typeof ageRule>;

const event = choice(
  "CoverEvent",
  {
    DEATH: [
      "Death",
      "A lump sum on the death that ends the cover's `lives`, or on a death in one of the cover's `states`.",
    ],
    SURVIVAL: ["Survival", "A lump sum at the end of the term, if the cover's `lives` have survived."],
    ANNUITY: [
      "Annuity",
      "An amount a year while the cover's `lives` survive, or while the life is in one of the cover's `states`.",
    ],
    INCIDENCE: [
      "Incidence",
      "A lump sum on an event such as illness, paid at the year's end. The yearly rate comes from the table whose role is the cover's key, and the policy goes on after a claim.",
    ],
    ENTRY: [
      "Entering a state",
      "A lump sum on each move into one of the cover's `states`, such as the diagnosis of a critical illness. The sum is paid at the end of the period of the move.",
    ],
  },
  "The event on which a plan's cover pays.",
);

const period = choice(
  "CoverPeriod",
  {
    TERM: ["The term", "From the policy's start to the end of the term, or for life in a plan with no term."],
    AFTER_TERM: ["After the term", "From the end of the term, for life."],
    LIFE: ["For life", "From the policy's start, for life."],
  },
  "The part of a policy's life during which a cover applies.",
);

const pattern = choice(
  "CoverPattern",
  {
    LEVEL: ["Level", "The size is 1 throughout."],
    INCREASING: ["Increasing", "The size is 1 in the first year of the cover's period, 2 in the second, and so on."],
    DECREASING: [
      "Decreasing",
      "The size falls in equal yearly steps: (n − k) / n after k whole years of a term of n years.",
    ],
    GROWTH: ["Indexed", "The size grows by the cover's `rate` each year: (1 + rate)^k after k whole years."],
    LOAN: [
      "A loan's balance",
      "The size is the balance of a loan of 1 at the cover's nominal `rate`, repaid in level parts `frequency` times a year over the term.",
    ],
    SCHEDULE: ["Scheduled", "The size in each year is an entry of the cover's `schedule`. The last entry carries on."],
    PREMIUMS_PAID: [
      "The premiums paid",
      "The cover returns the gross premiums due so far in place of the amount, without policy fee, band or frequency factor. Only in a plan with an account may the premiums earn interest, at the cover's `rate`.",
    ],
  },
  "How a cover's size changes over time. The size multiplies the amount and the cover's `share`.",
);

const stateKey = about(z.string(), { key: true });

const cover = z.strictObject({
  key: about(z.string(), {
    key: true,
    description:
      "The cover's name in the answer `riders` and in a quote's explanation. An INCIDENCE cover reads the table whose role is this key.",
  }),
  title: withDescription(z.string().optional(), "The cover's name for customers. Without a title, forms show the key."),
  pays: withDescription(event, "The event on which the cover pays."),
  lives: withDescription(lives.default("FIRST"), "The lives whose death or survival the cover depends on."),
  period: withDescription(period.default("TERM"), "The part of the policy's life during which the cover applies."),
  share: withDescription(
    decimal.default(ONE),
    "The multiple of the amount that the cover pays: 0.5 pays half. For a rider, the amount is the rider's own.",
  ),
  pattern: withDescription(pattern.default("LEVEL"), "How the cover's size changes over time."),
  rate: withDescription(
    decimal.optional(),
    "The yearly rate as a fraction: the growth of the pattern GROWTH, the nominal interest of the pattern LOAN, or in a plan with an account the interest that PREMIUMS_PAID earn until the end of the policy year of the claim.",
  ),
  schedule: withDescription(
    z.array(decimal).optional(),
    "The cover's size in each year, for the pattern SCHEDULE. The last entry carries on.",
  ),
  frequency: withDescription(
    z.int().default(1),
    "The number of periods in a year. An annuity is paid once in each period, and a DEATH or an ENTRY cover at the end of the period in which its event falls.",
  ),
  atDeath: withDescription(
    z.boolean().default(false),
    "Whether a death benefit is paid at the moment of death, instead of at the end of the period of death.",
  ),
  timing: withDescription(
    timingInput.optional(),
    "Whether an annuity is paid in advance or in arrears. Left out, an annuity is paid in advance.",
  ),
  guarantee: withDescription(
    z.int().default(0),
    "An annuity's first years, which are paid for certain if the cover's `lives` survived to the start of the cover's period.",
  ),
  waitingYears: withDescription(
    z.int().default(0),
    "The first years of the cover's period, in which the cover pays nothing.",
  ),
  years: withDescription(
    z.int().optional(),
    "The years after which the cover ends, counted from the start of its period. A rider's premiums end with the rider. Left out, the cover lasts for its whole period.",
  ),
  endAge: withDescription(
    z.int().optional(),
    "The first life's age at which the cover ends, on that anniversary. With `years` too, the earlier end applies.",
  ),
  states: withDescription(
    z.array(stateKey).optional(),
    "The plan's states in which the cover applies, or for an ENTRY cover the states whose entry is paid for. Left out, the cover applies in every living state that does not end the policy.",
  ),
  deferredMonths: withDescription(
    z.int().optional(),
    "An annuity's deferred period: the months that the life must have been in its present state before a payment is due. Left out, there is no deferred period.",
  ),
  maxBenefitMonths: withDescription(
    z.int().optional(),
    "An annuity's benefit period: the months after the deferred period for which one stay in a state is paid. Left out, payments go on until the cover's period ends.",
  ),
  onTop: withDescription(
    z.boolean().optional(),
    "Whether the cover is paid beside the plan's account, as a death benefit of type B is. Left out, the cover is a floor under the account, as in type A.",
  ),
  optional: withDescription(
    z.boolean().default(false),
    "Whether the cover is a rider, which a customer may choose with an amount of its own.",
  ),
  minAmount: withDescription(decimal.optional(), "The smallest amount of this rider that can be bought."),
  maxAmount: withDescription(decimal.optional(), "The largest amount of this rider that can be bought."),
  maxShare: withDescription(
    decimal.optional(),
    "The largest amount of this rider, as a multiple of the policy's main amount. A rider with neither maxShare nor maxAmount is sold up to the main amount, unless the rider is a lump sum and the main amount is an amount a year.",
  ),
});
export type PlanCover = z.output<typeof cover>;

const factor = z.strictObject({
  name: withDescription(z.string(), "The name of the question that asks for the factor, such as smoker."),
  label: withDescription(
    z.string().optional(),
    "The question's label in a form. Without a label, forms show the name.",
  ),
  choices: withDescription(
    z.array(z.string()),
    "The answers allowed. A life's mortality table has the role that joins the life's choices with a slash, such as MALE/SMOKER.",
  ),
});

const frequency = z.strictObject({
  frequency: withDescription(z.int(), "The number of premium instalments a year."),
  factor: withDescription(
    decimal.optional(),
    "An instalment is the yearly premium times this factor. With no factor, the instalments are valued exactly.",
  ),
});

const band = z.strictObject({
  from: withDescription(decimal, "The lowest amount insured to which the band applies."),
  factor: withDescription(
    decimal,
    "The factor that multiplies the gross premium in this band, before the policy fee is added.",
  ),
});

const state = z.strictObject({
  key: withDescription(stateKey, "The state's name in transitions, covers, reserves and a book's column `state`."),
  title: withDescription(z.string().optional(), "The state's name for people. Without a title, the key is shown."),
  endsPolicy: withDescription(
    z.boolean().optional(),
    "Whether the policy ends when the life enters this state, so that neither side pays anything more. Left out, the policy goes on.",
  ),
});

const transition = z.strictObject({
  from: withDescription(stateKey, "The state that the life leaves: `active`, or one of the plan's `states`."),
  to: withDescription(stateKey, "The state that the life enters: `active`, `dead`, or one of the plan's `states`."),
  role: withDescription(
    z.string(),
    "The role of the table that holds the move's yearly rates. With rating factors, a role such as MALE/inception is looked for before inception.",
  ),
});
export type PlanTransition = z.output<typeof transition>;

const transitionRates = choice(
  "TransitionRates",
  {
    INDEPENDENT: [
      "Independent",
      "Each table gives the rate of its move as if no other move were possible. The moves compete as constant forces.",
    ],
    DEPENDENT: [
      "Dependent",
      "Each table gives the share of the lives that make its move while the other moves act too, as a service table does. The rates out of a state add up to 1 at most.",
    ],
  },
  "How the yearly rates of the moves out of one state combine.",
);

/**
 * The schema of a plan's terms, which a product file has under `planTerms`. Use it with `parseInput` to make the
 * `terms` of the basis for `planQuote`.
 */
export const planTermsSchema = z.strictObject({
  currency: withDescription(
    z.string().optional(),
    "The ISO 4217 code of the plan's currency, which gives money its decimal places. With no currency, money has 2 places.",
  ),
  interest: withDescription(
    decimal.optional(),
    "The annual effective rate of interest, as a fraction. A plan with no rate needs a YIELD table in the role curve. In a plan with an account, this is the return that a quote assumes unless it is given others, and left out that return is 0.",
  ),
  curveRule: withDescription(
    curveRuleInput.optional(),
    "How the YIELD table in the role curve is read between whole years. Left out, the rule is LOG_LINEAR.",
  ),
  ageRule: withDescription(ageRule.default("LAST_BIRTHDAY"), "How a date of birth gives the age at entry."),
  minAge: withDescription(z.int().optional(), "The minimum entry age of each life. With no limit, the tables decide."),
  maxAge: withDescription(z.int().optional(), "The maximum entry age of each life. With no limit, the tables decide."),
  maxEndAge: withDescription(z.int().optional(), "The maximum age of each life at the end of the term."),
  minTerm: withDescription(
    z.int().optional(),
    "The shortest term on offer, in years. With neither `minTerm` nor `maxTerm`, the plan runs for life.",
  ),
  maxTerm: withDescription(
    z.int().optional(),
    "The longest term on offer, in years. With neither `minTerm` nor `maxTerm`, the plan runs for life.",
  ),
  minAmount: withDescription(
    decimal.optional(),
    "The smallest main amount on sale, which is the amount of the compulsory covers.",
  ),
  maxAmount: withDescription(
    decimal.optional(),
    "The largest main amount on sale, which is the amount of the compulsory covers.",
  ),
  factors: withDescription(
    z
      .array(
        about(factor, {
          typeName: "RatingFactor",
          typeHelp: "A question whose answer picks a life's mortality table, such as sex or smoking.",
        }),
      )
      .default([]),
    "The rating factors that pick each life's mortality table. With no factors, the one table has the role mortality.",
  ),
  premiumsWhile: withDescription(
    lives.default("FIRST"),
    "The lives that must survive for premiums to remain due. SURVIVOR is not allowed.",
  ),
  frequencies: withDescription(
    z
      .array(about(frequency, { typeName: "PlanFrequency", typeHelp: "A premium frequency that a plan offers." }))
      .default([]),
    "The premium frequencies on offer. With none, premiums are yearly.",
  ),
  bands: withDescription(
    z
      .array(
        about(band, {
          typeName: "AmountBand",
          typeHelp: "A discount or surcharge on a plan's premium, from one amount insured up to the next band.",
        }),
      )
      .default([]),
    "Factors on the gross premium by amount insured. Below the lowest band, the factor is 1.",
  ),
  surrenderCharges: withDescription(
    z.array(decimal).default([]),
    "The fraction of the reserve that the insurer keeps on surrender at the end of policy year 1, 2, …. The last entry carries on.",
  ),
  surrender: about(surrenderSchema.optional(), {
    typeName: "Surrender",
    typeHelp: "A plan's rules for its surrender values and paid-up sums.",
    description:
      "The rules for surrender values and paid-up sums. Where these are given, even empty, term cover has such values too. Left out, a surrender value is the gross reserve less its charge.",
  }),
  zillmerRate: withDescription(
    decimal.optional(),
    "The most initial costs that the Zillmer reserve and the surrender value deduct, as a fraction of the sum of the gross premiums. Left out, all the initial costs are deducted.",
  ),
  premiumTax: withDescription(
    decimal.optional(),
    "A tax on each instalment, as a fraction. The tax is rounded by itself and added to the instalment, and is no income of the insurer's.",
  ),
  premiumGrowth: withDescription(
    decimal.optional(),
    "The fraction by which the premium rises on each anniversary. The policy fee stays level, and a cover grows only by its own `pattern`.",
  ),
  renewalYears: withDescription(
    z.int().optional(),
    "The years after which the premium is set afresh, for the next period of that length at the attained age. The life stays on its own select rates, and the initial costs are not charged again.",
  ),
  states: withDescription(
    z
      .array(
        about(state, {
          typeName: "PlanState",
          typeHelp: "A state that a plan's insured life can be in, such as sick or in care.",
        }),
      )
      .optional(),
    "The life's states besides `active` and `dead`, which always exist. Left out, the plan knows only whether its lives are alive.",
  ),
  transitions: withDescription(
    z
      .array(
        about(transition, {
          typeName: "Transition",
          typeHelp: "A move between two of a plan's states, with the table of its rates.",
        }),
      )
      .optional(),
    "The moves between the plan's states. A state with no transition of its own to `dead` uses the plan's mortality.",
  ),
  transitionRates: withDescription(
    transitionRates.optional(),
    "How the rates of the moves out of one state combine, in a plan with `states`. Left out, the rates are INDEPENDENT.",
  ),
  stepsPerYear: withDescription(
    z.int().optional(),
    "The steps in a year of a plan with `states`: 1, 2, 4 or 12. The life moves once at most in a step, and every frequency in the plan must divide this number. Left out, there are 12.",
  ),
  premiumStates: withDescription(
    z.array(stateKey).optional(),
    "The states in which premiums are due, in a plan with `states`. Left out, premiums are due in `active` alone, and waived in every other state.",
  ),
  account: about(accountSchema.optional(), {
    typeName: "Account",
    typeHelp: "The charges and the credit of a unit-linked or universal life plan's account.",
    description:
      "Makes the plan unit-linked or universal life: the customer chooses the premium, which is paid into an account. A plan has one of `account`, `bonus` and `dividend` at most.",
  }),
  bonus: about(bonusSchema.optional(), {
    typeName: "Bonus",
    typeHelp: "The rates of a with-profits plan's reversionary bonuses.",
    description:
      "The reversionary bonuses that are added to the amount of the compulsory covers. The premium pays for bonuses at these rates.",
  }),
  dividend: about(dividendSchema.optional(), {
    typeName: "Dividend",
    typeHelp: "A participating plan's dividend scale, by the contribution method.",
    description:
      "The yearly dividends on the compulsory covers, which do not change the premium. The answer `dividendUse` says how the customer takes them.",
  }),
  terminalBonus: about(terminalBonusSchema.optional(), {
    typeName: "TerminalBonus",
    typeHelp: "The rates of a with-profits plan's terminal bonus.",
    description:
      "A bonus that is added to a death or a maturity, at the rates of the claim's policy year, and that the premium pays for. In a plan with `dividend`, it is paid at maturity alone and does not change the premium.",
  }),
  covers: withDescription(
    z
      .array(
        about(cover, {
          typeName: "PlanCover",
          typeHelp: "One benefit of a plan: what is paid, on which event, and when.",
        }),
      )
      .default([]),
    "The plan's benefits: up to 20 covers, of which one at least is compulsory. A plan with an account may have none.",
  ),
});
export type PlanTerms = z.output<typeof planTermsSchema>;

export const LAPSE_ROLE = "lapse";
export const CURVE_ROLE = "curve";
export const RATES_ROLE = "rates";

/** What a quote's probabilities call the policies that have lapsed. */
export const LAPSED_KEY = "lapsed";

export const hasTerm = ({ minTerm, maxTerm }: PlanTerms): boolean => minTerm !== undefined || maxTerm !== undefined;

export const endsEarly = ({ years, endAge }: PlanCover): boolean => years !== undefined || endAge !== undefined;

/** Whether a cover pays only once the life has left `active`. */
const awaitsMove = ({ pays, states }: PlanCover): boolean =>
  pays === "DEATH" || (states !== undefined && !states.includes(ACTIVE_KEY));

export const takesSinglePremiumOnly = (terms: PlanTerms): boolean =>
  !hasTerm(terms) && !terms.account && !terms.covers.some((cover) => awaitsMove(cover) && !cover.optional);

/** The term that makes the plan a savings plan, if there is one. */
export const savingsTermOf = (terms: PlanTerms): "account" | "bonus" | "dividend" | "terminalBonus" | undefined =>
  terms.account
    ? "account"
    : terms.bonus
      ? "bonus"
      : terms.dividend
        ? "dividend"
        : terms.terminalBonus && "terminalBonus";

/** Whether the premium pays for bonuses. */
export const hasBonuses = ({ bonus, terminalBonus, dividend }: PlanTerms): boolean =>
  !!bonus || (!!terminalBonus && !dividend);

/** An account may have no cover but the return of its premiums. */
export const hasAmount = ({ account, covers }: PlanTerms): boolean =>
  !account || covers.some(({ pattern }) => pattern !== "PREMIUMS_PAID");

/** The last dividend of term cover could buy no additions, as no cover is left. */
export const offersAdditions = (terms: PlanTerms): boolean =>
  !hasTerm(terms) || terms.covers.some(({ pays, optional }) => pays === "SURVIVAL" && !optional);

/** Whether the main amount is an amount a year, as an annuity's is. */
export const paysYearly = ({ covers, account }: PlanTerms): boolean =>
  !account &&
  covers.every(({ pays, optional, pattern }) => optional || pays === "ANNUITY" || pattern === "PREMIUMS_PAID");

const YEARLY: PlanTerms["frequencies"] = [{ frequency: 1 }];

/** In ascending order. */
export const frequenciesOf = ({ frequencies }: PlanTerms): PlanTerms["frequencies"] =>
  frequencies.length < 2
    ? frequencies[0]
      ? frequencies
      : YEARLY
    : frequencies.toSorted((a, b) => a.frequency - b.frequency);

export const roleOf = (choices: readonly unknown[]): string => choices.join("/") || "mortality";

/** The role of every combination of the factors' choices. */
export const mortalityRoles = ({ factors }: PlanTerms): string[] =>
  factors
    .reduce<string[][]>((all, { choices }) => all.flatMap((earlier) => choices.map((each) => [...earlier, each])), [[]])
    .map(roleOf);

export const needsSecond = (terms: PlanTerms, covers: readonly PlanCover[]): boolean =>
  terms.premiumsWhile !== "FIRST" || covers.some((each) => each.lives !== "FIRST");
