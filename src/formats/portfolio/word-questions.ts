import { at } from "../../base/lists.js";
import { isFactor, looseName } from "../../projection/book/rows.js";
import { isExit, POLICY_STATUSES, statusNamed } from "../../projection/book/status.js";
import {
  choiceMeant,
  frequencyMeant,
  isStateWord,
  likelyChoice,
  likelyStatus,
  quoted,
  SINGLE_PREMIUM,
  wordQuestion,
} from "../policies/words.js";
import type { Batch } from "./batch.js";
import type { PlanRows } from "./column-questions.js";

/** Writes a book's statuses, frequencies and choices in one way, and asks about any word that is not known. */

/** Returns each word that has no meaning, with its first row. */
function translate(
  cells: string[],
  rows: Iterable<number>,
  meaningOf: (word: string) => string | undefined,
): Map<string, number> {
  const meanings = new Map<string, string | undefined>();
  const unknown = new Map<string, number>();
  for (const row of rows) {
    const word = cells[row];
    if (!word) continue;
    if (!meanings.has(word)) meanings.set(word, meaningOf(word));
    const meaning = meanings.get(word);
    if (meaning !== undefined) cells[row] = meaning;
    else if (!unknown.has(word)) unknown.set(word, row);
  }
  return unknown;
}

const statesOf = ({ versions }: PlanRows): { key: string; title?: string | null }[] =>
  versions.flatMap(({ states }) => states ?? []);

/** A status that names one of the plan's states belongs in the column state, and its policy is in force. */
function withStatesApart(batch: Batch, plan: PlanRows): void {
  const [states, statuses] = [statesOf(plan), batch.cells("status")];
  if (states.length === 0 || plan.versions.some((terms) => isFactor(terms, "status"))) return;
  const keys = [...new Set(states.map(({ key }) => key))];
  const asked = new Set<string>();
  for (const row of plan.rows) {
    const word = statuses[row];
    if (!word || statusNamed(word)) continue;
    const named = states.find(({ key, title }) => [key, title ?? ""].map(looseName).includes(looseName(word)));
    if (!named && !isStateWord(word) && !/^claim(ed)?$/i.test(word)) continue;
    statuses[row] = "IN_FORCE";
    if (batch.cells("state")[row]) continue;
    if (named) batch.ensure("state")[row] = named.key;
    else if (!asked.has(word)) {
      asked.add(word);
      const place = { column: batch.headerOf("status"), word, row: at(batch.rows, row) };
      const what = `a status. It seems to be a state of the plan ${quoted(plan.key)}, which belongs in the column state, with its first day in stateSince`;
      const likely = keys.length === 1 && isStateWord(word) ? keys[0] : undefined;
      batch.questions.push(wordQuestion(place, what, [...keys, ...POLICY_STATUSES], likely));
    }
  }
}

function withStatuses(batch: Batch, plans: readonly PlanRows[]): void {
  const answers = new Set(
    plans.flatMap(({ versions, rows }) => (versions.some((terms) => isFactor(terms, "status")) ? rows : [])),
  );
  for (const plan of plans) withStatesApart(batch, plan);
  const cells = batch.cells("status");
  const unknown = translate(
    cells,
    [...cells.keys()].filter((row) => !answers.has(row)),
    statusNamed,
  );
  const header = batch.headerOf("status");
  const ask = (isState: boolean, what: string): void =>
    batch.askAboutWords(
      "status",
      new Map([...unknown].filter(([word]) => isStateWord(word) === isState)),
      what,
      (word) => ({
        choices: POLICY_STATUSES,
        likely: isState ? undefined : likelyStatus(word, header),
      }),
    );
  ask(false, "a policy's status");
  ask(
    true,
    "a policy's status. A claim that goes on belongs in the column state, and is valued as a claim only on a plan with states",
  );
}

function withFrequencies(batch: Batch): void {
  const cells = batch.cells("frequency");
  const unknown = translate(cells, cells.keys(), (word) => (/^[\d.]+$/.test(word) ? word : frequencyMeant(word)));
  batch.askAboutWords("frequency", unknown, "a number of payments a year", () => ({
    choices: ["2", SINGLE_PREMIUM, "1", "4", "12"],
  }));
  for (const [row, cell] of cells.entries()) {
    if (cell !== SINGLE_PREMIUM) continue;
    cells[row] = "";
    batch.ensure("premiumTerm")[row] = "0";
  }
}

function withChoices(batch: Batch, { key, versions, rows: all }: PlanRows): void {
  const [statuses, exitDates] = [batch.cells("status"), batch.cells("exitDate")];
  // With no date of exit, a policy that has ended is valued on no date.
  const isValued = (row: number): boolean =>
    !isExit(statuses[row] ?? "") || Boolean(exitDates[row]) || versions.some((terms) => isFactor(terms, "status"));
  const factors = versions.flatMap((terms) => terms.factors);
  for (const factor of new Set(factors.map(({ name }) => name))) {
    const choices = [...new Set(factors.flatMap((each) => (each.name === factor ? each.choices : [])))];
    for (const name of [factor, `second.${factor}`].filter(batch.has)) {
      const cells = batch.cells(name);
      const words = new Set(all.map((row) => cells[row]?.toLowerCase() ?? ""));
      // M is mujer where the men go by another word and nobody is F.
      const isMujer =
        ["h", "male", "hombre"].some((word) => words.has(word)) &&
        !["f", "female"].some((word) => words.has(word)) &&
        !choices.includes("M");
      const unknown = translate(cells, all, (word) =>
        isMujer && /^m$/i.test(word) ? undefined : choiceMeant(word, choices),
      );
      const valued = new Set(unknown.size > 0 ? all.filter(isValued).map((row) => cells[row]) : []);
      const asked = [...unknown].filter(([word]) => valued.has(word));
      batch.askAboutWords(name, new Map(asked), `a choice of ${factor} in the plan "${key}"`, (word) => ({
        choices,
        likely: likelyChoice(word, words, choices),
      }));
    }
  }
}

export function withKnownWords(batch: Batch, plans: readonly PlanRows[]): void {
  withStatuses(batch, plans);
  withFrequencies(batch);
  for (const plan of plans) withChoices(batch, plan);
}
