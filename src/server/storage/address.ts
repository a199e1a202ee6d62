import { statfsSync } from "node:fs";
import { at } from "../../base/lists.js";
import { Database } from "../../catalog/database.js";
import { connectionsTo } from "./connection.js";

/** A database that is known to work, as plain data, so that a worker thread can open it too. */
export interface DatabaseAddress {
  url: string;
  /** The index, among the URL's ways to connect, of the way that worked. */
  attempt: number;
  timeoutMs?: number;
  /** Set for the embedded database. */
  dataDir?: string;
}

/** The disk counts as full with less room than this, which is one segment of PostgreSQL's write-ahead log. */
const LEAST_ROOM_BYTES = 16 * 2 ** 20;

function diskIsFull(folder: string): boolean {
  try {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize < LEAST_ROOM_BYTES;
  } catch {
    return false;
  }
}

export function openDatabase({ url, attempt, timeoutMs, dataDir }: DatabaseAddress): Database {
  return new Database(at(connectionsTo(url, process.env), attempt), {
    timeoutMs,
    diskIsFull: () => dataDir !== undefined && diskIsFull(dataDir),
  });
}
