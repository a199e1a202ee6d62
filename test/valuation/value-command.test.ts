import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { packagePath } from "../../src/package.js";
import { ADMIN_KEY } from "../support/client.js";
import { graunt, launch, scratch } from "../support/command.js";
import { keyed } from "../support/review.js";
import { serve, useServer } from "../support/server.js";
import { csvOf } from "../support/valuation.js";

const api = useServer();
const small = (name) => packagePath(`test/fixtures/small-files/${name}`);
const folder = scratch();
const flags = (url, assumptions = small("assumptions-be.yaml")) => [
  ...["--product", "example-term", "--assumptions", assumptions, "--date", "2026-12-31"],
  ...["--url", url, "-o", join(folder, "out.xlsx")],
];
const waiting = async (server) =>
  (await server.sql("SELECT position FROM part WHERE position < 0")).map(({ position }) => position);

test("the command names the flag that answers its question, and the currency of its totals", async () => {
  const run = (...more) =>
    graunt(["value", small("book-status-lapsed.csv"), ...flags(api.url), ...more], { ADMIN_KEY });
  expect((await run()).stderr).toContain("--value policy_status:Claimed=DIED");
  const { stdout, stderr } = await run("--value", "status:Claimed=DIED", "--constant", "frequency=12");
  expect(stdout).toContain("Present values in EUR");
  expect((stdout + stderr).match(/the policy has ended/g)).toHaveLength(1);
});

test("where approval is required, --propose proposes the assumptions", async () => {
  const strict = await serve({ REQUIRE_APPROVAL: "true" });
  const run = (assumptions, ...more) =>
    graunt(
      [
        "value",
        small("book-status-lapsed.csv"),
        "--value",
        "status:Claimed=DIED",
        ...flags(strict.url, assumptions),
        ...more,
      ],
      { ADMIN_KEY },
    );
  expect((await run(undefined)).stderr).toContain("--propose");
  const [, id] = /Proposal (\S+) is open/.exec((await run(undefined, "--propose")).stdout);
  await (await keyed(strict, "reviewer", "ACTUARY")).mutate("proposalApprove", { id });
  expect((await run("be")).stdout).toContain("Present values");
  await strict.close();
});

test("an interrupted import leaves no row on the server", async () => {
  const file = join(folder, "many.csv");
  const row = {
    sex: "MALE",
    age: 40,
    term: 20,
    amount: 50_000,
    frequency: 1,
    instalment: 200,
    startDate: "2026-03-01",
  };
  writeFileSync(file, csvOf(Array.from({ length: 100_000 }, (_, id) => ({ id, ...row }))));
  const { child, ended } = launch(["value", file, ...flags(api.url)], { ADMIN_KEY });
  await vi.waitUntil(async () => (await waiting(api)).length > 0, { timeout: 60_000, interval: 20 });
  child.kill("SIGINT");
  expect((await ended).stdout).not.toContain("Portfolio");
  expect(await waiting(api)).toEqual([]);
});

test("the rows of an import that was killed go after an hour, while a slow import keeps its own", async () => {
  await api.sql(`INSERT INTO part (position, ordinal, body, notes, created_at) VALUES
    (-1, 0, '{}', '{}', now() - interval '61 minutes'), (-2, 0, '{}', '{}', now() - interval '3 hours'), (-2, 1, '{}', '{}', now())`);
  const replica = await serve({ DATABASE_URL: api.databaseUrl });
  await vi.waitUntil(async () => (await waiting(api)).length < 3, { timeout: 30_000 });
  await replica.close();
  expect(await waiting(api)).toEqual([-2, -2]);
});
