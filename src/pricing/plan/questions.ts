import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Ages } from "../../actuarial/entry.js";
import { AUTOMATIC, agesInAny } from "../../actuarial/entry.js";
import { MAX_AGE, MAX_AMOUNT } from "../../base/checks.js";
import { type Decimal, smallestUnit } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { MOST_LISTED } from "../answers.js";
import { type Basis, tableIn } from "../basis.js";
import { type Form, frequencyBounds } from "../form.js";
import { type Fault, NOT_POSITIVE } from "../problems.js";
import { riderLimits } from "../rider-limits.js";
import { dividendUse } from "../savings/terms.js";
import { shapeOf } from "../shape.js";
import { phrase } from "../wording/phrase.js";
import { currencyOf } from "./currency.js";
import { ageOn } from "./dates.js";
import { chosenCovers } from "./input.js";
import { MAX_MORTALITY_FACTOR } from "./lives.js";
import { hasRateCard } from "./rate-card.js";
import { saleRule } from "./riders.js";
import { allowedAges, longestTerm } from "./tables.js";
import {
  frequenciesOf,
  hasAmount,
  hasTerm,
  mortalityRoles,
  needsSecond,
  offersAdditions,
  type PlanTerms,
  paysYearly,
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
  const fault = (day: string): Fault | undefined => {
    if (form.answered(`${prefix}age`))
      return { code: "NOT_APPLICABLE", phrase: phrase("{label} must be left out where the age is given.") };
    const own = day > startDate ? -1 : ageOn(startDate, day, ageRule);
    if (own >= ages.min && own <= ages.max) return undefined;
    const words = phrase("{label} must be that of someone aged {min} to {max} at the start.");
    return { code: "AGE_OUT_OF_RANGE", phrase: words, min: ages.min, max: ages.max };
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
    fault: (factor) => (factor.isZero() ? NOT_POSITIVE : undefined),
  });
  form.ask<Decimal>(`${prefix}flatExtra`, { min: 0, max: 1, examples: ["0.005"] });
  if (form.answered(`${prefix}flatExtra`)) form.ask(`${prefix}flatExtraYears`, { min: 1, max: MAX_AGE, examples: [5] });
}

/** Gives the premiums a year. */
function askTerms(form: Form, lives: readonly Known[], basis: Basis<PlanTerms>): number {
  const { terms } = basis;
  const forLife = !hasTerm(terms);
  const max = forLife
    ? Math.max(...lives.map((life) => life.yearsLeft))
    : Math.min(...lives.map((life) => longestTerm(terms, life.age, life.yearsLeft)));
  const term = forLife
    ? undefined
    : form.ask<number>("term", { min: terms.minTerm ?? 1, max, required: true, examples: [20, max] });
  const single = takesSinglePremiumOnly(terms);
  const help = forLife
    ? phrase("Left out, they run for life. 0 is a single premium.")
    : phrase("Left out, they run for the whole term. 0 is a single premium.");
  const paysThroughout = !single && (terms.renewalYears !== undefined || hasRateCard(basis));
  const premiumTerm =
    (single || paysThroughout) && !form.answered("premiumTerm")
      ? single
        ? 0
        : term
      : form.ask<number>("premiumTerm", {
          min: paysThroughout ? (term ?? 1) : 0,
          max: single ? 0 : (term ?? max),
          help,
          examples: [term ?? 20],
        });

  const offered = single || (premiumTerm ?? term) === 0 ? [{ frequency: 1 }] : frequenciesOf(terms);
  if (offered.length > 1 || at(offered, 0).frequency > 1 || form.answered("frequency"))
    return form.ask<number>("frequency", { ...frequencyBounds(offered), fallback: at(offered, 0).frequency }) ?? 1;
  return 1;
}

/** A rider whose minimum is too large for the main amount is not offered. */
function askRiders(form: Form, amount: Decimal | undefined, terms: PlanTerms): void {
  for (const rider of terms.covers.filter(({ optional }) => optional)) {
    const { min, max, unavailable } = riderLimits(
      saleRule(rider, terms),
      amount ?? terms.maxAmount,
      currencyOf(terms).places,
    );
    if (unavailable) form.bar(`riders.${rider.key}`, unavailable);
    else form.ask<Decimal>(`riders.${rider.key}`, { min, max, examples: ["50000", min.gt(50_000) ? min : max] });
  }
}

/** A form asks for one premium. Where the answer is a list by policy year, each of its entries is a question. */
function askPremium(form: Form, terms: PlanTerms, frequency: number): void {
  const { places } = currencyOf(terms);
  const fault = (premium: Decimal): Fault | undefined =>
    premium.decimalPlaces() > places
      ? {
          code: "VALUE_NOT_ALLOWED",
          phrase: phrase("{label} may have {count} decimal places at most.", { count: places }),
        }
      : undefined;
  const first = { min: smallestUnit(places), required: true, examples: [String(Math.round(2400 / frequency))], fault };
  const years = range(0, MOST_LISTED - 1).findLast((year) => form.attempted(`premium.${year}`));
  form.allow("premium");
  if (years === undefined) form.ask("premium", first);
  else for (const year of range(0, years)) form.ask(`premium.${year}`, year === 0 ? first : { ...first, min: 0 });
}

function askDividendUse(form: Form, terms: PlanTerms): void {
  const offered = dividendUse.options.filter((use) => use !== "ADDITIONS" || offersAdditions(terms));
  const labels = shapeOf(dividendUse).choices;
  form.ask("dividendUse", { choices: offered.map((value) => ({ value, label: labels?.[value]?.[0] ?? value })) });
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

  const amount = !hasAmount(terms)
    ? undefined
    : form.ask<Decimal>("amount", {
        min: terms.minAmount ?? smallestUnit(currencyOf(terms).places),
        max: terms.maxAmount ?? MAX_AMOUNT,
        examples: paysYearly(terms) ? ["12000", "1200000"] : ["100000", "10000000"],
      });
  const frequency = askTerms(form, lives, basis);
  if (terms.account) askPremium(form, terms, frequency);
  if (terms.dividend) askDividendUse(form, terms);
  askRiders(form, amount, terms);
  for (const prefix of hasRateCard(basis) ? prefixes.slice(1) : prefixes) askRating(form, prefix);
}
