import { isInterest } from "../../actuarial/interest.js";
import { MAX_AGE, MAX_AMOUNT } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import { type FieldProblem, refusalOf } from "../../base/refusal.js";
import { MOST_PLAN_COST, mostValuingCost } from "./cost.js";
import { isCurrency } from "./currency.js";
import { isName, isText, MOST, NAME_RULE, type Note, outside, repeats, TEXT_RULE, under } from "./fault-notes.js";
import { RESERVED_NAMES } from "./input.js";
import { saleRule } from "./riders.js";
import { savingsFaults } from "./savings-faults.js";
import { stateFaults } from "./state-faults.js";
import { earlyEndFaults, tariffFaults } from "./tariff-faults.js";
import { CURVE_ROLE, hasTerm, LAPSE_ROLE, mortalityRoles, type PlanCover, type PlanTerms } from "./terms.js";

/** Everything that can be wrong with a plan's terms by themselves. Fields are named from the terms down. */

/** Kept free for a yield curve too. */
const OTHER_ROLES = [LAPSE_ROLE, CURVE_ROLE];

const rateRule = (rate: Decimal | undefined): string =>
  `is a fraction above -0.5 and below 1, such as 0.03 for 3%, and not ${rate}.`;

function amountFaults(limits: Pick<PlanTerms, "minAmount" | "maxAmount">, note: Note): void {
  for (const name of ["minAmount", "maxAmount"] as const)
    note(name, limits[name]?.lte(0) || limits[name]?.gt(MAX_AMOUNT), `must be above 0 and at most ${MAX_AMOUNT}.`);
  note("maxAmount", limits.minAmount && limits.maxAmount?.lt(limits.minAmount), "is below minAmount.");
}

function limitFaults(terms: PlanTerms, note: Note): void {
  const { currency, interest, minAge = 0, maxAge, maxEndAge, minTerm = 1, maxTerm } = terms;
  note(
    "currency",
    currency !== undefined && !isCurrency(currency),
    "must be a code of ISO 4217 in capitals, such as EUR.",
  );
  note("curveRule", interest && terms.curveRule, "goes with a curve, and not with interest.");
  note("interest", interest && !isInterest(interest), rateRule(interest));
  for (const name of ["minAge", "maxAge", "maxEndAge", "minTerm", "maxTerm"] as const)
    note(name, outside(terms[name], 0, MAX_AGE), `must be from 0 to ${MAX_AGE}.`);
  note("maxAge", maxAge !== undefined && maxAge < minAge, "is below minAge.");
  note("maxTerm", maxTerm !== undefined && maxTerm < minTerm, "is below minTerm.");
  note(
    "maxEndAge",
    maxEndAge !== undefined && !hasTerm(terms),
    "has no meaning in a plan for life. Give minTerm or maxTerm, or leave it out.",
  );
  note(
    "maxEndAge",
    maxEndAge !== undefined && maxEndAge < minAge + minTerm,
    "leaves no room for the shortest term at the lowest age.",
  );
  note(
    "minTerm",
    minTerm === 0 && (terms.account || terms.covers.some(({ period }) => period === "TERM")),
    "must be 1 or more, as a cover lasts for the term.",
  );
  amountFaults(terms, note);
  note("premiumsWhile", terms.premiumsWhile === "SURVIVOR", "cannot be SURVIVOR, which is for annuities alone.");
}

const combinationsOf = ({ factors }: PlanTerms): number =>
  factors.reduce((count, { choices }) => count * choices.length, 1);
export const hasFewCombinations = (terms: PlanTerms): boolean =>
  terms.factors.length <= MOST.factors &&
  terms.factors.every(({ choices }) => choices.length > 0) &&
  combinationsOf(terms) <= MOST.combinations;

function factorFaults(terms: PlanTerms, note: Note): void {
  const names = terms.factors.map(({ name }) => name);
  note(
    "factors",
    names.length > MOST.factors || combinationsOf(terms) > MOST.combinations,
    `may be ${MOST.factors} at most, with ${MOST.combinations} combinations.`,
  );
  for (const [index, { name, label, choices }] of terms.factors.slice(0, MOST.factors).entries()) {
    const field = `factors.${index}`;
    note(`${field}.name`, !isName(name), NAME_RULE);
    note(
      `${field}.name`,
      RESERVED_NAMES.includes(name) || repeats(names, index),
      `is "${name}", which is the name of another question.`,
    );
    note(`${field}.label`, !isText(label), TEXT_RULE);
    note(`${field}.choices`, choices.length === 0, "needs at least one choice.");
    for (const [place, each] of choices.slice(0, MOST.combinations).entries()) {
      note(`${field}.choices.${place}`, !isText(each), TEXT_RULE);
      note(`${field}.choices.${place}`, each.includes("/"), 'cannot hold a "/", which joins choices in a role.');
      note(`${field}.choices.${place}`, repeats(choices, place), "is given twice.");
      note(
        `${field}.choices.${place}`,
        names.length === 1 && (OTHER_ROLES.includes(each) || each in Object.prototype),
        `cannot be "${each}", which would name another table's role.`,
      );
    }
  }
}

function listFaults({ frequencies, bands, surrenderCharges }: PlanTerms, note: Note): void {
  for (const [field, list] of Object.entries({ frequencies, bands, surrenderCharges }))
    note(field, list.length > MOST.entries, `may have ${MOST.entries} entries at most.`);
  for (const [index, { frequency, factor }] of frequencies.slice(0, MOST.entries).entries()) {
    note(
      `frequencies.${index}.frequency`,
      outside(frequency, 1, MOST.frequency),
      `must be from 1 to ${MOST.frequency}.`,
    );
    note(
      `frequencies.${index}.frequency`,
      repeats(
        frequencies.map((row) => row.frequency),
        index,
      ),
      "is given twice.",
    );
    const year = factor?.times(frequency);
    note(
      `frequencies.${index}.factor`,
      year?.lt("0.5") || year?.gte(2),
      `is one instalment's share of the yearly premium, so it lies near 1 / ${frequency}, and is not ${factor}.`,
    );
  }
  for (const [index, { from, factor }] of bands.slice(0, MOST.entries).entries()) {
    note(
      `bands.${index}.from`,
      from.lt(0) ||
        repeats(
          bands.map((band) => band.from),
          index,
        ),
      "must be 0 or more, and given once.",
    );
    note(`bands.${index}.factor`, factor.lte(0) || factor.gt(10), "must be above 0 and at most 10.");
  }
  for (const [index, charge] of surrenderCharges.slice(0, MOST.entries).entries())
    note(`surrenderCharges.${index}`, charge.lt(0) || charge.gt(1), "is a fraction from 0 to 1.");
}

function patternFaults({ pattern, rate, schedule, period, optional }: PlanCover, terms: PlanTerms, note: Note): void {
  const usesRate = pattern === "GROWTH" || pattern === "LOAN";
  note("rate", usesRate && !rate, `is needed by the pattern ${pattern}.`);
  const takesRate = usesRate || (pattern === "PREMIUMS_PAID" && !!terms.account);
  note("rate", !takesRate && rate, `is not used by the pattern ${pattern}. Leave it out, or choose GROWTH or LOAN.`);
  note("rate", takesRate && rate && !isInterest(rate), rateRule(rate));
  note(
    "schedule",
    pattern !== "SCHEDULE" && schedule,
    `is not used by the pattern ${pattern}. Leave it out, or choose SCHEDULE.`,
  );
  const sound =
    schedule &&
    schedule.length <= MOST.entries &&
    schedule.some((size) => size.gt(0)) &&
    schedule.every((size) => size.gte(0) && size.lte(1e6));
  note(
    "schedule",
    pattern === "SCHEDULE" && !sound,
    `needs 1 to ${MOST.entries} sizes from 0 to 1000000, and not all 0.`,
  );
  note(
    "pattern",
    (pattern === "DECREASING" || pattern === "LOAN") && (period !== "TERM" || !hasTerm(terms)),
    `is ${pattern}, which falls over a term. It needs the period TERM, in a plan that has one.`,
  );
  note(
    "pattern",
    pattern === "PREMIUMS_PAID" && optional,
    "cannot be PREMIUMS_PAID in a rider, which is priced alone and would return only its own premiums.",
  );
}

function riderFaults(cover: PlanCover, terms: PlanTerms, note: Note): void {
  if (!cover.optional) {
    for (const name of ["minAmount", "maxAmount", "maxShare"] as const)
      note(name, cover[name], "is for a rider. A compulsory cover has the plan's own minAmount and maxAmount.");
    return;
  }
  amountFaults(cover, note);
  note("maxShare", cover.maxShare?.lte(0) || cover.maxShare?.gt(1000), "must be above 0 and at most 1000.");
  const { maxShare } = saleRule(cover, terms);
  note(
    "minAmount",
    maxShare?.gt(0) && terms.maxAmount && cover.minAmount?.gt(maxShare.times(terms.maxAmount)),
    `is above ${maxShare} times the plan's maxAmount, so the rider could never be bought. Raise maxShare.`,
  );
}

function coverFaults(cover: PlanCover, terms: PlanTerms, note: Note): void {
  const { key, pays, lives, period, share, frequency, guarantee, waitingYears } = cover;
  note("key", !isName(key), NAME_RULE);
  note(
    "key",
    pays === "INCIDENCE" && [...OTHER_ROLES, ...(hasFewCombinations(terms) ? mortalityRoles(terms) : [])].includes(key),
    `is "${key}", which is another table's role.`,
  );
  note("title", !isText(cover.title), TEXT_RULE);
  const isWaiver = share.isZero() && cover.optional && cover.states !== undefined;
  note("share", (share.lte(0) && !isWaiver) || share.gt(1000), "must be above 0 and at most 1000.");
  note("lives", lives === "SURVIVOR" && pays !== "ANNUITY", "is SURVIVOR, which is for annuities alone.");
  note(
    "period",
    period === "AFTER_TERM" && !hasTerm(terms),
    "is AFTER_TERM, but the plan has no term. Give minTerm or maxTerm.",
  );
  note(
    "pays",
    pays === "SURVIVAL" && !hasTerm(terms),
    "is SURVIVAL, but the plan has no term to survive. Give minTerm or maxTerm.",
  );
  note("period", pays === "SURVIVAL" && period !== "TERM", "must be TERM for SURVIVAL, which is paid at the term.");
  note("frequency", outside(frequency, 1, MOST.frequency), `must be from 1 to ${MOST.frequency}.`);
  const stepsWithinYear = cover.pattern === "LOAN" || cover.pattern === "PREMIUMS_PAID";
  note(
    "frequency",
    frequency > 1 && (pays === "SURVIVAL" || pays === "INCIDENCE"),
    `is not used by ${pays}. Leave it out.`,
  );
  note(
    "frequency",
    frequency > 1 && pays === "DEATH" && cover.atDeath && !stepsWithinYear,
    "is not used by a benefit that is paid at death and steps once a year. Leave it out.",
  );
  note("atDeath", cover.atDeath && pays !== "DEATH", `is not used by ${pays}. Leave it out.`);
  note("timing", cover.timing && pays !== "ANNUITY", `is not used by ${pays}. Leave it out.`);
  note("guarantee", guarantee !== 0 && pays !== "ANNUITY", `is not used by ${pays}. Leave it out.`);
  for (const name of ["guarantee", "waitingYears"] as const)
    note(name, outside(cover[name], 0, MAX_AGE), `must be from 0 to ${MAX_AGE}.`);
  note(
    "waitingYears",
    period === "TERM" && waitingYears > 0 && waitingYears >= (terms.maxTerm ?? MAX_AGE + 1),
    "lasts as long as the longest term, so the cover would never pay.",
  );
  patternFaults(cover, terms, note);
  riderFaults(cover, terms, note);
  earlyEndFaults(cover, terms, note);
}

export function termFaults(terms: PlanTerms): FieldProblem[] {
  const problems: FieldProblem[] = [];
  const note: Note = (field, faulty, message) => {
    if (faulty) problems.push({ field, message: `${field} ${message}` });
  };
  limitFaults(terms, note);
  factorFaults(terms, note);
  listFaults(terms, note);
  tariffFaults(terms, note);
  savingsFaults(terms, note);
  const { covers } = terms;
  note("covers", covers.length > MOST.covers, `may be ${MOST.covers} at most.`);
  note(
    "covers",
    !terms.account && !covers.some(({ optional, pattern }) => !optional && pattern !== "PREMIUMS_PAID"),
    "needs a compulsory cover that pays on the amount.",
  );
  note(
    "covers",
    mostValuingCost(terms) > MOST_PLAN_COST,
    `and premiums have too many payment dates to be priced on demand. Lower a frequency${terms.states?.length ? ", stepsPerYear" : ""} or maxTerm.`,
  );
  for (const [index, cover] of covers.slice(0, MOST.covers).entries()) {
    note(
      `covers.${index}.key`,
      repeats(
        covers.map(({ key }) => key),
        index,
      ),
      "is given twice.",
    );
    coverFaults(cover, terms, under(`covers.${index}.`, note));
  }
  const incidences = covers.flatMap(({ pays, key }) => (pays === "INCIDENCE" ? key : []));
  stateFaults(
    terms,
    [...OTHER_ROLES, ...incidences, ...(hasFewCombinations(terms) ? mortalityRoles(terms) : [])],
    note,
  );
  return problems;
}

export function requireSoundTerms(terms: PlanTerms): void {
  const problems = termFaults(terms);
  if (problems.length > 0) throw refusalOf(problems);
}
