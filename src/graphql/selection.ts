import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionSetNode } from "graphql";

const known = new WeakMap<FieldNode, Set<string>>();

function namesIn(selectionSet: SelectionSetNode | undefined, info: GraphQLResolveInfo): string[] {
  return (selectionSet?.selections ?? []).flatMap((selection) => {
    if (selection.kind === Kind.FIELD) return selection.name.value;
    return namesIn(
      (selection.kind === Kind.FRAGMENT_SPREAD ? info.fragments[selection.name.value] : selection)?.selectionSet,
      info,
    );
  });
}

/** Whether the query may ask for this field of the result, so that a resolver can leave out what nobody wants. */
export function selects(info: GraphQLResolveInfo, name: string): boolean {
  return info.fieldNodes.some((node) => {
    const names = known.get(node) ?? new Set(namesIn(node.selectionSet, info));
    known.set(node, names);
    return names.has(name);
  });
}
