import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { packagePath } from "../../src/package.js";
import { productJsonSchema } from "../../src/publishing/product-file/json-schema.js";
import { readProductFile } from "../../src/publishing/product-file/read.js";
import { ADMIN_KEY } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { refusalOf, text } from "../support/data.js";
import { useServer } from "../support/server.js";

const api = useServer();
const folder = scratch();
const run = (...args) => graunt([...args, "--url", api.url], { GRAUNT_KEY: ADMIN_KEY }, { cwd: folder });
const save = (name, content) => writeFileSync(join(folder, name), content);
const read = (content) => readProductFile(Buffer.from(content)).input;

const PLAN = `key: own
title: Décès
reason: A test
effectiveFrom: 2020-01-01
tables:
  mortality: flat
loadings: { collection: 0.2 }
planTerms:
  interest: 0
  minTerm: 1
  maxTerm: 2
  covers:
    - { key: death, pays: DEATH }
`;

describe("reading", () => {
  test.each([
    ["with a mark and CRLF", Buffer.from(`\ufeff${PLAN.replaceAll("\n", "\r\n")}`)],
    ["in UTF-16", Buffer.from(`\ufeff${PLAN}`, "utf16le")],
    ["in Windows-1252", Buffer.from(PLAN, "latin1")],
    ["between document markers", `---\n${PLAN}---\n`],
    ["pasted with no-break spaces", PLAN.replace(/^ +/gm, (spaces) => "\u00a0".repeat(spaces.length))],
    ["as JSON with tabs", JSON.stringify({ $schema: "product.schema.json", ...parse(PLAN) }, null, "\t")],
  ])("a file %s reads like a clean one", (_, content) => {
    expect(read(content)).toEqual(read(PLAN));
    expect(read(content).title).toBe("Décès");
  });

  test("a guessed code page is named", () => {
    expect(["utf8", "latin1"].map((encoding) => readProductFile(Buffer.from(PLAN, encoding)).notices.length)).toEqual([
      0, 1,
    ]);
  });

  test("a number keeps every digit, a choice stays text, and anchors are followed", () => {
    const { planTerms } = read(
      PLAN.replace(
        "interest: 0",
        "interest: 0.1234567890123456789012\n  factors: [{ name: class, choices: [01, true, 1.50] }]",
      ).replace(
        "- { key: death, pays: DEATH }",
        "- &first { key: death, pays: DEATH }\n    - { <<: *first, key: more }",
      ),
    );
    expect(planTerms).toMatchObject({
      interest: "0.1234567890123456789012",
      factors: [{ choices: ["01", "true", "1.50"] }],
      covers: [{ key: "death" }, { key: "more", pays: "DEATH" }],
    });
  });

  test.each([
    ["interest: 0", "intrest: 0", "Line 9: planTerms.intrest is not a field. Did you mean interest?"],
    ["interest: 0", "interest: 3%", "Line 9: planTerms.interest must be a number"],
    ["interest: 0", "interest:", "Line 9: planTerms.interest is empty"],
    ["interest: 0", "surrenderCharges: [0,05]", "surrenderCharges.1 is 05"],
    ["0.2 }", "null }", "Line 7: loadings.collection is empty"],
    ["Décès", "D\ufffdcès", "Line 2 has a character that cannot be read"],
    ["0.2 }", "0,2 }", "Line 7: loadings.2 is not a field"],
    ["{ collection: 0.2 }", "{ instalment: {} }", "loadings.single is needed"],
    ["maxTerm: 2", "minTerm: 2", "Line 11 is not YAML or JSON"],
    ["pays: DEATH", "pays: death", "Line 13: planTerms.covers.0.pays must be one of DEATH"],
    ["key: own", "key: own\n__proto__: 1", "__proto__ is not a field"],
    ["planTerms:", "---\nplanTerms:", "more than one document"],
    [PLAN, "age,qx\n20,0.1", "holds no product"],
  ])("%j written as %j is refused", (right, wrong, message) => {
    expect(refusalOf(() => read(PLAN.replace(right, wrong))).message).toContain(message);
  });
});

test("publish stores a plan with its loadings once, and a dry run shows how prices move", async () => {
  await api.mutate("tablePublish", { key: "flat", minAge: 40, qx: ["0.01", "0.02", "1"] });
  save("plan.yaml", PLAN);
  const first = await run("publish", "plan.yaml", "--dry-run");
  expect(first.stdout).toMatch(/40 +1250\.00 [\s\S]*No version of own is in force/);
  expect((await api.error('{ product(key: "own") { key } }')).code).toBe("NOT_FOUND");
  expect((await run("publish", "plan.yaml")).stdout).toContain(
    `Published own version 1, in force from 2020-01-01.\n${/Hash: \w+/.exec(first.stdout)}`,
  );
  expect((await run("publish", "plan.yaml")).stdout).toContain("own version 1 holds this product already");

  save("plan.yaml", PLAN.replace("collection: 0.2", "collection: 0.5"));
  expect((await run("publish", "plan.yaml", "--dry-run", "--answer", "amount=1000")).stdout).toMatch(
    /41 +40\.00 \(\+60\.0%\)/,
  );
  save("plan.yaml", PLAN.replace("loadings: { collection: 0.2 }\n", ""));
  await run("publish", "plan.yaml");
  const { product, loadingSet } = await api.data(
    '{ product(key: "own") { version loadings { key } } loadingSet(key: "own-loadings") { version } }',
  );
  expect([product, loadingSet]).toEqual([{ version: 2, loadings: { key: "no-loadings" } }, { version: 1 }]);
});

test("the server's faults come with their lines", async () => {
  save(
    "bad.yaml",
    PLAN.replace("flat", "sult").replace("DEATH }", "DEATH, rate: 0.1 }").replace("minTerm: 1", "minTerm: 3"),
  );
  const { code, stderr } = await run("publish", "bad.yaml");
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/Line 11: maxTerm is below minTerm.*\nLine 13: covers.0.rate is not used/),
  ]);
});

const fitsSchema = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(text("product.schema.json")));
const EXAMPLES = readdirSync(packagePath("seeds/plans"));
const ODD = `key: odd
title: "a: #b \\"c\\" ü"
reason: "- 1"
effectiveFrom: 2020-01-01
tables:
  "null": { key: sult, view: { scale: 1.1, blend: { table: gkm-95, weight: 0.333333333333333333333 } } }
  "no": sult
loadings: henrotte
planTerms: { interest: 1e-7, factors: [{ name: n, choices: ["null", "no"] }], covers: [{ key: y, pays: DEATH }] }
`;

test.each([...EXAMPLES.map((name) => name.replace(".yaml", "")), "vitality", "pension", "henrotte", "odd"])(
  "%s is exported as a file that fits the schema, and publishes to the same hash",
  async (key) => {
    save("odd.yaml", ODD);
    if (key === "odd") expect(await run("publish", "odd.yaml")).toMatchObject({ code: 0, stderr: "" });
    const { hash } = (await api.data(`{ product(key: "${key}") { hash } }`)).product;
    for (const [file, ...flags] of [["out.yml"], ["out.json", "--key", `${key}-copy`]]) {
      await run("export", "product", key, "-o", file);
      expect([fitsSchema(parse(readFileSync(join(folder, file), "utf8"))), fitsSchema.errors]).toEqual([true, null]);
      expect((await run("publish", file, ...flags)).stdout).toMatch(
        new RegExp(`${flags[0] ? "Published" : "already"}.*\\nHash: ${hash}`),
      );
    }
  },
);

test("product.schema.json is current, takes the examples, and finds a slip", () => {
  expect(text("product.schema.json")).toBe(`${JSON.stringify(productJsonSchema(), null, 2)}\n`);
  expect(
    [PLAN, ODD, ...EXAMPLES.map((name) => text(`seeds/plans/${name}`))].map((each) => fitsSchema(parse(each))),
  ).not.toContain(false);
  expect(["intrest: 0", "interest: 3%"].map((slip) => fitsSchema(parse(PLAN.replace("interest: 0", slip))))).toEqual([
    false,
    false,
  ]);
});
