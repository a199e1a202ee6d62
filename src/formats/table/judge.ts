import { describeCell, MEASURES } from "../../actuarial/table-content.js";
import { at } from "../../base/lists.js";
import { badInput, isUnpriced, Refusal } from "../../base/refusal.js";
import { askFor } from "../sheets.js";
import type { Candidate, RawTable } from "./candidate.js";
import { isOwnExport } from "./candidate.js";
import { hintsAtPremiums } from "./card-words.js";
import type { Interpreted } from "./interpret.js";
import { interpret, KIND_OF } from "./interpret.js";
import type { ImportOptions } from "./options.js";
import { UNITS } from "./options.js";
import { gainAsCentralRates, isClearlyHuman, oddities } from "./plausibility.js";
import { interpretCard } from "./rate-card.js";
import { LIFE_TABLE_UNITS, unitIn } from "./units.js";
import { announcedRole, isNotHeld, NOT_HELD, roleOf, saysAbridged, saysYearly, speaksOfDeath } from "./vocabulary.js";

/** Reads a table as its words say, and then asks whether the result can be true. */

type Reader = (changes: Partial<ImportOptions>) => Interpreted;

const OTHER_READINGS: Partial<ImportOptions>[] = [
  ...LIFE_TABLE_UNITS.map((unit) => ({ measure: "RATE" as const, unit })),
  { measure: "SURVIVORS" },
];

const inWords = ({ how }: Interpreted): string =>
  (how.unit ?? how.measure).toLowerCase().replace("_", " ").replace("probability", "probabilities");

function attempt(read: Reader, changes: Partial<ImportOptions>): Interpreted | Refusal {
  try {
    return read(changes);
  } catch (error) {
    if (isUnread(error)) return error;
    throw error;
  }
}

function clearlyHuman(read: Reader, changes: Partial<ImportOptions>): Interpreted[] {
  const result = attempt(read, { ...changes, kind: "MORTALITY" });
  return result instanceof Refusal || !isClearlyHuman(result.line) ? [] : [result];
}

/** Where the sizes show no unit, the plain values are judged too, which finds other readings and says what is wrong. */
function firstReading(read: Reader, raw: RawTable): Interpreted {
  const result = attempt(read, {});
  if (!(result instanceof Refusal)) return result;
  const plain =
    result.field === "unit" && result.code === "AMBIGUOUS" ? attempt(read, { unit: "PROBABILITY" }) : result;
  if (
    plain instanceof Refusal ||
    plain.content.kind !== "MORTALITY" ||
    oddities(plain.line, raw.declaresAges).length === 0
  )
    throw result;
  return plain;
}

export const isUnread = (error: unknown): error is Refusal =>
  isUnpriced(error) || (error instanceof Refusal && error.code === "AMBIGUOUS");

const noting = (result: Interpreted, code: string, message: string): Interpreted => ({
  ...result,
  notices: [...result.notices, { code, message }],
});

/** Whether the caller has answered for all that the doubt could be about. */
function isVouchedFor({ how }: Interpreted, raw: RawTable, { kind, measure, unit }: ImportOptions): boolean {
  const bySize =
    how.unit !== null &&
    how.unit !== "PROBABILITY" &&
    raw.scalingFactor === undefined &&
    unitIn(`${raw.heading} | ${raw.context}`) !== how.unit;
  return unit !== undefined || ((kind ?? measure) !== undefined && !bySize);
}

function judgedMortality(
  result: Interpreted,
  read: Reader,
  raw: RawTable,
  candidate: Candidate,
  options: ImportOptions,
): Interpreted {
  const faults = isOwnExport(raw) ? [] : oddities(result.line, raw.declaresAges);
  if (faults.length === 0) return result;
  const doubt = `Read as ${inWords(result)}, it does not look like human mortality: ${faults.join("; ")}.`;
  if (isVouchedFor(result, raw, options) && !(attempt(read, {}) instanceof Refusal))
    return noting(result, "UNUSUAL_TABLE", doubt);

  const { measure } = result.how;
  const readings = OTHER_READINGS.map((changes) =>
    changes.unit && measure !== "SURVIVORS" ? { ...changes, measure } : changes,
  );
  const [fitting, ...others] = readings
    .flatMap((changes) => clearlyHuman(read, changes))
    .filter((each) => inWords(each) !== inWords(result));
  const contradicts = fitting?.how.unit
    ? (raw.scalingFactor ?? unitIn(raw.heading)) !== undefined || measure === "SURVIVORS"
    : candidate.role === "q";
  if (fitting && others.length === 0 && !contradicts && !options.measure)
    return noting(
      fitting,
      "READ_BY_SHAPE",
      `${doubt} It does as ${inWords(fitting)}, and was read so. Set measure and unit to override this.`,
    );

  const hint = fitting ? ` It would as ${inWords(fitting)}.` : "";
  const asksMeasure = (fitting ?? result).how.unit === null;
  throw askFor(
    asksMeasure ? "measure" : "unit",
    `${doubt}${hint} If it is another kind of table, set kind. To store it as mortality all the same, say how to read it.`,
    asksMeasure ? MEASURES : UNITS,
  );
}

/** One reading fits clearly better where the other is this many times further from usual mortality. */
const CLEARLY_BETTER = 2;

/** Rates by age band may be probabilities over the whole band, or central rates a year, which are about a fifth of those. */
function requireClearBands(
  { how, content }: Interpreted,
  raw: RawTable,
  { role }: Candidate,
  options: ImportOptions,
): void {
  if (how.ageSteps !== "ABRIDGED" || how.measure !== "RATE" || options.measure || options.ageSteps) return;
  const gain = gainAsCentralRates(content);
  if (gain === undefined) return;
  // A last value of 1 proves nothing, as some publishers cap their central rates at 1.
  const saysProbabilities = role === "q" || saysAbridged(raw.heading) || roleOf(raw.context) === "q";
  if (!saysProbabilities || gain > CLEARLY_BETTER)
    throw askFor(
      "measure",
      `The ages go in bands. The values may be central death rates a year (FORCE), or probabilities of dying within a whole band (RATE).${gain > CLEARLY_BETTER ? " They look like central rates." : ""}`,
      ["FORCE", "RATE"],
    );
}

/** Tables of sickness and retirement end with working life, and life tables go on. */
const WORKING_LIFE_ENDS = { from: 40, to: 79 };
const FEWEST_AGES_TO_DOUBT = 10;

/** A table is closed with a q of 1 as mortality, so other rates must not become mortality for want of a header. */
function requireLikelyMortality(
  { content, how }: Interpreted,
  raw: RawTable,
  { role, sheet }: Candidate,
  fileName: string,
): void {
  const around = [...raw.context.split(" | "), sheet ?? "", fileName.replace(/\.\w+$/, "").replaceAll("-", " ")];
  if (raw.declaresAges || isOwnExport(raw) || how.measure === "SURVIVORS" || around.some(speaksOfDeath)) return;
  const hinted = KIND_OF[announcedRole(around)];
  const isDecrement = hinted === "INCIDENCE" || hinted === "LAPSE" || hinted === "TRANSITION";
  if (isDecrement && !/mort|death|q ?_?d\b/i.test(raw.heading))
    throw askFor(
      "kind",
      `A title, or the file's name, suggests a table of kind ${hinted}, and the header does not say.`,
      [hinted, "MORTALITY"],
    );
  const { age, value } = content.cells.findLast(({ duration }) => duration === null) ?? at(content.cells, -1);
  const lastAge = age ?? 0;
  const isShort =
    content.cells.length >= FEWEST_AGES_TO_DOUBT &&
    lastAge >= WORKING_LIFE_ENDS.from &&
    lastAge <= WORKING_LIFE_ENDS.to;
  if (role === "unknown" && isShort && value.lt(1) && !/mort|death|(?<!\p{L})q(?!\p{L})/iu.test(raw.heading))
    throw askFor("kind", `Nothing in the file says that these are rates of death, and they stop at age ${age}.`, [
      "MORTALITY",
      "INCIDENCE",
      "TRANSITION",
      "LAPSE",
    ]);
}

/** Premiums per 1,000 rise with age as mortality per mille does, so their sizes cannot tell the two apart. */
function requireNoRateCard(raw: RawTable, { role, byTitle, hasTerms, sheet }: Candidate, fileName: string): void {
  if (raw.declaresAges || isOwnExport(raw) || (role !== "unknown" && !(byTitle && role === "incidence"))) return;
  if (raw.entries.every(({ age }) => age === null)) return;
  if (hasTerms || hintsAtPremiums([raw.heading, raw.context, sheet ?? "", fileName.replaceAll("-", " ")]))
    throw askFor("kind", "The table may be a rate card, with premiums by entry age, and the file does not say.", [
      "PREMIUM",
      KIND_OF[role] ?? "MORTALITY",
    ]);
}

const CUMULATIVE = /(?<!non-?)\b(cumul|kumul|acumulad|cum\b)|累[計计積积]|누적/i;
const PERSISTENCY = /persisten|retention|renewal rate|in.?force (rate|ratio|%)|継続率|继续率|유지율/i;

/** Such figures look like lapse rates, and are the share of lives that have left so far, or that stay. */
function requireRatesOfOnePeriod({ heading, context, declaresAges }: RawTable, { role }: Candidate): void {
  if (declaresAges || role === "l" || role === "q") return;
  if (CUMULATIVE.test(heading) || (CUMULATIVE.test(context) && !saysYearly(heading)))
    throw badInput(
      "file",
      "The values are cumulative rates, and a table holds the rate of each period alone. Import a column of 1 − (1 − this period's value) / (1 − the last period's value).",
    );
  const own = heading.split(" | ").at(-1) ?? "";
  if (PERSISTENCY.test(own) || (role === "unknown" && PERSISTENCY.test(`${heading} | ${context}`)))
    throw badInput(
      "file",
      'The values are called persistency, which is the share of policies that stay. Import a column headed "Lapse rate": 1 − the value where persistency is of each period alone, or 1 − the value / the last period\'s value where it counts from issue.',
    );
}

const LARGEST_IMPROVEMENT = 0.3;

function requireLikelyScale({ content }: Interpreted, raw: RawTable, options: ImportOptions): void {
  const large = content.cells.find(({ value }) => value.abs().gt(LARGEST_IMPROVEMENT));
  if (large && !options.unit && !isOwnExport(raw) && content.kind === "IMPROVEMENT")
    throw askFor(
      "unit",
      `No mortality falls by ${large.value} of itself in a year, as it would at ${describeCell(large)}.`,
      UNITS,
    );
}

/** What is known of the file that a table stands in. Its name can raise a question, and decides nothing. */
export interface Source {
  delimiter: string | null;
  fileName: string;
}

export function judged(
  candidate: Candidate,
  options: ImportOptions,
  { delimiter, fileName }: Source,
): Interpreted & Pick<RawTable, "title" | "about"> {
  const { role, byTitle } = candidate;
  if (isNotHeld(role) && !options.unit && !options.measure)
    throw badInput(
      "file",
      `The values are ${NOT_HELD[role]}. To store them as a table all the same, set kind and unit.`,
    );
  const raw = candidate.read();
  const read: Reader = (changes) => interpret(raw, candidate, { ...options, ...changes }, delimiter);
  const { title, about } = raw;
  if ((options.kind ?? KIND_OF[role]) === "PREMIUM")
    return { title, about, ...interpretCard(raw, candidate, options, delimiter) };
  if (!options.kind) requireNoRateCard(raw, candidate, fileName);
  requireRatesOfOnePeriod(raw, candidate);

  const [despiteTitle] = byTitle && !options.kind && KIND_OF[role] ? clearlyHuman(read, {}) : [];
  if (despiteTitle && role === "improvement")
    return {
      title,
      about,
      ...noting(
        despiteTitle,
        "READ_BY_SHAPE",
        "A title speaks of improvement, but the values are rates of death. Set kind to override this.",
      ),
    };
  const result = firstReading(read, raw);
  if (result.content.kind === "MORTALITY") {
    requireClearBands(result, raw, candidate, options);
    const mortality = judgedMortality(result, read, raw, candidate, options);
    if (!options.kind) requireLikelyMortality(mortality, raw, candidate, fileName);
    return { title, about, ...mortality };
  }
  if (despiteTitle && (role !== "incidence" || speaksOfDeath(`${raw.heading} | ${raw.context}`)))
    throw askFor("kind", `A title speaks of ${role}s, but the values look like rates of death.`, [
      "MORTALITY",
      result.content.kind,
    ]);
  requireLikelyScale(result, raw, options);
  return { title, about, ...result };
}
