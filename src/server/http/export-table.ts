import { assertInputObjectType, GraphQLInputObjectType, GraphQLInt } from "graphql";
import { cellsByAge, type TableContent, tableContent } from "../../actuarial/table-content.js";
import { shown } from "../../base/decimal.js";
import { canonicalJson } from "../../catalog/canonical.js";
import { aboutTable } from "../../catalog/versions/table-about.js";
import type { Version } from "../../catalog/versions/version.js";
import { type ExportHeading, tableReport } from "../../formats/table/write-table.js";
import type { Call } from "../../graphql/call.js";
import { schema } from "../../graphql/schema.js";
import { viewed } from "../../graphql/subjects/tables/life-table.js";
import { versionsText } from "./download.js";
import type { Figures } from "./export-figures.js";
import { inputFrom } from "./export-parameters.js";

const PARAMETERS = new GraphQLInputObjectType({
  name: "TableExport",
  fields: { version: { type: GraphQLInt }, view: { type: assertInputObjectType(schema.getType("MortalityView")) } },
});

export interface TableFigures {
  version: Version;
  content: TableContent;
  figures: Figures;
}

/** A table as it is stored, or with a view the rates of death that the view gives. */
export async function tableFigures(call: Call, key: string, parameters: URLSearchParams): Promise<TableFigures> {
  const { view, ...selector }: { version?: number; view?: object } = Object(inputFrom(parameters, PARAMETERS));
  const version = await call.source.find("Table", { key, ...selector }, "key");
  const name = `${key}-v${version.version}`;
  if (!view) {
    const content = await call.source.content("Table", version);
    return { version, content, figures: { name, ...tableReport(content), versions: [version], notices: [] } };
  }
  const { spec, versions } = await viewed(call, version, view);
  const table = call.cache.table(spec);
  const rates = table.rows().map(({ qx }) => shown(qx));
  const content = tableContent("MORTALITY", "RATE", cellsByAge(table.minAge, rates), "view");
  const report = tableReport(content);
  const constants = { ...report.constants, view: canonicalJson(view) };
  return {
    version,
    content,
    figures: { ...report, name: `${name}-view`, constants, versions, notices: table.notices },
  };
}

/** A view is no longer the published table, so it has neither that table's identity nor its bare title. */
export async function xtbmlHeading(
  call: Call,
  version: Version,
  { constants, versions }: Figures,
): Promise<ExportHeading> {
  const about = aboutTable(version, await call.source.origin(version));
  const heading = {
    ...about,
    title: version.title,
    source: version.source,
    versions: await versionsText(call, versions),
  };
  return constants.view
    ? { ...heading, identity: undefined, title: `${version.title}, with the view ${constants.view}` }
    : heading;
}
