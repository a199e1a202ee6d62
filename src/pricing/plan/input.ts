import { z } from "zod";
import type { Decimal } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import { at } from "../../base/lists.js";
import type { Basis } from "../basis.js";
import { moneyInput, premiumTermInput } from "../inputs.js";
import { type DividendUse, dividendUse, INSURANCE_ROLE } from "../savings/terms.js";
import { about, underwritten } from "../shape.js";
import { choiceLabels } from "../wording/choice-labels.js";
import { currencyOf } from "./currency.js";
import { hasStates, modelWith, roleOfTransition } from "./states.js";
import {
  CURVE_ROLE,
  frequenciesOf,
  hasAmount,
  LAPSE_ROLE,
  type PlanCover,
  type PlanTerms,
  paysYearly,
  planTermsSchema,
  RATES_ROLE,
  roleOf,
  takesSinglePremiumOnly,
} from "./terms.js";

/** Beside these stands an answer for each rating factor, under its name. */
export interface LifeAnswers {
  age?: number;
  birthDate?: string;
  mortalityFactor?: Decimal;
  flatExtra?: Decimal;
  flatExtraYears?: number;
}

export interface PlanInput extends LifeAnswers {
  second?: LifeAnswers;
  startDate?: string;
  /** Left out only where an account has no cover that pays on an amount. */
  amount?: Decimal;
  /** Of a plan with an account: each instalment, or a list of them by policy year. */
  premium?: Decimal | Decimal[];
  dividendUse?: DividendUse;
  /** No answer. A book sets it, to give a policy with bonuses the part `extraBonus`. */
  takesExtraBonus?: true;
  term?: number;
  premiumTerm?: number;
  frequency?: number;
  riders?: Record<string, Decimal | undefined>;
}

const day = z.iso.date().refine((text) => text >= "1800" && text < "2300", "must lie from 1800 to 2299.");

function lifeFields({ factors }: Pick<PlanTerms, "factors">, whose?: string): z.ZodRawShape {
  const asked = <Schema extends z.ZodType>(schema: Schema, label: string, help?: string): Schema =>
    about(schema, { label, whose, help });
  return {
    age: asked(z.int().optional(), "Age at entry"),
    birthDate: asked(day.optional(), "Date of birth", "In place of the age."),
    ...Object.fromEntries(
      factors.map(({ name, label, choices }) => [
        name,
        asked(
          about(z.enum(choices), { choices: choiceLabels(choices) }),
          label ?? name.replace(/^./, (letter) => letter.toUpperCase()),
        ),
      ]),
    ),
    mortalityFactor: asked(
      underwritten(decimal.optional()),
      "Mortality factor",
      "For a rated life: 1.5 is half as much again as the table.",
    ),
    flatExtra: asked(
      underwritten(decimal.optional()),
      "Flat extra",
      "Added to each year's rate of death: 0.005 is 5 per mille.",
    ),
    flatExtraYears: asked(underwritten(z.int().optional()), "Years of the flat extra", "Left out, it never ends."),
  };
}

function schemaOf(terms: PlanTerms): z.ZodObject {
  const riders = terms.covers.filter(({ optional }) => optional);
  const money = about(moneyInput, { places: currencyOf(terms).places });
  const amounts = riders.map(({ key, title }) => [
    key,
    about(money.optional(), { label: title ?? key, help: "The rider's own amount, if it is wanted." }),
  ]);
  return z.strictObject({
    ...lifeFields(terms),
    second: about(z.strictObject(lifeFields(terms, "Second life")).optional(), { label: "Second life" }),
    startDate: about(day.optional(), { label: "Start date", help: "Left out, today." }),
    ...(hasAmount(terms) && { amount: about(money, { label: paysYearly(terms) ? "Amount a year" : "Sum insured" }) }),
    ...(terms.account && {
      premium: about(z.union([money, z.array(money)], "must be an amount, or a list of amounts by policy year."), {
        orList: true,
        label: "Premium",
        help: "The amount of each payment.",
      }),
    }),
    ...(terms.dividend && { dividendUse: about(dividendUse.default("CASH"), { label: "Dividends" }) }),
    term: about(z.int().optional(), { label: "Term in years" }),
    premiumTerm: premiumTermInput.optional(),
    frequency: about(z.int().optional(), { label: "Paid", help: "Instalments a year." }),
    riders: about(z.strictObject(Object.fromEntries(amounts)).optional(), { label: "Riders" }),
  });
}

const schemas = new WeakMap<PlanTerms, z.ZodObject>();

export function planInputFor(terms: PlanTerms): z.ZodType<PlanInput> {
  if (!schemas.has(terms)) schemas.set(terms, schemaOf(terms));
  return schemas.get(terms) as z.ZodType as z.ZodType<PlanInput>;
}

/** What every plan asks, whatever its terms. */
export const planInput = planInputFor(planTermsSchema.parse({}));

/** A factor cannot take these: they are other answers, or stand beside them in a receipt or in an export's address. */
export const RESERVED_NAMES: readonly string[] = [
  ...Object.keys(schemaOf(planTermsSchema.parse({})).shape),
  ...[
    "product",
    "table",
    "loadings",
    "customLoadings",
    "budget",
    "instalment",
    "rows",
    "columns",
    "version",
    "on",
    "notation",
  ],
];

/** The defaults that a receipt pins. */
export function completedInput(input: PlanInput, { terms }: Basis<PlanTerms>, today: string): PlanInput {
  const premiumTerm = input.premiumTerm ?? (takesSinglePremiumOnly(terms) ? 0 : input.term);
  const frequency = input.frequency ?? (premiumTerm === 0 ? 1 : at(frequenciesOf(terms), 0).frequency);
  // A spread that gains fields makes a new hidden class each time, which would take a third of a tariff's time.
  return Object.assign({}, input, { startDate: input.startDate ?? today, premiumTerm, frequency });
}

export const chosenCovers = ({ covers }: PlanTerms, isChosen: (key: string) => boolean): PlanCover[] =>
  covers.filter(({ optional, key }) => !optional || isChosen(key));

/** A life's answers to the rating factors. */
export const choicesOf = ({ factors }: PlanTerms, life: LifeAnswers): unknown[] =>
  factors.map(({ name }) => Reflect.get(life, name));

export const roleOfLife = (terms: PlanTerms, life: LifeAnswers): string => roleOf(choicesOf(terms, life));

/** The tables that this policy reads. */
export function planRoles(input: PlanInput, terms: PlanTerms, hasTable = (_role: string): boolean => true): string[] {
  const roles = [roleOfLife(terms, input), LAPSE_ROLE, CURVE_ROLE];
  const second = input.second && roleOfLife(terms, input.second);
  if (second && second !== roles[0]) roles.push(second);
  const covers = chosenCovers(terms, (key) => !!input.riders?.[key]);
  for (const { pays, key } of covers) if (pays === "INCIDENCE") roles.push(key);
  const card = roleOfTransition({ role: RATES_ROLE }, choicesOf(terms, input), hasTable);
  if (hasTable(card) && !roles.includes(card)) roles.push(card);
  if (terms.account?.insurance)
    roles.push(roleOfTransition({ role: INSURANCE_ROLE }, choicesOf(terms, input), hasTable));
  if (!hasStates(terms)) return roles;
  const { transitions } = modelWith(terms, covers);
  return [
    ...new Set([...roles, ...transitions.map((each) => roleOfTransition(each, choicesOf(terms, input), hasTable))]),
  ];
}
