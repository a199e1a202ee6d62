import { isInterest } from "../../actuarial/interest.js";
import { MAX_AGE, MAX_AMOUNT } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import type { FieldProblem } from "../../base/refusal.js";
import type { Basis } from "../basis.js";
import { furtherLoadingsIn, isCharged, LOADING_NAMES, PREMIUM_MODES } from "../loadings.js";
import type { AccountTerms, DividendTerms, TerminalBonusTerms } from "../savings/terms.js";
import { MOST, type Note, outside, under } from "./fault-notes.js";
import { hasRateCard } from "./rate-card.js";
import { hasStates } from "./states.js";
import { CURVE_ROLE, LAPSE_ROLE, type PlanCover, type PlanTerms, savingsTermOf } from "./terms.js";

/** What can be wrong with an account, a bonus or a dividend, and which other terms have no meaning beside them. */

const STEPS_A_YEAR = [1, 2, 4, 12];
const RATE_RULE = "is a fraction above -0.5 and below 1, such as 0.03 for 3%.";

type Range = readonly [min: number, max: Decimal | number, words: string];
const FRACTION: Range = [0, 1, "is a fraction from 0 to 1, such as 0.04 for 4%."];
/** The limit catches a percentage that was written for a fraction, such as 0.75 or 1. */
const YEARLY_RATE: Range = [0, 0.3, "is a yearly fraction from 0 to 0.3, such as 0.0075 for 0.75%."];
const MONEY: Range = [0, MAX_AMOUNT, `must be from 0 to ${MAX_AMOUNT}.`];

function valueFault(name: string, value: Decimal | undefined, [min, max, words]: Range, note: Note): void {
  note(name, value?.lt(min) || value?.gt(max), words);
}

function listFaults(lists: Record<string, readonly Decimal[] | undefined>, range: Range, note: Note): void {
  for (const [name, list] of Object.entries(lists)) {
    note(name, outside(list?.length, 1, MOST.entries), `needs 1 to ${MOST.entries} entries, or must be left out.`);
    for (const [index, value] of (list ?? []).slice(0, MOST.entries).entries())
      valueFault(`${name}.${index}`, value, range, note);
  }
}

function accountFaults(account: AccountTerms, note: Note): void {
  const { frequency = 1, premiumCharge, fundCharge, fee, surrenderFee, corridor, insurance } = account;
  note("frequency", !STEPS_A_YEAR.includes(frequency), `must be one of ${STEPS_A_YEAR.join(", ")}.`);
  listFaults({ premiumCharge }, FRACTION, note);
  listFaults({ fundCharge }, YEARLY_RATE, note);
  listFaults({ fee, surrenderFee }, MONEY, note);
  listFaults({ corridor }, [1, 10, "is a multiple of the account from 1 to 10, such as 1.5 for 150%."], note);
  note("fundChargeOn", account.fundChargeOn && !fundCharge, "needs fundCharge.");
  valueFault("insurance.factor", insurance?.factor, [0, 10, "is a multiple from 0 to 10, such as 1.1 for 110%."], note);
  note("insurance.interest", insurance?.interest && !isInterest(insurance.interest), RATE_RULE);
  valueFault("creditShare", account.creditShare, [0, 2, "is a fraction from 0 to 2, such as 0.9 for 90%."], note);
  note("minimumCredit", account.minimumCredit && !isInterest(account.minimumCredit), RATE_RULE);
  for (const name of ["creditShare", "minimumCredit"] as const)
    note(
      name,
      account.linked && account[name],
      "cannot go with linked, as units earn exactly what their fund returns. Guarantee an amount by a DEATH or a SURVIVAL cover.",
    );
}

function accountCoverFaults(cover: PlanCover, { covers }: PlanTerms, note: Note): void {
  const { pays, onTop = false } = cover;
  note(
    "pays",
    pays !== "DEATH" && pays !== "SURVIVAL",
    `is ${pays}, but an account takes DEATH and SURVIVAL covers only.`,
  );
  note("optional", cover.optional, "cannot go with account, which has no premium for a rider.");
  note("lives", cover.lives !== "FIRST", "must be FIRST in a plan with an account, which is on one life.");
  note("period", cover.period !== "TERM", "must be TERM in a plan with an account, which ends with the term.");
  note("frequency", cover.frequency !== 1, "cannot go with account, whose own frequency says when a claim is paid.");
  note("atDeath", cover.atDeath, "cannot go with account, whose own frequency says when a claim is paid.");
  note(
    "onTop",
    onTop && covers.some((other) => other.pays === pays && !other.onTop),
    `must be the same in all the ${pays} covers: they are either floors under the account, or paid beside it.`,
  );
}

/** The customer chooses an account's premium, and the account is its own reserve, so no rule of a tariff applies. */
function besideAccountFaults(terms: PlanTerms, { frequency: steps = 1 }: AccountTerms, note: Note): void {
  const { bands, premiumGrowth, premiumTax, zillmerRate, surrender, curveRule } = terms;
  const unused = { bands: bands[0], premiumGrowth, premiumTax, zillmerRate, curveRule };
  for (const [name, value] of Object.entries(unused))
    note(name, value, "cannot go with account, whose premium the customer chooses and whose charges are its own.");
  note("surrender", surrender, "cannot go with account. Give surrenderCharges and account.surrenderFee.");
  note(
    "premiumsWhile",
    terms.premiumsWhile !== "FIRST",
    "must be FIRST in a plan with an account, which is on one life.",
  );
  for (const [index, { frequency, factor }] of terms.frequencies.slice(0, MOST.entries).entries()) {
    note(`frequencies.${index}.factor`, factor, "cannot go with account, whose instalment the customer chooses.");
    note(
      `frequencies.${index}.frequency`,
      STEPS_A_YEAR.includes(steps) && frequency > 0 && steps % frequency !== 0,
      `must divide account.frequency, which is ${steps}, as a premium is paid at the start of one of the account's steps.`,
    );
  }
  for (const name of ["minAmount", "maxAmount"] as const)
    note(
      name,
      terms[name] && terms.covers.every(({ pattern }) => pattern === "PREMIUMS_PAID"),
      "has no meaning, as no cover pays on an amount.",
    );
}

function bonusFaults({ onAmount, onBonus }: TerminalBonusTerms, range: Range, note: Note): void {
  listFaults({ onAmount, onBonus }, range, note);
}

function dividendFaults(dividend: DividendTerms, note: Note): void {
  note("interest", !isInterest(dividend.interest), RATE_RULE);
  valueFault("riskShare", dividend.riskShare, FRACTION, note);
  valueFault("onAmount", dividend.onAmount, YEARLY_RATE, note);
  valueFault("perPolicy", dividend.perPolicy, MONEY, note);
  note("riskDiscounted", dividend.riskDiscounted && !dividend.riskShare, "needs riskShare.");
  note("waitingYears", outside(dividend.waitingYears, 0, MAX_AGE), `must be from 0 to ${MAX_AGE}.`);
}

/** Bonuses and paid-up additions raise the amount, so each compulsory cover must pay a level share of it throughout. */
function withProfitsCoverFaults(cover: PlanCover, term: string, note: Note): void {
  const why = `in a compulsory cover of a plan with ${term}. Make the cover a rider, which takes no part in profits.`;
  note("pays", cover.pays !== "DEATH" && cover.pays !== "SURVIVAL", `must be DEATH or SURVIVAL ${why}`);
  note("pattern", cover.pattern !== "LEVEL", `must be LEVEL ${why}`);
  note("period", cover.period !== "TERM", `must be TERM ${why}`);
  for (const name of ["waitingYears", "years", "endAge"] as const) note(name, cover[name], `must be left out ${why}`);
  note("lives", term === "dividend" && cover.lives !== "FIRST", `must be FIRST ${why}`);
}

function withProfitsFaults(terms: PlanTerms, term: string, note: Note): void {
  const { bonus, dividend, terminalBonus } = terms;
  note("bonus", bonus && !bonus.onAmount, "needs onAmount, or no bonus would ever be attached.");
  note(
    "terminalBonus",
    terminalBonus && !terminalBonus.onAmount && !terminalBonus.onBonus,
    "needs onAmount or onBonus.",
  );
  note(
    "terminalBonus.onBonus",
    terminalBonus?.onBonus && !bonus,
    "needs bonus, as it is a share of the bonus attached.",
  );
  note(
    "terminalBonus",
    terminalBonus && dividend && !terms.covers.some(({ pays, optional }) => pays === "SURVIVAL" && !optional),
    "is paid at maturity in a plan with dividend, so it needs a compulsory SURVIVAL cover.",
  );
  note(
    "surrender.method",
    !dividend && terms.surrender?.method === "NONFORFEITURE",
    `is NONFORFEITURE, which is for guaranteed benefits, so it cannot go with ${term}.`,
  );
  note(
    "premiumsWhile",
    dividend && terms.premiumsWhile !== "FIRST",
    "must be FIRST in a plan with dividend, whose cost of risk is that of one life.",
  );
}

export function savingsFaults(terms: PlanTerms, note: Note): void {
  const { account, bonus, dividend, terminalBonus } = terms;
  const term = savingsTermOf(terms);
  if (account) accountFaults(account, under("account.", note));
  if (bonus) bonusFaults(bonus, YEARLY_RATE, under("bonus.", note));
  if (terminalBonus)
    bonusFaults(
      terminalBonus,
      [0, 10, "is a fraction from 0 to 10, such as 0.3 for 30%."],
      under("terminalBonus.", note),
    );
  if (dividend) dividendFaults(dividend, under("dividend.", note));
  for (const [index, cover] of terms.covers.slice(0, MOST.covers).entries()) {
    const own = under(`covers.${index}.`, note);
    own("onTop", !account && cover.onTop, "needs account, as it says that the cover is paid beside the account.");
    if (account) accountCoverFaults(cover, terms, own);
    else if (term && !cover.optional) withProfitsCoverFaults(cover, term, own);
  }
  if (!term) return;

  for (const name of ["bonus", "dividend"] as const)
    note(
      name,
      terms[name] && name !== term,
      `cannot go with ${term}. A plan has one of account, bonus and dividend at most.`,
    );
  note("terminalBonus", account && terminalBonus, "cannot go with account. It goes with bonus or with dividend.");
  note("states", hasStates(terms), `cannot go with ${term}, which knows only whether the life is alive.`);
  note("renewalYears", terms.renewalYears, `cannot go with ${term}, as a renewable premium builds up no savings.`);
  const taken = ["premium", "dividendUse", "account", "bonus"];
  for (const [index, { name }] of terms.factors.slice(0, MOST.factors).entries())
    note(
      `factors.${index}.name`,
      taken.includes(name),
      `is "${name}", which a savings plan needs for another question or for a book's column.`,
    );
  if (account) besideAccountFaults(terms, account, note);
  else withProfitsFaults(terms, term, note);
}

/** The tables and loadings that a savings plan has no use for. */
export function savingsBasisFaults(basis: Basis<PlanTerms>): FieldProblem[] {
  const { terms, tables, loadings } = basis;
  const term = savingsTermOf(terms);
  const problems: FieldProblem[] = [];
  const note: Note = (field, faulty, message) => void (faulty && problems.push({ field, message }));
  note(
    "tables",
    term && tables[LAPSE_ROLE],
    `A table in the role ${LAPSE_ROLE} cannot go with ${term}. Lapses belong in the assumptions of a profit test or a valuation.`,
  );
  if (!terms.account) return problems;
  note("tables", hasRateCard(basis), "A rate card cannot go with account, whose premium the customer chooses.");
  note(
    "tables",
    tables[CURVE_ROLE],
    `A table in the role ${CURVE_ROLE} cannot go with account. Give interest, which is the return that an illustration assumes unless it is given others.`,
  );
  const charged = PREMIUM_MODES.flatMap((mode) =>
    loadings
      ? [...LOADING_NAMES.filter((name) => isCharged(loadings[mode][name])), ...furtherLoadingsIn(loadings[mode])]
      : [],
  );
  note(
    "loadings",
    charged.length > 0,
    `The loadings ${[...new Set(charged)].join(", ")} cannot go with account, which pays for expenses by its own charges. Give account.premiumCharge, account.fee or account.fundCharge.`,
  );
  return problems;
}
