import type { Reader } from "../../catalog/reader.js";
import { findPinned } from "../../catalog/versions/history.js";
import type { AssumptionContent } from "../../catalog/versions/kinds/assumption-set.js";
import { fieldsOf, tablesByRole } from "../../catalog/versions/kinds/fields.js";
import type { TableInRole } from "../../catalog/versions/pinned-table.js";
import { nameOf, type Pin } from "../../catalog/versions/version.js";
import type { Worksheet } from "../../formats/worksheet.js";
import type { Run } from "../runs.js";

/** What a valuation assumed, field by field, so that its workbook can be read without the server. */

function linesOf(
  source: string,
  appliesTo: string,
  { tables, ...values }: { tables: readonly TableInRole[] },
): string[][] {
  const plain = Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, Array.isArray(value) ? value.join(", ") : String(value)]],
  );
  const ofTables = fieldsOf(tablesByRole(tables)).map(([path, value]) => [
    `table ${path.replace(/\.table$/, "")}`,
    value,
  ]);
  return [...plain, ...ofTables].map((field) => [source, appliesTo, ...field]);
}

function linesOfSet(source: string, { overrides = [], ...own }: AssumptionContent): string[][] {
  return [
    ...linesOf(source, "all policies", own),
    ...overrides.flatMap(({ where, ...values }) =>
      linesOf(source, where.map(({ column, value }) => `${column} = ${value}`).join(", "), values),
    ),
  ];
}

export async function assumptionsSheet(reader: Reader, { request }: Run): Promise<Worksheet> {
  const ofSet = async (role: string, pin: Pin): Promise<string[][]> =>
    linesOfSet(
      `${role}: ${nameOf(pin)}`,
      await reader.content("AssumptionSet", await findPinned(reader, pin, "assumptions")),
    );
  const rows = [["set", "applies to", "assumption", "value"], ...(await ofSet("base", request.assumptions))];
  if (request.since) rows.push(...(await ofSet("opening", request.since.assumptions)));
  for (const { name, assumptions, ...changes } of request.scenarios) {
    if (assumptions.hash !== request.assumptions.hash) rows.push(...(await ofSet(`scenario ${name}`, assumptions)));
    rows.push(...linesOf(`scenario ${name}`, "all policies", changes));
  }
  return { name: "Assumptions", rows, widths: [52, 40, 28, 48], frozenRows: 1, isReport: true };
}
