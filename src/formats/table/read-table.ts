import type { TableContent } from "../../actuarial/table-content.js";
import { requireUnused } from "../../base/checks.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { badInput, Refusal } from "../../base/refusal.js";
import type { TableAbout } from "../../base/table-about.js";
import { type OpenedFile, openFile } from "../open-file.js";
import type { Unread } from "../sheets.js";
import { ambiguous, type Choice, DEFAULT_FILE_LIMITS, type FileLimits, sheetsNamed } from "../sheets.js";
import type { Candidate } from "./candidate.js";
import { gridCandidates } from "./grid-candidates.js";
import type { Interpretation } from "./interpret.js";
import { isUnread, judged, type Source } from "./judge.js";
import type { ImportOptions } from "./options.js";
import { parseSoaRows, parseXtbml } from "./soa.js";
import { soaCandidates } from "./soa-candidates.js";

/** Every choice that was made, by the caller or by inference. */
export interface Reading extends Choice, Interpretation {
  format: string;
  encoding: string | null;
  delimiter: string | null;
}

export interface ReadTable {
  content: TableContent;
  title: string | null;
  about?: TableAbout;
  reading: Reading;
  notices: Notice[];
}

function candidatesIn(
  file: OpenedFile,
  options: ImportOptions,
): { format: string; candidates: Candidate[]; passedOver?: string } {
  const sheets = file.format === "XML" ? [] : file.sheets.map(({ name, rows }) => ({ name, rows: [...rows] }));
  const soa = file.format === "XML" ? parseXtbml(file.xml) : sheets.length === 1 && parseSoaRows(at(sheets, 0).rows);
  if (soa) {
    if (options.filter.length > 0)
      throw badInput("filter", "The tables of this file are picked by sheet, which is their number.");
    requireUnused("firstAge", options.firstAge, "A file with ages of its own");
    return {
      format: file.format === "XML" ? "XTbML" : "SOA export",
      candidates: soaCandidates(soa, options),
    };
  }
  return { format: file.format, ...gridCandidates(sheetsNamed(sheets, options.sheet), sheets.length > 1, options) };
}

/** Offers only what imports. That one table does so while its neighbour has a fault is no reason to take it unasked. */
function sorted(
  candidates: readonly Candidate[],
  options: ImportOptions,
  source: Source,
): { offered: Candidate[]; unread: (Unread & { refusal: Refusal })[] } {
  const offered: Candidate[] = [];
  const unread: (Unread & { refusal: Refusal })[] = [];
  for (const candidate of candidates) {
    try {
      judged(candidate, options, source);
      offered.push(candidate);
    } catch (refusal) {
      if (!isUnread(refusal)) throw refusal;
      unread.push({ ...candidate, refusal, reason: refusal.message.split("\n")[0] ?? "" });
    }
  }
  return { offered, unread };
}

/** Whole tables come first. Their single years are listed apart, unless no whole table can be read. */
function choiceAmong(candidates: readonly Candidate[], options: ImportOptions, source: Source): Refusal {
  const wholes = sorted(
    candidates.filter(({ part }) => !part),
    options,
    source,
  );
  const parts = sorted(
    candidates.filter(({ part }) => part),
    options,
    source,
  );
  const showsWholes = wholes.offered.length > 0 || wholes.unread.some(({ refusal }) => refusal.code === "AMBIGUOUS");
  const { offered, unread } = showsWholes
    ? wholes
    : { offered: parts.offered, unread: [...wholes.unread, ...parts.unread] };
  const all = ambiguous("tables", offered, unread, showsWholes ? parts.offered : []);
  if (offered.length + parts.offered.length > 0) return all;
  const { label, refusal } = unread.find((each) => each.refusal.code === "AMBIGUOUS") ?? at(unread, 0);
  const message = `None of the file's ${unread.length} tables can be read as it stands. ${refusal.message} That is "${label}".`;
  return new Refusal(refusal.code, message, refusal.field, { ...refusal.details, unread: all.details.unread });
}

/**
 * Reads a table from the bytes of a CSV, text, XTbML or workbook file, with notices of what was inferred. Where the
 * file holds several tables and `options` do not pick one, the `Refusal` lists the candidates.
 *
 * @example
 * const file = new TextEncoder().encode("age,qx (per mille)\n60,11.5\n61,12.5\n");
 * present(readTable(file, parseInput(importOptions, {})).content.cells[0].value); // 0.0115
 */
export function readTable(
  bytes: Uint8Array,
  options: ImportOptions,
  limits: FileLimits = DEFAULT_FILE_LIMITS,
  fileName = "",
): ReadTable {
  const file = openFile(bytes, options.encoding, limits);
  const { format, candidates, passedOver } = candidatesIn(file, options);
  const source = { delimiter: file.delimiter, fileName };
  if (candidates.length > 1) throw choiceAmong(candidates, options, source);

  const candidate = at(candidates, 0);
  const { label, sheet, column, filter } = candidate;
  const { content, title, about, how, notices } = judged(candidate, options, source);
  if (passedOver)
    notices.unshift({
      code: "COLUMN_CHOSEN",
      message: `"${label}" was read, and not ${passedOver}. Set column or kind to read another.`,
    });
  return {
    content,
    title,
    about,
    notices,
    reading: { format, encoding: file.encoding, delimiter: file.delimiter, label, sheet, column, filter, ...how },
  };
}
