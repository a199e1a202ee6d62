import type { TableContent } from "../../actuarial/table-content.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { badInput } from "../../base/refusal.js";
import { type OpenedFile, openFile } from "../open-file.js";
import { ambiguous, type Choice, DEFAULT_FILE_LIMITS, type FileLimits, sheetsNamed } from "../sheets.js";
import type { Candidate } from "./candidate.js";
import { gridCandidates } from "./grid-candidates.js";
import { type Interpretation, interpret } from "./interpret.js";
import type { ImportOptions } from "./options.js";
import { parseSoaRows, parseXtbml, soaCandidates } from "./soa.js";

/** Every choice that was made, by the caller or by inference. */
export interface Reading extends Choice, Interpretation {
  format: string;
  encoding: string | null;
  delimiter: string | null;
}

export interface ReadTable {
  content: TableContent;
  title: string | null;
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
    if (options.column !== undefined || options.filter.length > 0) {
      throw badInput(
        options.column === undefined ? "filter" : "column",
        "The tables of this file are picked by sheet alone, which is their number.",
      );
    }
    return {
      format: file.format === "XML" ? "XTbML" : "SOA export",
      candidates: sheetsNamed(soaCandidates(soa), options.sheet),
    };
  }
  return { format: file.format, ...gridCandidates(sheetsNamed(sheets, options.sheet), sheets.length > 1, options) };
}

/** The one table of a file that `options` pick. */
export function readTable(
  bytes: Uint8Array,
  options: ImportOptions,
  limits: FileLimits = DEFAULT_FILE_LIMITS,
): ReadTable {
  const file = openFile(bytes, options.encoding, limits);
  const { format, candidates, passedOver } = candidatesIn(file, options);
  if (candidates.length > 1) throw ambiguous("tables", candidates);

  const candidate = at(candidates, 0);
  const { label, sheet, column, filter } = candidate;
  const { content, title, how, notices } = interpret(candidate, options, file.delimiter);
  if (passedOver)
    notices.unshift({
      code: "COLUMN_CHOSEN",
      message: `"${label}" was read, and not ${passedOver}. Set column or kind to read another.`,
    });
  return {
    content,
    title,
    notices,
    reading: { format, encoding: file.encoding, delimiter: file.delimiter, label, sheet, column, filter, ...how },
  };
}
