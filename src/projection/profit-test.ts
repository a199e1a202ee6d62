import type { ColumnCache } from "../actuarial/column-cache.js";
import { requireInterest } from "../actuarial/interest.js";
import { MAX_AMOUNT, requireAmount, requireBetween, requireUnused } from "../base/checks.js";
import { Decimal, ONE } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { badInput, notPriceable } from "../base/refusal.js";
import { ACTIVE_THROUGHOUT } from "../policy/standing.js";
import type { Basis } from "../pricing/basis.js";
import type { PlanInput } from "../pricing/plan/input.js";
import { policyOnBasis, type ReserveBasis } from "../pricing/plan/reserve.js";
import type { PlanTerms } from "../pricing/plan/terms.js";
import type { Assumptions } from "./assumptions.js";
import { Contract } from "./contract.js";
import { Flows } from "./flows.js";
import type { Holding } from "./holding.js";
import { type Model, modelOf } from "./model.js";
import { usesOf } from "./override-use.js";
import { answersOf, overrideMatcher, withOverrides } from "./overrides.js";
import { Position } from "./position.js";
import { chancesOf, Projector } from "./projector.js";
import { reservesHeld } from "./reserves-held.js";
import { bisect, polynomialRoots } from "./roots.js";
import { AccountReserves } from "./savings/account-reserves.js";
import { additionsValueOn } from "./savings/dividends.js";
import { accountProfits, reservesBeyondAccount } from "./savings/profits.js";
import type { TableLimit } from "./table-limits.js";
import { TimeValues, timeValuesOf } from "./time-values.js";
import { ratesByValuer } from "./values/rates-by-valuer.js";

/** One new policy, year by year. Each premium and each benefit earns interest from its own date to the year's end. */

export interface ProfitTestRequest {
  /** Completed. */
  input: PlanInput;
  /** What overrides know the product by. */
  product?: { key: string; version: number };
  instalment?: Decimal;
  reserves?: ReserveBasis;
  zeroise?: boolean;
  riskDiscountRate: Decimal;
  targetMargin?: Decimal;
}

/** Each list runs from time 0 to the end of the last year. */
export interface ProfitTest {
  instalment: number;
  /** For a policy in force. */
  reserves: number[];
  vector: number[];
  signature: number[];
  partialNpv: number[];
  npv: number;
  premiumValue: number;
  margin: number;
  irr: number[];
  paybackYear: number | null;
  instalmentForTarget: number | null;
  tableLimits: TableLimit[];
  /** The uses of the set's overrides. */
  overrides: string[];
}

const [LOWEST_IRR, HIGHEST_IRR] = [-0.5, 10];
const NOISE_OF_A_YEAR = 1e-13;

/** For each policy sold. */
interface Year {
  inForce: number;
  /** The year's cash flows but those at issue, with interest to its end. */
  cash: number;
  /** 1 + i */
  growth: number;
}

class Tester {
  readonly #model: Model;
  readonly #projector: Projector;
  readonly #atRisk: Projector;
  /** For an instalment before tax: each year's cash flows, and the premiums' value at the risk discount rate. */
  readonly #flowsAt: (instalment: number) => { years: Year[]; premiumValue: number };
  /** For an instalment before tax: the reserves at each year's start, for each policy sold. */
  readonly #heldAt: ((instalment: number) => number[]) | undefined;

  constructor(
    contract: Contract,
    given: Assumptions,
    private readonly request: ProfitTestRequest,
    cache: ColumnCache,
  ) {
    const assumptions: Assumptions = { ...given, step: "YEARLY", claimsAt: "AS_PRICED" };
    this.#model = modelOf(contract, assumptions, cache);
    const amounts = contract.policy.parts.map(({ amount }) => amount.toNumber());
    this.#projector = new Projector(assumptions);
    const atRisk = { ...assumptions, interest: request.riskDiscountRate };
    const { discount, inflation } = timeValuesOf(atRisk);
    this.#atRisk = new Projector(atRisk, new TimeValues(discount, inflation, this.#projector.times.returns));
    const policyPaying = (instalments: number): Holding => ({ count: 1, scale: 1, instalments, amounts });
    if (contract.isProportional) {
      const outgo = this.#project(policyPaying(0));
      const income = this.#project({ count: 0, scale: 0, instalments: 1, amounts: amounts.map(() => 0) });
      this.#flowsAt = (instalment) => ({
        years: outgo.years.map((year, index) => ({
          ...year,
          cash: year.cash + instalment * at(income.years, index).cash,
        })),
        premiumValue: instalment * income.premiumValue,
      });
    } else this.#flowsAt = (instalment) => this.#project(policyPaying(instalment));
    const [{ input, policy }, course] = [contract, this.#projector.accountCourse(this.#model, 0)];
    if (request.reserves && policy.account && course) {
      // The account itself is always held.
      const reserves = new AccountReserves(
        contract,
        policy.account,
        policyOnBasis(input, request.reserves, policy, cache),
      );
      this.#heldAt = (instalment) => reservesBeyondAccount(course, policyPaying(instalment), reserves);
    } else if (request.reserves) {
      const held = this.#reserves(policyPaying(0), request.reserves, cache);
      this.#heldAt = () => held;
    }
  }

  /** For each policy sold. What dividends have left with a policy is held beside its reserve. */
  #reserves(holding: Holding, basis: ReserveBasis, cache: ColumnCache): number[] {
    const [model, reserves] = [this.#model, reservesHeld(this.#model, basis, cache)];
    const run = model.contract.dividends?.run(holding, 0);
    if (!run) return reserves;
    const chances = chancesOf(new Position(model, 0, ACTIVE_THROUGHOUT));
    const { input, policy, valuers } = model.contract;
    const valued = policyOnBasis(input, basis, policy, cache);
    const additions = additionsValueOn(valued, ratesByValuer(policy, valued), valuers);
    return reserves.map((own, year) => own + chances.atStart(model.inForce, year) * run.heldAt(year, additions));
  }

  #project(holding: Holding): { years: Year[]; premiumValue: number } {
    const projector = this.#projector;
    const netValues = new Float64Array(this.#model.steps.count);
    const flows = new Flows(netValues);
    projector.project({ ...this.#model, acquisition: 0, initialCommission: 0 }, holding, 0, flows);
    const v = (year: number): number => projector.times.discount.at(12 * year);
    const course = projector.accountCourse(this.#model, 0);
    const ofAccount = course ? accountProfits(course, holding) : [];
    const years = range(0, netValues.length - 1).map((year) => ({
      inForce: flows.at(year).inForce,
      growth: v(year) / v(year + 1),
      cash: (netValues[year] as number) / v(year + 1) + (ofAccount[year] ?? 0),
    }));
    return { years, premiumValue: this.#atRisk.project(this.#model, holding, 0, new Flows()).premiums };
  }

  test(instalment: number): Omit<ProfitTest, "irr" | "instalmentForTarget" | "overrides"> {
    const untaxed = this.#model.contract.prices.beforeTax(instalment);
    const { years, premiumValue } = this.#flowsAt(untaxed);
    const held = [...(this.#heldAt?.(untaxed) ?? years.map(() => 0)), 0];
    if (this.request.zeroise)
      for (const [year, { cash, growth }] of [...years.entries()].reverse())
        held[year] = Math.max(0, (at(held, year + 1) - cash) / growth);

    const profits = years.map(({ cash, growth }, year) => {
      const profit = cash + at(held, year) * growth - at(held, year + 1);
      return Math.abs(profit) < NOISE_OF_A_YEAR * (Math.abs(cash) + Math.abs(at(held, year + 1))) ? 0 : profit;
    });
    const signature = [0 - this.#model.acquisition - this.#model.initialCommission * untaxed - at(held, 0), ...profits];
    const perPolicy = (amount: number, year: number): number =>
      years[year]?.inForce ? amount / at(years, year).inForce : 0;
    const v = ONE.div(ONE.plus(this.request.riskDiscountRate)).toNumber();
    const partialNpv: number[] = [];
    let [npv, discount] = [0, 1];
    for (const profit of signature) {
      npv += discount * profit;
      discount *= v;
      partialNpv.push(npv);
    }
    // With nothing spent at issue, a sum of 0 has not paid anything back.
    const payback = partialNpv.findIndex((sum, year) => sum > 0 || (sum === 0 && year > 0));
    return {
      instalment,
      reserves: held.map(perPolicy),
      vector: signature.map((profit, year) => perPolicy(profit, Math.max(0, year - 1))),
      signature,
      partialNpv,
      npv,
      premiumValue,
      margin: npv / premiumValue,
      paybackYear: payback === -1 ? null : payback,
      tableLimits: this.#model.tableLimits,
    };
  }

  /** Null where no instalment reaches it, as commission takes too much. */
  instalmentFor(margin: number, guess: number): number | null {
    const excess = (instalment: number): number => {
      const { npv, premiumValue } = this.test(instalment);
      return npv - margin * premiumValue;
    };
    let high = guess;
    while (excess(high) <= 0) {
      high *= 4;
      if (high > MAX_AMOUNT.toNumber()) return null;
    }
    return excess(0) < 0 ? bisect(excess, 0, high) : null;
  }
}

/** A new policy has the columns that a book's row would have from its product and its answers. */
function overridesOf(contract: Contract, { product }: ProfitTestRequest, assumptions: Assumptions): number[] {
  const { currency } = contract.basis.terms;
  const own = { product: product?.key, productversion: product?.version, currency, status: "IN_FORCE" };
  const cells = new Map<string, unknown>([...Object.entries(own), ...answersOf(contract)]);
  return overrideMatcher(assumptions)((column) => String(cells.get(column) ?? ""));
}

export function profitTest(
  request: ProfitTestRequest,
  basis: Basis<PlanTerms>,
  assumptions: Assumptions,
  cache: ColumnCache,
): ProfitTest {
  requireInterest("riskDiscountRate", request.riskDiscountRate);
  if (request.zeroise) requireUnused("reserves", request.reserves, "A test with zeroised reserves");
  if (request.targetMargin) requireBetween("targetMargin", request.targetMargin, -1, 1);
  if (basis.terms.account)
    requireUnused("targetMargin", request.targetMargin, "A plan with an account, whose premium the customer chooses,");
  const contract = new Contract(request.input, basis, cache);
  if (request.zeroise && contract.policy.chain && contract.policy.administration.states.filter(Boolean).length > 1)
    throw badInput(
      "zeroise",
      "Zeroised reserves are one figure a year, so the premiums of active lives would offset the reserves of claims. For a plan with several living states, give reserves.",
    );
  const instalment =
    request.instalment ?? new Decimal(contract.prices.instalment(contract.policy.parts.map(({ amount }) => amount)));
  requireAmount("instalment", instalment);

  const matched = overridesOf(contract, request, assumptions);
  const tester = new Tester(contract, withOverrides(assumptions, matched), request, cache);
  const test = tester.test(instalment.toNumber());
  if (test.premiumValue === 0 && contract.policy.account)
    throw notPriceable(
      "premium",
      "The first premium cannot pay the account's first charges, so the policy never starts.",
    );
  return {
    ...test,
    overrides: usesOf(assumptions, matched, basis),
    irr: polynomialRoots(test.signature, 1 / (1 + HIGHEST_IRR), 1 / (1 + LOWEST_IRR))
      .map((v) => 1 / v - 1)
      .reverse(),
    instalmentForTarget: request.targetMargin
      ? tester.instalmentFor(request.targetMargin.toNumber(), test.instalment)
      : null,
  };
}
