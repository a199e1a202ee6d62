import { isInterest } from "../../actuarial/interest.js";
import { MAX_AGE, MAX_AMOUNT } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import type { FieldProblem } from "../../base/refusal.js";
import { ACTIVE_KEY } from "../../policy/states.js";
import type { Basis } from "../basis.js";
import { againstLapses, rulesAgainstLapses } from "../reserving/priced-lapses.js";
import { MOST, type Note, outside, under } from "./fault-notes.js";
import { cardHasTerms, hasRateCard, isRateCard } from "./rate-card.js";
import { savingsBasisFaults } from "./savings-faults.js";
import { hasStates, modelWith } from "./states.js";
import {
  endsEarly,
  hasTerm,
  LAPSE_ROLE,
  mortalityRoles,
  needsSecond,
  type PlanCover,
  type PlanTerms,
  RATES_ROLE,
  takesSinglePremiumOnly,
} from "./terms.js";

/** What can be wrong with a plan's rules for its premiums, its surrender values and the covers that end early. */

const FRACTION = "is a fraction from 0 to 1, such as 0.04 for 4%.";
const isNoFraction = (value: Decimal | undefined): boolean => !!value && (value.lt(0) || value.gt(1));

/** Whether the cover builds up savings: it pays a life that stays active, or it never ends. */
const saves = (cover: PlanCover, terms: PlanTerms): boolean =>
  ((cover.pays === "ANNUITY" || cover.pays === "SURVIVAL") && (cover.states?.includes(ACTIVE_KEY) ?? true)) ||
  (!endsEarly(cover) && (cover.period !== "TERM" || !hasTerm(terms)));

/** Whether a policy has a state only where this rider is chosen. */
function bringsState(cover: PlanCover, terms: PlanTerms): boolean {
  if (!cover.optional || !hasStates(terms)) return false;
  const compulsory = terms.covers.filter(({ optional }) => !optional);
  return modelWith(terms, [...compulsory, cover]).keys.length > modelWith(terms, compulsory).keys.length;
}

export function earlyEndFaults(cover: PlanCover, terms: PlanTerms, note: Note): void {
  const { pays, years, endAge, waitingYears, states = [] } = cover;
  const field = years === undefined ? "endAge" : "years";
  note("years", outside(years, 1, MAX_AGE), `must be from 1 to ${MAX_AGE}.`);
  note("years", years && years <= waitingYears, "ends with the waiting years, so the cover would never pay.");
  note(
    "endAge",
    outside(endAge, (terms.minAge ?? 0) + 1, MAX_AGE),
    `must be above the lowest entry age, and at most ${MAX_AGE}.`,
  );
  if (!endsEarly(cover)) return;
  note(
    field,
    pays === "SURVIVAL",
    "is not used by SURVIVAL, which is paid at the term. For earlier payments, use an ANNUITY with a SCHEDULE.",
  );
  const endsPolicy = pays === "ENTRY" && terms.states?.some((state) => state.endsPolicy && states.includes(state.key));
  note(
    field,
    endsPolicy || bringsState(cover, terms),
    "cannot end a cover whose state stops the premiums or ends the policy, since the state would go on doing so afterwards.",
  );
}

function premiumFaults(terms: PlanTerms, note: Note): void {
  const { premiumTax, premiumGrowth, renewalYears, zillmerRate, covers } = terms;
  note("premiumTax", isNoFraction(premiumTax), FRACTION);
  note("zillmerRate", isNoFraction(zillmerRate), FRACTION);
  note(
    "premiumGrowth",
    premiumGrowth && !isInterest(premiumGrowth),
    "is a fraction above -0.5 and below 1, such as 0.03 for 3%.",
  );
  note(
    "premiumGrowth",
    premiumGrowth && takesSinglePremiumOnly(terms),
    "has no meaning in a plan that takes a single premium only.",
  );
  if (renewalYears === undefined) return;
  note("renewalYears", outside(renewalYears, 1, MAX_AGE), `must be from 1 to ${MAX_AGE}.`);
  note("renewalYears", !hasTerm(terms), "needs a term, at which the renewals end. Give minTerm or maxTerm.");
  note("renewalYears", premiumGrowth, "sets the premium afresh, so it cannot go with premiumGrowth.");
  note("renewalYears", terms.surrender, "leaves no reserve at a renewal, so it cannot go with surrender.");
  const lasting = covers.find(
    (cover) => saves(cover, terms) || cover.period !== "TERM" || cover.pattern === "PREMIUMS_PAID",
  );
  note(
    "renewalYears",
    lasting && hasTerm(terms),
    `is for risks within the term, and the cover "${lasting?.key}" needs savings from one period to the next.`,
  );
}

function surrenderFaults(terms: PlanTerms, note: Note): void {
  const {
    method,
    spreadYears,
    spreadBy,
    fee,
    freeFromAge,
    freeLastYears,
    afterYears,
    minimumOfPremiums = [],
  } = terms.surrender ?? {};
  for (const [name, years] of Object.entries({ spreadYears, freeFromAge, freeLastYears, afterYears }))
    note(name, outside(years, 0, MAX_AGE), `must be from 0 to ${MAX_AGE}.`);
  note("spreadBy", spreadBy && !spreadYears, "needs spreadYears.");
  note(
    "freeLastYears",
    freeLastYears !== undefined && !hasTerm(terms),
    "has no meaning in a plan for life. Give freeFromAge alone.",
  );
  if (method === "NONFORFEITURE") {
    note("spreadYears", spreadYears, "is not used by NONFORFEITURE, which has an expense allowance of its own.");
    note(
      "method",
      !terms.covers.some(({ pays, optional, pattern }) => pays === "DEATH" && !optional && pattern !== "PREMIUMS_PAID"),
      "is NONFORFEITURE, which is for life insurance. It needs a compulsory DEATH cover that pays on the amount.",
    );
  }
  note("fee.share", isNoFraction(fee?.share), FRACTION);
  for (const name of ["min", "max"] as const)
    note(`fee.${name}`, fee?.[name]?.lt(0) || fee?.[name]?.gt(MAX_AMOUNT), `must be from 0 to ${MAX_AMOUNT}.`);
  note("fee.max", fee?.min && fee.max?.lt(fee.min), "is below min.");
  note("fee", fee && !fee.share && !fee.min, "needs a share, or a min for a fixed fee.");
  note("minimumOfPremiums", minimumOfPremiums.length > MOST.entries, `may have ${MOST.entries} entries at most.`);
  for (const [index, share] of minimumOfPremiums.slice(0, MOST.entries).entries())
    note(`minimumOfPremiums.${index}`, share.lt(0) || share.gt(2), "is a fraction from 0 to 2, such as 0.3 for 30%.");
}

export function tariffFaults(terms: PlanTerms, note: Note): void {
  premiumFaults(terms, note);
  surrenderFaults(terms, under("surrender.", note));
}

function lapseFaults({ terms, tables, loadings }: Basis<PlanTerms>): FieldProblem[] {
  const { surrender, covers } = terms;
  if (
    !tables[LAPSE_ROLE] ||
    takesSinglePremiumOnly(terms) ||
    !(surrender || covers.some((cover) => saves(cover, terms)))
  )
    return [];
  return rulesAgainstLapses(surrender, loadings?.instalment).map((name) => ({
    field: name.startsWith("surrender.") ? `planTerms.${name}` : "loadings",
    message: againstLapses(name),
  }));
}

function rateCardFaults(basis: Basis<PlanTerms>): FieldProblem[] {
  if (!hasRateCard(basis)) return [];
  const { terms, tables } = basis;
  const lacking = mortalityRoles(terms).find(
    (role) => !isRateCard(tables[`${role}/${RATES_ROLE}`] ?? tables[RATES_ROLE]),
  );
  const rider = terms.covers.find((cover) => bringsState(cover, terms));
  const messages = [
    lacking && `The plan has a rate card, but none in the role "${lacking}/${RATES_ROLE}" or "${RATES_ROLE}".`,
    needsSecond(
      terms,
      terms.covers.filter(({ optional }) => !optional),
    ) && "A rate card goes by one life's age, so it cannot price compulsory covers on two lives.",
    rider &&
      `A rate card cannot show the difference that the rider "${rider.key}" makes to the compulsory covers, by bringing a state.`,
    !hasTerm(terms) &&
      Object.values(tables).filter(isRateCard).some(cardHasTerms) &&
      "The rate card goes by term, and the plan has no term. Give minTerm or maxTerm.",
  ];
  return messages.flatMap((message) => (message ? { field: "tables", message } : []));
}

/** The rules that do not go with the plan's tables or its loadings. */
export const basisFaults = (basis: Basis<PlanTerms>): FieldProblem[] => [
  ...lapseFaults(basis),
  ...rateCardFaults(basis),
  ...savingsBasisFaults(basis),
];
