import { type Decimal, ONE, shown } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { byRates } from "../policy/chain-exits.js";
import { noExits } from "../policy/exits.js";
import type { Chain, Move, Policy } from "../policy/policy.js";
import type { Exits } from "../policy/recursion.js";
import { FORMULAS, Formula, LiveSheet, NOTHING, RATE_FORMAT, UNIT } from "./formula.js";

/** The yearly rates of a policy's moves as inputs, and the chances of one step as formulas on them. */
export class MovesSheets {
  readonly rates = new LiveSheet(
    "Rates",
    ["role", "from", "to", "first read at age", "and after months in the state", "yearly rate (input)"],
    [20, 14, 14, 18, 28, 20],
  );
  readonly chances: LiveSheet;
  readonly exits: (step: number, state: number, duration: number) => Exits<Formula>;
  /** A rate that holds at several ages or durations has one cell. */
  readonly #cells = new Map<Move, Map<Decimal, Formula>>();

  constructor(
    private readonly policy: Policy,
    private readonly chain: Chain,
  ) {
    const total = chain.dependent ? "total of the rates" : "total force";
    const header = ["from", total, "chance of staying for a step", ...policy.states.map((key) => `to ${key}`)];
    this.chances = new LiveSheet("Moves", header, [14, 18, 26, 16]);
    const moves = chain.moves.map((own) => own.map((move) => ({ ...move, rate: this.#noting(move) })));
    this.exits = byRates({ ...chain, moves }, (state, rates) => this.#exitsAt(state, rates));
  }

  /** The move's rates, each of which gets its cell when it is first read. */
  #noting(move: Move): Move["rate"] {
    const { rates: sheet, policy } = this;
    const cells = new Map<Decimal, Formula>();
    this.#cells.set(move, cells);
    return (month, entered) => {
      const [rate, row] = [move.rate(month, entered), sheet.rows.length];
      if (cells.has(rate)) return rate;
      for (const [column, text] of [move.role, at(policy.states, move.from), at(policy.states, move.to)].entries())
        sheet.label(row, column, text);
      sheet.put(row, 3, at(policy.lives, 0).age + Math.floor(month / 12), "0");
      if (move.selectMonths > 0) sheet.put(row, 4, month - entered, "0");
      cells.set(rate, sheet.put(row, 5, shown(rate), RATE_FORMAT));
      return rate;
    };
  }

  #exitsAt(state: number, rates: readonly Decimal[]): Exits<Formula> {
    if (rates.length === 0) return noExits(FORMULAS);
    const { chances: sheet, chain } = this;
    const [row, moves] = [sheet.rows.length, at(chain.moves, state)];
    sheet.label(row, 0, at(this.policy.states, state));
    const inputs = rates.map((rate, index) => this.#cells.get(at(moves, index))?.get(rate) ?? NOTHING);
    // A rate of 1 has no finite force, and moves everyone at once.
    const isCertain = !chain.dependent && rates.some((rate) => rate.eq(ONE));
    const weights = inputs.map((input, index) => {
      if (isCertain) return at(rates, index).eq(ONE) ? input : NOTHING;
      return chain.dependent ? input : NOTHING.minus(UNIT.minus(input).ln());
    });
    const total = sheet.put(row, 1, Formula.sum(weights), RATE_FORMAT);
    const share = UNIT.div(chain.stepsPerYear);
    const staying = chain.dependent
      ? UNIT.minus(total).max(NOTHING).pow(share)
      : NOTHING.minus(total).times(share).exp();
    const stay = sheet.put(row, 2, isCertain ? 0 : staying, RATE_FORMAT);
    return {
      stay,
      moves: weights.map((weight, index) => {
        const { to } = at(moves, index);
        return { to, chance: sheet.put(row, 3 + to, UNIT.minus(stay).times(weight).shareOf(total), RATE_FORMAT) };
      }),
    };
  }
}
