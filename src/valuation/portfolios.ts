import { type FileQuestion, MOST_QUESTIONS, questionsRefusal } from "../base/file-questions.js";
import { badInput, problemsRefusal, Refusal } from "../base/refusal.js";
import { canonicalJson } from "../catalog/canonical.js";
import type { Transaction } from "../catalog/database.js";
import { commitBatches, dropBatches, notesOf } from "../catalog/log/batches.js";
import { entriesOf } from "../catalog/log/entries.js";
import { write } from "../catalog/log/log.js";
import type { Entry } from "../catalog/log/log-item.js";
import { PURGE_ACTION, subjectOf } from "../catalog/log/log-item.js";
import type { Reader } from "../catalog/reader.js";
import { dayOf } from "../catalog/text.js";
import { newestVersion } from "../catalog/versions/history.js";
import type { PortfolioContent } from "../catalog/versions/kinds/portfolio.js";
import type { Version, VersionName } from "../catalog/versions/version.js";
import { nameOf } from "../catalog/versions/version.js";
import type { FileName } from "../jobs/upload.js";
import { addTotals, type ControlTotal } from "../projection/book/control-totals.js";
import { addRemarks, type Remarks } from "../projection/book/remarks.js";
import { STATUS_COLUMNS } from "../projection/book/rows.js";
import type { Heading } from "../publishing/publish.js";
import { checkHeading, preview, stage } from "../publishing/publish.js";
import type { LeftOut } from "./record-notices.js";
import type { CheckedNotes, RowProblem, StagedNotes } from "./staging.js";
import { problemAt, stagingPosition } from "./staging.js";

const PROBLEMS_LISTED = 20_000;

export interface Staged {
  upload: number;
  batches: number;
  file: FileName;
  /** Of a portfolio that is made from recorded sales. */
  leftOut?: LeftOut;
}

/** In the database, as there may be more ids than a process can hold. */
async function repeatedIds(db: Transaction, position: number): Promise<RowProblem[]> {
  const repeated = await db.$queryRaw<{ id: string; rows: number[] }[]>`
    WITH policy AS MATERIALIZED (
      SELECT id COLLATE "C", number FROM part, LATERAL (
        SELECT json_array_elements_text(body::json -> 'id') AS id, json_array_elements_text(notes::json -> 'rows') AS number) own
      WHERE position = ${position})
    SELECT id, array_agg(number::int ORDER BY number::int) AS rows FROM policy
    WHERE id IN (SELECT id FROM policy WHERE id <> '' GROUP BY id HAVING count(*) > 1 LIMIT ${PROBLEMS_LISTED}) GROUP BY id`;
  return repeated.flatMap(({ id, rows: [first, ...later] }) =>
    later.map((row) => ({ ...problemAt(row, `Its id "${id}" is also that of row ${first}.`), repeats: true })),
  );
}

/** What a portfolio's version says of how it came about. */
export interface PortfolioOrigin {
  file: FileName;
  /** As of the day of the import. */
  remarks?: Remarks;
  /** The recorded sales that did not become rows. */
  leftOut?: LeftOut;
  /** Set where the file had no ids, so that its rows were only numbered. */
  isNumbered?: true;
}

/** How a file was read. It holds policies' own values, so it is shown to the importer and never stored. */
export interface PortfolioReading {
  columns: CheckedNotes["readings"];
  totals: ControlTotal[];
}

async function contentOf(
  db: Transaction,
  position: number,
  batches: number,
): Promise<{ content: PortfolioContent; remarks: Remarks; reading: PortfolioReading; isNumbered?: true }> {
  const questions = new Map<string, FileQuestion>();
  const columns = new Map<string, PortfolioReading["columns"][number]>();
  const totals = new Map<string, ControlTotal>();
  let received = 0;
  let isNumbered: true | undefined;
  const [remarks, currencies]: [Remarks, Set<string>] = [{}, new Set()];
  const content: PortfolioContent = { policies: 0, columns: [], parts: [], products: [] };
  let [problems, unlisted]: [RowProblem[], number] = [[], 0];
  for await (const { ordinal, notes } of notesOf(db, position)) {
    const own: StagedNotes = JSON.parse(notes);
    if (ordinal !== received) break;
    received++;
    if ("questions" in own) {
      for (const question of own.questions)
        if (!questions.has(question.subject) && questions.size < MOST_QUESTIONS)
          questions.set(question.subject, question);
      continue;
    }
    for (const column of own.readings)
      if (!columns.has(column.name)) columns.set(column.name, ordinal === 0 ? column : { ...column, sample: [] });
    if (own.isNumbered) isNumbered = true;
    addTotals(totals, own.totals);
    addRemarks(remarks, own.remarks, content.policies);
    for (const code of own.currencies) currencies.add(code);
    content.policies += own.rows.length;
    content.parts.push(own.hash);
    content.columns = [...new Set([...content.columns, ...own.columns])].sort();
    content.products = [...new Map([...content.products, ...own.products].map((pin) => [nameOf(pin), pin])).values()];
    if (problems.length < PROBLEMS_LISTED) problems = problems.concat(own.problems);
    else unlisted += own.problems.length;
  }
  if (batches < 1 || received !== batches)
    throw badInput("staged", `The upload has ${received} batches in a row, not ${batches}. Send it again.`);
  if (questions.size > 0) throw questionsRefusal([...questions.values()]);
  problems = problems.concat(await repeatedIds(db, position)).sort((a, b) => a.row - b.row);
  if (content.columns.some((name) => STATUS_COLUMNS.includes(name))) content.readsStatus = true;
  if (content.columns.includes("state")) content.readsState = true;
  if (content.columns.includes("currency")) content.currencies = [...currencies].sort();
  if (problems.length === 0)
    return { content, remarks, isNumbered, reading: { columns: [...columns.values()], totals: [...totals.values()] } };
  const { message } = problemsRefusal("BAD_USER_INPUT", "file", problems);
  const more = unlisted > 0 ? ` ${unlisted} later rows are not listed: \`graunt value\` lists them all.` : "";
  throw new Refusal("BAD_USER_INPUT", `${message}\nNothing was stored.${more}`, "file", { problems });
}

export async function purgeOf(reader: Reader, version: VersionName): Promise<Entry | undefined> {
  const epoch = await reader.epoch();
  const purges = await epoch.once("purges", () =>
    entriesOf(reader.catalog.db.prisma, [PURGE_ACTION], 0, epoch.position),
  );
  return purges.find((entry) => nameOf(Object(subjectOf(entry))) === nameOf(version));
}

export async function requireRows(reader: Reader, portfolio: VersionName, field: string): Promise<void> {
  const purge = await purgeOf(reader, portfolio);
  if (purge)
    throw new Refusal("CONFLICT", `The policies of ${nameOf(portfolio)} were purged on ${dayOf(purge.at)}.`, field);
}

/** A version cannot stand in for one with the same rows if it was purged, or if its notices count other records as left out. */
async function isOutdated(reader: Reader, version: Version, leftOut: LeftOut = {}): Promise<boolean> {
  const stored: Partial<PortfolioOrigin> = JSON.parse((await reader.origin(version)) ?? "{}");
  return (
    (await purgeOf(reader, version)) !== undefined || canonicalJson(stored.leftOut ?? {}) !== canonicalJson(leftOut)
  );
}

/** A portfolio moves no price, and its rows must not lie in a proposal for good. So it needs no approval. */
export async function importStaged(
  reader: Reader,
  actor: string,
  { dryRun, ...heading }: Heading & { dryRun?: boolean | null },
  { upload, batches, file, leftOut }: Staged,
): Promise<Version & { reading: PortfolioReading }> {
  const { prisma } = reader.catalog.db;
  const position = stagingPosition(upload);
  try {
    checkHeading(heading);
    const { content, remarks, isNumbered, reading } = await contentOf(prisma, position, batches);
    const draft = {
      type: "Portfolio",
      content,
      origin: { file, remarks, leftOut, isNumbered } satisfies PortfolioOrigin,
    } as const;
    if (dryRun) return { ...(await preview(reader, actor, heading, draft)), reading };
    return await write(reader, async (next) => {
      const newest = newestVersion(await reader.history("Portfolio", heading.key));
      const forceNewVersion = newest && (await isOutdated(reader, newest, leftOut));
      const { version, created } = await stage(reader, next, actor, { ...heading, forceNewVersion }, draft);
      if (created) await commitBatches(next.db, position, version.position, batches);
      return { ...version, reading };
    });
  } finally {
    await dropBatches(prisma, [position]);
  }
}
