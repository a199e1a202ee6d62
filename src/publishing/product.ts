import { z } from "zod";
import type { ColumnCache } from "../actuarial/column-cache.js";
import { requireDistinct, requireUnused } from "../base/checks.js";
import { parseInput } from "../base/input.js";
import { badInput, blaming, Refusal } from "../base/refusal.js";
import { type History, newestVersion } from "../catalog/history.js";
import { wholeBasis } from "../catalog/product-basis.js";
import { type Heading, type Publication, publish } from "../catalog/publish.js";
import type { Reader } from "../catalog/reader.js";
import { pinTable, refSchema, tableRefSchema } from "../catalog/refs.js";
import { type ProductContent, pinOf } from "../catalog/version.js";
import { tableIn } from "../pricing/basis.js";
import type { ProductRules } from "../pricing/method.js";
import { PRODUCT_METHODS, type ProductMethod, productMethod, termsField } from "../pricing/methods.js";

/** Beside these stand the terms, each method's under its own field. */
const changesSchema = z.looseObject({
  effectiveFrom: z.iso.date(),
  copyOf: refSchema.optional(),
  tables: z.array(z.object({ role: z.string(), table: tableRefSchema })).default([]),
  loadings: refSchema.optional(),
});
type Changes = z.output<typeof changesSchema>;

async function startingPoint(
  reader: Reader,
  history: History,
  { copyOf }: Changes,
): Promise<ProductContent | undefined> {
  // With no version, a copy is of the newest, as a carry-over is: that may not be in force yet.
  const newest = newestVersion(copyOf ? await reader.history("Product", copyOf.key) : history);
  const version = copyOf
    ? await reader.find("Product", { key: copyOf.key, version: copyOf.version ?? newest?.version }, "copyOf")
    : newest;
  return version && reader.content("Product", version);
}

function termsOf(method: ProductMethod, changes: Changes, carried: unknown): unknown {
  const field = termsField(method);
  for (const other of PRODUCT_METHODS.map(termsField))
    if (other !== field) requireUnused(other, changes[other], `A ${method.product.method} product`);
  return parseInput(z.object({ [field]: method.product.terms }), {
    [field]: { ...Object(carried), ...Object(changes[field]) },
  })[field];
}

async function tablesOf(
  reader: Reader,
  { method, ...rules }: ProductRules<unknown>,
  changes: Changes,
  carried: ProductContent["tables"],
): Promise<ProductContent["tables"]> {
  const roles = Object.keys(rules.roles).sort();
  requireDistinct(
    "tables",
    changes.tables.map(({ role }) => role),
  );
  for (const { role } of changes.tables) {
    if (!roles.includes(role))
      throw badInput("tables", `A ${method} product has no role "${role}". Its roles are ${roles.join(", ")}.`);
  }
  return Promise.all(
    roles.map(async (role) => {
      const given = changes.tables.find((table) => table.role === role);
      const table = given ? await pinTable(reader, given.table, "tables") : carried.find((each) => each.role === role);
      if (!table)
        throw badInput("tables", `The role "${role}" has no table. A ${method} product needs ${roles.join(", ")}.`);
      return { ...table, role };
    }),
  );
}

/** Refuses now whatever would make the first quote fail. */
async function checkProduct(reader: Reader, product: ProductContent, cache: ColumnCache): Promise<void> {
  const rules = productMethod(product.method).product;
  const basis = await wholeBasis(reader, product);
  for (const [role, kind] of Object.entries(rules.roles)) {
    const spec = tableIn(basis, role);
    if (spec.content.kind !== kind)
      throw badInput("tables", `The role "${role}" needs a table of kind ${kind}, not ${spec.content.kind}.`);
    if (kind === "MORTALITY") blaming("tables", () => cache.table(spec));
  }
  rules.check(basis, cache);
  rules.ages(basis, cache);
}

export function publishProduct(
  reader: Reader,
  cache: ColumnCache,
  actor: string,
  given: Heading,
): Promise<Publication> {
  const changes = parseInput(changesSchema, given);
  return publish(reader, actor, "Product", given, async (history) => {
    const start = await startingPoint(reader, history, changes);
    const method = start ? productMethod(start.method) : PRODUCT_METHODS.find((each) => changes[termsField(each)]);
    if (!method)
      throw badInput(
        "copyOf",
        `"${given.key}" has no version to carry over from. Give copyOf, or all the terms of one method.`,
      );
    const rules = method.product;
    const established = history[0]?.version.kind ?? rules.method;
    if (established !== rules.method)
      throw new Refusal(
        "CONFLICT",
        `"${given.key}" is a ${established} product. Publish a ${rules.method} one under another key.`,
        "key",
      );

    const loadings = changes.loadings
      ? pinOf(await reader.find("LoadingSet", changes.loadings, "loadings"))
      : start?.loadings;
    if (!loadings) throw badInput("loadings", "A new product needs loadings.");
    const content = {
      method: rules.method,
      effectiveFrom: changes.effectiveFrom,
      terms: termsOf(method, changes, start?.terms),
      tables: await tablesOf(reader, rules, changes, start?.tables ?? []),
      loadings,
    };
    await checkProduct(reader, content, cache);
    return { type: "Product", content };
  });
}
