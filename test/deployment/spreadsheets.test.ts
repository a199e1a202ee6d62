import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import * as XLSX from "@e965/xlsx";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { POLICY } from "../support/client.js";
import { scratch } from "../support/command.js";
import { flat, loadingSet, priceOf, termPlan } from "../support/review.js";
import { useServer } from "../support/server.js";
import { storefront } from "../support/storefront.js";

const api = useServer();
const run = promisify(execFile);
const profile = `-env:UserInstallation=${pathToFileURL(scratch())}`;

const download = async (path, client = api) => Buffer.from(await (await client.get(`/export/${path}`)).arrayBuffer());
const rowsOf = (book, name) => XLSX.utils.sheet_to_json(book.Sheets[name]);
const lines = (book, name) => Object.fromEntries(XLSX.utils.sheet_to_json(book.Sheets[name], { header: 1 }));

/** LibreOffice's own values: every formula's stored one is taken out first. `edits` set cells, by sheet and address. */
async function recalculated(bytes, edits = {}) {
  const [files, { SheetNames }, folder] = [unzipSync(bytes), XLSX.read(bytes), scratch()];
  for (const [index, name] of SheetNames.entries()) {
    const path = `xl/worksheets/sheet${index + 1}.xml`;
    let xml = strFromU8(files[path]).replace(/(<\/f>)<v>[^<]*<\/v>/g, "$1");
    for (const [cell, value] of Object.entries(edits[name] ?? {}))
      xml = xml.replace(new RegExp(`(<c r="${cell}"[^>]*><v>)[^<]*`), `$1${value}`);
    files[path] = strToU8(xml);
  }
  writeFileSync(join(folder, "book.xlsx"), zipSync(files));
  await run("soffice", [
    profile,
    "--headless",
    "--convert-to",
    "xlsx",
    "--outdir",
    join(folder, "out"),
    join(folder, "book.xlsx"),
  ]);
  return XLSX.read(readFileSync(join(folder, "out", "book.xlsx")));
}

test("the commutation workbook follows a new rate of interest, and a new rate of death", async () => {
  const { table } = await api.data('{ table(key: "gkm-95") { rows { age qx } } }');
  const qx = table.rows.map(({ age, qx: q }) => (age === 50 ? "0.3" : q));
  await api.mutate("tablePublish", { key: "edited", minAge: table.rows[0].age, qx });
  const bytes = await download("commutation/gkm-95.xlsx?interest=0.05&from=40&to=60");
  const edits = { Inputs: { B2: "0.02" }, Working: { [`B${52 - table.rows[0].age}`]: "0.3" } };
  for (const [book, key, interest] of [
    [XLSX.read(bytes), "gkm-95", "0.05"],
    [await recalculated(bytes, edits), "edited", "0.02"],
  ]) {
    const { commutation } = (
      await api.data(
        `{ table(key: "${key}") { commutation(interest: "${interest}", from: 40, to: 60) { Dx Nx Sx Cx Mx Rx } } }`,
      )
    ).table;
    const rows = rowsOf(book, "Figures");
    expect([rows.length, rows[0].interest]).toEqual([21, interest]);
    for (const [index, expected] of commutation.entries())
      for (const [name, value] of Object.entries(expected)) expect(rows[index][name], name).toHaveDigits(12, value);
  }
});

test("a savings plan's illustration follows a new return or a new rate of bonus", async () => {
  const shop = storefront(api);
  const TABLE = "{ years { deathBenefit surrenderValue } maturityBenefit lapsesInYear }";
  const shown = (key, answers, given = "") =>
    shop.quote(key, answers, undefined, `... on PlanQuote { illustration${given} ${TABLE} }`);
  const edited = async ({ receipt }, heading, value) => {
    const bytes = await download(`quote.xlsx?receipt=${receipt}`);
    const [header, ...years] = XLSX.utils.sheet_to_json(XLSX.read(bytes).Sheets.SavingsYears, { header: 1 });
    const cells = years.map((_, year) => [`${XLSX.utils.encode_col(header.indexOf(heading))}${year + 2}`, value]);
    return recalculated(bytes, { SavingsYears: Object.fromEntries(cells) });
  };
  const expectSame = (book, { illustration: { years, maturityBenefit } }) => {
    const rows = rowsOf(book, "Illustration");
    for (const [year, { deathBenefit, surrenderValue }] of years.entries()) {
      expect(rows[year]["death benefit"]).toBeWithin(1e-6, deathBenefit);
      expect(rows[year]["surrender value"]).toBeWithin(1e-6, surrenderValue);
    }
    expect(lines(book, "Illustration")["Maturity benefit"]).toBeWithin(1e-6, maturityBenefit ?? 0);
  };

  const linked = { age: 60, term: 20, amount: 100_000, premiumTerm: 0, premium: 30_000 };
  const [usual, poor] = await Promise.all(
    ["", '(returns: ["-0.1"])'].map((given) => shown("example-unit-linked", linked, given)),
  );
  const book = await edited(usual, "return (input)", "-0.1");
  expectSame(book, poor);
  expect([usual.illustration.lapsesInYear, lines(book, "Illustration")["Year the account runs out, or 0"]]).toEqual([
    null,
    poor.illustration.lapsesInYear,
  ]);

  // At a lower interest the maturity guarantee is in the money.
  const guaranteed = await shop.quote(
    "example-unit-linked",
    { age: 40, term: 10, amount: 5000, premium: 1000 },
    undefined,
    '... on PlanQuote { reserve(years: 0, basis: {interest: "-0.08"}) }',
  );
  const [atIssue] = rowsOf(await edited(guaranteed, "reserve's interest (input)", "-0.08"), "Reserves");
  expect(atIssue.reserve).toBeGreaterThan(0);
  expect(atIssue.reserve).toBeWithin(1e-6, guaranteed.reserve);

  const planTerms = { bonus: { onAmount: ["0.03"], onBonus: ["0.02"] } };
  await api.mutate("productPublish", {
    key: "richer",
    effectiveFrom: "2026-01-01",
    copyOf: { key: "example-with-profits" },
    planTerms,
  });
  const [before, after] = await Promise.all(
    ["example-with-profits", "richer"].map((key) => shown(key, { age: 40, term: 15, amount: 50_000 })),
  );
  expectSame(await edited(before, "bonus on the amount (input)", "0.03"), after);
});

const VALUES = "instalment netPremium grossPremium schedule { netReserve grossReserve }";

function expectValues(book, quote) {
  const premium = lines(book, "Premium");
  expect(premium.Instalment).toBeWithin(1e-9, quote.instalment);
  expect(premium["Net premium"]).toHaveDigits(10, quote.netPremium);
  expect(premium["Gross premium"]).toHaveDigits(10, quote.grossPremium);
  const reserves = rowsOf(book, "Reserves");
  expect(reserves).toHaveLength(quote.schedule.length);
  for (const [year, { netReserve, grossReserve }] of quote.schedule.entries()) {
    expect(reserves[year]["net reserve"]).toBeWithin(1e-4, netReserve);
    expect(reserves[year]["gross reserve"]).toBeWithin(1e-4, grossReserve);
  }
}

test.each([
  ["example-term", { frequency: 12, amount: 300_000, riders: { accident: 40_000 } }],
  ["example-endowment", { frequency: 4 }],
  ["example-mortgage", {}],
  ["example-pension", {}],
  ["example-income-protection", { term: 8, frequency: 12 }],
  ["example-critical-illness", {}],
])("the workbook of %s recalculates to its premium and its reserves", async (key, more) => {
  const shop = storefront(api);
  const quote = await shop.quote(
    key,
    { ...(await shop.examples(key)), ...more },
    undefined,
    `... on PlanQuote { ${VALUES} }`,
  );
  const bytes = await download(`quote.xlsx?receipt=${quote.receipt}`);
  expectValues(XLSX.read(bytes), quote);
  expectValues(await recalculated(bytes), quote);
});

test("a contract's workbook, at another rate of interest, is that rate's quote", async () => {
  const contract = {
    kind: "ENDOWMENT",
    table: { key: "sult" },
    age: 40,
    term: 25,
    sumInsured: 100_000,
    frequency: 12,
    atDeath: true,
    loadings: { key: "vitality-minimum" },
  };
  const { receipt } = await api.query("contractQuote", { ...contract, interest: "0.05" }, "receipt");
  const book = await recalculated(await download(`quote.xlsx?receipt=${receipt}`), { Premium: { B2: "0.015" } });
  expectValues(book, await api.query("contractQuote", { ...contract, interest: "0.015" }, VALUES));
});

test("any other quote has its answers, steps and hashes, and a confidential one no more than its price", async () => {
  const { receipt, provenance } = await api.query("wholeLifeQuote", POLICY, "receipt provenance { tables { hash } }");
  const book = XLSX.read(await download(`quote.xlsx?receipt=${receipt}`));
  expect(lines(book, "Quote")).toMatchObject({ "Monthly instalment": 7925.53, age: 40 });
  expect(rowsOf(book, "Basis").map((row) => row["SHA-256"])).toContain(provenance.tables[0].hash);

  await api.mutate("tablePublish", flat("secret", "0.004", { audience: "STAFF" }));
  await api.mutate("loadingSetPublish", loadingSet("costs", "0.2"));
  await api.mutate("productPublish", termPlan("sealed", "secret", "costs"));
  const sealed = XLSX.read(
    await download(`quote.xlsx?receipt=${(await priceOf(api, "sealed")).receipt}`, api.as(null)),
  );
  expect([sealed.SheetNames, rowsOf(sealed, "Basis").map(({ value }) => value)]).toEqual([
    ["Quote", "Basis"],
    ["sealed", "costs", "graunt/2"],
  ]);
});

test("a tariff's workbook keeps its released sheets, and adds the grid and the basis, frozen and formatted", async () => {
  const bytes = await download("tariffs/whole-life.xlsx?sex=MALE&interest=0.03&fromAge=40&toAge=41&premiumTerms=10,20");
  const book = await recalculated(bytes);
  expect(book.SheetNames).toEqual(["Figures", "Sources", "Gross per mille", "Net per mille", "Basis"]);
  const { grossRates } = await api.query(
    "wholeLifeTariff",
    { sex: "MALE", interest: "0.03", fromAge: 40, toAge: 41, premiumTerms: [10, 20] },
    "grossRates(round: 6)",
  );
  expect(book.Sheets["Gross per mille"].C3).toMatchObject({ t: "n", w: grossRates[1][1] });
  expect(lines(book, "Basis")).toMatchObject({ sex: "MALE", Table: "vitality-male" });
  expect(strFromU8(unzipSync(bytes)["xl/worksheets/sheet3.xml"])).toContain('topLeftCell="B2" state="frozen"');
});

test("pandas reads a very small value whole, in scientific notation", async () => {
  await api.mutate("tablePublish", { key: "tiny", qx: ["1.2345678901234e-25", "1"] });
  const file = join(scratch(), "tiny.csv");
  const read = async (search) => {
    writeFileSync(file, await download(`tables/tiny.csv${search}`));
    return Number(
      (
        await run(process.env.PANDAS_PYTHON ?? "/usr/bin/python3", [
          "-c",
          "import pandas, sys; print(pandas.read_csv(sys.argv[1]).qx[0])",
          file,
        ])
      ).stdout,
    );
  };
  expect(await read("?notation=scientific")).toHaveDigits(14, "1.2345678901234e-25");
  expect(String(await download("tables/tiny.csv"))).toContain("0,0.00000000000000000000000012345678901234,");
});
