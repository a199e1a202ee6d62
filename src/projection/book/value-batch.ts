import { LRUCache } from "lru-cache";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import { at, range } from "../../base/lists.js";
import { isUnpriced } from "../../base/refusal.js";
import type { Spell } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import { lapsingStates } from "../../policy/surrender.js";
import type { Assumptions } from "../assumptions.js";
import { monthsInStep } from "../assumptions.js";
import type { CapitalSums, ShockName } from "../capital.js";
import { CAPITAL_SUMS, MASS_LAPSE, noCapital, SHOCK_NAMES, SHOCKS, UNSELECTED } from "../capital.js";
import { cannotProject, forTheLog } from "../faults.js";
import type { Amounts, StepFlows } from "../flows.js";
import { addAmounts, FLOW_NAMES, Flows, netOf, noAmounts } from "../flows.js";
import type { Holding } from "../holding.js";
import type { Model } from "../model.js";
import { modelOf } from "../model.js";
import { Projector } from "../projector.js";
import type { TableLimit } from "../table-limits.js";
import { BatchReader, Book, type ColumnsRead } from "./book.js";
import type { Group } from "./groups.js";
import { Policies } from "./groups.js";
import { type Remarks, remark } from "./remarks.js";
import type { BookProduct, Columns, Products } from "./rows.js";
import { productName, rowsIn } from "./rows.js";
/** Values a book a batch at a time. A batch's result depends on its rows and the set-up alone, to the last bit. */

export interface Setup extends ColumnsRead {
  date: string;
  products: Products;
  /** The base first. */
  scenarios: Assumptions[];
  lifeCapital: boolean;
}

export interface ScenarioSums {
  presentValues: Amounts;
  cashFlows: StepFlows[];
}

export interface BatchSums {
  scenarios: ScenarioSums[];
  capital?: CapitalSums;
}

export interface ValuedRows {
  sums: BatchSums;
  remarks: Remarks;
  /** The product versions that the rows are on, by `productName`. */
  products: string[];
  /** For each row: the base's four present values, each other scenario's net, the product's version, and the instalment. */
  values: Float64Array;
}

/** The place of the product's version among a row's values. The engine graunt/1 stored only the values before it. */
export const versionPlace = (scenarios: number): number => FLOW_NAMES.length + scenarios - 1;

/** Days count as they do in the policy's reserve. Only a policy on lives in monthly steps counts them within calendar months. */
const monthsApart = ({ contract }: Group, assumptions: Assumptions): number =>
  Math.min(contract.policy.chain ? 12 : monthsInStep(assumptions), contract.monthsBetweenDueDates);

const monthsRun = (group: Group, assumptions: Assumptions): number =>
  group.time.countedOver(monthsApart(group, assumptions));

const spellOf = (group: Group, assumptions: Assumptions): Spell =>
  group.time.spellAmong(group.contract.policy.states, monthsApart(group, assumptions));

/** The assumptions' tables may tell durations apart where the product's own do not. */
function requireStateSince({ time }: Group, { moves }: Model, { state }: Spell): void {
  if (state === ACTIVE || time.stateCells?.since || !("longest" in moves) || moves.longest[state] === 0) return;
  throw cannotProject(
    "stateSince",
    "The rates depend on the time in the policy's state, so the row needs a stateSince.",
  );
}

const STEPS_KEPT = 400_000;

const shareOf = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);

function ownValues({ count, instalments, amounts }: Holding, group: Holding, values: Amounts): Amounts {
  const paid = shareOf(instalments, group.instalments);
  return {
    premiums: values.premiums * paid,
    benefits: values.benefits * shareOf(amounts[0] as number, group.amounts[0] as number),
    expenses: values.expenses * shareOf(count, group.count),
    commissions: values.commissions * paid,
  };
}

export class BookValuer {
  readonly #book: Book;
  readonly #scenarios: Projector[];
  readonly #shocks: [ShockName, Projector][];
  readonly #models = new LRUCache<string, Model>({
    maxSize: STEPS_KEPT,
    sizeCalculation: ({ steps }) => steps.count + 50,
  });

  constructor(
    { date, products, scenarios, lifeCapital, ...reads }: Setup,
    private readonly cache: ColumnCache,
  ) {
    this.#book = new Book(
      products,
      date,
      reads,
      scenarios.flatMap(({ tables }) => Object.values(tables)),
      cache,
    );
    this.#scenarios = scenarios.map((assumptions) => new Projector(assumptions));
    this.#shocks = lifeCapital
      ? SHOCK_NAMES.map((name) => [name, new Projector({ ...at(scenarios, 0), shock: SHOCKS[name] })])
      : [];
  }

  /** Makes the function that projects groups, which come contract by contract. It adds to `limits` those that it meets. */
  #projection(
    projector: Projector,
    name: string | number,
    flows: Flows,
    limits?: Set<TableLimit>,
  ): (group: Group) => Amounts {
    let model: Model | undefined;
    return (group) => {
      const { contract } = group;
      const months = monthsRun(group, projector.assumptions);
      if (months > 12 * contract.years) return noAmounts();
      if (model?.contract.key !== contract.key) {
        const key = `${name} ${contract.key}`;
        model = this.#models.get(key) ?? modelOf(contract, projector.assumptions, this.cache);
        this.#models.set(key, model);
      }
      for (const limit of model.tableLimits) limits?.add(limit);
      const spell = spellOf(group, projector.assumptions);
      requireStateSince(group, model, spell);
      return projector.project(model, group, months, flows, spell);
    };
  }

  /** Makes the function that adds a group to the capital's sums. */
  #capitalOf(policies: Policies, sums: CapitalSums): (group: Group, base: Amounts) => void {
    const unused = new Flows();
    const shocks = this.#shocks.map(([name, projector]) => ({
      name,
      project: this.#projection(projector, name, unused),
    }));
    return (group, base) => {
      const { contract, rows } = group;
      const months = monthsRun(group, at(this.#scenarios, 0).assumptions);
      if (months <= 0 || months > 12 * contract.years) return;
      const own = rows.map((row) => policies.holding(row, contract));
      const estimates = own.map((policy) => -netOf(ownValues(policy, group, base)));
      const surrenderValue = contract.cashValues.at(months);
      const { state } = spellOf(group, at(this.#scenarios, 0).assumptions);
      const isPaying = !contract.paidUp && months < 12 * contract.policy.premiumTerm;
      const lapsing = state === ACTIVE || (isPaying && lapsingStates(contract.policy)[state]) ? MASS_LAPSE : 0;
      for (const [index, policy] of own.entries()) {
        sums.bestEstimate += at(estimates, index);
        const paidOut = surrenderValue?.(policy, contract.prices.byYear(policy)) ?? 0;
        sums.lapseMass += lapsing * Math.max(0, paidOut - at(estimates, index));
      }
      for (const { name, project } of shocks) {
        const shocked = project(group);
        for (const [index, policy] of own.entries()) {
          const rise = -netOf(ownValues(policy, group, shocked)) - at(estimates, index);
          sums[name] += UNSELECTED.includes(name) ? rise : Math.max(0, rise);
        }
      }
    };
  }

  value(columns: Columns): ValuedRows {
    let current = 0;
    try {
      const reader = new BatchReader(this.#book, columns);
      const policies = new Policies(rowsIn(columns));
      const width = versionPlace(this.#scenarios.length) + 2;
      const values = new Float64Array(policies.size * width);
      const used = new Set<BookProduct>();
      for (; current < policies.size; current++) {
        const row = reader.rowAt(current);
        const policy = row.hasLeft ? undefined : reader.policyAt(current, row);
        if (policy) policies.put(current, policy);
        used.add(row.product);
        values[(current + 1) * width - 2] = row.product.version;
        values[(current + 1) * width - 1] = policy?.instalment ?? 0;
      }

      const capital = this.#shocks.length > 0 ? noCapital() : undefined;
      const addCapital = capital && this.#capitalOf(policies, capital);
      const limits = new Set<TableLimit>();
      const runs = this.#scenarios.map((projector, index) => {
        const flows = new Flows();
        return { index, flows, presentValues: noAmounts(), project: this.#projection(projector, index, flows, limits) };
      });
      for (const group of policies.groups()) {
        current = at(group.rows, 0);
        for (const { index, presentValues, project } of runs) {
          const whole = project(group);
          addAmounts(presentValues, whole);
          for (const row of group.rows)
            keep(ownValues(policies.holding(row, group.contract), group, whole), index, values, row * width);
          if (index === 0) addCapital?.(group, whole);
        }
        if (limits.size === 0) continue;
        for (const limit of limits) for (const row of group.rows) remark(reader.remarks, limit, row);
        limits.clear();
      }
      const scenarios = runs.map(({ flows, presentValues }) => ({
        presentValues,
        cashFlows: range(0, flows.length - 1).map((step) => flows.at(step)),
      }));
      const products = [...used].map(({ key, version }) => productName(key, version));
      return { sums: { scenarios, capital }, remarks: reader.remarks, products, values };
    } catch (error) {
      throw isUnpriced(error) ? forTheLog(error, current) : error;
    }
  }
}

function keep(own: Amounts, scenario: number, values: Float64Array, start: number): void {
  if (scenario > 0) {
    values[start + FLOW_NAMES.length + scenario - 1] = netOf(own);
    return;
  }
  values[start] = own.premiums;
  values[start + 1] = own.benefits;
  values[start + 2] = own.expenses;
  values[start + 3] = own.commissions;
}

/** Batches are added in their order, so the total does not depend on who valued which. */
export function addSums(total: BatchSums, { scenarios, capital }: BatchSums): BatchSums {
  for (const [index, { presentValues, cashFlows }] of scenarios.entries()) {
    const own = at(total.scenarios, index);
    addAmounts(own.presentValues, presentValues);
    for (const [step, flows] of cashFlows.entries()) {
      const sum = own.cashFlows[step] ?? { inForce: 0, ...noAmounts() };
      own.cashFlows[step] = { ...addAmounts(sum, flows), inForce: sum.inForce + flows.inForce };
    }
  }
  if (total.capital && capital) for (const name of CAPITAL_SUMS) total.capital[name] += capital[name];
  return total;
}
