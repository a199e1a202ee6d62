import { setImmediate } from "node:timers/promises";
import { GraphQLInputObjectType, GraphQLInt } from "graphql";
import { range } from "../../base/lists.js";
import { STAFF_ROLES } from "../../catalog/access/roles.js";
import { writtenColumns } from "../../formats/portfolio/write-portfolio.js";
import type { Call } from "../../graphql/call.js";
import { type Columns, columnOf, rowsIn } from "../../projection/book/rows.js";
import { loadProducts } from "../../valuation/products.js";
import { storedBatches } from "../../valuation/stored-rows.js";
import { download, textLines } from "./download.js";
import type { Answer } from "./exchange.js";
import { inputFrom } from "./export-parameters.js";

/** A stored portfolio's rows as CSV. */

const ROWS_PER_TURN = 500;
const PARAMETERS = new GraphQLInputObjectType({ name: "PortfolioExport", fields: { version: { type: GraphQLInt } } });

async function* portfolioLines(
  written: readonly { name: string; header: string }[],
  batches: AsyncIterable<Columns>,
): AsyncGenerator<string> {
  yield `\ufeff${textLines([written.map(({ header }) => header)])}`;
  for await (const batch of batches) {
    const columns = written.map(({ name }) => columnOf(batch, name));
    for (let start = 0; start < rowsIn(batch); start += ROWS_PER_TURN) {
      const rows = range(start, Math.min(start + ROWS_PER_TURN, rowsIn(batch)) - 1);
      yield textLines(rows.map((row) => columns.map((cells) => cells?.[row] ?? "")));
      await setImmediate();
    }
  }
}

export async function portfolioExport(call: Call, key: string, parameters: URLSearchParams): Promise<Answer> {
  call.requireRole(STAFF_ROLES);
  const { source } = call;
  const portfolio = await source.find("Portfolio", { key, ...Object(inputFrom(parameters, PARAMETERS)) }, "key");
  const batches = await storedBatches(source, portfolio, "key");
  const content = await source.content("Portfolio", portfolio);
  const { products } = await loadProducts(source, content.products);
  const lines = portfolioLines(writtenColumns(content.columns, products), batches);
  return download(`${key}-v${portfolio.version}`, "csv", (send) => send(lines));
}
