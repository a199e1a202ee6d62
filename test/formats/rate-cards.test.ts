import { expect, test } from "vitest";
import { writeCsv, writeXlsx } from "../../src/formats/spreadsheet.js";
import { tableReport, writeXtbml } from "../../src/formats/table/write-table.js";
import { text } from "../support/data.js";
import { read, refusal, valuesOf, workbook } from "./files.js";

const TITLE = "Annual premium rates per 1000 sum assured\n";
const ROWS = "\n30,1.2,1.45\n31,1.3,n/a";
const CARD = "30/10=1.2 30/20=1.45 31/10=1.3";

test.each([
  ...["10,20", "10 years,20 years", "Term 10,Term 20", "T10,T20", "10-year term,20-year term"].map((terms) => [
    `${TITLE}Entry age,${terms}${ROWS}`,
    CARD,
  ]),
  [`${TITLE},Policy term,\nAge,10,20${ROWS}`, CARD],
  [`${TITLE}Age,Policy term,\n,10,20${ROWS}`, CARD],
  [`${TITLE}Age/Term,10,20\n30,1.2,1.45\n31,1.3,x\n32,0,x`, CARD],
  [`Critical illness premium rates per $1000 a year\nAge,10,20${ROWS}`, CARD],
  ["Age,Term,Annual premium per 1000\n30,10,1.2\n30,20,1.45\n31,10,1.3", CARD],
  [`${TITLE}Age,1,2,3\n30,1,1.1,1.2\n31,2,2.1,`, "30/1=1 30/2=1.1 30/3=1.2 31/1=2 31/2=2.1"],
  ["Age,Yearly premium (‰)\n30,0.8\n31,0.9", "30=0.8 31=0.9"],
  [`${TITLE}Age,10-11,12\n18-19,1,2\n20,3,`, "18/10=1 18/11=1 18/12=2 19/10=1 19/11=1 19/12=2 20/10=3 20/11=3"],
  ["Age,Annual premium per 100\n30,0.12\n31,0.13", "30=1.2 31=1.3"],
  ['Age,"Annual premium per 10,000"\n30,12\n31,13', "30=1.2 31=1.3"],
  ['Age,"Annual premium per Rs. 1,00,000"\n30,120\n31,"1,300"', "30=1.2 31=13"],
  ['Age,"Monthly premium per £250,000"\n30,25\n31,50', "30=1.2 31=2.4"],
  ["Yearly renewable term: monthly premium rates per 1000\nAge,Rate\n30,0.1\n31,0.2", "30=1.2 31=2.4"],
  [`Annual premium per 1000,,Effective 2024\nAge,10,20${ROWS}`, CARD],
  [`${TITLE}Policy fee 5 per month\nAge,10,20${ROWS}`, CARD],
])("the rate card %j holds %s", (file, values) => {
  const card = read(file);
  expect([card.content.kind, valuesOf(card)]).toEqual(["PREMIUM", values]);
});

test("the manual's rate card", () => {
  const [, file] = /```csv\n(Annual premium[^`]*)```/.exec(text("docs/files.md"));
  expect(valuesOf(read(file))).toBe("30/10=1.2 30/20=1.45 30/30=1.9 50/10=5.1 50/20=7.8");
});

const sheet = (rate: number) => [[TITLE], ["Age", 10, 20], [30, rate, rate + 1], [31, rate + 2]];
test.each([
  ["sheets", workbook({ Male: sheet(5), Female: sheet(1) })],
  ["blocks", `${TITLE}Male\nAge,10,20\n30,5,6\n31,7,\n\nFemale\nAge,10,20\n30,1,2\n31,3,`],
  ["merged headers", `${TITLE},Male,,Female,\nAge,10,20,10,20\n30,5,6,1,2\n31,7,,3,`],
  ["headers under each term", `${TITLE},Term 10,,Term 20,\nAge,Male,Female,Male,Female\n30,5,1,6,2\n31,7,3,,`],
  ["single headers", `${TITLE}Age,Male 10,Male 20,Female 10,Female 20\n30,5,6,1,2\n31,7,,3,`],
  ["labels", `${TITLE}Sex,Age,10,20\nMale,30,5,6\nMale,31,7,\nFemale,30,1,2\nFemale,31,3,`],
])("each class of a card in %s is a candidate", (_, file) => {
  const found = refusal(file).details.candidates.map(({ label, sheet, column, filter }) => [
    /\b(fe)?male/i.exec(label)?.[0].toLowerCase(),
    valuesOf(read(file, { sheet: sheet ?? undefined, column, filter })),
  ]);
  expect(found).toEqual([
    ["male", "30/10=5 30/20=6 31/10=7"],
    ["female", "30/10=1 30/20=2 31/10=3"],
  ]);
});

test("what a card leaves unsaid is asked", () => {
  const file = `Age,10,20${ROWS}`;
  expect(refusal(file)).toMatchObject({ field: "kind", details: { options: ["PREMIUM", "MORTALITY"] } });
  expect(refusal("Age/Term,1,2,3\n30,1,1.1,1.2\n31,2,2.1,2.2").field).toBe("kind");
  expect(refusal("Rates per 1000 sum assured\nAge,Male\n30,1.2\n31,1.3").field).toBe("kind");
  expect(refusal(file, { kind: "PREMIUM" })).toMatchObject({
    field: "unit",
    message: expect.stringMatching(/monthly/),
  });
  expect(refusal(file, { kind: "PREMIUM", unit: "PER_MILLE" }).field).toBe("measure");
  expect(valuesOf(read(file, { kind: "PREMIUM", unit: "PER_MILLE", measure: "RATE" }))).toBe(CARD);
  expect(valuesOf(read(file, { kind: "PREMIUM", unit: "PER_10000", measure: "MONTHLY_RATE" }))).toBe(
    "30/10=1.44 30/20=1.74 31/10=1.56",
  );
});

test("a card with its terms down is refused by name, and is no yield curve", () => {
  expect(refusal(`${TITLE}Term,Rate\n1,0.1\n2,0.12`).message).toMatch(/rate card needs its entry ages in a column/);
});

test("text among the premiums is refused by its row", () => {
  expect(refusal(`${TITLE}Age,10,20\n30,1.2,refer\n31,1.3,2`).message).toMatch(/Row 3, age 30, duration 20: "refer"/);
});

test.each([
  `${TITLE}Age,10,20\n30,1.234,1450\n35,0.5,`,
  `${TITLE}Age,10\n30,1\n31,2`,
  `${TITLE}Age,Rate\n30,0.125\n40,2`,
])("the downloads of %j import to the same table", (file) => {
  const { content } = read(file);
  const report = { ...tableReport(content), notes: [] };
  const xml = writeXtbml(content, { title: "Monthly, per 100", source: null, versions: "" });
  for (const bytes of [writeCsv(report), writeXlsx(report), xml]) expect(read(bytes).content).toEqual(content);
});
