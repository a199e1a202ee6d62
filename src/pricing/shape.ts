import { z } from "zod";
import { at } from "../base/lists.js";

/**
 * An input is defined once, as a zod schema. Its GraphQL type and its form's questions are derived from the shape read
 * here.
 */

export type Respondent = "CUSTOMER" | "UNDERWRITER";

export interface About {
  /** The label of the question in a form. */
  label?: string;
  /**
   * Names the life that a question is about, where that is not the first life. A form puts this text before the label.
   */
  whose?: string;
  /** What a form shows beside the label, in the customer's language. */
  help?: string;
  /**
   * The description in the GraphQL schema and in the product file's schema, which show no label. Left out, `help` is
   * used.
   */
  description?: string;
  /** Deprecates the field of a GraphQL input, and says what to use. */
  deprecationReason?: string;
  money?: boolean;
  /** The decimal places of an amount of money, where the product names its currency. */
  places?: number;
  /** Whether the text is an identifier that the data's author chooses, such as a cover's key. */
  key?: boolean;
  /** The GraphQL name of an object or an enum. An object's input type adds "Input", unless `inputName` is given. */
  typeName?: string;
  inputName?: string;
  /** The GraphQL description of the object or the enum. */
  typeHelp?: string;
  /** What each value of an enum is called, and what it means. */
  choices?: Record<string, readonly [label: string, help?: string]>;
  /** Whether a product's form leaves the input out. The method's own GraphQL query still takes the input. */
  notAsked?: boolean;
  /** Of a list: whether a product file may give one value in its place. */
  oneForAll?: boolean;
  /** Of an answer: whether a list of such values may be given in its place. */
  orList?: boolean;
  /** Who answers the question. Left out, the customer does. */
  askedOf?: Respondent;
}

const abouts = new WeakMap<z.core.$ZodType, About>();

/** A copy of the schema, with a label, a help text or other metadata attached. */
export function about<Schema extends z.ZodType>(schema: Schema, words: About): Schema {
  const own = schema.clone();
  abouts.set(own, { ...aboutOf(schema), ...words });
  return own;
}

/** A copy of the schema, with a description for the GraphQL schema. No form shows that text. */
export const withDescription = <Schema extends z.ZodType>(schema: Schema, description: string): Schema =>
  about(schema, { description });

export const descriptionOf = ({ description, help }: About): string | undefined => description ?? help;

/**
 * Marks a question for the underwriter: its answer moves the price, but not the cover. Every such question needs a
 * default.
 */
export const underwritten = <Schema extends z.ZodType>(schema: Schema): Schema =>
  about(schema, { askedOf: "UNDERWRITER" });

const aboutOf = (schema: z.core.$ZodType | undefined): About | undefined =>
  schema && (abouts.get(schema) ?? aboutOf(schema._zod.parent));

/** An enum, from the label and the meaning of each value, and a description of the whole. */
export function choice<const Value extends string>(
  typeName: string,
  choices: Record<Value, readonly [label: string, help?: string]>,
  typeHelp: string,
): z.ZodEnum<{ [Each in Value]: Each }> {
  return about(z.enum(Object.keys(choices) as [Value]), { typeName, choices, typeHelp });
}

export type LeafKind = "INTEGER" | "DECIMAL" | "DATE" | "BOOLEAN" | "CHOICE" | "TEXT";

interface Common extends About {
  schema: z.ZodType;
  required: boolean;
  fallback?: unknown;
}
export type Leaf = Common & { kind: LeafKind; values?: readonly string[] };
export type Group = Common & { kind: "GROUP"; fields: ReadonlyMap<string, Shape> };
export type Shape = Leaf | Group | (Common & { kind: "LIST"; item: Shape });

function readShape(schema: z.core.$ZodType): Shape {
  const own = { ...aboutOf(schema), schema: schema as z.ZodType };
  if (schema instanceof z.ZodOptional) return { ...shapeOf(schema.unwrap()), ...own, required: false };
  if (schema instanceof z.ZodDefault)
    return { ...shapeOf(schema.unwrap()), ...own, required: false, fallback: schema.def.defaultValue };
  if (schema instanceof z.ZodPipe) return { ...shapeOf(schema.in), ...own };

  if (schema instanceof z.ZodUnion && own.orList) return { ...shapeOf(at(schema.options, 0)), ...own };

  const common = { ...own, required: true };
  if (schema instanceof z.ZodArray) return { ...common, kind: "LIST", item: shapeOf(schema.element) };
  if (schema instanceof z.ZodObject) {
    const fields = Object.entries(schema.shape).map(([name, field]): [string, Shape] => [name, shapeOf(field)]);
    return { ...common, kind: "GROUP", fields: new Map(fields) };
  }
  if (schema instanceof z.ZodEnum) return { ...common, kind: "CHOICE", values: schema.options.map(String) };
  if (schema instanceof z.ZodISODate) return { ...common, kind: "DATE" };
  // The schema `decimal` is the only bare transform in any input, so a transform means a decimal.
  const kinds: Record<string, LeafKind> = {
    number: "INTEGER",
    transform: "DECIMAL",
    boolean: "BOOLEAN",
    string: "TEXT",
  };
  const kind = kinds[schema._zod.def.type];
  if (!kind) throw new TypeError(`An input cannot hold a zod ${schema._zod.def.type}`);
  return { ...common, kind };
}

const shapes = new WeakMap<z.core.$ZodType, Shape>();

export function shapeOf(schema: z.core.$ZodType): Shape {
  const shape = shapes.get(schema) ?? readShape(schema);
  shapes.set(schema, shape);
  return shape;
}
