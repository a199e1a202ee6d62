import {
  defaultFieldResolver,
  type ExecutionArgs,
  type ExecutionResult,
  execute,
  GraphQLError,
  type GraphQLField,
  GraphQLList,
  GraphQLNonNull,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isListType,
  isObjectType,
  lexicographicSortSchema,
  responsePathAsArray,
} from "graphql";
import { Refusal } from "../base/refusal.js";
import { nameOf } from "../catalog/versions/version.js";

/**
 * In GraphQL, one item that cannot answer a non-null field turns its whole list into null. The released schema's types
 * cannot be made nullable, so a query that fails in that way runs again on a copy in which they are. The items that
 * failed are then left out of their lists, and each has an error that names it.
 */

type Path = readonly (string | number)[];

export const isInList = ({ path }: GraphQLResolveInfo): boolean =>
  responsePathAsArray(path).some((step) => typeof step === "number");

/** The lists of one execution, by their paths. */
const listsSeen = new WeakMap<object, Map<string, readonly unknown[]>>();

/** A page's nodes or edges, or any other list of stored versions. */
function listsStoredThings({ name, type }: GraphQLField<unknown, object>): boolean {
  const item = getNamedType(type);
  const isVersion =
    item.name === "Version" || (isObjectType(item) && item.getInterfaces().some((each) => each.name === "Version"));
  return isListType(getNullableType(type)) && (isVersion || name === "nodes" || name === "edges");
}

function withNullableItems(schema: GraphQLSchema): GraphQLSchema {
  // Sorting is graphql-js's public way to copy a schema with its resolvers.
  const copy = lexicographicSortSchema(schema);
  const fields = Object.values(copy.getTypeMap()).flatMap((type) =>
    isObjectType(type) ? Object.values(type.getFields()) : [],
  );
  for (const field of fields.filter(listsStoredThings)) {
    const { resolve = defaultFieldResolver, type } = field;
    const list = new GraphQLList(getNamedType(type));
    field.type = getNullableType(type) === type ? list : new GraphQLNonNull(list);
    field.resolve = async (parent, args, context, info) => {
      const items = await resolve(parent, args, context, info);
      if (Array.isArray(items)) listsSeen.get(context)?.set(responsePathAsArray(info.path).join(), items);
      return items;
    };
  }
  return copy;
}

const copies = new WeakMap<GraphQLSchema, GraphQLSchema>();

const valueAt = (data: unknown, path: Path): unknown => path.reduce((value, step) => Object(value)[step], data);

/** The length of the path to the innermost list that has lost the error's item, or has been lost itself. */
const lostWithin = (data: unknown, path: Path): number =>
  path.findLastIndex((step, index) => typeof step === "number" && valueAt(data, path.slice(0, index + 1)) == null);

function nameOfItem(item: unknown, index: unknown): string {
  const own = Object(Object(item).node ?? item);
  if ("hash" in own && "key" in own) return nameOf(own);
  return "position" in own ? `The item at position ${own.position} of the log` : `Item ${Number(index) + 1}`;
}

/** Runs a query again, leaving out the list items that failed. `first` is the query's result on the real schema. */
export async function withPartialLists(args: ExecutionArgs, first: ExecutionResult): Promise<ExecutionResult> {
  if (!first.errors?.some(({ path = [] }) => lostWithin(first.data, path) >= 0)) return first;
  const schema = copies.get(args.schema) ?? withNullableItems(args.schema);
  copies.set(args.schema, schema);
  const lists = new Map<string, readonly unknown[]>();
  listsSeen.set(Object(args.contextValue), lists);
  const { data, errors = [] } = await execute({ ...args, schema });

  const gapped = new Set<unknown[]>();
  const told = errors.map((error) => {
    const { path = [], nodes, originalError: cause } = error;
    const end = path.findIndex((_, index) => valueAt(data, path.slice(0, index + 1)) === null);
    const [listPath, list] = [path.slice(0, end), valueAt(data, path.slice(0, end))];
    const item = end > 0 ? lists.get(listPath.join())?.[Number(path[end])] : undefined;
    if (!item || !Array.isArray(list)) return error;
    gapped.add(list);
    if (!(cause instanceof Refusal))
      return new GraphQLError(error.message, { nodes, path: listPath, originalError: cause });
    const message = `${nameOfItem(item, path[end])} is left out of this list. ${cause.message}`;
    const originalError = new Refusal(cause.code, message, cause.field, cause.details);
    return new GraphQLError(message, { nodes, path: listPath, originalError });
  });
  const placed = told.map((error) => withPathAfterGaps(error, data));
  for (const list of gapped) list.splice(0, list.length, ...list.filter((item) => item !== null));
  return placed.length > 0 ? { data, errors: placed } : { data };
}

/** Corrects the indexes in an error's path, since items move up where earlier items are left out. */
function withPathAfterGaps(error: GraphQLError, data: unknown): GraphQLError {
  const { message, nodes, originalError, path } = error;
  const moved = path?.map((step, index) => {
    const list = valueAt(data, path.slice(0, index));
    return typeof step === "number" && Array.isArray(list)
      ? list.slice(0, step).filter((item) => item !== null).length
      : step;
  });
  return new GraphQLError(message, { nodes, originalError, path: moved });
}
