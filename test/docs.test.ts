import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { LIMITS } from "../src/graphql/limits.js";
import { packagePath } from "../src/package.js";
import { SETTINGS } from "../src/server/config.js";
import { ADMIN_KEY } from "./support/client.js";
import { graunt, scratch } from "./support/command.js";
import { useServer } from "./support/server.js";

const DOCS = readdirSync(packagePath("docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
const PAGES = ["README.md", ...DOCS];
const read = (page) => readFileSync(packagePath(page), "utf8");

const examples = PAGES.flatMap((page) =>
  [...read(page).matchAll(/```graphql\n(.*?)```\s*(?:```json\n(.*?)```)?/gs)].map(([, query, answer], index) => ({
    page,
    number: index + 1,
    query,
    answer,
  })),
);

/** A text that ends in "…" stands for any that starts with it. */
const cutShort = (_, value) =>
  typeof value === "string" && value.endsWith("…")
    ? expect.toSatisfy((text) => text.startsWith(value.slice(0, -1)))
    : value;

describe("on a server that has built the worked example", () => {
  const api = useServer();
  let receipt: string;
  beforeAll(async () => {
    const built = await graunt(["build", packagePath("examples/recipe.json"), "--url", api.url], { ADMIN_KEY });
    expect(built.code, built.stderr).toBe(0);
  });

  test.each(examples)("$page: example $number gives the answer shown", async ({ query, answer }) => {
    expect(answer, "Each query needs its answer after it").toBeDefined();
    const shown = JSON.parse(answer, cutShort);
    const reply = await api.send(query, query.includes("$receipt") ? { receipt } : undefined);
    receipt = /"receipt":"([^"]+)"/.exec(JSON.stringify(reply))?.[1] ?? receipt;
    if (shown.errors) expect(reply).toMatchObject(shown);
    else expect(reply.errors ?? reply.data).toEqual(shown);
  });

  test("the plan in docs/plans.md publishes", async () => {
    const [, plan] = /```yaml\n(.*?)```/s.exec(read("docs/plans.md"));
    const file = join(scratch(), "plan.yaml");
    writeFileSync(file, plan.replace("cso-2001", "gkm-95"));
    const { stdout } = await graunt(["publish", file, "--reason", "Launch", "--url", api.url], { ADMIN_KEY });
    expect(stdout).toContain("Published term-life version 1");
  });

  test.each([...read("docs/files.md").matchAll(/`(\/export\/[^`]+)`/g)].map(([, path]) => path))(
    "%s downloads",
    async (path) => {
      expect((await api.get(path)).status).toBe(200);
    },
  );
});

test("every link within the manual leads to a file and a heading", () => {
  for (const page of PAGES) {
    for (const [, file, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      expect(existsSync(packagePath(target)), `${page} links to ${file}`).toBe(true);
      if (anchor)
        expect(read(target).toLowerCase().replaceAll(" ", "-"), `${page}: ${anchor}`).toContain(`#-${anchor}\n`);
    }
  }
});

test("the README lists every page, and operations every setting with each limit's default", () => {
  for (const page of DOCS) expect(read("README.md")).toContain(`](${page})`);
  for (const name of Object.keys(SETTINGS))
    expect(read("docs/operations.md")).toContain(`| \`${name}\` | ${LIMITS[name]?.[0].toLocaleString("en") ?? ""}`);
});
