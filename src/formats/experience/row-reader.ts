import type { Decimal } from "../../base/decimal.js";
import type { FileQuestion } from "../../base/file-questions.js";
import type { Notice } from "../../base/notice.js";
import type { ExperienceRow } from "../../construction/experience.js";
import { readNumber } from "../numbers.js";
import type { Conventions } from "../policies/row-source.js";
import type { ExperienceField } from "./columns.js";

export type CellOf = (field: ExperienceField) => string;

/** Takes a file's rows one at a time. `add` returns what is wrong with a row, if anything. */
export interface RowReader {
  numbers: ExperienceField[];
  dates: ExperienceField[];
  add(cell: CellOf, conventions: Conventions, rowNumber: number): string | undefined;
  /** Whether a fault that `add` gave is none, now that all the rows are in. */
  excuses?(fault: string): boolean;
  /** What has to be answered before the rows can be used. */
  questions?(): FileQuestion[];
  finish(): { rows: ExperienceRow[]; notices: Notice[] };
}

export const numberIn = (text: string, { decimalMark }: Conventions): Decimal | undefined =>
  readNumber(text, decimalMark ?? "POINT")?.value;

export const notA = (what: string, field: string, text: string): string =>
  text ? `${field} "${text.slice(0, 40)}" is not ${what}` : `${field} is blank`;
