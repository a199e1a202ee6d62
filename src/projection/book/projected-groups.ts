import { at, groupBy } from "../../base/lists.js";
import type { Amounts, Flows } from "../flows.js";
import type { BatchReader } from "./book.js";
import type { BookBasis } from "./book-basis.js";
import type { Group } from "./groups.js";
import { requireAccount } from "./surrenders.js";

/**
 * Each group of one contract, with its present values on each basis. `flows` has each basis's totals. A group with an
 * account is one row, and the rows that have run equally long are projected together. `reader` is told whose turn it is.
 */
export function* projectedGroups(
  groups: readonly Group[],
  bases: readonly BookBasis[],
  flows: readonly Flows[],
  reader: Pick<BatchReader, "current">,
): Generator<[Group, Amounts[]]> {
  const turnTo = (group: Group): Group => {
    reader.current = at(group.members, 0).row;
    return group;
  };
  if (!groups[0]?.contract.policy.account) {
    for (const group of groups)
      yield [turnTo(group), bases.map((basis, index) => basis.project(group, at(flows, index)))];
    return;
  }
  for (const alike of groupBy(groups, ({ time }) => time).values()) {
    for (const group of alike) requireAccount(turnTo(group));
    const values = bases.map((basis, index) => basis.projectAccounts(alike, at(flows, index)));
    for (const [place, group] of alike.entries()) yield [turnTo(group), values.map((own) => at(own, place))];
  }
}
