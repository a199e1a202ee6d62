import {
  assertInputType,
  type DocumentNode,
  type ExecutionArgs,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  type GraphQLSchema,
  isInputObjectType,
  isListType,
  isNonNullType,
  Kind,
  parseType,
  typeFromAST,
} from "graphql";
import { isPlainObject } from "../base/input.js";
import { lazy } from "../base/lazy.js";

/**
 * graphql-js copies each input object through a dictionary, which takes as long as pricing a quote.
 * So variables that are plainly right are read here. All others are left to it, and every error is its own.
 */

/** It throws where a value is anything but plainly right. */
type Read = (value: unknown) => unknown;

const IN_DOUBT = new Error("Left to graphql-js");
const ANYTHING = parseType("JSON");

const objectReaders = new WeakMap<GraphQLInputObjectType, Read>();

function objectReader(type: GraphQLInputObjectType): Read {
  // Late, as a type may hold itself.
  const fields = lazy(() =>
    Object.values(type.getFields()).map(({ name, defaultValue, type: own }) => ({
      name,
      defaultValue,
      read: readerOf(own),
    })),
  );
  return (value) => {
    if (!isPlainObject(value) || type.isOneOf) throw IN_DOUBT;
    const object: Record<string, unknown> = {};
    let unread = Object.keys(value).length;
    for (const { name, defaultValue, read } of fields()) {
      const given = value[name];
      if (given !== undefined) unread--;
      const own = given === undefined && defaultValue !== undefined ? defaultValue : read(given);
      if (own !== undefined) object[name] = own;
    }
    if (unread !== 0) throw IN_DOUBT;
    return object;
  };
}

function presentReader(type: GraphQLInputType): Read {
  if (isNonNullType(type)) return presentReader(type.ofType);
  if (isListType(type)) {
    const read = readerOf(type.ofType);
    return (value) => (Array.isArray(value) ? Array.from(value, (item) => read(item ?? null)) : [read(value)]);
  }
  if (!isInputObjectType(type)) return (value) => type.parseValue(value);
  const read = objectReaders.get(type) ?? objectReader(type);
  objectReaders.set(type, read);
  return read;
}

function readerOf(type: GraphQLInputType): Read {
  const [read, required] = [presentReader(type), isNonNullType(type)];
  return (value) => {
    const own = value == null ? value : read(value);
    if (own == null && (required || value != null)) throw IN_DOUBT;
    return own;
  };
}

interface Untyped {
  /** Its variables take any value as it is. */
  document: DocumentNode;
  readers: [string, Read][];
}

/** Null for a document that is left to graphql-js. */
const untypedDocuments = new WeakMap<DocumentNode, Untyped | null>();

function untyped(schema: GraphQLSchema, document: DocumentNode): Untyped | null {
  const [operation, another] = document.definitions.filter((node) => node.kind === Kind.OPERATION_DEFINITION);
  const variables = operation?.variableDefinitions ?? [];
  const isPlain = variables.every(({ defaultValue, variable }) => !defaultValue && !(variable.name.value in {}));
  if (!operation || another || variables.length === 0 || !isPlain) return null;
  const own = { ...operation, variableDefinitions: variables.map((node) => ({ ...node, type: ANYTHING })) };
  return {
    document: { ...document, definitions: document.definitions.map((node) => (node === operation ? own : node)) },
    readers: variables.map(({ variable, type }) => [
      variable.name.value,
      readerOf(assertInputType(typeFromAST(schema, type))),
    ]),
  };
}

/** Arguments that execute to the same result. The document has been validated. */
export function withVariablesRead(args: ExecutionArgs): ExecutionArgs {
  const { schema, document, contextValue, rootValue, operationName, variableValues: sent } = args;
  if (!untypedDocuments.has(document)) untypedDocuments.set(document, untyped(schema, document));
  const own = untypedDocuments.get(document);
  if (!own || !isPlainObject(sent)) return args;
  const variableValues: Record<string, unknown> = {};
  try {
    for (const [name, read] of own.readers) {
      const value = read(sent[name]);
      if (value !== undefined) variableValues[name] = value;
    }
  } catch {
    return args;
  }
  return { schema, document: own.document, contextValue, rootValue, operationName, variableValues };
}
