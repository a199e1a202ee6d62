import type { Notice } from "../base/notice.js";
import type { Basis } from "../pricing/basis.js";
import { replacesTable } from "../pricing/plan/tables.js";
import type { PlanTerms } from "../pricing/plan/terms.js";
import { type Assumptions, OWN_ROLES } from "./assumptions.js";

/** Which overrides of a set have met a policy, so that one which is mistyped does not pass unseen. */

const roleUse = (place: number, role: string): string => `${place} ${role}`;

/** The overrides that a policy of that plan matches, and the roles of theirs that the plan reads. */
export const usesOf = ({ overrides = [] }: Assumptions, matched: readonly number[], plan: Basis<PlanTerms>): string[] =>
  matched.flatMap((place) => [
    String(place),
    ...Object.keys(overrides[place]?.tables ?? {}).flatMap((role) =>
      OWN_ROLES.has(role) || replacesTable(plan, role) ? roleUse(place, role) : [],
    ),
  ]);

export function overrideNotices({ overrides = [] }: Assumptions, uses: readonly string[], subject: string): Notice[] {
  return overrides.flatMap(({ where, tables }, place) => {
    const name = `Override ${place + 1} (${where
      .map(({ column, value }) => `${column} = ${value}`)
      .join(", ")
      .slice(0, 200)})`;
    if (!uses.includes(String(place)))
      return { code: "OVERRIDE_UNUSED", message: `${name} does not match ${subject}, so it is not used.` };
    return Object.keys(tables)
      .filter((role) => !uses.includes(roleUse(place, role)))
      .map((role) => ({
        code: "ROLE_UNUSED",
        message: `${name} has a table in the role "${role}". No policy that it matches has that role, so the table is not used.`,
      }));
  });
}
