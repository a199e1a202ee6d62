import { randomUUID } from "node:crypto";
import { insertItems } from "../dist/catalog/log/insert-items.js";
import { recordSubject, sealEntry, versionSubject } from "../dist/catalog/log/log-item.js";
import { hashOf } from "../dist/catalog/versions/content.js";
import { cellsByAge, Decimal } from "../dist/core.js";
import { readReceipt } from "../dist/quotes/receipt.js";
import { openStorage } from "../dist/server/storage/storage.js";
import { compare, latencies, median, nextQuote, post, range, scratch, withServer } from "./harness.mjs";

/** Appends a real, chained history in bulk. The versions are of 10 ages each, and spread over 500 keys. */
async function fill(dataDir, url, versions, records) {
  const query =
    '{ wholeLifeQuote(input: {sex: MALE, age: 40, sumInsured: 1, interest: "0.03", premiumTerm: 20}) { receipt } }';
  const { receipt } = JSON.parse(await post(url, JSON.stringify({ query }))).data.wholeLifeQuote;
  const uses = readReceipt(receipt).versions.map(({ type, key, version }) => ({ type, key, version }));
  const storage = await openStorage({ dataDir });
  const { prisma } = storage.catalog.db;
  let last = await prisma.auditEntry.findFirst({ orderBy: { position: "desc" } });

  const itemAt = (n) => {
    const fields = {
      position: last.position + 1,
      at: new Date(last.at.getTime() + 1),
      actor: "bench",
      reason: "Benchmark",
      previousHash: last.hash,
    };
    if (n >= versions) {
      const record = {
        id: randomUUID(),
        reference: `P${n}`,
        idempotencyKey: `P${n}`,
        receipt,
        inForce: true,
        recordedAt: fields.at,
        recordedBy: "bench",
        uses,
      };
      last = sealEntry({ ...fields, action: "quote.record" }, recordSubject(record));
      return { position: last.position, entry: last, record };
    }
    const typed = {
      type: "Table",
      content: {
        kind: "MORTALITY",
        measure: "RATE",
        cells: cellsByAge(
          0,
          range(1, 10).map((age) => new Decimal(`${n + age}e-6`)),
        ),
      },
    };
    const version = {
      ...typed,
      key: `table-${n % 500}`,
      version: 1 + Math.floor(n / 500),
      hash: hashOf(typed),
      kind: "MORTALITY",
      effectiveFrom: null,
      title: "Benchmark",
      source: null,
      author: "bench",
      reason: "Benchmark",
      createdAt: fields.at,
      origin: null,
    };
    last = sealEntry({ ...fields, action: "table.publish" }, versionSubject(version, typed));
    return { position: last.position, entry: last, version };
  };
  for (let start = 0; start < versions + records; start += 1000) {
    await prisma.$transaction((db) => insertItems(db, range(start, start + 999).map(itemAt)), { timeout: 60_000 });
  }
  await prisma.$executeRaw`VACUUM ANALYZE`;
  await prisma.$executeRaw`CHECKPOINT`;
  await storage.close();
  const after = Buffer.from(`after:${Math.floor(last.position * 0.9)}`).toString("base64url");
  return {
    url,
    page: JSON.stringify({
      query: `{ auditLog(first: 100, after: "${after}") { nodes { position actor action hash } } }`,
    }),
  };
}

export function scale() {
  const folders = [scratch(), scratch()];
  const typical = (send) => async () => median(await latencies(send, 2));
  return withServer(
    (first) =>
      withServer(async (second) => {
        const sizes = [
          await fill(folders[0], first.url, 10_000, 100_000),
          await fill(folders[1], second.url, 1000, 10_000),
        ];
        const stored = "with 10,000 versions and 100,000 records, beside a tenth";
        await compare(
          `A quote ${stored}`,
          "at most 1.3",
          "ms",
          ...sizes.map(({ url }) => typical(() => post(url, nextQuote()))),
        );
        await compare(
          `A page of the log ${stored}`,
          "at most 1.3",
          "ms",
          ...sizes.map(({ url, page }) => typical(() => post(url, page, true))),
        );
      }, folders[1]),
    folders[0],
  );
}
