import { z } from "zod";

/** An input is stated once, in zod. Its GraphQL type and its questions are both drawn from the shape read here. */

export type Respondent = "CUSTOMER" | "UNDERWRITER";

export interface About {
  /** What a form calls it. */
  label?: string;
  /** Set where the question is about another life than the first. It stands before the label. */
  whose?: string;
  /** What a form shows beside the label, in the customer's language. */
  help?: string;
  /** For the GraphQL schema and the product file's schema, where no label stands beside it. Left out, `help` serves. */
  description?: string;
  /** Deprecates the field of a GraphQL input, and says what to use. */
  deprecationReason?: string;
  money?: boolean;
  /** The decimal places of that money, where the product names its currency. */
  places?: number;
  /** A name that the data's author makes up. */
  key?: boolean;
  /** The GraphQL name of an object or an enum. An object's input type adds "Input", unless `inputName` is given. */
  typeName?: string;
  inputName?: string;
  /** The description of that object or enum. */
  typeHelp?: string;
  /** What each value of an enum is called, and what it means. */
  choices?: Record<string, readonly [label: string, help?: string]>;
  /** The typed field takes it, and the storefront does not. */
  notAsked?: boolean;
  /** Left out, the customer answers. */
  askedOf?: Respondent;
}

const abouts = new WeakMap<z.core.$ZodType, About>();

/** The same schema, with words about it. */
export function about<Schema extends z.ZodType>(schema: Schema, words: About): Schema {
  const own = schema.clone();
  abouts.set(own, { ...aboutOf(schema), ...words });
  return own;
}

/** The same schema, with a description. No form shows that text. */
export const withDescription = <Schema extends z.ZodType>(schema: Schema, description: string): Schema =>
  about(schema, { description });

export const descriptionOf = ({ description, help }: About): string | undefined => description ?? help;

/** Marks an answer that moves the price and not the cover, and is the insurer's to give. Every such answer needs a default. */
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

  const common = { ...own, required: true };
  if (schema instanceof z.ZodArray) return { ...common, kind: "LIST", item: shapeOf(schema.element) };
  if (schema instanceof z.ZodObject) {
    const fields = Object.entries(schema.shape).map(([name, field]): [string, Shape] => [name, shapeOf(field)]);
    return { ...common, kind: "GROUP", fields: new Map(fields) };
  }
  if (schema instanceof z.ZodEnum) return { ...common, kind: "CHOICE", values: schema.options.map(String) };
  if (schema instanceof z.ZodISODate) return { ...common, kind: "DATE" };
  // `decimal` is our one bare transform.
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
