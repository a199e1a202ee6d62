import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  parse,
  type SelectionSetNode,
  type Source,
  visit,
} from "graphql";
import { limitExceeded } from "../../base/refusal.js";
import type { Call } from "../../graphql/call.js";

interface Shape {
  depth: number;
  aliases: number;
  fields: number;
  /** How deeply introspection's lists of fields nest. Each level multiplies the answer. */
  schemaLists: number;
}

/** Validation compares every two fields of one name, so repeats must be bounded before it runs. */
const MAX_REPEATS = 100;
const MAX_FRAGMENTS = 500;
/** Introspection is not charged as work, and each alias in it can repeat the whole schema. */
const INTROSPECTION_WEIGHT = 100;
const SCHEMA_LISTS = new Set<string | undefined>(["fields", "inputFields", "interfaces", "possibleTypes"]);
/** The largest query that is validated on the shared thread. A larger one goes to a worker thread. */
const MAX_ON_SHARED_THREAD = { aliases: 250, comparisons: 200_000, schemaLists: 1 };
const NOTHING: Shape = { depth: 0, aliases: 0, fields: 0, schemaLists: 0 };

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
      shape.schemaLists = Math.max(
        shape.schemaLists,
        inner.schemaLists + (SCHEMA_LISTS.has(field?.name.value) ? 1 : 0),
      );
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
    schemaLists: largest("schemaLists"),
    repeats,
    fragments: fragments.size,
  };
}

/** An upper bound on validation's work, which prints and compares the arguments of every two fields of one name. */
function comparisonsIn(document: DocumentNode): number {
  const byName = new Map<string, { count: number; size: number }>();
  visit(document, {
    Argument: () => false,
    Field({ alias, name, arguments: given = [] }) {
      const own = byName.get((alias ?? name).value) ?? { count: 0, size: 0 };
      byName.set((alias ?? name).value, own);
      own.count++;
      own.size += 1 + 3 * ((given.at(-1)?.loc?.end ?? 0) - (given[0]?.loc?.start ?? 0));
    },
  });
  return [...byName.values()].reduce((total, { count, size }) => total + (count - 1) * size, 0);
}

/** Parses a query, and refuses one that is too large to be worth validating. */
export function parseWithin(source: string | Source, call: Call): DocumentNode {
  const { limits } = call;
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
    if (
      shape.aliases > MAX_ON_SHARED_THREAD.aliases ||
      shape.schemaLists > MAX_ON_SHARED_THREAD.schemaLists ||
      comparisonsIn(document) > MAX_ON_SHARED_THREAD.comparisons
    )
      call.leaveSharedThread();
    return document;
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep();
    throw error instanceof GraphQLError && error.message.includes("Parsing aborted") ? tooLong() : error;
  }
}
