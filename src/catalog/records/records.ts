import { Refusal } from "../../base/refusal.js";
import type { QuoteRecord } from "../generated/client.js";
import { type Verdict, verdictSchema } from "../log/verdict.js";
import type { Reader } from "../reader.js";
import { requireText } from "../text.js";
import type { VersionName } from "../versions/version.js";

export type { QuoteRecord };

/** Undefined for a standard contract, and for a record from before verdicts were stored. */
export function verdictOf({ verdict, position }: QuoteRecord): Verdict | undefined {
  if (verdict === null) return undefined;
  const { data } = verdictSchema.safeParse(verdict);
  if (data) return data;
  throw new Refusal(
    "CONFLICT",
    `The verdict of the record at position ${position} cannot be read. Run \`graunt verify\`.`,
  );
}

export interface RecordRequest {
  receipt: string;
  reference: string;
  idempotencyKey: string;
}

export function checkRecordRequest({ reference, idempotencyKey }: RecordRequest): void {
  requireText("reference", reference, 200);
  requireText("idempotencyKey", idempotencyKey, 200);
}

export async function recordsUsing(
  { catalog }: Reader,
  { type, key, version }: VersionName,
  after: number | undefined,
  take: number,
): Promise<QuoteRecord[]> {
  const uses = await catalog.db.prisma.recordUse.findMany({
    where: { type, key, version, position: { gt: after } },
    orderBy: { position: "asc" },
    take,
    include: { record: true },
  });
  return uses.map((use) => use.record);
}

/** A record that was priced on several of these versions counts once. */
export async function countRecordsUsing({ catalog }: Reader, versions: readonly VersionName[]): Promise<number> {
  const names = JSON.stringify(versions.map(({ type, key, version }) => ({ type, key, version })));
  const [found] = await catalog.db.prisma.$queryRaw<{ count: number }[]>`
    SELECT count(DISTINCT position)::int FROM jsonb_to_recordset(${names}::jsonb) AS wanted (type text, key text, version int)
    JOIN record_use USING (type, key, version)`;
  return found?.count ?? 0;
}

/** The records on any version of these keys. For a key that is not a product's, only standard contracts count. */
export async function recordsOnKeys(
  { catalog }: Reader,
  keys: readonly Omit<VersionName, "version">[],
  after: number | undefined,
  take: number,
): Promise<QuoteRecord[]> {
  const { prisma } = catalog.db;
  const found = keys.map(({ type, key }) =>
    prisma.recordUse.findMany({
      where: { type, key, position: { gt: after }, record: type === "Product" ? undefined : { inForce: null } },
      orderBy: { position: "asc" },
      take,
      include: { record: true },
    }),
  );
  return merged(
    (await Promise.all(found)).map((uses) => uses.map(({ record }) => record)),
    take,
  );
}

/** The first `take` records of several lists together, in the log's order and without repeats. */
export const merged = (lists: readonly QuoteRecord[][], take: number): QuoteRecord[] =>
  [...new Map(lists.flat().map((record) => [record.position, record])).values()]
    .sort((a, b) => a.position - b.position)
    .slice(0, take);
