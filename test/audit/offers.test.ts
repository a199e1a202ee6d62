import { createHash, createPublicKey, verify } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { signOffer } from "../../src/audit/offer-token.js";
import { newSigningKey, verifierKeyOf } from "../../src/audit/signed-note.js";
import { recordSubject, sealEntry } from "../../src/catalog/log/log-item.js";
import { POLICY } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { newDatabase } from "../support/database.js";
import { FAMILY, publishProduct } from "../support/family-term.js";
import { forged } from "../support/receipts.js";
import { flat, keyed, loadingSet, termPlan } from "../support/review.js";
import { inDays, selling } from "../support/sales.js";
import { serve, useServer } from "../support/server.js";

const ORIGIN = "example.com/tariffs";
const [KEY, NEXT_KEY] = [ORIGIN, "example.com/2027"].map((name) => newSigningKey(name));
const DAY_MS = 86_400_000;
const OFFER = `query ($receipt: String!, $underwriting: JSON) {
  offer(receipt: $receipt, underwriting: $underwriting) { token issuedAt expiresAt } }`;
const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const codes = ({ offTariffReasons }) => offTariffReasons.map(({ code }) => code);

const api = useServer({ LOG_SIGNING_KEY: KEY });

/** A visitor who takes offers on one server's products, which are copies of the bundled term plan. */
function offering(server) {
  const { quote, record, refusal } = selling(server);
  const offer = async (receipt) => (await server.as(null).data(OFFER, { receipt })).offer;
  return {
    quote,
    record,
    refusal,
    offer,
    noOffer: (receipt, asking = server.as(null)) => asking.error(OFFER, { receipt }),
    publish: (key, more?) =>
      publishProduct(server, { key, copyOf: { key: "example-term" }, sales: { offerDays: 30 }, ...more }),
    raisePrices: (key) => publishProduct(server, { key, planTerms: { bands: [{ from: 0, factor: "1.2" }] } }),
    async offered(key, answers = FAMILY) {
      const { receipt } = await quote(key, answers);
      return { receipt, ...(await offer(receipt)) };
    },
  };
}
const shop = offering(api);

/** The token that the holder of `key` would have made so many days ago. */
function tokenOf(receipt, daysAgo, { key = KEY, days = 30, origin = ORIGIN } = {}) {
  const issuedAt = new Date(Date.now() - daysAgo * DAY_MS);
  const expiresAt = new Date(issuedAt.getTime() + days * DAY_MS);
  return signOffer({ origin, receiptHash: sha256(receipt), issuedAt, expiresAt }, [key]).token;
}

async function replica(settings) {
  const server = await serve({ DATA_DIR: scratch(), VALUATION_THREADS: "0", ...settings });
  onTestFinished(server.close);
  return server;
}

test("an offer keeps a quote on tariff after a price rise, and its record says so", async () => {
  await shop.publish("rising");
  const { receipt, ...offer } = await shop.offered("rising");
  expect(Date.parse(offer.expiresAt) - Date.parse(offer.issuedAt)).toBe(30 * DAY_MS);
  await shop.raisePrices("rising");
  expect(codes(await shop.record(receipt))).toEqual(["NOT_IN_FORCE"]);
  expect(codes(await shop.noOffer(receipt))).toEqual(["NOT_IN_FORCE"]);

  const sale = {
    offer: offer.token.replace(/.{70}/g, "$&\n"),
    reference: "honoured",
    idempotencyKey: "honoured",
    onTariffOnly: true,
  };
  const first = await shop.record(receipt, sale);
  expect(first).toMatchObject({ onTariff: true, inForce: false });
  expect(await shop.record(receipt, sale)).toEqual(first);
  expect(await shop.refusal(receipt, { ...sale, offer: tokenOf(receipt, 1) })).toMatchObject({
    field: "idempotencyKey",
  });
  const { quoteRecords } = await api.data(
    '{ quoteRecords(reference: "honoured") { nodes { offer { token issuedAt expiresAt } } } }',
  );
  expect(quoteRecords.nodes).toEqual([{ offer }]);
});

test("a token is the signed note that the manual describes", async () => {
  const { receipt, token, issuedAt, expiresAt } = await shop.publish("noted").then(() => shop.offered("noted"));
  const [text, signatures] = Buffer.from(token.replace("o1.", ""), "base64url").toString().split("\n\n");
  expect(text).toBe(
    `graunt offer\n${JSON.stringify({ expiresAt, issuedAt, origin: ORIGIN, receiptHash: sha256(receipt) })}`,
  );
  const x = Buffer.from(verifierKeyOf(KEY).slice(-44), "base64").subarray(1).toString("base64url");
  const key = createPublicKey({ format: "jwk", key: { kty: "OKP", crv: "Ed25519", x } });
  expect(verify(null, Buffer.from(`${text}\n`), key, Buffer.from(signatures.split(" ")[2], "base64").subarray(4))).toBe(
    true,
  );
});

test("an offer stores nothing, and no cache keeps it", async () => {
  await shop.publish("fresh");
  const { receipt } = await shop.quote({ key: "fresh", version: 1 }, FAMILY);
  const size = async () => (await api.data("{ checkpoint { size } }")).checkpoint.size;
  const before = await size();
  // Several, so that the answer costs enough to be worth keeping.
  const query = `{ ${["a", "b", "c"].map((alias) => `${alias}: offer(receipt: "${receipt}") { issuedAt }`).join(" ")} }`;
  const times = new Set();
  for (const _ of ["first", "again"]) {
    const response = await api.as(null).get(`/graphql?${new URLSearchParams({ query })}`);
    expect(response.headers.get("cache-control")).toContain("no-store");
    times.add((await response.json()).data.a.issuedAt);
  }
  expect([times.size, await size()]).toEqual([2, before]);
});

test("no offer is made without offerDays, off tariff, or on a hidden version", async () => {
  await shop.publish("strict", { sales: { offerDays: 30, backdateDays: 0 } });
  const receiptOf = async (product, more?) => (await shop.quote(product, { ...FAMILY, ...more })).receipt;
  expect((await shop.noOffer(await receiptOf("example-term"))).message).toContain("no sales.offerDays");
  expect(codes(await shop.noOffer(await receiptOf("strict", { startDate: inDays(-1) })))).toEqual([
    "START_OUTSIDE_WINDOW",
  ]);
  const cheaper = forged(await receiptOf("strict"), ({ figures }) => Object.assign(figures, { instalment: "0.01" }));
  expect((await shop.noOffer(cheaper)).code).toBe("CONFLICT");

  await publishProduct(api, { key: "strict", effectiveFrom: inDays(5), hiddenUntilEffective: true });
  const later = { ...FAMILY, startDate: inDays(10) };
  const { quote } = await api.data(
    'query ($later: JSON!) { quote(product: {key: "strict", version: 2}, answers: $later) { receipt } }',
    { later },
  );
  expect((await shop.noOffer(quote.receipt, api)).message).toContain("hidden from customers");
  expect((await shop.noOffer(quote.receipt)).code).toBe("NOT_FOUND");
  // The hidden version neither stops nor shortens an offer on the one that customers see.
  expect((await shop.offered("strict", later)).expiresAt.slice(0, 10)).toBe(inDays(30));

  await publishProduct(api, { key: "strict", sales: { offerDays: 0 } });
  expect((await shop.noOffer(await receiptOf("strict"))).message).toContain("no sales.offerDays");
});

test("the sales window is that of the offer's day, until the offer expires", async () => {
  await shop.publish("window", { sales: { offerDays: 30, backdateDays: 0 } });
  const startedOn = async (days) => (await shop.quote("window", { ...FAMILY, startDate: inDays(-days) })).receipt;
  const [within, beyond, today] = [await startedOn(29), await startedOn(30), await startedOn(0)];
  expect(codes(await shop.record(within, { offer: tokenOf(within, 29) }))).toEqual([]);
  expect(codes(await shop.record(beyond, { offer: tokenOf(beyond, 30) }))).toEqual([
    "OFFER_EXPIRED",
    "START_OUTSIDE_WINDOW",
  ]);
  expect(codes(await shop.record(today, { offer: tokenOf(today, 31) }))).toEqual([]);
});

test("a withdrawal ends an offer, and a confidential basis stays confidential", async () => {
  await api.mutate("tablePublish", flat("secret", "0.002", { audience: "STAFF" }));
  await api.mutate("loadingSetPublish", loadingSet("plain", "0.1"));
  await publishProduct(api, termPlan("sealed", "secret", "plain", { sales: { offerDays: 30 } }));
  const { receipt, token } = await shop.offered("sealed", { age: 40, amount: 100_000, term: 10 });
  const backend = selling(await keyed(api, "backend", "QUOTER"));
  expect(codes(await backend.record(receipt, { offer: token }))).toEqual([]);
  await api.mutate("versionWithdraw", { type: "TABLE", key: "secret", version: 1 });
  for (const refused of [await backend.refusal(receipt, { offer: token }), await shop.noOffer(receipt)]) {
    expect(codes(refused)).toEqual(["WITHDRAWN"]);
    expect(JSON.stringify(refused)).not.toContain("secret");
  }
  expect(codes(await backend.record(receipt, { offer: token }))).toEqual(["WITHDRAWN"]);
});

test("the underwriter's answers must be vouched for, at the offer and again at the record", async () => {
  await shop.publish("rated");
  const underwriting = { mortalityFactor: "0.9" };
  const { receipt } = await shop.quote("rated", { ...FAMILY, ...underwriting });
  expect(codes(await shop.noOffer(receipt))).toEqual(["UNDERWRITING_MISSING"]);
  expect((await api.as(null).error(OFFER, { receipt, underwriting })).code).toBe("UNAUTHENTICATED");
  const { token } = (await api.data(OFFER, { receipt, underwriting })).offer;
  const standard = await shop.offered("rated");
  await shop.raisePrices("rated");
  expect(codes(await shop.record(receipt, { offer: token }))).toEqual(["UNDERWRITING_MISSING"]);
  expect(codes(await shop.record(receipt, { offer: token, underwriting }))).toEqual([]);
  const surcharged = { offer: standard.token, underwriting: { mortalityFactor: "2" } };
  expect(codes(await shop.record(standard.receipt, surcharged))).toEqual(["UNDERWRITING_DIFFERS"]);
});

test("a token that is not this log's offer for the receipt is refused, and nothing is stored", async () => {
  await shop.publish("picky", { copyOf: { key: "vitality" } });
  const { receipt, token } = await shop.offered("picky", POLICY);
  const stretched = Buffer.from(
    Buffer.from(token.slice(3), "base64url").toString().replace('"expiresAt":"2', '"expiresAt":"3'),
  );
  for (const [offer, why] of [
    [(await shop.offered("picky", { ...POLICY, age: 41 })).token, "another receipt"],
    [tokenOf(receipt, 0, { key: newSigningKey(ORIGIN) }), "not signed"],
    [tokenOf(receipt, 0, { origin: "example.com/staging" }), "not signed"],
    [`o1.${stretched.toString("base64url")}`, "not signed"],
    [token.slice(0, -8), "not signed|damaged"],
    [tokenOf(receipt, 0, { days: 31 }), "offerDays"],
    [`${token}!`, "damaged"],
    [receipt, "damaged"],
  ])
    expect(await shop.refusal(receipt, { offer, reference: "picky", onTariffOnly: false })).toMatchObject({
      field: "offer",
      message: expect.stringMatching(why),
    });
  expect((await api.data('{ quoteRecords(reference: "picky") { nodes { id } } }')).quoteRecords.nodes).toEqual([]);
});

describe("verify", () => {
  test("accepts offers across replicas and a rotation, in a database, an archive and a proof", async () => {
    const [DATABASE_URL, folder] = [await newDatabase(), scratch()];
    const old = offering(await replica({ DATABASE_URL, LOG_SIGNING_KEY: KEY }));
    await old.publish("term");
    const offers = [await old.offered("term")];
    await replica({ DATABASE_URL, LOG_SIGNING_KEY: `${NEXT_KEY},${KEY}` });
    offers.push(await old.offered("term"));
    const newest = await replica({ DATABASE_URL, LOG_SIGNING_KEY: NEXT_KEY });
    offers.push(await offering(newest).offered("term"));
    const [{ receipt }] = offers;
    expect((await old.noOffer(receipt)).code).toBe("UNAVAILABLE");
    expect((await old.refusal(receipt, { offer: tokenOf(receipt, -0.001) })).message).toContain("not signed");

    await old.raisePrices("term");
    for (const { token } of offers)
      for (const server of [old, offering(newest)])
        expect((await server.record(receipt, { offer: token })).onTariff).toBe(true);

    const [archive, file] = [join(folder, "history.jsonl"), join(folder, "proof.json")];
    expect(await graunt(["backup", archive], { DATABASE_URL })).toMatchObject({ code: 0 });
    expect((await graunt(["verify", archive])).stdout).toContain("6 of 6 records replay");
    const proof = await (await newest.get("/proof?reference=P")).json();
    const verified = (content) => {
      writeFileSync(file, JSON.stringify(content));
      return graunt(["verify", file, "--key", verifierKeyOf(NEXT_KEY)]);
    };
    expect(await verified(proof)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`offer of ${offers[0].issuedAt}`),
    });
    expect((await verified({ ...proof, signers: proof.signers.slice(2) })).stderr).toContain("was not signed");
  });

  test("finds a token that the database's owner put in, although every hash is right", async () => {
    await shop.publish("owned");
    const { receipt, token } = await shop.offered("owned");
    await shop.record(receipt, { offer: token });
    const archive = join(scratch(), "history.jsonl");
    await graunt(["backup", archive], { DATABASE_URL: api.databaseUrl });
    const lines = readFileSync(archive, "utf8").trimEnd().split("\n");
    for (const [offer, why] of [
      [tokenOf(receipt, 0, { key: newSigningKey(ORIGIN) }), "was not signed"],
      [tokenOf(receipt, 31), "had expired"],
    ]) {
      const item = JSON.parse(lines.at(-2));
      item.record.verdict.offer = offer;
      item.entry = sealEntry(item.entry, recordSubject(item.record));
      writeFileSync(archive, `${lines.with(-2, JSON.stringify(item)).join("\n")}\n`);
      const { code, stdout, stderr } = await graunt(["verify", archive]);
      expect([code === 0, stdout + stderr]).toEqual([false, expect.stringContaining(`the record's offer ${why}`)]);
    }
  });
});
