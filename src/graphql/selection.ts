import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionSetNode } from "graphql";
import { at } from "../base/lists.js";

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
  const namesOf = (node: FieldNode): string[] => {
    if (!known.has(node)) known.set(node, [...new Set(namesIn(node.selectionSet, info))]);
    return known.get(node) ?? [];
  };
  return info.fieldNodes.length === 1 ? namesOf(at(info.fieldNodes, 0)) : info.fieldNodes.flatMap(namesOf);
}
