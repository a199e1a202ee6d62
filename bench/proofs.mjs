import { insertItems } from "../dist/catalog/log/insert-items.js";
import { sealEntry } from "../dist/catalog/log/log-item.js";
import { openStorage } from "../dist/server/storage/storage.js";
import { compare, latencies, median, post, range, scratch, seeded, withServer } from "./harness.mjs";

async function fill(dataDir, url, size) {
  const storage = await openStorage({ dataDir });
  const { prisma } = storage.catalog.db;
  let last = await prisma.auditEntry.findFirst({ orderBy: { position: "desc" } });
  const next = () => {
    const position = last.position + 1;
    const fields = {
      position,
      at: last.at,
      actor: "bench",
      action: "quote.record",
      reason: "",
      previousHash: last.hash,
    };
    last = sealEntry(fields, { reference: `P${position}` });
    return { position, entry: last };
  };
  while (last.position < size) {
    const items = range(1, Math.min(5000, size - last.position)).map(next);
    await prisma.$transaction((db) => insertItems(db, items), { timeout: 60_000 });
  }
  await prisma.$executeRaw`VACUUM ANALYZE`;
  await storage.close();
  const start = performance.now();
  await post(url, JSON.stringify({ query: "{ checkpoint { size } }" }));
  return { url, size, firstSeconds: (performance.now() - start) / 1000 };
}

export function proofs() {
  const folders = [scratch(), scratch()];
  const random = seeded(1);
  const QUERIES = {
    "An inclusion proof": (low, size) => `{ inclusionProof(position: ${low}, size: ${size}) }`,
    "A consistency proof": (low, size) => `{ consistencyProof(from: ${low}, to: ${size}) }`,
  };
  return withServer(
    (first) =>
      withServer(async (second) => {
        const logs = [await fill(folders[0], first.url, 1_000_000), await fill(folders[1], second.url, 10_000)];
        for (const [name, queryOf] of Object.entries(QUERIES)) {
          const sides = logs.map(({ url, size }) => async () => {
            const send = () => post(url, JSON.stringify({ query: queryOf(Math.ceil(random() * size), size) }));
            return median(await latencies(send, 2));
          });
          await compare(
            `${name} in 1,000,000 entries, beside 10,000`,
            "at most 1.5, as their logarithms",
            "ms",
            ...sides,
          );
        }
        console.log(`| A process's first checkpoint of 1,000,000 entries | ${logs[0].firstSeconds.toFixed(1)} s | | |`);
      }, folders[1]),
    folders[0],
  );
}
