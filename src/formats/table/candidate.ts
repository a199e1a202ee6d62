import type { Notice } from "../../base/notice.js";
import type { Problem } from "../../base/refusal.js";
import type { TableAbout } from "../../base/table-about.js";
import type { AgeLabel } from "../ages.js";
import type { TimeUnit } from "../durations.js";
import type { DecimalMark } from "../numbers.js";
import type { Choice } from "../sheets.js";
import type { SelectAges, Years } from "./options.js";
import type { ColumnRole } from "./vocabulary.js";

/** One value as the file has it. */
export interface Entry {
  row: number | null;
  age: AgeLabel | null;
  duration: number | null;
  /** The second number of a band of durations. */
  durationTo?: number;
  /** What `duration` counts, where the file says. */
  timeUnit?: TimeUnit;
  year: number | null;
  text: string;
}

/** What the file says of one of its tables, before any of it is interpreted. */
export interface RawTable {
  entries: Entry[];
  /** The text over the values themselves, and the titles around them. */
  heading: string;
  context: string;
  /** The sheet's name and its first titles, which may hold for every block of a rate card. */
  outerContext?: string;
  title: string | null;
  /** Stated by the format: the values are multiplied by 10 to this power. */
  scalingFactor?: number;
  /** What the file says its select rows, or its years, are keyed by. */
  selectAges?: SelectAges;
  years?: Years;
  /** The ultimate rates stand in the select rows, so their ages follow from how those are keyed. */
  ultimateInRows?: boolean;
  /** The format declares the first and last age, so neither is a cut. */
  declaresAges?: boolean;
  /** The format says that a value is the probability within its own week, month or year. */
  perPeriod?: boolean;
  about?: TableAbout;
  mark?: DecimalMark;
  problems: Problem[];
  notices: Notice[];
}

export interface Candidate extends Choice {
  role: ColumnRole;
  /** The role rests on a title, which may speak of something else. */
  byTitle?: boolean;
  /** Its columns are headed like the terms of a rate card. */
  hasTerms?: boolean;
  read(): RawTable;
}

/** Graunt's own exports name their unit in these words, and are taken as they stand. */
export const isOwnExport = ({ heading }: Pick<RawTable, "heading">): boolean =>
  /(?:^|\| )(?:fraction|monthly fraction|force|lives|lx in lives|yearly per 1000)$/.test(heading);
