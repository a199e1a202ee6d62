import { at, range } from "../../base/lists.js";
import { type BonusTerms, inYear, type TerminalBonusTerms } from "./terms.js";
import type { Working } from "./working.js";

/** Reversionary and terminal bonuses, for an amount of 1. */

export interface BonusRules {
  bonus?: BonusTerms;
  terminalBonus?: TerminalBonusTerms;
}

export interface BonusScale<N> {
  /** At each anniversary, from the policy's start. */
  attached: N[];
  /** By policy year from 0: what a death in the year, and a maturity at its end, are paid beside the amount. */
  onDeath: N[];
  onMaturity: N[];
}

/** A policy with `start` of 1 and no `amount` shows how a bonus of 1 grows once it is attached. */
export function bonusScale<N>(
  { bonus, terminalBonus }: BonusRules,
  years: number,
  working: Working<N>,
  { amount, start } = { amount: 1, start: 0 },
): BonusScale<N> {
  const { constant, plus, times, input, line } = working;
  const scale: BonusScale<N> = { attached: [constant(start)], onDeath: [], onMaturity: [] };
  for (const year of range(0, years - 1)) {
    const adding = (name: string, rates: TerminalBonusTerms | undefined): ((attached: N) => N) => {
      const onAmount = rates?.onAmount
        ? input(`${name} on the amount`, year, inYear(rates.onAmount, year))
        : constant(0);
      const onBonus = rates?.onBonus ? input(`${name} on the bonus`, year, inYear(rates.onBonus, year)) : constant(0);
      return (attached) => plus(times(attached, plus(constant(1), onBonus)), times(onAmount, constant(amount)));
    };
    const opening = at(scale.attached, year);
    const closing = line("bonus attached, for an amount of 1", year, adding("bonus", bonus)(opening));
    const withTerminal = adding("terminal bonus", terminalBonus);
    scale.attached.push(closing);
    scale.onDeath.push(line("bonuses on death", year, withTerminal(bonus?.vests === "START" ? closing : opening)));
    scale.onMaturity.push(withTerminal(closing));
  }
  return scale;
}
