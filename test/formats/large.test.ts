import * as XLSX from "@e965/xlsx";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { textRows } from "../../src/formats/delimited.js";
import { readExperience } from "../../src/formats/experience/read-experience.js";
import { workbookSheets } from "../../src/formats/workbook.js";
import { refusalOf } from "../support/data.js";
import { workbook } from "./files.js";

test.each([
  ["xlsx", true],
  ["xlsx", false],
  ["ods", false],
])("a streamed %s (shared strings: %s) has the cells that SheetJS reads", (bookType, bookSST) => {
  const first = XLSX.utils.aoa_to_sheet([
    ["Âge & <x>", " two\nlines ", null, "q"],
    [],
    [40, 1.234, { t: "n", v: 0.0125, w: "1.25%", z: "0.00%" }, 1e-9],
    [null, null, 0.5792759999999999, { t: "d", v: new Date("2020-01-01T12:00:00Z"), z: "dd/mm/yyyy" }, true],
  ]);
  const book = XLSX.utils.book_new(first, "First sheet");
  XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet([[-1, "1,5"]], { origin: "C3" }), "Second");
  const bytes = XLSX.write(book, { type: "buffer", bookType, bookSST });
  const streamed = workbookSheets(bytes, 1e9, 0);
  expect(streamed[0].rows[2]).toEqual(["40", "1.2340", "1.25%", "0.000000001"]);
  expect(streamed).toEqual(workbookSheets(bytes, 1e9));
});

test("a text that is split in parts has the rows of one parse, where a quoted cell spans two parts too", () => {
  const plain = Array.from({ length: 12_000 }, (_, row) => `${row},,x`).join("\n");
  const text = `title\n\n${plain}\n1,"${"long,\n".repeat(30_000)}end",2\n${plain}\n`;
  const whole = parse(text, { relax_column_count: true }).map((row) => row.map((cell) => cell.replaceAll("\n", " ")));
  expect([...textRows(text, ",")]).toEqual(whole);
  expect(refusalOf(() => [...textRows(`${plain}\n${plain}\n"open`, ",")]).message).toContain("line 24001");
});

test("experience is summed as it is read, by what is asked about", async () => {
  const rows = Array.from({ length: 6000 }, (_, n) => `${40 + (n % 2)},${2000 + (n % 3)},${1 + (n % 5)},1,0.1`);
  const bytes = Buffer.from(`age,year,duration,deaths,exposure\n${rows.join("\n")}`);
  const read = await readExperience(bytes, { columns: [], filter: [], by: ["YEAR"] });
  expect(read.rows.map(({ deaths, exposure }) => `${deaths} in ${exposure}`)).toEqual(Array(6).fill("1000 in 100"));
});

test.each([31, 57])("Excel's built-in East Asian date format %i is a date, whole or streamed", (id) => {
  const date = { t: "n", v: 44_012, z: "dd.mm.yyyy" };
  const zip = XLSX.CFB.read(workbook({ Dates: [[date, date, 44_012]] }), { type: "buffer" });
  const styles = XLSX.CFB.find(zip, "/xl/styles.xml");
  styles.content = Buffer.from(String(styles.content).replace(/(?<=<xf numFmtId=")[1-9]\d*/, String(id)));
  expect(String(styles.content)).toContain(`numFmtId="${id}"`);
  const bytes = XLSX.CFB.write(zip, { type: "buffer", fileType: "zip" });
  for (const streamAbove of [0, 1e9])
    expect(workbookSheets(bytes, 1e9, streamAbove)[0].rows).toEqual([["2020-06-30", "2020-06-30", "44012"]]);
});
