import { MAX_AGE, requireBetween, required, requireOneOf, requireUnused, requireWhole } from "../base/checks.js";
import { badInput } from "../base/refusal.js";
import { generationLine } from "./generations.js";
import type { LifeTable } from "./life-table.js";
import { blended, changed, closedTable, halfAYearOn, improved, rated, shifted, spliced } from "./line-steps.js";
import type { RateLine } from "./rate-line.js";
import { selectLine, survivorTable } from "./rate-line.js";
import type { TableContent } from "./table-content.js";
import { isGenerational } from "./table-content.js";
import type { Entrant, OtherTable, View } from "./view.js";
import { AGE_CONVERSIONS } from "./view.js";
import type { Reading } from "./view-reading.js";
import { entrantReading, readingOf, requiredTime } from "./view-reading.js";

const rateLine = (content: TableContent, reading: Reading): RateLine =>
  isGenerational(content)
    ? generationLine(content, requiredTime(reading.time, "A generational table"))
    : selectLine(content, reading);

/** The table's own line, with a blend that has no view, on the other age basis if that is asked for. */
function baseLine({ content, view }: Required<OtherTable>, reading: Reading): RateLine {
  const { blend, convertAges, ageShift = 0 } = view;
  const lineAt = (later: number): RateLine => {
    const issueAge = reading.issueAge === undefined ? undefined : reading.issueAge + ageShift + later;
    const own = rateLine(content, { ...reading, issueAge });
    if (!blend || blend.view) return own;
    return blended(own, rateLine(blend.content, { ...reading, issueAge }), blend.weight, content.kind);
  };
  if (!convertAges) return lineAt(0);
  requireOneOf("view.convertAges", convertAges, AGE_CONVERSIONS);
  return convertAges === "NEAREST_TO_LAST"
    ? halfAYearOn(lineAt(0), lineAt(1))
    : shifted(halfAYearOn(lineAt(-1), lineAt(0)), -1);
}

/** All the steps but those that join two viewed lines. */
function ownLine(table: Required<OtherTable>, reading: Reading): RateLine {
  const { ageShift = 0, improvement, baseYear, scale } = table.view;
  requireWhole("view.ageShift", ageShift, -MAX_AGE, MAX_AGE);
  let line = shifted(baseLine(table, reading), ageShift);
  if (improvement) {
    const { blend } = table.view;
    if (isGenerational(table.content) || (blend && !blend.view && isGenerational(blend.content)))
      throw badInput("view.improvement", "A generational table holds its own improvement. Leave improvement out.");
    const time = requiredTime(reading.time, "An improvement");
    line = improved(line, improvement, required("view.baseYear", baseYear, "An improvement"), time);
  } else requireUnused("view.baseYear", baseYear, "A view with no improvement");
  if (!scale) return line;
  requireBetween("view.scale", scale, 0, 1000);
  return changed(line, (q) => q.times(scale));
}

function lineOf(table: Required<OtherTable>, outer: Reading, entrant: Entrant | undefined): RateLine {
  const { content, view } = table;
  const { blend, splice } = view;
  for (const [name, other] of Object.entries({ blend, splice }))
    if (other && other.content.kind !== content.kind)
      throw badInput(
        `view.${name}.table`,
        `This needs a ${content.kind} table, not one of kind ${other.content.kind}.`,
      );

  const reading = readingOf(table, outer, entrant);
  const otherLine = (other: OtherTable): RateLine =>
    other.view
      ? lineOf({ content: other.content, view: other.view }, reading, entrant)
      : ownLine({ content: other.content, view: { ...view, blend: undefined } }, reading);
  const withBlend = (line: RateLine): RateLine =>
    blend?.view ? blended(line, otherLine(blend), blend.weight, content.kind) : line;
  const withSplice = (line: RateLine): RateLine => (splice ? spliced(line, otherLine(splice), splice.fromAge) : line);

  const line = ownLine(table, reading);
  // Where each side of a blend is spliced, or only the second part is a blend, each table counts once at every age.
  return !splice?.view || blend?.view?.splice ? withBlend(withSplice(line)) : withSplice(withBlend(line));
}

/** The annual rates of any table of decrements: select, blend, convert, shift, improve, scale, then splice. */
export function viewedRates(content: TableContent, view: View = {}): RateLine {
  const { entrant, rating } = view;
  const line = lineOf({ content, view }, entrant ? entrantReading(entrant) : {}, entrant);
  return rating ? rated(line, rating) : line;
}

/**
 * The life table that a MORTALITY table gives under a view. A table of any other kind is refused.
 *
 * @example
 * const rates = ["0.1", "0.5", "1"].map((q) => new Decimal(q));
 * const content = tableContent("MORTALITY", "RATE", cellsByAge(60, rates), "qx");
 * present(lifeTable(content, { scale: new Decimal("0.9") }).q(61)); // 0.45
 */
export function lifeTable(content: TableContent, view: View = {}): LifeTable {
  if (content.kind !== "MORTALITY")
    throw badInput(
      "table",
      `This needs a MORTALITY table, not one of kind ${content.kind}. Read its values from \`cells\`.`,
    );
  const asGiven = content.measure === "SURVIVORS" && Object.values(view).every((part) => part === undefined);
  return asGiven ? survivorTable(content) : closedTable(viewedRates(content, view));
}
