import { wholeOrNone } from "../../../address";
import type {
  AssumptionDetailQuery,
  AssumptionOverrideInput,
  AssumptionSetPublishInput,
} from "../../../generated/operations";
import type { Heading } from "../../../parts/release";

/** A new version is a whole set. So it starts from all that the stored set holds, whether the form shows that or not. */

export type Stored = NonNullable<AssumptionDetailQuery["assumptionSet"]>;
export type Values = Record<string, string | string[] | undefined>;

export const NUMBERS = {
  interest: "As a fraction. Or name a curve.",
  mortalityFactor: "Empty for 1.",
  acquisitionExpense: "For each policy, at issue.",
  maintenanceExpense: "For each policy, a year.",
  expenseInflation: "As a fraction.",
  initialCommission: "Of the first year's premiums.",
};

export const LISTS = {
  commission: ["Commission by year", "As 0.35 0.02. The last carries on."],
  returns: ["Returns on accounts by year", "Empty to earn the interest."],
  fundExpense: ["Fund expense by year", "As a fraction of the account."],
} as const;

/** The tables that have a field of their own. */
export const OWN_ROLES = ["lapse", "paidUpLapse", "curve"];

export const named = ({ key, version }: { key: string; version: number }): string => `${key}@${version}`;

/** The set's own values, and those of each override. The canonical form has every value, under its name in the input. */
export function valuesOf(set: Stored | undefined): { own: Values; overrides: Values[] } {
  const { type: _type, tables: _tables, overrides = [], ...own } = JSON.parse(set?.canonical ?? "{}");
  return { own, overrides: overrides.map(({ tables: _, where: __, ...values }: Values) => values) };
}

function overridesOf(set: Stored | undefined): AssumptionOverrideInput[] {
  const { overrides } = valuesOf(set);
  return (set?.overrides ?? []).map(({ where, tables }, index) => ({
    ...overrides[index],
    where,
    tables: tables.map(({ role, table: { key, version }, view }) => ({
      role,
      table: { key, version, view: Object(view) },
    })),
  }));
}

export function listIn(text = ""): string[] | undefined {
  const items = text.split(/,?\s+|;/).filter(Boolean);
  return items.length > 0 ? items : undefined;
}

/** A table that is left as it was keeps its view. */
export function inputOf(
  heading: Heading,
  entered: Record<string, string>,
  from: Stored | undefined,
): AssumptionSetPublishInput {
  const { tables = "", step, claimsAt, curveRule, curve } = entered;
  const lines = [...tables.split("\n"), ...OWN_ROLES.map((role) => `${role}=${entered[role]}`)].map((line) =>
    line.split(/=(?!.*=)/).map((part) => part.trim()),
  );
  return {
    ...valuesOf(from).own,
    ...Object.fromEntries(Object.keys(NUMBERS).map((name) => [name, entered[name] || undefined])),
    ...Object.fromEntries(Object.keys(LISTS).map((name) => [name, listIn(entered[name])])),
    ...({ step, claimsAt, curveRule: curve ? curveRule : undefined } as Partial<AssumptionSetPublishInput>),
    ...heading,
    overrides: overridesOf(from).filter((_, index) => `override.${index}` in entered),
    tables: lines
      .filter(([role, table]) => role && table !== "")
      .map(([role = "", table = ""]) => {
        const [key = "", version] = table.split("@");
        const view = from?.tables.find((each) => each.role === role && named(each.table) === table)?.view;
        return { role, table: { key, version: wholeOrNone(version), view: Object(view) } };
      }),
  };
}

export const conditionsInWords = ({ where }: Stored["overrides"][number]): string =>
  [...new Set(where.map(({ column }) => column))]
    .map(
      (own) =>
        `${own} is ${where.flatMap(({ column, value }) => (column === own ? [value || "blank"] : [])).join(" or ")}`,
    )
    .join(", and ");
