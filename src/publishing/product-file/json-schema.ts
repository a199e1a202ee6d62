import { descriptionOf, type Group, type Leaf, type Shape } from "../../pricing/shape.js";
import { HEADING, LOADINGS, TABLE, TABLE_IN_ROLE, TERMS_FIELDS } from "./format.js";

/**
 * The JSON Schema of a product file, for editors. It is derived from shapes, because zod's own converter cannot
 * describe a decimal.
 */

type JsonSchema = Record<string, unknown>;

const KEY: JsonSchema = { type: "string" };

function leafSchema({ kind, values }: Leaf): JsonSchema {
  return {
    INTEGER: { type: "integer" },
    DECIMAL: { type: ["number", "string"], pattern: "^[+-]?(\\d+(\\.\\d*)?|\\.\\d+)([eE][+-]?\\d+)?$" },
    DATE: { type: "string", pattern: "^\\d{4}-\\d\\d-\\d\\d$" },
    BOOLEAN: { type: "boolean" },
    CHOICE: { enum: values },
    TEXT: { type: ["string", "number", "boolean"] },
  }[kind];
}

function groupSchema({ fields }: Group): JsonSchema {
  const object = {
    type: "object",
    properties: Object.fromEntries([...fields].map(([name, field]) => [name, schemaOf(field)])),
    required: [...fields].filter(([, { required }]) => required).map(([name]) => name),
    additionalProperties: false,
  };
  return fields.has("version") ? { anyOf: [KEY, object] } : object;
}

function schemaOf(shape: Shape): JsonSchema {
  const meanings = Object.entries(shape.choices ?? {}).map(([value, [label, help]]) => `${value}: ${help ?? label}`);
  const words = {
    description: [descriptionOf(shape), shape.typeHelp, ...meanings].filter(Boolean).join("\n") || undefined,
    default: shape.fallback,
  };
  if (shape.kind === "LIST") {
    const list = { type: "array", items: schemaOf(shape.item) };
    return { ...words, ...(shape.oneForAll ? { anyOf: [list, list.items] } : list) };
  }
  return { ...words, ...(shape.kind === "GROUP" ? groupSchema(shape) : leafSchema(shape)) };
}

export function productJsonSchema(): JsonSchema {
  const heading = schemaOf(HEADING);
  const tables = {
    description: "The table of each role: its key, or its key with a version and a view.",
    anyOf: [
      { type: "object", additionalProperties: schemaOf(TABLE) },
      { type: "array", items: schemaOf(TABLE_IN_ROLE) },
    ],
  };
  const loadings = {
    description: "The values for every premium, or for `single` and `instalment` apart, or the key of a stored set.",
    anyOf: Object.values(LOADINGS).map(schemaOf),
  };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A Graunt product",
    ...heading,
    properties: { ...Object(heading.properties), tables, loadings },
    required: [...Object(heading.required), "tables"],
    oneOf: TERMS_FIELDS.map((field) => ({ required: [field] })),
  };
}
