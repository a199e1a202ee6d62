import type { ColumnCache } from "../../actuarial/column-cache.js";
import { at } from "../../base/lists.js";
import { ACTIVE_THROUGHOUT, type Spell } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import { lapsingStates } from "../../policy/surrender.js";
import { monthsBetweenClosings } from "../../pricing/plan/dates.js";
import { BatchReader, Book, type BookPolicy, type BookRow } from "../book/book.js";
import { type BookBasis, Models } from "../book/book-basis.js";
import { type RemarkCode, type Remarks, remark } from "../book/remarks.js";
import { type Columns, namesOf } from "../book/rows.js";
import { SAVINGS_COLUMNS, savingsColumnsOf, withSavings } from "../book/savings-columns.js";
import type { Opening } from "../book/setup.js";
import { outlastsDeath } from "../book/state-columns.js";
import { isExit } from "../book/status.js";
import type { ValuedRows } from "../book/value-batch.js";
import { Variants } from "../book/variants.js";
import { Flows, netOf } from "../flows.js";
import { type Holding, scaled } from "../holding.js";
import { tablesOfSet, withOverrides } from "../overrides.js";
import { rolledTimeValues, timeValuesOf } from "../time-values.js";
import { type ChangeCause, type ChangeSums, noChange } from "./causes.js";
import { expectedAt } from "./expected.js";
import { expectedSavings } from "./expected-savings.js";

/**
 * The opening book's part in an analysis of change: what the earlier valuation expected by the closing date, and how the
 * closing book's exits and states differ from that.
 */

/** The columns that say what has become of a policy. */
export const FATE_COLUMNS = [
  "status",
  "exitDate",
  "state",
  "stateSince",
  "count",
  "amount",
  "monthsInForce",
  ...SAVINGS_COLUMNS,
] as const;

/** Whether the closing book has a row with the same id, and whether that row has the same product and start. */
export const MATCH = { ALIKE: 0, UNLIKE: 1, VANISHED: 2 } as const;

/** For each row of an opening batch, its cells in the closing book. A row that has vanished keeps its own. */
export interface Fates {
  columns: Columns;
  matches: ArrayLike<number>;
}

interface Bases {
  opening: BookBasis;
  rolled: BookBasis;
}

/** What has become of one row by the closing date. */
interface Fate extends BookRow {
  status: string;
  /** The closing row's. */
  count: number;
  hasVanished: boolean;
  /** The opening row with the closing row's account and bonus. Undefined where those say nothing of this policy. */
  withActualSavings: ((policy: BookPolicy) => Holding) | undefined;
}

/** The undiscounted flows of the opening book, and those that its expected survivors still have to come. */
interface Outgo {
  opening: Flows;
  remaining: Flows;
  unused: Flows;
}

const CAUSE_OF_STATUS: Partial<Record<string, ChangeCause>> = {
  DIED: "DEATHS",
  LAPSED: "LAPSES",
  SURRENDERED: "LAPSES",
};

/** One opening row on the closing date, valued on the rolled basis. Every value is that of the row's whole count. */
class RolledRow {
  readonly months: number;
  readonly spell: Spell;
  /** Where the policy still stands as it did. */
  readonly unchanged: number;
  /** With the account or the dividends that it was expected to have. Undefined where its account was to run out. */
  readonly #expected: Holding | undefined;

  constructor(
    private readonly policy: BookPolicy,
    private readonly fate: Fate,
    private readonly basis: BookBasis,
    opening: BookBasis,
    private readonly unused: Flows,
  ) {
    this.months = basis.monthsRun(policy.contract, fate.time);
    this.spell = basis.spellOf(policy.contract, policy.time);
    this.#expected = expectedSavings(policy, opening, this.months);
    this.unchanged = this.valueIn(this.spell);
  }

  /** What is still owed for a death, such as a claim that is paid at the year's end, has left the book with the policy. */
  valueIn(spell: Spell, chance = 1, flows = this.unused, holding = this.#expected): number {
    const [{ basis, months }, { contract }] = [this, this.policy];
    const model = basis.modelOf(contract);
    const isLive = model.inForce.states[spell.state];
    const hasOutlivedTable = isLive && months >= model.steps.months && 12 * contract.years > model.steps.months;
    if (!holding || hasOutlivedTable || !(isLive || outlastsDeath(contract.basis.terms))) return 0;
    return -netOf(basis.projector.project(model, scaled(holding, 1, chance), months, flows, spell));
  }

  /** On lives, every move is a death. */
  causeOf({ state }: Spell): ChangeCause {
    const { chain, states } = this.policy.contract.policy;
    return chain && state !== states.length - 1 ? "OTHER_EXPERIENCE" : "DEATHS";
  }

  /** A life that draws a claim must recover before it can lapse. The recovery is other experience, and only the rest a lapse. */
  #addLapses(sums: ChangeSums, share: number): void {
    const { unchanged, spell, policy } = this;
    const lapsesAsItStands = spell.state === ACTIVE || lapsingStates(policy.contract.policy)[spell.state];
    const value =
      share === 0 || lapsesAsItStands || !policy.contract.policy.chain ? unchanged : this.valueIn(ACTIVE_THROUGHOUT);
    sums.LAPSES -= share * value;
    sums.OTHER_EXPERIENCE -= share * (unchanged - value);
  }

  /** Takes the expected exits and moves out of the sums. Returns the value that the row was expected to have. */
  takeExpected(sums: ChangeSums, remaining: Flows): number {
    const { policy, basis, unchanged } = this;
    const model = basis.modelOf(policy.contract);
    if (this.months > model.steps.months) return 0;
    const { outcomes, lapsed } = expectedAt(
      model,
      this.spell,
      basis.monthsRun(policy.contract, policy.time),
      this.months,
    );
    this.#addLapses(sums, -lapsed);
    let expected = 0;
    for (const { spell, chance } of outcomes) {
      const value = this.valueIn(spell, chance, remaining);
      if (spell !== this.spell) sums[this.causeOf(spell)] -= value - chance * unchanged;
      expected += value;
    }
    return expected;
  }

  /**
   * Adds the actual exits and moves, and takes the survivors out of the step to which the closing book's rows add theirs.
   * Returns whether any policy has gone with no cause.
   */
  addActual(sums: ChangeSums): boolean {
    const { policy, fate, basis, unchanged } = this;
    // A maturity on the closing date would still be to come. Where the closing book has paid it, it was expected.
    const isGone = fate.hasLeft ? !CAUSE_OF_STATUS[fate.status] : fate.hasVanished;
    if (isGone && this.months === 12 * policy.contract.years) {
      sums.EXPECTED_CASH_FLOWS -= unchanged;
      return false;
    }
    // Many systems set the count of a row that has ended to 0.
    const share = fate.count < policy.count && (fate.count > 0 || !fate.hasLeft) ? fate.count / policy.count : 1;
    sums.DATA_CHANGES -= (1 - share) * unchanged;
    const cause = CAUSE_OF_STATUS[fate.status] ?? "OTHER_EXPERIENCE";
    if (fate.hasLeft && cause === "LAPSES") this.#addLapses(sums, share);
    else if (fate.hasLeft) sums[cause] -= share * unchanged;
    else {
      const spell = basis.spellOf(policy.contract, fate.time);
      // The same state from an earlier day is a correction, and from a day in between a new spell.
      const hasMoved =
        spell.state !== this.spell.state ||
        spell.entered > Math.max(this.spell.entered, basis.monthsRun(policy.contract, policy.time));
      const value = hasMoved ? this.valueIn(spell) : unchanged;
      sums[this.causeOf(spell)] += share * (value - unchanged);
      const actual = fate.withActualSavings
        ? this.valueIn(spell, 1, this.unused, fate.withActualSavings(policy))
        : value;
      sums.OTHER_EXPERIENCE += share * (actual - value);
      const madePaidUp = fate.status === "PAID_UP" && !policy.contract.paidUp && !fate.hasVanished;
      sums[madePaidUp ? "OTHER_EXPERIENCE" : "DATA_CHANGES"] -= share * actual;
    }
    return unchanged !== 0 && (share < 1 || (fate.hasVanished && !fate.hasLeft));
  }
}

export class OpeningValuer {
  readonly #book: Book;
  /** Reads the opening rows' fates on the closing date. */
  readonly #later: Book;
  readonly #months: number;
  readonly #variants: Variants<Bases>;

  constructor(opening: Opening, closingDate: string, cache: ColumnCache) {
    const { assumptions, products, date } = opening;
    this.#book = new Book(opening, tablesOfSet(assumptions), cache);
    this.#later = new Book({ products, date: closingDate, readsStatus: true, readsState: true }, [], cache);
    this.#months = monthsBetweenClosings(date, closingDate);
    const [models, times, rolled] = [
      new Models(cache),
      timeValuesOf(assumptions),
      rolledTimeValues(assumptions, this.#months),
    ];
    this.#variants = new Variants([assumptions], (matched) => {
      const own = withOverrides(assumptions, at(matched, 0));
      return { opening: models.basis(own, times), rolled: models.basis(own, rolled) };
    });
  }

  #fateReader(columns: Columns, fates: Fates): (row: number) => Fate {
    const monthsInForce = columns.monthsInForce?.map((cell) => cell && String(Number(cell) + this.#months)) ?? [];
    const reader = new BatchReader(this.#later, { ...columns, ...fates.columns, monthsInForce });
    return (row) => {
      const own = reader.rowAt(row);
      const hasSavings = savingsColumnsOf(own.product.terms).length > 0 && fates.matches[row] === MATCH.ALIKE;
      return {
        ...own,
        withActualSavings: hasSavings
          ? (policy) => withSavings({ ...policy }, fates.columns, row, policy.contract, own.time.months)
          : undefined,
        status: fates.columns.status?.[row] ?? "",
        count: Number(fates.columns.count?.[row] || 1),
        hasVanished: fates.matches[row] === MATCH.VANISHED,
      };
    };
  }

  /** What the two books' rows of one policy say that can hardly both be true. The policy has run `months` by the closing date. */
  #doubtsOf({ row, contract }: BookPolicy, months: number, columns: Columns, fates: Fates): RemarkCode[] {
    const [{ status, amount, monthsInForce }, match] = [fates.columns, fates.matches[row]];
    if (match === MATCH.VANISHED) return [];
    const isStale =
      !!monthsInForce?.[row] && !isExit(status?.[row] ?? "") && Math.abs(Number(monthsInForce[row]) - months) > 1;
    const { paidUp, policy } = contract;
    const stopsEarly =
      status?.[row] === "PAID_UP" && !paidUp && !policy.account && months <= 12 * (policy.premiumTerm - 1);
    return [
      ...(match === MATCH.UNLIKE || isStale ? (["IDS_REUSED"] as const) : []),
      ...(stopsEarly && Number(amount?.[row]) >= Number(columns.amount?.[row])
        ? (["PAID_UP_NOT_REDUCED"] as const)
        : []),
    ];
  }

  value(columns: Columns, fates: Fates, valued?: (rows: number) => void): ValuedRows {
    const [reader, fateOf] = [new BatchReader(this.#book, columns), this.#fateReader(columns, fates)];
    const [sums, sorted] = [noChange(), this.#variants.sorter(columns)];
    // The earlier valuation has made the other remarks on these rows.
    const remarks: Remarks = {};
    const flows: Outgo = { opening: new Flows(), remaining: new Flows(), unused: new Flows() };
    let expected = 0;
    const used = reader.eachLot((lot, policies) => {
      for (const [{ bases }, own] of sorted(lot, policies))
        for (const policy of own) {
          reader.current = policy.row;
          if (policy.time.months > 12 * lot.contract.years) continue;
          sums.OPENING -= netOf(bases.opening.project(policy, flows.opening));
          const row = new RolledRow(policy, fateOf(policy.row), bases.rolled, bases.opening, flows.unused);
          expected += row.takeExpected(sums, flows.remaining);
          if (row.addActual(sums)) remark(remarks, "ROWS_VANISHED", policy.row);
          for (const code of this.#doubtsOf(policy, row.months, columns, fates)) remark(remarks, code, policy.row);
        }
    }, valued);

    // The flows between the dates are all that was to come, less what the expected survivors still have to come. That
    // splits a step in which the closing date falls just as a valuation on that date does.
    const [before, after] = [flows.opening.outgo(), flows.remaining.outgo()];
    sums.EXPECTED_CASH_FLOWS += after - before;
    // The discount that the opening liability held, less the discount that the expected survivors still hold.
    sums.UNWINDING = before - sums.OPENING - (after - expected);
    return {
      sums: { scenarios: [], change: sums },
      remarks,
      products: namesOf(used),
      overrides: [],
      values: new Float64Array(),
    };
  }
}
