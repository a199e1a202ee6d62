import { setTimeout as sleep } from "node:timers/promises";
import type { RefusalCode } from "../../base/refusal.js";
import { Refusal } from "../../base/refusal.js";
import { sha256 } from "../../catalog/canonical.js";
import type { Choice, Unread } from "../../formats/sheets.js";
import { ask } from "../client.js";
import type { LibraryFile } from "./files.js";
import { keyOfChoice, keyOfFile } from "./keys.js";

/** Imports every table of a library that has no key yet. The server is the only record of what is done. */

const STORED = `query ($after: String) { tables(first: 500, after: $after) {
  nodes { key hash imported { file { sha256 } } } pageInfo { hasNextPage endCursor } } }`;
const IMPORT = "mutation ($input: TableImportInput!) { tableImport(input: $input) { created table { hash } } }";

interface Stored {
  hash: string;
  /** Of the file that it came from. */
  sha256?: string;
}

interface Page {
  nodes: { key: string; hash: string; imported: { file: { sha256: string } } | null }[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export interface Decision {
  file: string;
  choice?: Choice;
  reason: string;
}

export interface LoadOptions {
  url: string;
  reason: string;
  prefix?: string;
  propose?: boolean;
  dryRun?: boolean;
}

interface Opened {
  name: string;
  sha256: string;
  base64: string;
}

/** Far above any server's limit, and still safe to hold as base64. */
export const LARGEST_SENDABLE = 300 * 2 ** 20;
/** A refusal with any other code would meet every file alike. */
const OWN_FAULTS: readonly RefusalCode[] = [
  "BAD_USER_INPUT",
  "AMBIGUOUS",
  "CONFLICT",
  "LIMIT_EXCEEDED",
  "NOT_PRICEABLE",
];
const PAUSE_MS = 250;

export class Loader {
  readonly counts = { imported: 0, known: 0 };
  readonly decisions: Decision[] = [];
  /** What is to be proposed, in place of being stored. */
  readonly changes: object[] = [];
  readonly #stored = new Map<string, Stored>();
  /** Two files that want one key take turns. */
  readonly #turns = new Map<string, Promise<unknown>>();

  constructor(private readonly options: LoadOptions) {}

  async #ask<Data>(query: string, variables: object): Promise<Data> {
    for (;;) {
      try {
        return await ask<Data>(this.options.url, query, variables);
      } catch (error) {
        if (!(error instanceof Refusal) || error.details.limit !== "MAX_REQUESTS_PER_SECOND") throw error;
        await sleep(PAUSE_MS);
      }
    }
  }

  async readStored(): Promise<void> {
    for (let after: string | null = null, more = true; more; ) {
      const { tables }: { tables: Page } = await this.#ask(STORED, { after });
      for (const { key, hash, imported } of tables.nodes)
        this.#stored.set(key, { hash, sha256: imported?.file.sha256 });
      ({ endCursor: after, hasNextPage: more } = tables.pageInfo);
    }
  }

  /** A key that is taken is compared, and never written to. */
  async #import(key: string, { name, sha256, base64 }: Opened, choice?: Choice): Promise<void> {
    const known = this.#stored.get(key);
    if (known?.sha256 === sha256) return void this.counts.known++;
    const { url: _url, prefix: _prefix, propose, dryRun, ...shared } = this.options;
    const picks = choice && { sheet: choice.sheet, column: choice.column, filter: choice.filter };
    const input = {
      ...shared,
      ...picks,
      key,
      base64,
      fileName: name.slice(-300),
      dryRun: Boolean(dryRun || propose || known),
      expectedVersion: known ? null : 0,
    };
    const { tableImport } = await this.#ask<{ tableImport: { table: { hash: string } } }>(IMPORT, { input });
    const { hash } = tableImport.table;
    if (known && known.hash !== hash)
      throw new Refusal(
        "CONFLICT",
        `The key ${key} holds another table. Import this file alone, under that key or another.`,
      );
    if (propose && !known) this.changes.push({ tableImport: { ...input, dryRun: false } });
    if (!known) this.#stored.set(key, { hash, sha256 });
    this.counts[known ? "known" : "imported"]++;
  }

  async #trying(key: string, file: Opened, choice?: Choice): Promise<void> {
    try {
      await this.#import(key, file, choice);
    } catch (error) {
      if (!(error instanceof Refusal) || !OWN_FAULTS.includes(error.code)) throw error;
      const { candidates, unread = [] } = error.details as { candidates?: Choice[]; unread?: Unread[] };
      if (choice || !candidates)
        return void this.decisions.push({ file: file.name, choice, reason: error.message.split("\n")[0] ?? "" });
      for (const each of unread)
        if (!each.part) this.decisions.push({ file: file.name, choice: each, reason: each.reason });
      for (const each of candidates) if (!each.part) await this.#trying(keyOfChoice(key, each), file, each);
    }
  }

  async load({ name, size, read }: LibraryFile): Promise<void> {
    const bytes =
      size > LARGEST_SENDABLE
        ? "It is too large to be a table."
        : await read().catch((error: unknown) => `It cannot be read: ${Object(error).code ?? Object(error).message}.`);
    if (typeof bytes === "string") return void this.decisions.push({ file: name, reason: bytes });
    const key = keyOfFile(name, bytes, this.options.prefix);
    const file = { name, sha256: sha256(bytes), base64: Buffer.from(bytes).toString("base64") };
    const turn = (this.#turns.get(key) ?? Promise.resolve()).then(() => this.#trying(key, file));
    this.#turns.set(key, turn);
    await turn;
  }
}
