import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionSetNode } from "graphql";

const known = new WeakMap<FieldNode, string[]>();

function namesIn(selectionSet: SelectionSetNode | undefined, info: GraphQLResolveInfo): string[] {
  return (selectionSet?.selections ?? []).flatMap((selection) => {
    if (selection.kind === Kind.FIELD) return selection.name.value;
    return namesIn(
      (selection.kind === Kind.FRAGMENT_SPREAD ? info.fragments[selection.name.value] : selection)?.selectionSet,
      info,
    );
  });
}

/** The fields of the result that the query may ask for, so that a resolver can leave out what nobody wants. */
export function selected(info: GraphQLResolveInfo): string[] {
  return info.fieldNodes.flatMap((node) => {
    const names = known.get(node) ?? [...new Set(namesIn(node.selectionSet, info))];
    known.set(node, names);
    return names;
  });
}
