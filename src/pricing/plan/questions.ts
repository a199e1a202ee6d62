import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Ages } from "../../actuarial/entry.js";
import { AUTOMATIC, agesInAny } from "../../actuarial/entry.js";
import { MAX_AGE, MAX_AMOUNT } from "../../base/checks.js";
import { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import { type Basis, tableIn } from "../basis.js";
import { type Form, frequencyBounds } from "../form.js";
import { currencyOf } from "./currency.js";
import { ageOn } from "./dates.js";
import { chosenCovers } from "./input.js";
import { MAX_MORTALITY_FACTOR } from "./policy.js";
import { allowedAges, longestTerm } from "./tables.js";
import {
  frequenciesOf,
  hasTerm,
  mortalityRoles,
  needsSecond,
  type PlanTerms,
  takesSinglePremiumOnly,
} from "./terms.js";

/** What the answers so far leave of a life. With its age still open, it is taken at its youngest. */
interface Known {
  age: number;
  yearsLeft: number;
}

function askAge(form: Form, prefix: string, ages: Ages, startDate: string, { ageRule }: PlanTerms): number | undefined {
  const dated = form.attempted(`${prefix}birthDate`);
  const age =
    dated && !form.answered(`${prefix}age`)
      ? undefined
      : form.ask<number>(`${prefix}age`, { ...ages, required: true, examples: [prefix ? 38 : 40] });
  const fault = (day: string): string | undefined => {
    if (form.answered(`${prefix}age`)) return "left out where the age is given";
    const own = day > startDate ? -1 : ageOn(startDate, day, ageRule);
    return own < ages.min || own > ages.max
      ? `that of someone aged ${ages.min} to ${ages.max} at the start`
      : undefined;
  };
  const birthDate = form.ask<string>(`${prefix}birthDate`, {
    fault,
    required: dated && !form.answered(`${prefix}age`),
  });
  return birthDate ? ageOn(startDate, birthDate, ageRule) : age;
}

function askLife(form: Form, prefix: string, startDate: string, basis: Basis<PlanTerms>, cache: ColumnCache): Known {
  const { terms } = basis;
  const factors = terms.factors.map((factor) => {
    const chosen = form.ask<string>(prefix + factor.name);
    return chosen === undefined ? factor : { ...factor, choices: [chosen] };
  });
  const specs = mortalityRoles({ ...terms, factors }).map((role) => tableIn(basis, role));
  const ages = allowedAges(terms, agesInAny(specs.map((spec) => AUTOMATIC.ages(spec, cache))));
  const age = askAge(form, prefix, ages, startDate, terms) ?? ages.min;
  const ends = specs.map((spec) => AUTOMATIC.nearest(spec, age, cache).reach);
  return { age, yearsLeft: Math.max(...ends) + 1 - age };
}

function askRating(form: Form, prefix: string): void {
  form.ask<Decimal>(`${prefix}mortalityFactor`, {
    min: 0,
    max: MAX_MORTALITY_FACTOR,
    examples: ["1.5"],
    fault: (factor) => (factor.isZero() ? "above 0" : undefined),
  });
  form.ask<Decimal>(`${prefix}flatExtra`, { min: 0, max: 1, examples: ["0.005"] });
  if (form.answered(`${prefix}flatExtra`)) form.ask(`${prefix}flatExtraYears`, { min: 1, max: MAX_AGE, examples: [5] });
}

function askTerms(form: Form, lives: readonly Known[], terms: PlanTerms): void {
  const forLife = !hasTerm(terms);
  const max = forLife
    ? Math.max(...lives.map((life) => life.yearsLeft))
    : Math.min(...lives.map((life) => longestTerm(terms, life.age, life.yearsLeft)));
  const term = forLife
    ? undefined
    : form.ask<number>("term", { min: terms.minTerm ?? 1, max, required: true, examples: [20, max] });
  const single = takesSinglePremiumOnly(terms);
  const help = `Left out, they run for ${forLife ? "life" : "the whole term"}. 0 is a single premium.`;
  const premiumTerm =
    single && !form.answered("premiumTerm")
      ? 0
      : form.ask<number>("premiumTerm", { min: 0, max: single ? 0 : (term ?? max), help, examples: [term ?? 20] });

  const offered = single || (premiumTerm ?? term) === 0 ? [{ frequency: 1 }] : frequenciesOf(terms);
  if (offered.length > 1 || at(offered, 0).frequency > 1 || form.answered("frequency"))
    form.ask("frequency", { ...frequencyBounds(offered), fallback: at(offered, 0).frequency });
}

export function planQuestions(form: Form, basis: Basis<PlanTerms>, cache: ColumnCache): void {
  const { terms } = basis;
  const startDate = form.ask<string>("startDate") ?? form.today;
  const two = needsSecond(
    terms,
    chosenCovers(terms, (key) => form.answered(`riders.${key}`)),
  );
  const prefixes = two ? ["", "second."] : [""];
  const lives = prefixes.map((prefix) => askLife(form, prefix, startDate, basis, cache));

  const unit = new Decimal(`1e-${currencyOf(terms).places}`);
  const yearly = terms.covers.every(
    ({ pays, optional, pattern }) => optional || pays === "ANNUITY" || pattern === "PREMIUMS_PAID",
  );
  form.ask<Decimal>("amount", {
    label: yearly ? "Amount a year" : "Sum insured",
    min: terms.minAmount ?? unit,
    max: terms.maxAmount ?? MAX_AMOUNT,
    examples: yearly ? ["12000", "1200000"] : ["100000", "10000000"],
  });
  askTerms(form, lives, terms);
  for (const { key, optional } of terms.covers)
    if (optional) form.ask<Decimal>(`riders.${key}`, { min: unit, examples: ["50000"] });
  for (const prefix of prefixes) askRating(form, prefix);
}
