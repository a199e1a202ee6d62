import type { FieldMap, InputFieldMap, InputObjectRef, InputType, ObjectRef, OutputType } from "@pothos/core";
import type { z } from "zod";
import type { Group } from "../pricing/shape.js";
import { descriptionOf, type Leaf, type Shape, shapeOf } from "../pricing/shape.js";
import { builder, type Fields, type Inputs, type Types } from "./builder.js";
import { storedField } from "./fields.js";

/** GraphQL types that are derived from zod schemas, so that no shape is written twice. */

const SCALARS = { INTEGER: "Int", DECIMAL: "Decimal", DATE: "Date", BOOLEAN: "Boolean", TEXT: "String" } as const;

const made = new Map<string, unknown>();

function once<T>(name: string | undefined, make: (name: string) => T): T {
  if (!name) throw new TypeError("An object or an enum in an input needs a typeName");
  if (!made.has(name)) made.set(name, make(name));
  return made.get(name) as T;
}

function leafType({ kind, key, typeName, typeHelp, values = [], choices }: Leaf): InputType<Types> & OutputType<Types> {
  if (kind !== "CHOICE") return key ? "ID" : SCALARS[kind];
  const described = values.map((value) => [value, { value, description: choices?.[value]?.[1] }]);
  return once(typeName, (name) =>
    builder.enumType(name, { description: typeHelp, values: Object.fromEntries(described) }),
  );
}

export function enumOf<Value extends string>(schema: z.ZodType<Value>): PothosSchemaTypes.EnumRef<Types, Value> {
  return leafType(shapeOf(schema) as Leaf) as PothosSchemaTypes.EnumRef<Types, Value>;
}

const itemOf = (shape: Shape): Shape => (shape.kind === "LIST" ? itemOf(shape.item) : shape);

/** The type of each field. The types are made at once, because Pothos calls a type's `fields` function only later. */
function typesOf<Type>(group: Shape, typeOf: (shape: Leaf | Group) => Type): [string, Shape, Type][] {
  if (group.kind !== "GROUP") throw new TypeError("A GraphQL object is drawn from a zod object");
  return [...group.fields].map(([name, shape]) => [name, shape, typeOf(itemOf(shape) as Leaf | Group)]);
}

interface InputOptions {
  /** Any field may be left out, and none has a default. */
  partial?: boolean;
  description?: string;
  more?(t: Inputs): InputFieldMap;
}

function inputFrom(
  group: Shape,
  name: string | undefined,
  { partial, description, more }: InputOptions,
): InputObjectRef<Types, object> {
  return once(name, (own) => {
    const fields = typesOf(group, (shape) =>
      shape.kind === "GROUP"
        ? inputFrom(shape, shape.inputName ?? (shape.typeName && `${shape.typeName}Input`), {})
        : leafType(shape),
    );
    return builder.inputRef<object>(own).implement({
      description: description ?? group.typeHelp,
      fields: (t) => ({
        ...more?.(t),
        ...Object.fromEntries(
          fields.map(([field, shape, type]) => [
            field,
            t.field({
              type: (shape.kind === "LIST" ? [type] : type) as "JSON",
              required: shape.required && !partial,
              defaultValue: partial ? undefined : shape.fallback,
              description: descriptionOf(shape),
              deprecationReason: shape.deprecationReason,
            }),
          ]),
        ),
      }),
    });
  });
}

export const inputTypeOf = (
  name: string,
  schema: z.ZodType,
  options: InputOptions = {},
): InputObjectRef<Types, object> => inputFrom(shapeOf(schema), name, options);

function objectFrom(group: Shape, name: string | undefined): ObjectRef<Types, object> {
  return once(name, (own) => {
    const fields = typesOf(group, (shape) =>
      shape.kind === "GROUP" ? objectFrom(shape, shape.typeName) : leafType(shape),
    );
    const fieldOf = (t: Fields<object>, [field, shape, type]: (typeof fields)[number]): FieldMap => {
      const nullable = !shape.required && shape.fallback === undefined;
      if (shape.kind === "DECIMAL") return storedField(t, field, descriptionOf(shape), nullable);
      return {
        [field]: t.field({
          type: (shape.kind === "LIST" ? [type] : type) as "JSON",
          nullable,
          description: descriptionOf(shape),
          resolve: (parent) => Reflect.get(parent, field),
        }),
      };
    };
    return builder.objectRef<object>(own).implement({
      description: group.typeHelp,
      fields: (t) => Object.assign({}, ...fields.map((field) => fieldOf(t, field))),
    });
  });
}

/** The output type of stored data, whose decimals are returned with all their digits. */
export const objectTypeOf = (name: string, schema: z.ZodType): ObjectRef<Types, object> =>
  objectFrom(shapeOf(schema), name);
