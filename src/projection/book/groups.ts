import type { Contract } from "../contract.js";
import type { Amounts } from "../flows.js";
import type { Holding } from "../holding.js";
import type { BookPolicy } from "./book.js";
import type { TimeInForce } from "./time-in-force.js";

/** Rows of one contract, duration and currency. Their flows differ only in scale, so they are projected together. */
export interface Group extends Holding {
  contract: Contract;
  time: TimeInForce;
  currency: string | undefined;
  amounts: number[];
  members: BookPolicy[];
}

/** `policies` are of one contract. */
export function groupsOf(contract: Contract, policies: readonly BookPolicy[]): Group[] {
  // Riders stand in any proportion to the amount.
  const joins = policies.length > 1 && contract.isProportional && contract.policy.parts.length === 1;
  const [groups, byTime]: [Group[], Map<TimeInForce, Group> | undefined] = [[], joins ? new Map() : undefined];
  for (const policy of policies) {
    const { time, currency, count, scale, instalments, amounts, savings } = policy;
    const group = byTime?.get(time);
    if (group && group.currency === currency) {
      group.members.push(policy);
      group.count += count;
      group.scale += scale;
      group.instalments += instalments;
      group.amounts[0] = (group.amounts[0] as number) + (amounts[0] as number);
    } else {
      const own = {
        contract,
        time,
        currency,
        count,
        scale,
        instalments,
        amounts: amounts.slice(),
        savings,
        members: [policy],
      };
      groups.push(own);
      byTime?.set(time, own);
    }
  }
  return groups;
}

const shareOf = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);

/** A member's share of its group's benefits, reserves and surrender values. */
export const shareOfAmount = ({ amounts }: Holding, group: Holding): number =>
  // An account may have no amount, and is then alone in its group.
  amounts[0] === group.amounts[0] ? 1 : shareOf(amounts[0] as number, group.amounts[0] as number);

/** A member's part of its group's present values. */
export function ownValues(member: Holding, group: Holding, values: Amounts): Amounts {
  const paid = shareOf(member.instalments, group.instalments);
  return {
    premiums: values.premiums * paid,
    benefits: values.benefits * shareOfAmount(member, group),
    expenses: values.expenses * shareOf(member.count, group.count),
    commissions: values.commissions * paid,
    excessReturns: values.excessReturns * shareOfAmount(member, group),
  };
}
