import type { Notice } from "../../base/notice.js";
import type { Problem } from "../../base/refusal.js";
import type { AgeLabel } from "../ages.js";
import type { DecimalMark } from "../numbers.js";
import type { Choice } from "../sheets.js";
import type { ColumnRole } from "./vocabulary.js";

/** One value as the file has it. */
export interface Entry {
  row: number | null;
  age: AgeLabel | null;
  duration: number | null;
  year: number | null;
  text: string;
}

/** What the file says of one of its tables, before any of it is interpreted. */
export interface RawTable {
  entries: Entry[];
  /** The text over the values themselves, and the titles around them. */
  heading: string;
  context: string;
  title: string | null;
  /** Stated by the format: the values are multiplied by 10 to this power. */
  scalingFactor?: number;
  keyedByIssueAge?: boolean;
  mark?: DecimalMark;
  problems: Problem[];
  notices: Notice[];
}

export interface Candidate extends Choice {
  role: ColumnRole;
  read(): RawTable;
}
