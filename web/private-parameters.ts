/**
 * Entries that may be confidential never go into an address, because the browser's history would keep them for good.
 * They are kept for the tab, like the key, and a history entry holds only the id under which they are kept.
 */

export type Values = Record<string, string>;

const STORE = "graunt-private";
const DRAFTS = "graunt-drafts";
/** Back restores this many earlier states of the private entries. */
const STATES_KEPT = 20;

/** By view, because a plan's factor may have any of these names: a product file, and a profit test's targets and price. */
const PRIVATE_PARAMETERS: Record<string, string[]> = {
  products: ["file"],
  valuations: ["rate", "margin", "instalment"],
};
const PRIVATE_VARIABLES = ["file", "riskDiscountRate", "targetMargin", "instalment"];

/** A g1 receipt holds net premiums, and an earlier release gave such receipts to staff on confidential bases too. */
const isStaffReceipt = (name: string, value: string, hasKey: boolean): boolean =>
  name === "receipt" && hasKey && /^\s*g1\./.test(value);

export const isPrivateParameter = (view: string, name: string, value: string, hasKey: boolean): boolean =>
  (Object.hasOwn(PRIVATE_PARAMETERS, view) && PRIVATE_PARAMETERS[view]?.includes(name)) ||
  isStaffReceipt(name, value, hasKey);

export const isPrivateVariable = (name: string, value: string, hasKey: boolean): boolean =>
  PRIVATE_VARIABLES.includes(name) || isStaffReceipt(name, value, hasKey);

let states = new Map<string, Values>(JSON.parse(sessionStorage.getItem(STORE) ?? "[]"));

export const privateValues = (id: string | undefined): Values => states.get(id ?? "") ?? {};

/** Returns the id under which the values are kept, which is `id` where one is given. */
export function keepPrivate(values: Values, id = crypto.getRandomValues(new Uint32Array(2)).join("-")): string {
  states.delete(id);
  states = new Map([...states, [id, values] as const].slice(-STATES_KEPT));
  for (const kept of [[...states], [[id, values]], []])
    try {
      sessionStorage.setItem(STORE, JSON.stringify(kept));
      break;
    } catch {
      // The tab's storage is full. Fewer states then survive a reload, and the page still has them all.
    }
  return id;
}

/** Unpublished files by name. Unlike an entry of the history, a draft is found again by whichever way one returns to it. */
const drafts = new Map<string, string>(JSON.parse(sessionStorage.getItem(DRAFTS) ?? "[]"));

export const draftOf = (name: string): string | undefined => drafts.get(name);

/** Undefined discards the draft. Returns whether the draft will survive a reload. */
export function keepDraft(name: string, text: string | undefined): boolean {
  if (text === undefined) drafts.delete(name);
  else drafts.set(name, text);
  try {
    sessionStorage.setItem(DRAFTS, JSON.stringify([...drafts]));
    return true;
  } catch {
    return false;
  }
}

/** What forms hold that has not been sent yet, by name. It may be a chosen file, so it lasts only until a reload. */
export const unsentEntries = new Map<string, unknown>();

export function forgetPrivate(): void {
  unsentEntries.clear();
  drafts.clear();
  sessionStorage.removeItem(DRAFTS);
  states.clear();
  sessionStorage.removeItem(STORE);
}
