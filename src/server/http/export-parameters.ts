import {
  coerceInputValue,
  type GraphQLInputType,
  getNullableType,
  isInputObjectType,
  isListType,
  isScalarType,
} from "graphql";
import { badInput } from "../../base/refusal.js";

/** An address's parameters as a GraphQL input: `a.b=1` nests, `terms=5,10` lists, and `table=sult` names a key. */

function scalarOf(type: GraphQLInputType, text: string): unknown {
  const own = getNullableType(type);
  if (isListType(own)) return text.split(",").map((item) => scalarOf(own.ofType, item));
  if (isScalarType(own) && own.name === "Int") return /^-?\d+$/.test(text) ? Number(text) : text;
  if (isScalarType(own) && own.name === "Boolean") return text === "true" || text === "false" ? text === "true" : text;
  return text;
}

function put(
  target: Record<string, unknown>,
  type: GraphQLInputType,
  [name = "", ...rest]: string[],
  text: string,
  parameter: string,
): void {
  const own = getNullableType(type);
  const fields = isInputObjectType(own) ? own.getFields() : {};
  const field = Object.hasOwn(fields, name) ? fields[name] : undefined;
  if (!field)
    throw badInput(
      parameter,
      `There is no parameter "${parameter}". Here there are: ${Object.keys(fields).join(", ") || "none"}.`,
    );
  if (rest.length === 0 && !isInputObjectType(getNullableType(field.type))) {
    if (name in target)
      throw badInput(parameter, `${parameter} is given twice. Put commas between the values of a list.`);
    target[name] = scalarOf(field.type, text);
    return;
  }
  target[name] ??= {};
  put(Object(target[name]), field.type, rest.length === 0 ? ["key"] : rest, text, parameter);
}

export function inputFrom(parameters: Iterable<[string, string]>, type: GraphQLInputType): unknown {
  const given = {};
  for (const [parameter, text] of parameters) put(given, type, parameter.split("."), text, parameter);
  return coerceInputValue(given, type, (path, _value, error) => {
    const field = path.join(".") || (/"(\w+)"/.exec(error.message)?.[1] ?? "input");
    throw badInput(field, `${field}: ${error.originalError?.message ?? error.message}`);
  });
}
