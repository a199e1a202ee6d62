import { createReadStream } from "node:fs";
import { pipeline, type Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import iconv from "iconv-lite";
import { archiveItems } from "../audit/archive.js";
import { BrokenHistory, type Verifier } from "../audit/verifier.js";
import type { LogItem } from "../catalog/log/log-item.js";
import { encodingOf } from "../formats/encoding.js";
import { firstBytes } from "./first-bytes.js";

/** The items of an archive file. It may be gzipped, or have been saved again by a shell or an editor. */
export async function* itemsInFile(file: string, verifier: Verifier): AsyncGenerator<LogItem> {
  const start = await firstBytes(file, 64);
  const zipped = start[0] === 0x1f && start[1] === 0x8b;
  const bytes: Readable = zipped ? pipeline(createReadStream(file), createGunzip(), () => {}) : createReadStream(file);
  const decoder = iconv.getDecoder(zipped ? "utf-8" : encodingOf(start));
  async function* text(): AsyncGenerator<string> {
    for await (const chunk of bytes) yield decoder.write(chunk);
  }

  let count = 0;
  try {
    for await (const item of archiveItems(text(), (fault) => verifier.fault(fault))) {
      count++;
      yield item;
    }
  } catch (error) {
    if (!String(Object(error).code).startsWith("Z_")) throw error;
    verifier.fault(new BrokenHistory(count + 1, "the compressed archive is damaged or cut short"));
  }
}

/** Lines that say what a history holds, and what is odd about it. A damaged one gives no checkpoint. */
export function summaryOf(lead: string, verifier: Verifier): string[] {
  const { counts, head, remarks, faults } = verifier;
  return [
    `${lead} ${counts.entries} log entries, ${counts.versions} versions and ${counts.records} records.`,
    ...remarks.map((remark) => `Remark: ${remark}`),
    ...faults.map((fault) => fault.message),
    ...(head && faults.length === 0 ? [`Checkpoint: ${head.position}:${head.hash}`] : []),
  ];
}
