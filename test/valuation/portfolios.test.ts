import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { workbook } from "../formats/files.js";
import { ADMIN_KEY, codesOf } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { keyed } from "../support/review.js";
import { useServer } from "../support/server.js";
import { csvOf, FLOWS, valuing } from "../support/valuation.js";

const api = useServer();
const { book, bookError, value } = valuing(api);
const TERM = { product: { key: "example-term" } };
const ROW = { id: "A", sex: "MALE", age: 40, term: 20, amount: 125_000.5, frequency: 12, startDate: "2020-03-25" };
const ROWS = [ROW, { ...ROW, id: "B", sex: "FEMALE", startDate: "2024-02-01" }];
const stored = () =>
  api.sql("SELECT (SELECT count(*) FROM part) AS parts, (SELECT count(*) FROM audit_entry) AS entries");

beforeAll(() => api.mutate("assumptionSetPublish", { key: "plain", interest: "0.02" }));

test.each([
  [
    "a German export",
    '\ufeffBestand 2026\r\n\r\nPolicy No;Sex;Entry age;TERM;Sum insured;frequency;Start date\r\nA;m;40;20;125.000,50;monthly;25.03.2020\r\nB;Female;40,0;20;"125.000,5";12;01.02.2024\r\n;;;;;;\r\nTotal;;;;250.001,00;;\r\n',
  ],
  ["UTF-16 with tabs", Buffer.from(`\ufeff${csvOf(ROWS).replaceAll(",", "\t")}`, "utf16le")],
  [
    "a workbook",
    workbook({
      Notes: [["Read me"]],
      Book: [Object.keys(ROW).reverse(), ...ROWS.map((row) => Object.values(row).reverse())],
    }),
  ],
  ["its own names", csvOf(ROWS).replace("amount", "Cover"), { columns: [{ name: "amount", header: "cover" }] }],
])("%s is the same version as the clean file", async (_, file, options?) => {
  const clean = await book("saved", ROWS, TERM);
  expect(await book("saved", file, { ...TERM, ...options })).toEqual({ ...clean, version: 1, policies: 2 });
});

test("every bad row is listed with its number and cause, and nothing is stored", async () => {
  const faults = [
    [{ age: 140 }, /age/i],
    [{ frequency: 2 }, /can be paid 1 or 12 times/],
    [{ amount: "" }, /amount is blank/],
    [{ amount: "lots" }, /amount.*lots/],
    [{ amount: 0 }, /amount/],
    [{ startDate: "2021-02-30" }, /startDate/],
    [{ startDate: "" }, /startDate and monthsInForce/],
    [{ count: -1 }, /count/],
    [{ count: "#N/A" }, /count/],
    [{ id: "" }, /no id/],
    [{ id: "A" }, /also that of row 2/],
    [{ product: "vitality" }, /Only a plan/],
    [{ product: "example-endowment", "riders.accident": 5 }, /no rider/],
  ];
  const row = { ...ROW, product: "example-term", count: 1, "riders.accident": 0 };
  const before = await stored();
  const { problems } = await bookError("bad", [row, ...faults.map(([change], id) => ({ ...row, id, ...change }))]);
  expect(problems).toMatchObject(
    faults.map(([, cause], index) => ({ row: index + 3, message: expect.stringMatching(cause) })),
  );
  expect(await stored()).toEqual(before);
});

test.each([
  [{ premium: 10 }, /"premium" may be meant as instalment/],
  [{ premiumTrem: 10 }, /may be meant as premiumTerm/],
  [{ accident: 10 }, /may be meant as riders.accident/],
  [{ startDate: "01/02/2020" }, /either way round/],
])("it asks before it guesses: %j", async (change, message) => {
  expect(await bookError("unsure", [{ ...ROW, ...change }], TERM)).toMatchObject({
    code: "AMBIGUOUS",
    message: expect.stringMatching(message),
  });
});

test("a row with a start date, a date of birth and no instalment is the one with months, an age and the quoted price", async () => {
  const { id: _id, ...answers } = ROW;
  const { quote } = await api.data(
    'query ($answers: JSON!) { quote(product: {key: "example-term"}, answers: $answers) { headline { amount } } }',
    {
      answers: { ...answers, riders: { accident: 30_000 } },
    },
  );
  const { age: _age, startDate: _start, ...rest } = { ...ROW, "riders.accident": 30_000 };
  await book("dated", [{ ...rest, birthDate: "1979-04-01", startDate: "2020-03-31" }], TERM);
  const over = { ...rest, id: "over", age: 40, monthsInForce: 241, instalment: 1, count: 1 };
  await book(
    "counted",
    [
      { ...over, id: "A", monthsInForce: 81, instalment: quote.headline.amount },
      over,
      { ...over, id: "none", monthsInForce: 3, count: 0 },
    ],
    TERM,
  );
  const [dated, counted] = [
    await value("dated", "plain", `presentValues { ${FLOWS} }`),
    await value("counted", "plain", `presentValues { ${FLOWS} }`),
  ];
  expect(dated.presentValues).toEqual(counted.presentValues);
  expect(Number(dated.presentValues.benefits)).toBeGreaterThan(0);
});

test("the command sends a file in parts to the same hash, and prints every bad row", async () => {
  const [file, output] = ["many.csv", "out.xlsx"].map((name) => join(scratch(), name));
  const rows = Array.from({ length: 21_000 }, (_, id) => ({ ...ROW, id, amount: 20_000 + id, instalment: 20 }));
  const run = (content) => {
    writeFileSync(file, csvOf(content));
    return graunt(
      ["value", file, "--product", "example-term", "--assumptions", "plain", "-o", output, "--url", api.url],
      { ADMIN_KEY },
    );
  };
  expect((await run(rows)).stdout).toContain("Portfolio many version 1 has 21,000 policies.");
  expect((await book("many", rows, TERM)).version).toBe(1);

  const before = await stored();
  const { code, stderr } = await run([
    ...rows.map((row) => (row.id % 10 === 0 ? { ...row, instalment: "x" } : row)),
    rows[7],
  ]);
  expect([code, stderr.match(/^Row \d+: instalment/gm).length]).toEqual([1, 2100]);
  expect(stderr).toContain('Row 21002: Its id "7" is also that of row 9.');
  expect(await stored()).toEqual(before);
});

test("portfolios and assumption sets are for staff alone, and can be withdrawn", async () => {
  await book("private", ROWS, TERM);
  const reader = await keyed(api, "reader", "READER");
  for (const query of [
    '{ portfolio(key: "private") { hash } }',
    "{ assumptionSets { nodes { key } } }",
    "{ valuations { nodes { id } } }",
  ])
    expect((await reader.error(query)).code).toBe("FORBIDDEN");
  expect(
    (
      await api.error(
        'mutation { audienceSet(input: {type: PORTFOLIO, key: "private", audience: PUBLIC, reason: "No"}) }',
      )
    ).field,
  ).toBe("audience");
  await api.mutate("versionWithdraw", { type: "PORTFOLIO", key: "private", version: 1 });
  const { notices } = await value("private", "plain", "notices { code }", {
    portfolio: { key: "private", version: 1 },
  });
  expect(codesOf(notices)).toContain("VERSION_WITHDRAWN");
});

test.each([
  [{}, "interest"],
  [{ interest: 3 }, "interest"],
  [{ interest: 0, commission: [50] }, "commission.0"],
  [{ interest: 0, lapse: { key: "sult" } }, "lapse"],
  [{ interest: 0, tables: [{ role: "mortality", table: { key: "sult", view: { birthYear: 1960 } } }] }, "tables"],
])("the assumptions %j are refused", async (input, field) => {
  expect(await api.mutateError("assumptionSetPublish", { key: "wrong", ...input })).toMatchObject({
    code: "BAD_USER_INPUT",
    field,
  });
});
