import type { Schema } from "@cfworker/json-schema";
import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { isMap, isPair, isScalar, isSeq, parseDocument, visit } from "yaml";
import productSchema from "../../product.schema.json";

/** Offers the fields and the values that the product file's JSON Schema allows at the cursor. */

export const PRODUCT_SCHEMA = productSchema as Schema;

/** Stands in for the word at the cursor, so that the parser can tell where in the file that word belongs. */
const MARK = "CURSOR0HERE";

const alternativesOf = (schema: Schema | boolean | undefined): Schema[] =>
  typeof schema === "object" ? [schema, ...(schema.anyOf ?? []).flatMap(alternativesOf)] : [];

/** The schemas that a path leads to. In a path, null is an item of a list. */
function schemasAt(path: readonly (string | null)[]): Schema[] {
  const step = (schema: Schema, name: string | null): Schema[] =>
    alternativesOf(
      name === null ? (schema.items as Schema) : (schema.properties?.[name] ?? schema.additionalProperties),
    );
  return path.reduce((schemas, name) => schemas.flatMap((schema) => step(schema, name)), [PRODUCT_SCHEMA]);
}

/** The path to the mark, and the fields that stand beside it. */
function placeOfMark(text: string): { path: (string | null)[]; siblings: string[] } | undefined {
  let place: ReturnType<typeof placeOfMark>;
  visit(parseDocument(text), {
    Scalar(key, { value }, ancestors) {
      if (!String(value).includes(MARK)) return undefined;
      const above = key === "key" ? ancestors.slice(0, -1) : ancestors;
      const parent = above.at(-1);
      place = {
        path: above.flatMap((node) =>
          isSeq(node) ? [null] : isPair(node) && isScalar(node.key) ? [String(node.key.value)] : [],
        ),
        siblings: isMap(parent) ? parent.items.map((pair) => String(pair.key)) : [],
      };
      return visit.BREAK;
    },
  });
  return place;
}

function fieldsOf(schemas: readonly Schema[], siblings: readonly string[], colon: string): Completion[] {
  const fields = new Map(schemas.flatMap(({ properties = {} }) => Object.entries(properties)));
  return [...fields]
    .filter(([name]) => !siblings.includes(name) && name !== "$schema")
    .map(([name, field]) => ({ label: name, apply: name + colon, info: Object(field).description }));
}

const valuesOf = (schemas: readonly Schema[]): Completion[] =>
  schemas.flatMap(({ enum: values, type, description }) =>
    (values ?? (type === "boolean" ? [true, false] : [])).map((value) => ({
      label: String(value),
      info: (description as string | undefined)?.split("\n").find((line) => line.startsWith(`${value}: `)),
    })),
  );

export function completeFromSchema(context: CompletionContext): CompletionResult | null {
  const { state, pos, explicit } = context;
  const from = context.matchBefore(/\w*/)?.from ?? pos;
  if (from === pos && !explicit) return null;
  const [before, after] = [state.sliceDoc(0, from), state.sliceDoc(pos).replace(/^\w*/, "")];
  const hasColon = after.startsWith(":");
  // A word that begins a line, an item or a place between braces may be a field's name.
  const mayBeField = /(^|\n)[ -]*$|[{,]\s*$/.test(before);
  const asField = mayBeField ? placeOfMark(`${before}${MARK}${hasColon ? "" : ": "}${after}`) : undefined;
  const place = asField ?? placeOfMark(before + MARK + after);
  if (!place) return null;
  const schemas = schemasAt(place.path);
  const options = [...(asField ? fieldsOf(schemas, place.siblings, hasColon ? "" : ": ") : []), ...valuesOf(schemas)];
  return { from, options, validFor: /^\w*$/ };
}
