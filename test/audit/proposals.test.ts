import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { graunt, scratch } from "../support/command.js";
import { newDatabase } from "../support/database.js";
import { ANSWERS, flat, keyed, loadingSet, priceOf, record, termPlan } from "../support/review.js";
import { serve, useServer } from "../support/server.js";

const api = useServer();
const staff = {};
beforeAll(async () => {
  for (const name of ["author", "reviewer"]) staff[name] = await keyed(api, name, "ACTUARY");
});

/** The product comes first, before what it refers to. */
const launch = (key, q = "0.004") => [
  { productPublish: termPlan(key, `${key}-table`, `${key}-loadings`) },
  { tablePublish: flat(`${key}-table`, q) },
  { loadingSetPublish: loadingSet(`${key}-loadings`, "0.2") },
];
const propose = async (changes) => (await staff.author.mutate("proposalCreate", { changes }, "id")).id;
const approve = (id) => staff.reviewer.mutate("proposalApprove", { id }, "status author decidedBy");
const versions = async () => (await api.sql("SELECT count(*)::int AS n FROM version"))[0].n;

test("changes that refer to one another wait, are priced by staff, and land together under both names", async () => {
  const before = await versions();
  const id = await propose(launch("first"));
  expect([await versions(), (await priceOf(api, "first")).code]).toEqual([before, "NOT_FOUND"]);

  const trial = await priceOf(staff.reviewer, "first", id);
  expect(trial.amount).toBe("500.00");
  expect((await priceOf(api.as(null), "first", id)).code).toBe("UNAUTHENTICATED");
  const { tariff } = await staff.reviewer.data(
    'query ($answers: JSON!, $id: ID) { tariff(product: {key: "first"}, proposal: $id, answers: $answers, rows: {question: "age", values: [30, 31]}) { amounts } }',
    { id, answers: { ...ANSWERS, age: undefined } },
  );
  expect(tariff.amounts).toEqual([["500.00"], ["500.00"]]);

  expect((await staff.author.mutateError("proposalApprove", { id })).code).toBe("FORBIDDEN");
  expect(await approve(id)).toEqual({ status: "APPROVED", author: "author", decidedBy: "reviewer" });
  expect([await versions(), (await priceOf(api.as(null), "first")).amount]).toEqual([before + 3, "500.00"]);
  const log = await api.sql("SELECT action, actor FROM audit_entry ORDER BY position DESC LIMIT 5");
  expect(log.reverse().map(({ action, actor }) => `${action} ${actor}`)).toEqual([
    "proposal.create author",
    "proposal.approve reviewer",
    "table.publish author",
    "loadingSet.publish author",
    "product.publish author",
  ]);
  const early = { receipt: trial.receipt, reference: "early", idempotencyKey: "early" };
  expect((await api.mutateError("quoteRecord", early)).message).toContain("proposal");
  expect((await staff.reviewer.mutateError("proposalApprove", { id })).message).toContain("approved already");
});

test("a reviewer sees each value that moves, and what the recorded quotes would come to", async () => {
  await approve(await propose(launch("moving")));
  await record(api, "moving", "M-1");
  const id = await propose([
    { loadingSetPublish: loadingSet("moving-loadings", "0.5") },
    { productPublish: termPlan("moving", "moving-table", "moving-loadings") },
  ]);
  const { proposal } =
    await api.data(`{ proposal(id: "${id}") { changes { key version differences { field before after } }
    impact { nodes { record { reference } before after } } } }`);
  expect(proposal.changes[0]).toEqual({
    key: "moving-loadings",
    version: 2,
    differences: [{ field: "instalment.collection", before: "0.2", after: "0.5" }],
  });
  expect(proposal.impact.nodes).toEqual([{ record: { reference: "M-1" }, before: "500.00", after: "800.00" }]);
});

test.each([
  ["changes", (key) => api.mutate("loadingSetPublish", loadingSet(`${key}-loadings`, "0.3"))],
  ["relies-on", (key) => api.mutate("tablePublish", flat(`${key}-table`, "0.005"))],
  ["withdrawn", (key) => api.mutate("versionWithdraw", { type: "TABLE", key: `${key}-table`, version: 1 })],
])("nothing lands once a key has moved: %s", async (key, move) => {
  await approve(await propose(launch(key)));
  const id = await propose([
    { loadingSetPublish: loadingSet(`${key}-loadings`, "0.5") },
    { productPublish: termPlan(key, `${key}-table`, `${key}-loadings`) },
  ]);
  await move(key);
  const before = await versions();
  expect(await staff.reviewer.mutateError("proposalApprove", { id })).toMatchObject({
    code: "CONFLICT",
    message: expect.stringContaining(key),
  });
  expect(await versions()).toBe(before);
  expect((await api.data(`{ proposal(id: "${id}") { status conflicts } }`)).proposal).toEqual({
    status: "OPEN",
    conflicts: [expect.stringContaining(key)],
  });
  expect(await staff.author.mutate("proposalReject", { id }, "status")).toEqual({ status: "REJECTED" });
});

test("of two rival proposals that are approved at once, one lands", async () => {
  const ids = [await propose(launch("rival")), await propose(launch("rival", "0.008"))];
  const errors = await Promise.all(ids.map((id) => staff.reviewer.mutateError("proposalApprove", { id })));
  expect(errors.map((error) => error?.code ?? "none").sort()).toEqual(["CONFLICT", "none"]);
});

test.each([
  [[], "changes"],
  [[{}], "changes.0"],
  [[{ tablePublish: flat("fine", "0.1") }, { tablePublish: flat("bad", "1.5") }], "changes.1.tablePublish"],
  [[{ productPublish: termPlan("orphan", "nowhere", "nothing") }], "changes.0.productPublish"],
])("a proposal is checked in full when it is made: %#", async (changes, field) => {
  expect((await staff.author.mutateError("proposalCreate", { changes })).field).toContain(field);
});

test("an open proposal goes through backup and restore, and is approved there", async () => {
  const id = await propose(launch("carried"));
  const [file, url] = [join(scratch(), "all.jsonl.gz"), await newDatabase()];
  expect((await graunt(["backup", file], { DATABASE_URL: api.databaseUrl })).code).toBe(0);
  expect((await graunt(["restore", file], { DATABASE_URL: url })).code).toBe(0);
  const restored = await serve({ DATABASE_URL: url });
  await restored.mutate("proposalApprove", { id });
  expect((await priceOf(restored, "carried")).amount).toBe("500.00");
  await restored.close();
  expect((await graunt(["verify"], { DATABASE_URL: url })).code).toBe(0);
});

test("a proposal that was changed by SQL neither lands nor verifies", async () => {
  const own = await serve();
  const { id } = await own.mutate("proposalCreate", { changes: launch("edited") }, "id");
  await own.sql(
    "ALTER TABLE attachment DISABLE TRIGGER USER; UPDATE attachment SET body = replace(body, '0.004', '0.001')",
  );
  const reviewer = await keyed(own, "reviewer", "ACTUARY");
  expect((await reviewer.mutateError("proposalApprove", { id })).message).toContain("no longer matches its hash");
  await own.close();
  expect((await graunt(["verify"], { DATABASE_URL: own.databaseUrl })).code).not.toBe(0);
});

describe("with REQUIRE_APPROVAL", () => {
  const strict = useServer({ REQUIRE_APPROVAL: "true" });

  test("nothing is published directly, and the command proposes and approves", async () => {
    for (const [name, input] of [
      ["tablePublish", flat("direct", "0.1")],
      ["loadingSetPublish", loadingSet("direct", "0.1")],
      ["productPublish", termPlan("direct", "sult", "vitality-minimum")],
    ])
      expect((await strict.mutateError(name, input)).code, name).toBe("FORBIDDEN");

    const [author, reviewer] = [await keyed(strict, "a", "ACTUARY"), await keyed(strict, "b", "ACTUARY")];
    const run = (as, ...args) =>
      graunt([...args, "--reason", "Launch", "--url", strict.url], { GRAUNT_KEY: as.secret });
    const [rates, plan] = ["rates.csv", "plan.json"].map((name) => join(scratch(), name));
    writeFileSync(
      rates,
      `age,qx\n${flat("", "0.002")
        .qx.map((q, age) => `${age},${q}`)
        .join("\n")}\n`,
    );
    const { planTerms, effectiveFrom } = termPlan();
    const loadings = { single: {}, instalment: {} };
    writeFileSync(
      plan,
      JSON.stringify({ key: "filed", effectiveFrom, planTerms, loadings, tables: { mortality: "rates" } }),
    );

    for (const command of [
      ["import", rates, "--key", "rates", "--unit", "probability"],
      ["publish", plan],
    ]) {
      expect((await run(author, ...command)).stderr).toContain("--propose");
      const [, id] = /Proposal (\S+) is open/.exec((await run(author, ...command, "--propose")).stdout);
      expect((await run(reviewer, "proposals", "approve", id)).stdout).toContain("is approved");
    }
    expect((await priceOf(strict, "filed")).amount).toBe("200.00");
  });
});
