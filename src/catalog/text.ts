import { badInput } from "../base/refusal.js";

const KEY = /^[a-z0-9][a-z0-9._-]{0,99}$/i;
/** The characters that PostgreSQL cannot store, or would store changed. */
const UNSTORABLE = /\0|\p{Surrogate}/u;

export const isKey = (key: string): boolean => KEY.test(key);

export function requireKey(field: string, key: string): void {
  if (isKey(key)) return;
  throw badInput(
    field,
    `${field} takes 1 to 100 letters, digits, "-", "_" or ".", and starts with a letter or digit, as "cso-2001-male" does.`,
  );
}

export function requireText(field: string, text: string, maxLength: number): void {
  if (text.trim() === "") throw badInput(field, `${field} must not be blank.`);
  if (text.length > maxLength) throw badInput(field, `${field} is longer than ${maxLength} characters.`);
  if (UNSTORABLE.test(text))
    throw badInput(field, `${field} holds a NUL or half a surrogate pair, which cannot be stored.`);
}

export const requireReason = (reason: string): void => requireText("reason", reason, 2000);

/** The date of a moment in UTC, as "2026-01-31". */
export const dayOf = (moment: Date): string => moment.toISOString().slice(0, 10);
