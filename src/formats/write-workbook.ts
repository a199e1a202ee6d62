import { strToU8, Zip, ZipDeflate } from "fflate";
import type { Worksheet } from "./worksheet.js";
import type { SharedLists, Style } from "./worksheet-xml.js";
import { escapeText, escapeXml, SPREADSHEET_NAMESPACE, worksheetXml } from "./worksheet-xml.js";

/**
 * An XLSX file, compressed as its rows are written. SheetJS is not used for this: it holds several copies of every
 * cell at once, which comes to a gigabyte for the payments of a large plan.
 */

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n';
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";
/** Lower ids belong to the built-in number formats. */
const FIRST_FORMAT_ID = 164;
const CHUNK_CHARACTERS = 64 * 1024;
/** A fixed time, so that the same figures have the same bytes and the same ETag. */
const MODIFIED = "2000-01-01T12:00:00";

/** A file within the workbook, as the files that list it name it. */
interface Listed {
  path: string;
  type: string;
}

const relationshipsXml = (files: readonly Listed[]): string[] => [
  `<Relationships xmlns="${PACKAGE}/relationships">`,
  ...files.map(
    ({ path, type }, index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${type}" Target="${path}"/>`,
  ),
  "</Relationships>",
];

const contentTypesXml = (files: readonly Listed[]): string[] => [
  `<Types xmlns="${PACKAGE}/content-types">`,
  '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
  '<Default Extension="xml" ContentType="application/xml"/>',
  ...[{ path: "workbook.xml", type: "sheet.main" }, ...files].map(
    ({ path, type }) => `<Override PartName="/xl/${path}" ContentType="${CONTENT_TYPE}.${type}+xml"/>`,
  ),
  "</Types>",
];

const workbookXml = (sheets: readonly Worksheet[]): string[] => [
  `<workbook xmlns="${SPREADSHEET_NAMESPACE}" xmlns:r="${RELATIONSHIPS}">`,
  `<bookViews><workbookView activeTab="${Math.max(
    0,
    sheets.findIndex(({ opensFirst }) => opensFirst),
  )}"/></bookViews><sheets>`,
  ...sheets.map(
    ({ name }, index) => `<sheet name="${escapeXml(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  ),
  "</sheets></workbook>",
];

const sharedStringsXml = (texts: readonly string[]): string[] => [
  `<sst xmlns="${SPREADSHEET_NAMESPACE}" uniqueCount="${texts.length}">`,
  ...texts.map((text) => `<si><t xml:space="preserve">${escapeText(text)}</t></si>`),
  "</sst>",
];

function styleXml({ format, isBold, wraps, isRight }: Style, formats: readonly string[]): string {
  const number = format ? FIRST_FORMAT_ID + formats.indexOf(format) : 0;
  const alignment = wraps
    ? '<alignment horizontal="left" indent="1" wrapText="1"/>'
    : isRight
      ? '<alignment horizontal="right"/>'
      : "";
  const applied = 'applyNumberFormat="1" applyFont="1" applyAlignment="1"';
  return `<xf numFmtId="${number}" fontId="${isBold ? 1 : 0}" fillId="0" borderId="0" xfId="0" ${applied}>${alignment}</xf>`;
}

const FONT = '<sz val="12"/><name val="Calibri"/><family val="2"/>';

function stylesXml(styles: readonly Style[]): string[] {
  const formats = [...new Set(styles.flatMap(({ format }) => format || []))];
  const declared = formats.map(
    (format, index) => `<numFmt numFmtId="${FIRST_FORMAT_ID + index}" formatCode="${escapeXml(format)}"/>`,
  );
  const plain = 'fontId="0" fillId="0" borderId="0"';
  return [
    `<styleSheet xmlns="${SPREADSHEET_NAMESPACE}">`,
    formats.length > 0 ? `<numFmts count="${formats.length}">${declared.join("")}</numFmts>` : "",
    `<fonts count="2"><font>${FONT}</font><font><b/>${FONT}</font></fonts>`,
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>',
    `<cellStyleXfs count="1"><xf numFmtId="0" ${plain}/></cellStyleXfs>`,
    `<cellXfs count="${styles.length + 1}"><xf numFmtId="0" ${plain} xfId="0"/>`,
    ...styles.map((style) => styleXml(style, formats)),
    '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
  ];
}

function addXml(zip: Zip, path: string, pieces: Iterable<string>): void {
  const file = Object.assign(new ZipDeflate(path, { level: 2 }), { mtime: MODIFIED });
  zip.add(file);
  let waiting = DECLARATION;
  for (const piece of pieces) {
    waiting += piece;
    if (waiting.length < CHUNK_CHARACTERS) continue;
    file.push(strToU8(waiting));
    waiting = "";
  }
  file.push(strToU8(waiting), true);
}

function joined(chunks: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(chunks.reduce((total, { length }) => total + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

export function writeWorkbook(sheets: readonly Worksheet[]): Uint8Array {
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  const sheetPath = (index: number): string => `worksheets/sheet${index + 1}.xml`;
  const files: Listed[] = [
    ...sheets.map((_, index) => ({ path: sheetPath(index), type: "worksheet" })),
    { path: "styles.xml", type: "styles" },
    { path: "sharedStrings.xml", type: "sharedStrings" },
  ];
  addXml(zip, "[Content_Types].xml", contentTypesXml(files));
  addXml(zip, "_rels/.rels", relationshipsXml([{ path: "xl/workbook.xml", type: "officeDocument" }]));
  addXml(zip, "xl/workbook.xml", workbookXml(sheets));
  addXml(zip, "xl/_rels/workbook.xml.rels", relationshipsXml(files));
  const lists: SharedLists = { texts: new Map(), styles: new Map() };
  for (const [index, sheet] of sheets.entries()) addXml(zip, `xl/${sheetPath(index)}`, worksheetXml(sheet, lists));
  addXml(zip, "xl/styles.xml", stylesXml([...lists.styles.values()].map(({ style }) => style)));
  addXml(zip, "xl/sharedStrings.xml", sharedStringsXml([...lists.texts.keys()]));
  zip.end();
  return joined(chunks);
}
