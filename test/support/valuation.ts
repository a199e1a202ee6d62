import { randomUUID } from "node:crypto";
import { vi } from "vitest";

export const FLOWS = "premiums benefits expenses commissions net";
const MUTATION = (name, type, selection) =>
  `mutation ($input: ${type}!) { result: ${name}(input: $input) { ${selection} } }`;

export const csvOf = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => row.join()).join("\n");

export function valuing(api) {
  const sent = (key, file, more) => ({
    input: {
      key,
      reason: "A test",
      fileName: "book",
      base64: Buffer.from(Array.isArray(file) ? csvOf(file) : file).toString("base64"),
      ...more,
    },
  });
  const IMPORT = MUTATION("portfolioImport", "PortfolioImportInput", "key version hash policies notices { code }");
  const START = MUTATION("valuationStart", "ValuationInput", "id");
  const request = (portfolio, assumptions, more) => ({
    input: {
      portfolio: { key: portfolio },
      assumptions: { key: assumptions },
      date: "2026-12-31",
      idempotencyKey: randomUUID(),
      ...more,
    },
  });
  const read = async (id, selection) => (await api.data(`{ valuation(id: "${id}") { ${selection} } }`)).valuation;
  const ended = async (id, selection) => {
    const hasEnded = async () => !/QUEUED|RUNNING/.test((await read(id, "status")).status);
    await vi.waitUntil(hasEnded, { timeout: 100_000 });
    return read(id, selection);
  };
  const start = async (...asked) => (await api.data(START, request(...asked))).result.id;
  const helpers = {
    read,
    ended,
    start,
    startError: (...asked) => api.error(START, request(...asked)),
    book: async (key, file, more?) => (await api.data(IMPORT, sent(key, file, more))).result,
    bookError: (key, file, more?) => api.error(IMPORT, sent(key, file, more)),
    value: async (portfolio, assumptions, selection, more?) =>
      ended(await start(portfolio, assumptions, more), `id error ${selection}`),
    async table(key, kind, values) {
      const cells = values.map((value, index) => ({ duration: index + 1, value: String(value) }));
      await api.mutate("tablePublish", { key, kind, cells });
      return { key };
    },
    /** A plan with no loadings, on a table of these rates from that age. */
    async plan(key, minAge, qx, terms = {}) {
      await api.mutate("tablePublish", { key, minAge, qx: qx.map(String) });
      const planTerms = { interest: "0.04", minTerm: 1, covers: [{ key: "death", pays: "DEATH" }], ...terms };
      await api.mutate("productPublish", {
        key,
        effectiveFrom: "2026-01-01",
        tables: [{ role: "mortality", table: { key } }],
        planTerms,
      });
      return { key };
    },
    /** Its net present value, or why the run failed. By hand: 1000 · 0.5 / 1.25 is paid, and nothing comes in. */
    async onePolicy() {
      const product = await helpers.plan("coin", 60, [0.5, 1]);
      await api.mutate("assumptionSetPublish", { key: "coin", interest: "0.25", step: "YEARLY", claimsAt: "END" });
      await helpers.book("coin", [{ age: 60, term: 1, amount: 1000, monthsInForce: 0, instalment: 0 }], { product });
      const { error, presentValues } = await helpers.value("coin", "coin", "presentValues { net }");
      return error ?? presentValues.net;
    },
  };
  return helpers;
}
