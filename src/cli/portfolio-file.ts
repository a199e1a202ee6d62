import { randomInt } from "node:crypto";
import type { Notice } from "../base/notice.js";
import { badInput, Refusal } from "../base/refusal.js";
import type { ReadBatch } from "../formats/portfolio/read-portfolio.js";
import { readPortfolio } from "../formats/portfolio/read-portfolio.js";
import type { Mapping } from "./book-mapping.js";
import { READING, type Reading } from "./book-reading.js";
import { ask } from "./client.js";
import { fileNameOf, rowSourcesIn } from "./file-rows.js";
import { cleaningUpIfInterrupted } from "./interruption.js";
import { printable } from "./output.js";
import { CLEAR_LINE, progressBar, withStatusLine } from "./progress.js";

const STAGE = "mutation ($input: PortfolioStageInput!) { problems: portfolioStage(input: $input) }";
const IMPORT = `mutation ($input: PortfolioImportInput!) {
  portfolio: portfolioImport(input: $input) { key version policies notices { code message } ${READING} } }`;

/** A workbook is read on this machine, so the server's limits do not bind it. */
const WORKBOOK_LIMITS = { maxFileBytes: 2 ** 29, maxUnpackedBytes: 2 ** 32 };

const PARTS_AT_ONCE = 2;

export interface ImportedPortfolio {
  key: string;
  version: number;
  policies: number;
  notices: Notice[];
  reading: Reading;
}

interface Heading {
  key: string;
  reason: string;
  dryRun?: boolean;
}

/** Sends a file a part at a time, and prints every bad row as it is found. */
export async function importPortfolio(
  url: string,
  path: string,
  heading: Heading,
  { product, ...options }: Mapping,
): Promise<ImportedPortfolio> {
  const upload = randomInt(1, 2 ** 31);
  const file = await fileNameOf(path);
  const [notices, listed] = [[] as Notice[], { rows: 0 }];
  let parts = 0;
  const finish = async (count: number): Promise<ImportedPortfolio> => {
    const input = { ...heading, fileName: file.name, staged: { upload, parts: count, sha256: file.sha256 } };
    return (await ask<{ portfolio: ImportedPortfolio }>(url, IMPORT, { input })).portfolio;
  };
  const send = async (part: ReadBatch, ordinal: number, before: Promise<void> | undefined): Promise<void> => {
    const input = { upload, ordinal, product, part: JSON.stringify(part) };
    const { problems } = await ask<{ problems: string[] }>(url, STAGE, { input });
    // Faults are printed in the order of their rows.
    await before;
    for (const problem of problems) sayProblem(problem);
    listed.rows += problems.length;
  };

  const sending: Promise<void>[] = [];
  let stopped = false;
  /** An import of no parts fails, and takes away those that were sent. */
  const abandon = (): Promise<void> => {
    stopped = true;
    return Promise.allSettled(sending)
      .then(() => finish(0))
      .then(
        () => {},
        () => {},
      );
  };
  const sendAll = async (show: (line: () => string) => void): Promise<void> => {
    const sources = await rowSourcesIn(path, options, WORKBOOK_LIMITS, "A portfolio", (rows, share) =>
      show(() => `${progressBar(share)} Importing row ${rows.toLocaleString("en")}`),
    );
    // The server checks some parts while the next is read.
    for await (const part of readPortfolio(sources, options, notices)) {
      await sending.at(-PARTS_AT_ONCE);
      if (stopped) return;
      const sent = send(part, parts++, sending.at(-1));
      sent.catch(() => {});
      sending.push(sent);
    }
    await sending.at(-1);
  };
  await cleaningUpIfInterrupted(abandon, () => withStatusLine(sendAll)).catch(async (error: unknown) => {
    await abandon();
    throw error;
  });
  const portfolio = await finish(parts).catch((error: unknown) => {
    const problems =
      error instanceof Refusal && (error.details.problems as { message: string; repeats?: boolean }[] | undefined);
    if (!problems || error.field !== "file") throw error;
    const repeated = problems.filter(({ repeats }) => repeats);
    for (const { message } of repeated) sayProblem(message);
    throw badInput("file", `${file.name} has ${listed.rows + repeated.length} faults, so nothing was stored.`);
  });
  return { ...portfolio, notices: [...notices, ...portfolio.notices] };
}

function sayProblem(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ""}${printable(message)}\n`);
}
