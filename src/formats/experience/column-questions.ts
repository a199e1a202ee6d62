import { type FileAnswer, type FileQuestion, fileQuestion } from "../../base/file-questions.js";
import { at } from "../../base/lists.js";
import { looksLike } from "../policies/headers.js";
import { type ExperienceField, type Header, isByAmounts } from "./columns.js";
import { askAboutUnreadDates } from "./unread-columns.js";

/** Asks which column holds a field of experience, where the header leaves that open. */

const ANSWERS_OFFERED = 30;

const CELL_FIELDS: ExperienceField[] = [
  "age",
  "issueAge",
  "deaths",
  "exposure",
  "rate",
  "year",
  "duration",
  "band",
  "sex",
];
const CENSUS_FIELDS: ExperienceField[] = [
  "birth",
  "issue",
  "issueAge",
  "exit",
  "deathDate",
  "cause",
  "maturity",
  "term",
  "count",
  "sumInsured",
  "sex",
];
/** A field is not read where the one beside it is there. */
const STANDS_IN_FOR: Partial<Record<ExperienceField, ExperienceField[]>> = {
  rate: ["deaths"],
  issueAge: ["birth"],
  term: ["maturity"],
};

/**
 * Returns the questions, and sets the header's columns as their suggested answers would. `canRead` is false where a
 * needed column has no likely answer, so that the rows can show nothing more. `rows` are the first rows of a census.
 */
export function askAboutColumns(
  header: Header,
  rows: readonly string[][],
): { questions: FileQuestion[]; canRead: boolean } {
  const { cells, columns, candidates, isCensus } = header;
  const questions: FileQuestion[] = [];
  let canRead = true;
  const has = (field: ExperienceField): boolean => columns[field] !== undefined;
  const nameOf = (place: number): string => `"${at(cells, place)}"`;
  const answer = (field: ExperienceField, ...places: number[]): FileAnswer => ({
    label: `Read ${places.length > 1 ? "the earliest of " : ""}${places.map(nameOf).join(" and ")} as ${field}`,
    options: { columns: places.map((place) => ({ field, column: at(cells, place) })) },
  });
  const askFor = (field: ExperienceField, message: string, likely: [ExperienceField, number | undefined]): void => {
    const [likelyField, likelyPlace] = likely;
    const free = [...cells.keys()].filter(
      (place) => cells[place] && place !== likelyPlace && !Object.values(columns).includes(place),
    );
    const [
      first = { label: `Name the column of ${field}`, options: { columns: [{ field, column: "HEADER" }] } },
      ...others
    ] = [
      ...(likelyPlace === undefined ? [] : [answer(likelyField, likelyPlace)]),
      ...free.slice(0, ANSWERS_OFFERED).map((place) => answer(field, place)),
    ];
    questions.push(
      fileQuestion(field, message, [first, ...others], likelyPlace === undefined || likelyField !== field),
    );
    if (likelyPlace === undefined) canRead = false;
    else columns[likelyField] = likelyPlace;
  };
  const lacking = (field: ExperienceField, likely?: number): void =>
    askFor(field, `The file has no column for ${field}.`, [field, likely]);

  for (const field of isCensus ? CENSUS_FIELDS : CELL_FIELDS) {
    const places = candidates[field] ?? [];
    if (places.length < 2 || STANDS_IN_FOR[field]?.some(has) || (field === "issueAge" && !isCensus && has("age")))
      continue;
    // A status says only that a policy has ended, where another column says why.
    const cause = field === "cause" ? places.find((place) => looksLike(at(cells, place), "cause")) : undefined;
    // Deaths and exposures must both be of lives, or both of amounts.
    const partner = field === "deaths" ? "exposure" : "deaths";
    const byAmounts = (candidates[partner] ?? [columns[partner]]).every((place) =>
      isByAmounts(cells[place ?? -1] ?? ""),
    );
    const alike = ["deaths", "exposure"].includes(field)
      ? places.filter((place) => isByAmounts(at(cells, place)) === byAmounts)
      : [];
    const likely = cause ?? (alike.length === 1 ? alike[0] : undefined);
    const first = likely ?? alike[0] ?? at(places, 0);
    const each = [first, ...places.filter((place) => place !== first)].map((place) => answer(field, place));
    const answers = field === "exit" ? [answer(field, ...places), ...each] : each;
    const message = `More than one column could hold ${field}: ${places.map(nameOf).join(", ")}.`;
    questions.push(
      fileQuestion(field, message, [at(answers, 0), ...answers.slice(1)], likely === undefined && field !== "exit"),
    );
    columns[field] = first;
  }

  if (!isCensus) {
    if (!has("age") && !has("issueAge")) lacking("age");
    if (!has("age") && has("issueAge") && !has("duration"))
      askFor(
        "duration",
        "The file has issue ages and no column for duration, so it does not show the ages at which the deaths fell.",
        ["duration", undefined],
      );
    if (!has("deaths") && !has("rate")) lacking("deaths");
    if (!has("exposure")) lacking("exposure");
    const { deaths, exposure } = columns;
    const isChosen = header.named.some(({ field }) => field === "exposure");
    if (
      deaths !== undefined &&
      exposure !== undefined &&
      !isChosen &&
      isByAmounts(at(cells, deaths)) !== isByAmounts(at(cells, exposure))
    ) {
      const message = `Of ${nameOf(deaths)} and ${nameOf(exposure)}, one seems to count lives and the other amounts. Name the exposure that goes with the deaths.`;
      questions.push(fileQuestion("exposure", message, [answer("exposure", exposure)], true));
    }
    return { questions, canRead };
  }

  questions.push(...askAboutUnreadDates(header, rows));
  if (!has("issue")) lacking("issue");
  if (!has("birth") && !has("issueAge")) {
    const ages = candidates.age ?? [columns.age];
    const likely = ages.find((place) => /^age$/i.test(cells[place ?? -1] ?? "")) ?? ages[0];
    if (likely === undefined) lacking("birth");
    else
      askFor(
        "issueAge",
        `The census has no column for birth. ${nameOf(likely)} can stand in for one if it is the age at issue, and not the age today or at exit.`,
        ["issueAge", likely],
      );
  }
  if (!has("exit") && !has("deathDate")) lacking("exit");
  else if (!has("cause") && !has("deathDate")) {
    // A census may flag its deaths in a column of 0 and 1.
    if (has("deaths")) lacking("cause", columns.deaths);
    else
      askFor(
        "cause",
        "The census has dates of exit and no column for cause, so it does not show which exits are deaths.",
        ["deathDate", columns.exit],
      );
  }
  return { questions, canRead };
}
