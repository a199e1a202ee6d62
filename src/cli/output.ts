import { randomBytes } from "node:crypto";
import { renameSync, rmSync } from "node:fs";
import type { Notice } from "../base/notice.js";

/** Stored text may hold escape codes, which a terminal would obey. */
export const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, "\ufffd");

export function say(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function sayNotices(notices: readonly Notice[]): void {
  for (const { code, message } of notices) say(`Notice ${code}: ${message}`);
}

export const shellWord = (text: string): string =>
  /^[\w./=+:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** Writes beside the file and renames, so a failure leaves an earlier file of that name as it was. */
export async function replaceFile<T>(file: string, write: (draft: string) => Promise<T>): Promise<T> {
  const draft = `${file}.${randomBytes(4).toString("hex")}.partial`;
  try {
    const result = await write(draft);
    renameSync(draft, file);
    return result;
  } finally {
    rmSync(draft, { force: true });
  }
}

export interface Published {
  created: boolean;
  table: { key: string; version: number; hash: string };
  notices: Notice[];
}

export function sayPublished({ created, table: { key, version, hash } }: Published): void {
  say(
    created
      ? `Published ${key} version ${version}.`
      : `${key} version ${version} holds this table already, so nothing was stored.`,
  );
  say(`Hash: ${hash}`);
}
