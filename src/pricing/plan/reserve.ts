import type { ColumnCache } from "../../actuarial/column-cache.js";
import { requireInterest } from "../../actuarial/interest.js";
import { MAX_YEARS } from "../../actuarial/life.js";
import type { TableSpec } from "../../actuarial/view.js";
import { requireBetween, requireOneOf, requireUnused, requireWhole } from "../../base/checks.js";
import { type Decimal, ZERO } from "../../base/decimal.js";
import { badInput, blaming } from "../../base/refusal.js";
import { endOf, monthsBetweenDueDates, type Policy, yearsIn } from "../../policy/policy.js";
import { type Moment, monthsAt, SAME_MOMENT, type Spell } from "../../policy/standing.js";
import { ACTIVE, ACTIVE_KEY } from "../../policy/states.js";
import type { Basis } from "../basis.js";
import type { ReserveMethod } from "../reserving/reserve-method.js";
import { reservesOf } from "../reserving/reserves.js";
import { AccountValues } from "./account-values.js";
import { momentOn } from "./dates.js";
import type { PlanInput } from "./input.js";
import { type PlanPolicy, policyOf } from "./policy.js";
import { CURVE_ROLE, LAPSE_ROLE, type PlanTerms, savingsTermOf } from "./terms.js";

/** A plan's reserve, for one state on one day. */

export interface ReserveBasis {
  method: ReserveMethod;
  interest?: Decimal | null;
  /** By role, in place of the plan's. */
  tables: Record<string, TableSpec>;
}

export interface ReserveRequest extends ReserveBasis {
  years?: Decimal | null;
  on?: string | null;
  /** Left out, `active`. */
  state?: string | null;
  /** Left out, a policy has been active from its start, and has just entered any other state. */
  monthsInState?: number | null;
}

function momentOf({ years, on }: ReserveRequest, startDate: string, policy: Policy): Moment {
  if (years && !on) {
    requireBetween("years", years, 0, MAX_YEARS);
    return { year: years.floor().toNumber(), fraction: years.minus(years.floor()) };
  }
  if (years || !on) throw badInput("years", "Give exactly one of years and on.");
  if (on < startDate) throw badInput("on", `The policy starts on ${startDate}.`);
  return momentOn(on, startDate, monthsBetweenDueDates(policy));
}

function spellOf({ state: key, monthsInState }: ReserveRequest, moment: Moment, { states }: Policy): Spell {
  requireOneOf("state", key ?? ACTIVE_KEY, states);
  const [state, months] = [states.indexOf(key ?? ACTIVE_KEY), monthsAt(moment)];
  if (monthsInState == null) return { state, entered: state === ACTIVE ? 0 : months };
  requireWhole(
    "monthsInState",
    monthsInState,
    0,
    Math.floor(months + SAME_MOMENT),
    "the months since the policy's start",
  );
  return { state, entered: months - monthsInState };
}

export function policyOnBasis(
  input: PlanInput,
  request: ReserveBasis,
  priced: PlanPolicy,
  cache: ColumnCache,
): PlanPolicy {
  const { basis } = priced;
  if (!request.interest && Object.keys(request.tables).length === 0) return priced;
  const savings = savingsTermOf(basis.terms);
  if (savings && Object.hasOwn(request.tables, LAPSE_ROLE))
    throw badInput("basis.tables", `A table in the role ${LAPSE_ROLE} cannot go with ${savings}.`);
  if (request.interest) requireInterest("basis.interest", request.interest);
  const onCurve = Object.hasOwn(request.tables, CURVE_ROLE);
  if (onCurve) requireUnused("basis.interest", request.interest, "A reserve on a curve");
  const terms = { ...basis.terms, interest: onCurve ? undefined : (request.interest ?? basis.terms.interest) };
  const tables = { ...basis.tables, ...request.tables };
  const valued = blaming("basis.tables", () => policyOf(input, { ...basis, terms, tables }, cache));
  for (const { role } of valued.chain?.moves.flat() ?? []) {
    const general = role.slice(role.lastIndexOf("/") + 1);
    if (Object.hasOwn(request.tables, general) && !Object.hasOwn(request.tables, role) && role.includes("/"))
      throw badInput(
        "basis.tables",
        `This life reads the role "${role}", so a table in the role "${general}" would not be used.`,
      );
  }
  return valued;
}

/** The policy's covers end after `end` years, and its tables allow its state for `lasting` years. */
export function requireRunning(field: string, { year, fraction }: Moment, end: number, lasting: number): void {
  if ((year === end && fraction.isZero()) || year < Math.min(end, lasting)) return;
  throw badInput(
    field,
    year >= end
      ? `The policy ends after ${end} years.`
      : `The mortality table ends before this date, ${lasting} years after the policy's start.`,
  );
}

/**
 * A plan's reserve after a number of `years` or `on` a day, by the method that `request` names. The request may give
 * other interest or tables than the plan's, and a state other than `active`. `input` is the `input` of a result of
 * `planQuote`.
 *
 * @example
 * const rates = ["0.1", "0.5", "1"].map((q) => new Decimal(q));
 * const table = { id: "three ages", content: tableContent("MORTALITY", "RATE", cellsByAge(60, rates), "qx") };
 * const terms = planTermsSchema.parse({ interest: "0.25", minTerm: 1, covers: [{ key: "death", pays: "DEATH" }] });
 * const basis = { terms, loadings: null, tables: { mortality: table } };
 * const cache = new ColumnCache();
 * const { input } = planQuote({ age: 60, term: 2, amount: 1000 }, basis, cache);
 * const request = { years: new Decimal(1), method: "NET", tables: {} };
 * present(planReserve(input, request, basis, cache), 2); // 186.05
 */
export function planReserve(
  input: PlanInput,
  request: ReserveRequest,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): Decimal {
  const priced = policyOf(input, basis, cache);
  const valued = policyOnBasis(input, request, priced, cache);
  const moment = momentOf(request, input.startDate ?? "", priced);
  const spell = spellOf(request, moment, priced);
  requireRunning(request.on ? "on" : "years", moment, endOf(priced), yearsIn(valued, spell.state));
  if (priced.account)
    return spell.state === ACTIVE ? new AccountValues(priced, priced.account).reserve(moment, valued) : ZERO;
  return reservesOf(priced, cache, valued).at({ ...moment, ...spell, settled: false }, request.method);
}
