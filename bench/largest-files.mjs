import * as XLSX from "@e965/xlsx";
import { strToU8, unzipSync, zipSync } from "fflate";
import { range, seeded } from "./harness.mjs";

/** Made-up files that are just within the default limits. */

const FILE_BYTES = 20 * 2 ** 20 - 1000;
const UNPACKED_BYTES = 99 * 2 ** 20;
const HEADER = ["age", "year", "duration", "deaths", "exposure"];
const random = seeded(1);

const cell = (n) => [
  20 + (n % 80),
  1900 + (Math.floor(n / 80) % 120),
  1 + (Math.floor(n / 9600) % 40),
  Math.floor(random() * 9),
  (100 + random() * 9000).toFixed(2),
];

function filled(bytes, lineOf) {
  const lines = [];
  for (let size = 0; size < bytes - 1000; ) size += lines[lines.push(lineOf(lines.length)) - 1].length;
  return lines.join("");
}

const textFile = (header, lineOf) => Buffer.from(header + filled(FILE_BYTES, lineOf));

/** A workbook with the header alone, and then rows put into its sheet's XML. */
function workbook(bookType, part, end, rowOf) {
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet([HEADER]), "Experience");
  const parts = unzipSync(XLSX.write(book, { type: "buffer", bookType }));
  const [before, after] = String(Buffer.from(parts[part]))
    .replace(/<dimension[^>]*>/, "")
    .split(end);
  return zipSync({ ...parts, [part]: strToU8(before + filled(UNPACKED_BYTES, rowOf) + end + after) }, { level: 3 });
}

export const EXPERIENCE_FILES = {
  CSV: () => textFile(`${HEADER}\n`, (n) => `${cell(n)}\n`),
  "CSV of the shortest rows": () => textFile("age,deaths,exposure\n", (n) => `${n % 90},1,9\n`),
  "quoted CSV under a title": () => textFile(`Experience\n${HEADER}\n`, (n) => `"${cell(n).join('","')}"\n`),
  "aligned text": () => textFile(`${HEADER.join("  ")}\n`, (n) => `${cell(n).join("  ")}\n`),
  xlsx: () =>
    workbook("xlsx", "xl/worksheets/sheet1.xml", "</sheetData>", (n) => {
      const cells = cell(n).map((value, column) => `<c r="${"ABCDE"[column]}${n + 2}"><v>${value}</v></c>`);
      return `<row r="${n + 2}">${cells.join("")}</row>`;
    }),
  ods: () =>
    workbook("ods", "content.xml", "</table:table>", (n) => {
      const cells = cell(n).map(
        (value) =>
          `<table:table-cell office:value-type="float" office:value="${value}"><text:p>${value}</text:p></table:table-cell>`,
      );
      return `<table:table-row>${cells.join("")}</table:table-row>`;
    }),
};

export function largestTableFile() {
  const rows = ["population,age,qx"];
  for (let size = 0, population = 0; size < 20 * 2 ** 20 - 10_000; population++) {
    for (const age of range(0, 110))
      size += rows[rows.push(`region ${population},${age},${(0.0001 * 1.08 ** age).toFixed(12)}`) - 1].length + 1;
  }
  return Buffer.from(rows.join("\n")).toString("base64");
}
