import { isUnpriced, Refusal } from "../base/refusal.js";
import { CURVE_ROLE } from "../pricing/plan/terms.js";
import type { Assumptions } from "./assumptions.js";

/** Why a policy cannot be projected. A failed valuation's reason stays in the log for good, so it must hold no personal data. */

/** `words` say nothing about the policy. `particulars` may, and reach only a caller who asked about that one policy. */
export const cannotProject = (field: string, words: string, particulars?: string): Refusal =>
  new Refusal("BAD_USER_INPUT", particulars ? `${words} ${particulars}` : words, field, { cause: words });

function impersonalWords({ details: { cause } }: Refusal): string | undefined {
  return typeof cause === "string" ? cause : undefined;
}

/** Runs `work`, and says in impersonal words where the tables leave a policy with no rate. */
export function onAssumedTables<T>({ tables }: Pick<Assumptions, "tables">, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!isUnpriced(error) || impersonalWords(error)) throw error;
    const roles = Object.keys(tables).filter((role) => role !== CURVE_ROLE);
    const assumed = roles.length > 0 ? ` The assumptions give the tables in the roles ${roles.join(", ")}.` : "";
    const cause =
      error.code === "NOT_PRICEABLE" && error.field === "tables"
        ? "The plan's DEPENDENT rates out of one state add up to more than 1."
        : "The tables do not reach all of the policy's ages and years.";
    throw cannotProject("assumptions", cause + assumed, error.message);
  }
}

/** Any other refusal may quote an age, a date or an amount, so only the name of its field is kept. */
export function forTheLog(refusal: Refusal, index: number): Refusal {
  const words =
    impersonalWords(refusal) ??
    `On this valuation date, the policy's product does not allow or cannot price its ${refusal.field ?? "answers"}.`;
  return new Refusal(refusal.code, words, refusal.field, { index });
}
