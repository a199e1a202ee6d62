import pg from "pg";
import { expect, test } from "vitest";
import { insertItems } from "../../src/catalog/log/insert-items.js";
import { lockLog } from "../../src/catalog/log/log.js";
import { sealEntry } from "../../src/catalog/log/log-item.js";
import { recordsWaiting, storeRecord } from "../../src/catalog/records/record-queue.js";
import { POLICY } from "../support/client.js";
import { graunt } from "../support/command.js";
import { forged, payloadOf } from "../support/receipts.js";
import { useServer } from "../support/server.js";

const api = useServer();
const RECORD = "mutation ($input: QuoteRecordInput!) { quoteRecord(input: $input) { id position recordedAt } }";
const receiptOf = async (more?) => (await api.query("wholeLifeQuote", { ...POLICY, ...more }, "receipt")).receipt;

/** Sends them while the lock is held elsewhere, so that they are all waiting when it is freed. */
async function together([first, ...others]) {
  const holder = new pg.Client(api.databaseUrl);
  await holder.connect();
  await holder.query("SELECT pg_advisory_lock(1662000001)");
  let answered = 0;
  const send = (input) => api.send(RECORD, { input }).finally(() => answered++);
  const replies = [send(first)];
  const waiting = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";
  await expect.poll(async () => (await api.sql(waiting)).length).toBe(1);
  replies.push(...others.map(send));
  await expect.poll(() => recordsWaiting(api.server.services.catalog)).toBe(1 + others.length);
  expect(answered).toBe(0);
  await holder.end();
  return Promise.all(replies);
}

test("a write does not read the whole log, even by a plan that was made while the log was short", async () => {
  await api.sql("ANALYZE audit_entry");
  const scanned = "SELECT seq_tup_read::int AS rows FROM pg_stat_xact_user_tables WHERE relname = 'audit_entry'";
  const write = api.server.services.catalog.db.prisma.$transaction(async (db) => {
    await lockLog(db);
    const last = await db.auditEntry.findFirst({ orderBy: { position: "desc" } });
    const position = last.position + 1;
    const [before] = await db.$queryRawUnsafe(scanned);
    await insertItems(db, [{ position, entry: sealEntry({ ...last, position }, {}), attachment: "{}" }]);
    const [after] = await db.$queryRawUnsafe(scanned);
    throw { rowsScanned: after.rows - before.rows };
  });
  await expect(write).rejects.toEqual({ rowsScanned: 0 });
});

test("records that arrive together share a commit, and one's refusal fails no other", async () => {
  const [receipt, cheaper] = [await receiptOf(), await receiptOf({ loadings: { key: "vitality-minimum" } })];
  const good = Array.from({ length: 30 }, (_, index) => ({
    receipt,
    reference: `P${index}`,
    idempotencyKey: `P${index}`,
  }));
  const replies = await together([
    ...good,
    good[20],
    { ...good[21], reference: "other" },
    { receipt: cheaper, reference: "X", idempotencyKey: "X", onTariffOnly: true },
  ]);

  expect(
    replies
      .flatMap(({ errors = [] }) => errors.map(({ extensions }) => `${extensions.code} ${extensions.field}`))
      .sort(),
  ).toEqual(["CONFLICT idempotencyKey", "CONFLICT receipt"]);
  expect(replies[30].data).toEqual(replies[20].data);
  const [{ records, commits }] = await api.sql(
    "SELECT count(*)::int AS records, count(DISTINCT xmin::text)::int AS commits FROM quote_record",
  );
  expect([records, commits]).toEqual([30, 1]);

  const day = replies[0].data.quoteRecord.recordedAt.slice(0, 10);
  const positions = [];
  for (let after = null, more = true; more; ) {
    const page = (
      await api.data(
        `query ($after: String) { quoteRecords(from: "${day}", first: 7, after: $after) { nodes { position } pageInfo { endCursor hasNextPage } } }`,
        { after },
      )
    ).quoteRecords;
    positions.push(...page.nodes.map(({ position }) => position));
    ({ endCursor: after, hasNextPage: more } = page.pageInfo);
  }
  expect(positions).toEqual(good.map((_, index) => 46 + index));
});

test("nor does one that the database itself refuses", async () => {
  await api.sql("ALTER TABLE quote_record ADD CHECK (reference <> 'unstorable')");
  const receipt = await receiptOf();
  const replies = await together(
    ["a", "b", "unstorable", "c"].map((reference) => ({ receipt, reference, idempotencyKey: reference })),
  );
  expect(replies.map(({ errors }) => errors?.[0].extensions.code)).toEqual([
    undefined,
    undefined,
    "INTERNAL_SERVER_ERROR",
    undefined,
  ]);
});

test("verify replays every record of a long history, and names one whose figures are not true", async () => {
  const receipt = await receiptOf({ age: 41 });
  for (let start = 0; start < 600; start += 100)
    await Promise.all(
      Array.from({ length: 100 }, (_, index) =>
        api.data(RECORD, { input: { receipt, reference: "L", idempotencyKey: `L${start + index}` } }),
      ),
    );
  const untrue = forged(receipt, ({ figures }) => Object.assign(figures, { instalment: "1.00" }));
  const { catalog } = api.server.services;
  await storeRecord(catalog, {
    receipt: untrue,
    reference: "untrue",
    idempotencyKey: "untrue",
    actor: "test",
    versions: payloadOf(untrue).versions,
  });
  const [{ count }] = await api.sql("SELECT count(*)::int FROM quote_record");
  expect(await graunt(["verify"], { DATABASE_URL: api.databaseUrl })).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(
      new RegExp(`"untrue".* does not replay: instalment.*\\n${count - 1} of ${count} records replay`),
    ),
    stderr: "",
  });
});
