import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  parse,
  type SelectionSetNode,
  type Source,
} from "graphql";
import { isPlainObject } from "../../base/input.js";
import { limitExceeded } from "../../base/refusal.js";
import type { Limits } from "../../graphql/limits.js";

interface Shape {
  depth: number;
  aliases: number;
  fields: number;
}

/** Validation compares every two fields of one name, so repeats must be bounded before it runs. */
const MAX_REPEATS = 100;
const MAX_FRAGMENTS = 500;
/** Introspection is not charged as work, and each alias in it can repeat the whole schema. */
const INTROSPECTION_WEIGHT = 100;
const NOTHING: Shape = { depth: 0, aliases: 0, fields: 0 };

/** The shape of a document with its fragments spread out. */
function shapeOf(document: DocumentNode): Shape & { repeats: number; fragments: number } {
  const fragments = new Map(
    document.definitions.flatMap((node): [string, FragmentDefinitionNode][] =>
      node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [],
    ),
  );
  const known = new Map<SelectionSetNode, Shape>();
  const paths = new Map<string, number>();
  let repeats = 0;

  const measure = (selectionSet: SelectionSetNode | undefined, path: string): Shape => {
    if (!selectionSet) return NOTHING;
    const earlier = known.get(selectionSet);
    if (earlier) return earlier;
    // A cycle of fragments counts as nothing here. Validation refuses it.
    known.set(selectionSet, NOTHING);
    const shape = { ...NOTHING };
    for (const selection of selectionSet.selections) {
      const field = selection.kind === Kind.FIELD ? selection : undefined;
      const own = field ? `${path}/${(field.alias ?? field.name).value}` : path;
      if (field) {
        paths.set(own, (paths.get(own) ?? 0) + 1);
        repeats = Math.max(repeats, paths.get(own) ?? 0);
      }
      const inner = measure(
        selection.kind === Kind.FRAGMENT_SPREAD
          ? fragments.get(selection.name.value)?.selectionSet
          : selection.selectionSet,
        own,
      );
      shape.depth = Math.max(shape.depth, inner.depth + (field ? 1 : 0));
      shape.aliases +=
        (inner.aliases + (field?.alias ? 1 : 0)) *
        (/^__(schema|type)$/.test(field?.name.value ?? "") ? INTROSPECTION_WEIGHT : 1);
      shape.fields += inner.fields + (field ? 1 : 0);
    }
    known.set(selectionSet, shape);
    return shape;
  };

  const roots = document.definitions
    .flatMap((node) => ("selectionSet" in node ? [node] : []))
    .sort((a, b) => Number(b.kind === Kind.OPERATION_DEFINITION) - Number(a.kind === Kind.OPERATION_DEFINITION));
  const shapes = roots.map((node, index) => measure(node.selectionSet, String(index)));
  const largest = (part: keyof Shape): number => shapes.reduce((most, shape) => Math.max(most, shape[part]), 0);
  return {
    depth: largest("depth"),
    aliases: largest("aliases"),
    fields: largest("fields"),
    repeats,
    fragments: fragments.size,
  };
}

/** Parses a query, and refuses one that is too large to be worth validating. */
export function parseWithin(source: string | Source, limits: Limits): DocumentNode {
  const tooDeep = (): Error => limitExceeded("MAX_DEPTH", `The query nests deeper than ${limits.MAX_DEPTH} levels`);
  const tooLong = (): Error =>
    limitExceeded("MAX_TOKENS", `The query has more than ${limits.MAX_TOKENS} tokens. Send long lists as variables`);
  try {
    const document = parse(source, { maxTokens: limits.MAX_TOKENS });
    const shape = shapeOf(document);
    if (shape.depth > limits.MAX_DEPTH) throw tooDeep();
    if (shape.aliases > limits.MAX_ALIASES)
      throw limitExceeded("MAX_ALIASES", `The query has more than ${limits.MAX_ALIASES} aliases`);
    if (shape.fields > limits.MAX_TOKENS) throw tooLong();
    if (shape.repeats > MAX_REPEATS)
      throw limitExceeded("REPEATED_FIELDS", `The query selects one field more than ${MAX_REPEATS} times`);
    if (shape.fragments > MAX_FRAGMENTS)
      throw limitExceeded("FRAGMENTS", `The query has more than ${MAX_FRAGMENTS} fragments`);
    return document;
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep();
    throw error instanceof GraphQLError && error.message.includes("Parsing aborted") ? tooLong() : error;
  }
}

/** Variables are coerced on the event loop before any work is charged, so their number has its own limit. */
export function requireFewVariables(variables: unknown, { MAX_VARIABLE_VALUES: limit }: Limits): void {
  const values = [variables];
  for (const value of values) {
    if (!Array.isArray(value) && !isPlainObject(value)) continue;
    const parts = Object.values(value);
    if (values.length + parts.length > limit)
      throw limitExceeded(
        "MAX_VARIABLE_VALUES",
        `The variables hold more than ${limit} values. Send experience as a file`,
      );
    for (const part of parts) values.push(part);
  }
}
