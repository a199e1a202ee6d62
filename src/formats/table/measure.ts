import type { DurationUnit, Measure, TableKind } from "../../actuarial/table-content.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { isBlank, readNumber } from "../numbers.js";
import { askFor } from "../sheets.js";
import { type Candidate, isOwnExport, type RawTable } from "./candidate.js";
import { longestYear } from "./generation-cells.js";
import { saysMonthly, saysYearly } from "./vocabulary.js";

/** What a table's values are: rates, forces or survivors. */

/** Survivors never rise, and start from a radix. A column of rates by age does neither. */
function fallsLikeSurvivors(raw: RawTable): boolean {
  const filled = raw.entries.filter((entry) => entry.duration === null && !isBlank(entry.text));
  const entries = longestYear(filled.filter(({ text }) => !/^0([.,]0*)?$/.test(text))).sort(
    (a, b) => (a.age?.from ?? 0) - (b.age?.from ?? 0),
  );
  const values = entries.flatMap(
    (entry) => readNumber(entry.text.replace(/^([1-9]\d{0,2})[.,](\d{3})$/, "$1$2"), "POINT")?.value ?? [],
  );
  const rises = values.filter((value, index) => values[index + 1]?.gt(value)).length;
  return (
    (values.length > 1 || filled.length > 1) &&
    values.length > 0 &&
    rises * 10 <= values.length &&
    (values.length === 1 ? /^0/.test(at(filled, -1).text) : at(values, -1).lt(at(values, 0))) &&
    (at(values, 0).gte(100) || at(values, 0).eq(1))
  );
}

const MODE = /^(annual(ly)?|yearly|(semi|half)[ -]?(annual|yearly)|quarterly|monthly)$/i;
const BY_MODE = /\bby (\w+ ){0,2}(mode|frequency)/i;

/** The period that the file says its rates are for. A bare "Monthly" may be how the policies' premiums are paid. */
function statedPeriod({ heading, context }: RawTable, kind: TableKind): "MONTH" | "YEAR" | "UNCLEAR" | undefined {
  const headers = heading.split(" | ");
  const modes = kind === "LAPSE" ? headers.filter((header) => MODE.test(header)) : [];
  const own = headers.filter((header) => !modes.includes(header)).join(" | ");
  if (/annuali[sz]ed|annual equivalent/i.test(own)) return "YEAR";
  if (saysMonthly(own)) return saysYearly(own) ? "UNCLEAR" : "MONTH";
  if (saysYearly(own)) return "YEAR";
  const title = context.replace(BY_MODE, "");
  if (/annuali[sz]ed/i.test(title) || (saysYearly(title) && !saysMonthly(title))) return "YEAR";
  if (saysMonthly(title)) return "MONTH";
  return modes.some(saysMonthly) && !BY_MODE.test(context) ? "UNCLEAR" : undefined;
}

export function inferMeasure(
  raw: RawTable,
  { role, label }: Candidate,
  kind: TableKind,
  durationUnit: DurationUnit | null,
  notices: Notice[],
): Measure {
  const infer = (measure: Measure, code: string, message: string): Measure => {
    notices.push({ code, message: `${message} Set measure to override this.` });
    return measure;
  };
  if (kind === "YIELD") return "RATE";
  if (role === "m" && kind === "MORTALITY")
    return infer(
      "FORCE",
      "READ_AS_CENTRAL_RATES",
      "The values are central death rates m, not q. They are stored as forces: q = 1 − e^(−m).",
    );
  if (role === "other")
    throw askFor(
      "measure",
      `"${label}" does not look like a column of q or l. To read it all the same, say what it holds; a central death rate is a FORCE.`,
      ["RATE", "SURVIVORS", "FORCE"],
    );
  if (role === "lambda" || /(^|\| )force( \||$)/.test(raw.heading)) {
    return infer("FORCE", "READ_AS_FORCE", "The values were read as forces: a yearly factor is e^(−value).");
  }
  if (kind === "MORTALITY" && (role === "l" || role === "L" || (role !== "q" && fallsLikeSurvivors(raw)))) {
    return infer("SURVIVORS", "READ_AS_SURVIVORS", "The values were read as survivors l, not as rates q.");
  }
  const period = kind === "IMPROVEMENT" ? undefined : statedPeriod(raw, kind);
  if (period === "UNCLEAR" && !raw.perPeriod)
    throw askFor(
      "measure",
      `"${label}" may hold probabilities within a month (MONTHLY_RATE), or yearly rates (RATE), such as those of policies that pay monthly.`,
      ["RATE", "MONTHLY_RATE"],
    );
  if (durationUnit === "MONTH" && !isOwnExport(raw)) {
    if (period === "YEAR" && (!raw.perPeriod || saysYearly(raw.heading))) return "RATE";
    if (raw.perPeriod)
      return infer(
        "MONTHLY_RATE",
        "MONTHLY_RATES",
        "Each value was read as the probability within its own week, month or year.",
      );
    // "Monthly lapse rates" in a title may only mean that the table has a row for each month.
    if (!saysMonthly(raw.heading))
      throw askFor(
        "measure",
        "The table runs by month. Each value may be the probability within its month (MONTHLY_RATE), or a yearly rate that applies during its month (RATE).",
        ["MONTHLY_RATE", "RATE"],
      );
  }
  if (period === "MONTH") {
    return infer(
      "MONTHLY_RATE",
      "MONTHLY_RATES",
      "The file calls its rates monthly. They are stored as given, and a year's rate is 1 − (1 − rate)^12.",
    );
  }
  if (kind === "MORTALITY" && role !== "q")
    return infer(
      "RATE",
      "READ_AS_RATES",
      "The values were read as annual probabilities of death, q. A central death rate would be a FORCE.",
    );
  return "RATE";
}
