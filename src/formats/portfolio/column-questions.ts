import { distance } from "fastest-levenshtein";
import type { FileAnswer } from "../../base/file-questions.js";
import { at } from "../../base/lists.js";
import {
  frequenciesOf,
  hasAmount,
  hasTerm,
  needsSecond,
  type PlanTerms,
  takesSinglePremiumOnly,
} from "../../pricing/plan/terms.js";
import { looseName } from "../../projection/book/rows.js";
import { isExit } from "../../projection/book/status.js";
import { isBlank, isNumber } from "../numbers.js";
import { dayIn, isPartialDate, readDay, saysDate } from "../policies/dates.js";
import { looksLike, meaningOf, SECOND_LIFE } from "../policies/headers.js";
import { frequencyMeant, quoted } from "../policies/words.js";
import { headerWords } from "../text.js";
import { type Batch, constantAnswer } from "./batch.js";
import { askAboutId, isBareDuration, mayHoldStarts, termNameOf } from "./guesses.js";
import { alternativesTo, isDateColumn, isMappedOnly, isNumberColumn } from "./header.js";
import {
  askAboutBareAge,
  asOfToday,
  HIGHEST_LIKELY_FACTOR,
  perPolicyOrRow,
  ratingAnswers,
  TIMES_IN_FORCE,
} from "./readings.js";

/** Asks about the columns that a book's plans need and do not find, and about those that would be passed over by mistake. */

/** The rows of a batch that are on the same versions of one plan. Which version a row is on may depend on the valuation date. */
export interface PlanRows {
  key: string;
  versions: PlanTerms[];
  rows: number[];
}

export const onlyTermOf = (terms: PlanTerms): number | undefined =>
  hasTerm(terms) && (terms.minTerm ?? 1) === terms.maxTerm ? terms.maxTerm : undefined;

const isOnTwoLives = (terms: PlanTerms): boolean =>
  needsSecond(
    terms,
    terms.covers.filter(({ optional }) => !optional),
  );

function neededBy(terms: PlanTerms): string[] {
  const life = ["age", ...terms.factors.map(({ name }) => name)];
  return [
    ...life,
    ...(hasTerm(terms) && !onlyTermOf(terms) ? ["term"] : []),
    ...(isOnTwoLives(terms) ? life.map((name) => `second.${name}`) : []),
  ];
}

/** Where the valuation date decides between versions, a column is needed only if all of those versions need it. */
const neededByAll = ({ versions }: PlanRows): string[] =>
  neededBy(at(versions, 0)).filter((name) => versions.every((terms) => neededBy(terms).includes(name)));

const SECOND = "second.";
const withAlternatives = (name: string): string[] =>
  name.startsWith(SECOND) ? alternativesTo(name.slice(SECOND.length)).map((own) => SECOND + own) : alternativesTo(name);

const ownAlternatives = (name: string): string[] =>
  withAlternatives(name).filter((each) => !isMappedOnly(each.replace(SECOND, "")));

const RIDER_WORDS = /riders?|amount|amt|benefits?|cover(age)?|sum(as|in)sured|face|^sa|sa$|000s?$/g;
const RIDER_KEYS: Record<string, string> = {
  adb: "accident",
  ad: "accident",
  accidental: "accident",
  accidentaldeath: "accident",
  ci: "criticalillness",
};

/** A rider's name, without the words that say it is an amount of cover. */
function riderIn(text: string): string {
  const key = looseName(text).replace(RIDER_WORDS, "");
  return (Object.hasOwn(RIDER_KEYS, key) && RIDER_KEYS[key]) || key;
}

export function headerResembles(header: string, name: string): boolean {
  const [own, wanted] = [looseName(header), looseName(name)];
  if (name.startsWith("riders.")) return riderIn(header) !== "" && riderIn(header) === riderIn(name);
  if (wanted.length > 7 && distance(own, wanted) <= 2) return true;
  if (SECOND_LIFE.test(headerWords(header)) !== name.startsWith(SECOND) && /age|birth|sex|smok|mortality/i.test(name))
    return false;
  const plain = name.replace(SECOND, "");
  const group = ["sex", "smoker"].find((each) => looksLike(plain, each));
  return (
    looksLike(header.replace(/(?<=\p{L})[12]$/u, ""), group ?? plain) ||
    (plain === "status" && looksLike(header, "cause"))
  );
}

const SAMPLE = 200;
/** Words that a column of causes or of kinds of cover does not use, as it does "death" or "lapse". */
const ENDED = /^(lapsed|dead|died|deceased|surrendered|matured|expired|cancell?ed|terminated)$/i;

/** A column with no values can mislead nobody. One of words is no premium, whatever its header. */
function cellsFit(cells: readonly string[], name: string): boolean {
  const filled = cells.filter((cell) => !isBlank(cell)).slice(0, SAMPLE);
  if (name === "exitDate") return filled.some((cell) => /\d/.test(cell));
  if (isDateColumn(name))
    return filled.some((cell) => readDay(cell, "DAY_FIRST") ?? readDay(cell, "MONTH_FIRST") ?? isPartialDate(cell));
  if (isNumberColumn(name) && name !== "frequency")
    return filled.some((cell) => isNumber(cell.replace(/^\p{L}{3} | \p{L}{3}$/u, "")));
  return filled.length > 0;
}

/** The columns that no plan reads, and that nobody has said anything about. */
const unreadIn = (batch: Batch, known: readonly string[]): string[] =>
  batch.names.filter(
    (name) =>
      !known.includes(name) &&
      !batch.isMapped(name) &&
      (isMappedOnly(name) || !isNumberColumn(name)) &&
      !isDateColumn(name),
  );

interface Likeness {
  column: string;
  name: string;
  /** The header does not speak for this reading, or speaks as much for another. */
  isGuess?: boolean;
}

function likenesses(batch: Batch, known: readonly string[], wanted: string): Likeness[] {
  const names = ownAlternatives(wanted);
  return unreadIn(batch, known).flatMap((column) => {
    const cells = batch.cells(column);
    if (wanted === "status" && cells.some((cell) => ENDED.test(cell))) return { column, name: wanted };
    // A header such as "premium term" belongs to the more exact of two names.
    if (wanted !== "premiumTerm" && looksLike(column, "premiumTerm")) return [];
    const hasSerials = saysDate(column) && cells.slice(0, SAMPLE).some((cell) => dayIn(cell, {}, "birth"));
    const fits = (name: string): boolean => cellsFit(cells, name) || (hasSerials && isDateColumn(name));
    return names.flatMap((name) => (headerResembles(column, name) && fits(name) ? { column, name } : []));
  });
}

const EXAMPLES: Record<string, number> = { age: 40, "second.age": 40, amount: 100_000, term: 20 };

/** A bare duration counts months if some are longer than any policy's years could be, and the file cannot show that it counts years. */
function isDurationUnclear(batch: Batch, found: readonly Likeness[]): boolean {
  const [first, second] = found;
  if (!first || first.column !== second?.column) return false;
  const terms = batch.cells("term");
  const cells = batch.cells(first.column);
  return cells.some(Number) && !cells.some((cell, row) => Number(cell) > (Number(terms[row]) || 100));
}

/** Whether some row may stand for several policies, or for part of one. */
const hasCounts = (batch: Batch, known: readonly string[]): boolean =>
  batch.has("count")
    ? batch.cells("count").some((cell) => cell && cell !== "1")
    : likenesses(batch, known, "count").length > 0;

/** An age or a term as it stands today gives the one at entry only beside the time in force. Returns whether it asked. */
function askAboutToday(batch: Batch, known: readonly string[], name: string): boolean {
  const column = unreadIn(batch, known).find((each) => asOfToday(each, name) && cellsFit(batch.cells(each), name));
  const today = column && asOfToday(column, name);
  if (!column || !today) return false;
  const header = quoted(batch.headerOf(column));
  const message = `The file needs a column ${name}, as it was at entry. ${header} seems to be ${today.what}`;
  const asToday = batch.readAs(column, today.name, `Read ${header} as ${today.what}`);
  const atEntry = batch.readAs(column, name, `Read ${header} as the ${name} at entry all the same`);
  const hasTime =
    TIMES_IN_FORCE.some(batch.has) ||
    (!batch.has("startDate") && TIMES_IN_FORCE.includes(likenesses(batch, known, "startDate")[0]?.name ?? ""));
  if (hasTime) batch.ask(name, `${message}.`, [asToday, atEntry]);
  else {
    const remedy = `, which gives the ${name} at entry only beside monthsInForce or yearsInForce. Add one of those in place of the start date, or a column ${ownAlternatives(name).join(" or ")}.`;
    batch.ask(
      name,
      message + remedy,
      [{ label: `Name the column of ${name}`, options: { columns: [{ name, header: "HEADER" }] } }, atEntry],
      true,
    );
  }
  batch.assume(column, today.name);
  return true;
}

/** Dates come before a time in force, because a duration may be something else, and above all in a file with no term. */
function startsIn(batch: Batch, known: readonly string[], lacksTerm: boolean): Likeness[] {
  const found = likenesses(batch, known, "startDate");
  const named = found.filter(({ name }) => name === "startDate");
  const unnamed = unreadIn(batch, known)
    .filter((column) => !named.some((each) => each.column === column) && mayHoldStarts(batch, column))
    .map((column) => ({ column, name: "startDate", isGuess: true }));
  const times = found
    .filter(({ name }) => name !== "startDate")
    .map((each) => ({ ...each, isGuess: lacksTerm && isBareDuration(each.column) }));
  return [...named, ...unnamed, ...times];
}

const durationsAsTerms = (batch: Batch, known: readonly string[]): Likeness[] =>
  unreadIn(batch, known)
    .filter((column) => isBareDuration(column) && cellsFit(batch.cells(column), "term"))
    .map((column) => ({ column, name: termNameOf(column), isGuess: true }));

/** A header such as "Duration years" is read as the time in force unless the file has no other column for the term. */
function releaseDuration(batch: Batch): void {
  const time = TIMES_IN_FORCE.find((name) => !batch.isMapped(name) && isBareDuration(batch.headerOf(name)));
  if (time) batch.rename(time, batch.headerOf(time));
}

/** `lacksTerm` says that a plan may need a term, and that no header speaks of one. */
function askForNeeded(
  batch: Batch,
  known: readonly string[],
  name: string,
  plans: readonly PlanRows[],
  lacksTerm: boolean,
): void {
  const found =
    name === "startDate"
      ? startsIn(batch, known, lacksTerm)
      : likenesses(batch, known, name).filter(({ column }) => !asOfToday(column, name));
  if (found.length === 0 && askAboutToday(batch, known, name)) return;
  if (name === "term" && lacksTerm) found.push(...durationsAsTerms(batch, known));
  const factor = plans
    .flatMap(({ versions }) => versions.flatMap(({ factors }) => factors))
    .find((each) => each.name === name.replace(SECOND, ""));
  const constants =
    name === "startDate"
      ? [constantAnswer("monthsInForce", 0, "All policies are new business, and start on the valuation date")]
      : (factor?.choices ?? [EXAMPLES[name] ?? ""]).map((value) => constantAnswer(name, value));
  const others = unreadIn(batch, known).filter(
    (column) => !found.some((each) => each.column === column) && cellsFit(batch.cells(column), name),
  );
  const answers = [
    ...found.flatMap((each) => perPolicyOrRow(batch, each.column, each.name, hasCounts(batch, known))),
    ...constants,
    ...others.map((column) => batch.readAs(column, name)),
  ];
  const [first] = found;
  const names = ownAlternatives(name)
    .join(", ")
    .replace(/, (?=[^,]*$)/, " or ");
  const message = `The file needs a column ${names}.${first ? "" : " If it has one under another name, map it in columns."}`;
  const hasRival = found.some((each) => each.name === first?.name && each.column !== first.column && !each.isGuess);
  const isExample = !first || first.isGuess || hasRival || isDurationUnclear(batch, found);
  batch.ask(name, message, [at(answers, 0), ...answers.slice(1)], isExample);
  // A duration that may be the term stays unread, so that the question about the term offers it too.
  if (first && !(first.isGuess && TIMES_IN_FORCE.includes(first.name))) batch.assume(first.column, first.name);
}

const periodOf = (header: string): "monthly" | "annual" | "single" | undefined => {
  const words = headerWords(header);
  if (/month|\bmth|\bmly|\bpm\b|monat|mensu/.test(words)) return "monthly";
  if (/annual|\bann\b|year|\bpa\b|^ape$|jahres|annuel|anual|年/.test(words)) return "annual";
  return /single|purchase/.test(words) ? "single" : undefined;
};

/** The readings of a column of premiums, the likeliest first. */
function premiumAnswers(batch: Batch, column: string, counted: boolean): FileAnswer[] {
  const header = quoted(batch.headerOf(column));
  const [instalment, annual, monthly] = [
    perPolicyOrRow(batch, column, "instalment", counted, `Read ${header} as the instalment: what is paid each time`),
    perPolicyOrRow(batch, column, "annualPremium", counted, `Read ${header} as the total of a year's instalments`),
    perPolicyOrRow(batch, column, "monthlyPremium", counted, `Read ${header} as a twelfth of a year's instalments`),
  ];
  const isAllMonthly = batch.cells("frequency").every((cell) => (frequencyMeant(cell) ?? cell) === "12");
  const period = periodOf(column);
  if (period === "annual") return [...annual, ...instalment];
  return period === "monthly" && !isAllMonthly ? [...monthly, ...instalment] : [...instalment, ...annual];
}

/** Whether the cells, as they stand, could be what the name holds. */
function isReadable(batch: Batch, { column, name }: Likeness, plans: readonly PlanRows[]): boolean {
  const filled = batch.cells(column).filter((cell) => !isBlank(cell));
  if (name === "premiumTerm") return !/month|mth|\bage\b/.test(headerWords(column));
  // A column called "number" whose numbers all differ holds ids.
  if (name === "count" && /^(n|nb|num|number)$/i.test(column))
    return filled.length < 3 || new Set(filled).size < filled.length;
  if (name === "exitDate") return filled.some((cell) => cellsFit([cell], "startDate"));
  if (
    name === "second.mortalityFactor" &&
    !filled.every((cell) => Number(cell) > 0 && Number(cell) <= HIGHEST_LIKELY_FACTOR)
  )
    return false;
  if (name === "mortalityFactor")
    return (
      ratingAnswers(batch, column).isClear ||
      filled.every((cell) => Number(cell) > 0 && Number(cell) <= HIGHEST_LIKELY_FACTOR)
    );
  return (
    !name.startsWith(SECOND) || plans.some(({ versions }) => versions.some((terms) => needsSecond(terms, terms.covers)))
  );
}

function askAboutUnread(batch: Batch, known: readonly string[], name: string, plans: readonly PlanRows[]): void {
  const found = likenesses(batch, known, name);
  const [first] = found;
  if (!first) return;
  const columns = [...new Set(found.map(({ column }) => column))];
  const readings = found.flatMap((each) => {
    if (name === "instalment") return premiumAnswers(batch, each.column, hasCounts(batch, known));
    return name === "mortalityFactor"
      ? ratingAnswers(batch, each.column).answers
      : batch.readAs(each.column, each.name);
  });
  // An end date is as likely to be the end of the term.
  const isLikely =
    isReadable(batch, first, plans) &&
    !(name === "exitDate" && looksLike(first.column, "maturityDate") && !batch.has("status"));
  const answers = isLikely ? [...readings, batch.keep(columns)] : [batch.keep(columns), ...readings];
  // A second life that the plan cannot take, a premium term that is not in years, or a factor of some other kind, has no answer that is plainly right.
  const isExample =
    ((name.startsWith(SECOND) || name === "premiumTerm") && !isLikely) ||
    (name.endsWith("mortalityFactor") && !ratingAnswers(batch, first.column).isClear);
  const headers = columns.map((column) => quoted(batch.headerOf(column))).join(" or ");
  batch.ask(
    name,
    `The column ${headers} may be meant as ${name}, and would not be read so.`,
    [at(answers, 0), ...answers.slice(1)],
    isExample,
  );
  for (const column of isLikely ? [] : columns) batch.assume(column, column);
  if (isLikely) batch.assume(first.column, first.name);
}

/** Two columns that say the same thing may disagree, as an age at entry and an age today do. */
function askAboutRivals(batch: Batch, known: readonly string[]): void {
  for (const [better, other] of [
    ["birthDate", "age"],
    ["startDate", "monthsInForce"],
  ] as const) {
    const cells = batch.cells(other);
    if (!batch.cells(better).some((cell, row) => cell && cells[row])) continue;
    const message = `The rows have both ${quoted(batch.headerOf(better))} and ${quoted(batch.headerOf(other))}, and only one can be read.`;
    batch.ask(`${better} or ${other}`, message, [batch.keep([other], true), batch.keep([better], true)]);
  }
  for (const column of unreadIn(batch, known)) {
    const { name = "", yearOnly } = meaningOf(column) ?? {};
    const cells = batch.cells(name);
    const isSame = batch.cells(column).every((cell, row) => cell === cells[row] || Number(cell) === Number(cells[row]));
    if (!isNumberColumn(name) || isMappedOnly(column) || yearOnly || !batch.has(name) || batch.isMapped(name) || isSame)
      continue;
    const message = `Both ${quoted(batch.headerOf(name))} and ${quoted(column)} could be ${name}, and they differ.`;
    batch.ask(`which ${name}`, message, [batch.readAs(column, name), batch.readAs(name, name)]);
  }
}

/** An instalment is one payment, so a book must say how many there are in a year, unless the plan leaves no doubt. */
export function askAboutFrequency(batch: Batch, plans: readonly PlanRows[]): void {
  const [frequencies, premiumTerms, statuses] = [
    batch.cells("frequency"),
    batch.cells("premiumTerm"),
    batch.cells("status"),
  ];
  const isSingle = ({ versions }: PlanRows): boolean => versions.every(takesSinglePremiumOnly);
  if (
    plans.length > 0 &&
    plans.every(isSingle) &&
    frequencies.some((cell) => cell && cell !== "1") &&
    !batch.isMapped("frequency")
  ) {
    const message = `The column ${quoted(batch.headerOf("frequency"))} would be read as the premiums a year, but the plan takes a single premium. How often a benefit is paid is a term of the plan.`;
    batch.ask("frequency of a single premium", message, [batch.keep(["frequency"], true)]);
  }
  const chosen = plans.some(({ versions }) => versions.some(({ account }) => account)) ? ["premium"] : [];
  const premium = [...alternativesTo("instalment"), ...chosen].find(
    (name) => batch.has(name) && (name === "instalment" || name === "premium" || batch.isMapped(name)),
  );
  if (!premium || batch.has("frequency")) return;
  const premiums = batch.cells(premium);
  const pays = (row: number): boolean =>
    !/^0?$/.test(premiums[row] ?? "") &&
    premiumTerms[row] !== "0" &&
    statuses[row] !== "PAID_UP" &&
    !isExit(statuses[row] ?? "");
  const open = plans.find(
    (plan) => !isSingle(plan) && plan.versions.some((terms) => frequenciesOf(terms).length > 1) && plan.rows.some(pays),
  );
  if (!open) return;
  const offered = [...new Set(open.versions.flatMap(frequenciesOf).map(({ frequency }) => frequency))];
  const period = periodOf(batch.headerOf(premium));
  const likely = period === "monthly" ? offered.find((each) => each === 12) : undefined;
  const first = likely ?? at(offered, 0);
  const single = constantAnswer("premiumTerm", 0, "Every premium is a single premium");
  const answers = [first, ...offered.filter((each) => each !== first)].map((each) => constantAnswer("frequency", each));
  batch.ask(
    "frequency",
    `The file has premiums and no column frequency, and the plan ${quoted(open.key)} can be paid ${offered.join(" or ")} times a year.`,
    period === "single" ? [single, ...answers] : [at(answers, 0), ...answers.slice(1), single],
    !likely && period !== "single",
  );
}

/** An answer about one of these decides what is asked about the next. */
const ASKED_FIRST = ["premiumTerm", "frequency", "instalment", "count", "status", "exitDate"];
/** Which of these a row has is settled with the needed columns, or with the products. */
const NEVER_ASKED = [
  "id",
  "product",
  "productVersion",
  "age",
  "birthDate",
  "second.birthDate",
  "term",
  "monthsInForce",
  // A column that looks like one is asked about as an instalment.
  "premium",
];

/** `known` are the names that the batch's plans read. */
export function askAboutColumns(batch: Batch, known: readonly string[], plans: readonly PlanRows[]): void {
  const lacks = (name: string): boolean =>
    !withAlternatives(name).some((each) => batch.has(each) && (!isMappedOnly(each) || batch.isMapped(each)));
  askAboutRivals(batch, known);
  const needsAmount = plans.length === 0 || plans.some(({ versions }) => versions.some(hasAmount));
  const needed = [...new Set(["age", ...(needsAmount ? ["amount"] : []), "startDate", ...plans.flatMap(neededByAll)])];
  const mayNeedTerm = plans.length === 0 || needed.includes("term");
  const lacksTerm = mayNeedTerm && lacks("term") && likenesses(batch, known, "term").length === 0;
  if (lacksTerm) releaseDuration(batch);
  for (const name of needed) if (lacks(name)) askForNeeded(batch, known, name, plans, lacksTerm);
  askAboutBareAge(batch);
  const isAskable = (name: string): boolean =>
    !needed.includes(name) &&
    !NEVER_ASKED.includes(name) &&
    (!name.startsWith(SECOND) || name === "second.age" || batch.has("second.age"));
  for (const name of new Set([...ASKED_FIRST, ...known.filter(isAskable)]))
    if (lacks(name)) askAboutUnread(batch, known, name, plans);
  askAboutId(batch, unreadIn(batch, known));
}
