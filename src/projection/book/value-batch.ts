import type { ColumnCache } from "../../actuarial/column-cache.js";
import { at } from "../../base/lists.js";
import { noCapital, SHOCK_NAMES, SHOCKS } from "../capital.js";
import { noChange } from "../change/causes.js";
import { ClosingBasis, type ClosingTimes, closingTimesOf, type EarlierRows } from "../change/closing.js";
import { type Amounts, addAmounts, FLOW_NAMES, Flows, netOf, noAmounts } from "../flows.js";
import { usesOf } from "../override-use.js";
import { tablesOfSet, withOverrides } from "../overrides.js";
import { Returns } from "../returns.js";
import { Guarantees } from "../savings/guarantees.js";
import { type TimeValues, timeValuesOf } from "../time-values.js";
import { BatchReader, Book, type Lot } from "./book.js";
import { type BookBasis, Models } from "./book-basis.js";
import { addCapital } from "./capital-sums.js";
import { type Group, groupsOf, ownValues, shareOfAmount } from "./groups.js";
import { projectedGroups } from "./projected-groups.js";
import { type Remarks, remark } from "./remarks.js";
import { ContractReserves } from "./reserves.js";
import { type Columns, namesOf, rowsIn } from "./rows.js";
import type { Setup } from "./setup.js";
import { type BatchSums, type RowLayout, rowLayout } from "./sums.js";
import { surrenderValueOf } from "./surrenders.js";
import { type Matched, type Variant, Variants } from "./variants.js";

/** Values a book a batch at a time. A batch's result depends on its rows and the set-up alone, to the last bit. */

export interface ValuedRows {
  sums: BatchSums;
  remarks: Remarks;
  /** The product versions that the rows are on, by `productName`. */
  products: string[];
  /** For each scenario, the uses of its overrides. */
  overrides: string[][];
  /** For each row, the values that `rowLayout` places. */
  values: Float64Array;
}

/** What the rows that match the same overrides are projected on. */
interface Bases {
  scenarios: BookBasis[];
  shocked: BookBasis[];
  change: ClosingBasis | undefined;
}

/** The sums and the rows' values of one batch, as they grow. */
class Tally {
  readonly sums: Required<Pick<BatchSums, "surrenderValue" | "reserves">> & Omit<BatchSums, "scenarios">;
  readonly layout: RowLayout;
  readonly values: Float64Array;
  readonly runs: { flows: Flows; presentValues: Amounts; uses: Set<string> }[];
  readonly unusedFlows: Flows | undefined;

  constructor({ scenarios, reserves = [], lifeCapital, opening }: Setup, rows: number) {
    this.sums = {
      capital: lifeCapital ? noCapital() : undefined,
      surrenderValue: 0,
      reserves: reserves.map(() => 0),
      change: opening && noChange(),
    };
    this.layout = rowLayout(scenarios.length, reserves.length);
    this.values = new Float64Array(rows * this.layout.width);
    this.runs = scenarios.map(() => ({ flows: new Flows(), presentValues: noAmounts(), uses: new Set() }));
    this.unusedFlows = lifeCapital || opening ? new Flows() : undefined;
  }

  put(row: number, place: number, value: number): void {
    this.values[row * this.layout.width + place] = value;
  }

  putPresentValues(group: Group, scenario: number, whole: Amounts): void {
    addAmounts(at(this.runs, scenario).presentValues, whole);
    for (const member of group.members) {
      const own = ownValues(member, group, whole);
      if (scenario > 0) this.put(member.row, FLOW_NAMES.length + scenario - 1, netOf(own));
      else {
        this.put(member.row, 0, own.premiums);
        this.put(member.row, 1, own.benefits);
        this.put(member.row, 2, own.expenses);
        this.put(member.row, 3, own.commissions);
        this.put(member.row, this.layout.excessReturns, own.excessReturns);
      }
    }
  }

  /** Shares a figure among a group's rows by their amounts. */
  putShares(group: Group, place: number, whole: number): number {
    if (whole !== 0)
      for (const member of group.members) this.put(member.row, place, whole * shareOfAmount(member, group));
    return whole;
  }
}

export class BookValuer {
  readonly #book: Book;
  readonly #models: Models;
  readonly #times: { scenarios: TimeValues[]; shocks: TimeValues[]; change: ClosingTimes | undefined };
  readonly #variants: Variants<Bases>;

  constructor(
    private readonly setup: Setup,
    cache: ColumnCache,
  ) {
    const { scenarios, lifeCapital, reserves = [], opening } = setup;
    const sets = opening ? [...scenarios, opening.assumptions] : scenarios;
    const tables = [...sets.flatMap(tablesOfSet), ...reserves.flatMap((basis) => Object.values(basis.tables))];
    this.#book = new Book(setup, tables, cache);
    this.#models = new Models(cache);
    const times = scenarios.map(timeValuesOf);
    this.#times = {
      scenarios: times,
      shocks: lifeCapital ? SHOCK_NAMES.map((name) => timeValuesOf({ ...at(scenarios, 0), shock: SHOCKS[name] })) : [],
      change: opening && closingTimesOf(opening, setup.date, at(times, 0)),
    };
    this.#variants = new Variants(sets, (matched) => this.#basesOf(matched));
  }

  #basesOf(matched: Matched): Bases {
    const [{ scenarios, opening }, models, times] = [this.setup, this.#models, this.#times];
    const sets = scenarios.map((set, index) => withOverrides(set, at(matched, index)));
    const earlier = opening && { ...opening, assumptions: withOverrides(opening.assumptions, at(matched, -1)) };
    return {
      scenarios: sets.map((set, index) => models.basis(set, at(times.scenarios, index))),
      shocked: times.shocks.map((own, index) =>
        models.basis({ ...at(sets, 0), shock: SHOCKS[at(SHOCK_NAMES, index)] }, own),
      ),
      change:
        earlier && times.change && new ClosingBasis(earlier, at(sets, 0), this.setup.exchange, times.change, models),
    };
  }

  #valueGroup(
    group: Group,
    values: readonly Amounts[],
    bases: Bases,
    reserves: readonly ContractReserves[],
    tally: Tally,
    remarks: Remarks,
  ): Amounts {
    const [{ sums, layout }, { contract, time }] = [tally, group];
    for (const [index, whole] of values.entries()) tally.putPresentValues(group, index, whole);
    if (time.months <= 12 * contract.years) {
      const limits = bases.scenarios.flatMap((basis) => basis.modelOf(contract).tableLimits);
      for (const limit of limits.length > 1 ? new Set(limits) : limits)
        for (const { row } of group.members) remark(remarks, limit, row);
    }

    const surrenderValue = tally.putShares(group, layout.surrenderValue, surrenderValueOf(group));
    sums.surrenderValue += surrenderValue;
    for (const [index, own] of reserves.entries())
      sums.reserves[index] =
        at(sums.reserves, index) + tally.putShares(group, layout.firstReserve + index, own.of(group, surrenderValue));
    if (sums.capital && tally.unusedFlows)
      addCapital(sums.capital, group, { values: at(values, 0), surrenderValue }, bases.shocked, tally.unusedFlows);
    return at(values, 0);
  }

  #noteUses({ matched }: Variant<Bases>, { product }: Lot, tally: Tally): void {
    for (const [index, set] of this.setup.scenarios.entries())
      if (set.overrides)
        for (const use of usesOf(set, at(matched, index), product)) at(tally.runs, index).uses.add(use);
  }

  /** In an analysis of change, `earlier` says what each row was in the opening book. `valued` is told of the rows that are done. */
  value(columns: Columns, earlier?: EarlierRows, valued?: (rows: number) => void): ValuedRows {
    const reader = new BatchReader(this.#book, columns);
    const tally = new Tally(this.setup, rowsIn(columns));
    const [{ sums, layout, unusedFlows }, sorted] = [tally, this.#variants.sorter(columns)];
    const [{ simulation }, flows] = [this.setup, tally.runs.map((run) => run.flows)];
    const guarantees = simulation && new Guarantees(simulation, Returns.implied(at(this.#times.scenarios, 0).discount));
    const used = reader.eachLot((lot, policies) => {
      const reserves = (this.setup.reserves ?? []).map((basis) => new ContractReserves(lot.contract, basis));
      for (const { row, instalment } of policies) tally.put(row, layout.instalment, instalment);
      for (const [variant, own] of sorted(lot, policies)) {
        this.#noteUses(variant, lot, tally);
        for (const [group, projected] of projectedGroups(
          groupsOf(lot.contract, own),
          variant.bases.scenarios,
          flows,
          reader,
        )) {
          const values = this.#valueGroup(group, projected, variant.bases, reserves, tally, reader.remarks);
          guarantees?.add(at(variant.bases.scenarios, 0).accountCourse(group), group);
          if (sums.change && earlier && unusedFlows)
            variant.bases.change?.add(sums.change, group, values, earlier, unusedFlows, reader.remarks);
        }
      }
    }, valued);
    for (const [row, { version }] of used.entries()) tally.put(row, layout.version, version);

    const scenarios = tally.runs.map(({ flows, presentValues }) => ({
      presentValues: { ...presentValues, ...flows.benefitValues },
      cashFlows: flows.steps(),
    }));
    return {
      sums: { ...sums, scenarios, paths: guarantees?.totals() },
      remarks: reader.remarks,
      products: namesOf(used),
      overrides: tally.runs.map(({ uses }) => [...uses]),
      values: tally.values,
    };
  }
}
