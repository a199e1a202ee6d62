import { at } from "../base/lists.js";
import type { Transaction } from "./database.js";

/** The database's time, which is the one clock that all replicas share. */
export async function databaseTime(db: Transaction): Promise<Date> {
  const rows = await db.$queryRaw<
    { ms: bigint }[]
  >`SELECT floor(extract(epoch FROM clock_timestamp()) * 1000)::bigint AS ms`;
  return new Date(Number(at(rows, 0).ms));
}
