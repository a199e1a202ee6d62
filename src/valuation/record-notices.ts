import type { Notice } from "../base/notice.js";
import type { Reader } from "../catalog/reader.js";
import type { Version } from "../catalog/versions/version.js";

/** Accounts for every record that did not become a row of a portfolio that was made from recorded sales. */

const WORDS = {
  RECORDS_NOT_PLANS:
    "A portfolio holds only policies of plans, so the sales of other pricing methods and of standard contracts are left out",
  RECORDS_NOT_POLICIES: "A sale of a plan that cannot be valued as a row of a portfolio is left out",
  RECORDS_CORRECTED: "A record is left out where a later record under the same reference corrects it",
  RECORDS_OF_OTHER_PRODUCT:
    "A record is left out where a later record under the same reference is of another product, because a reference stands for one policy. If both policies were sold, record the earlier one again under a reference of its own",
} as const;
type Code = keyof typeof WORDS;

/** `reference` is that of the first such record, and `cause` is what was wrong with that record. */
export type LeftOut = Partial<Record<Code, { records: number; reference: string; cause?: string }>>;

export function leaveOut(leftOut: LeftOut, code: Code, records: number, reference: string, cause?: string): void {
  if (records === 0) return;
  leftOut[code] ??= { records: 0, reference, cause };
  leftOut[code].records += records;
}

export const leftOutNotices = (leftOut: LeftOut = {}): Notice[] =>
  (Object.keys(WORDS) as Code[]).flatMap((code) => {
    const own = leftOut[code];
    if (!own) return [];
    const which = own.records === 1 ? "one record, which" : `${own.records.toLocaleString("en")} records. The first`;
    const named = `${which} has the reference ${JSON.stringify(own.reference)}`;
    return { code, message: `${WORDS[code]}. This applies to ${named}.${own.cause ? ` ${own.cause}` : ""}` };
  });

/** Empty for a portfolio that was imported from a file. */
export async function recordNotices(reader: Reader, portfolio: Version): Promise<Notice[]> {
  return leftOutNotices(JSON.parse((await reader.origin(portfolio)) ?? "{}").leftOut);
}
