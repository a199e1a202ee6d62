import {
  type ExecutionArgs,
  type GraphQLResolveInfo,
  getOperationAST,
  Kind,
  type SelectionSetNode,
  type ValueNode,
} from "graphql";
import { isFile, isPlainObject } from "../base/input.js";

/** What a selection costs before any resolver has done its own work: its fields, and each use of each argument. */

export const FIELD_COST = 6;
/** The cost of reading one input value, checking it and handing it to a worker thread. */
const VALUE_COST = 5;
const CHARACTERS_PER_UNIT = 50;

type Fragments = GraphQLResolveInfo["fragments"];

interface Weight {
  fields: number;
  literals: number;
  introspects?: boolean;
  /** How many times each variable is used. */
  uses: Map<string, number>;
}

const use = ({ uses }: Weight, name: string, times: number): void => void uses.set(name, (uses.get(name) ?? 0) + times);

function addValue(weight: Weight, node: ValueNode): void {
  weight.literals += VALUE_COST + (node.kind === Kind.STRING ? node.value.length / CHARACTERS_PER_UNIT : 0);
  if (node.kind === Kind.VARIABLE) use(weight, node.name.value, 1);
  if (node.kind === Kind.LIST) for (const item of node.values) addValue(weight, item);
  if (node.kind === Kind.OBJECT) for (const field of node.fields) addValue(weight, field.value);
}

const weights = new WeakMap<SelectionSetNode, Weight>();

function weightOf(selectionSet: SelectionSetNode, fragments: Fragments): Weight {
  const known = weights.get(selectionSet);
  if (known) return known;
  const weight: Weight = { fields: 0, literals: 0, uses: new Map() };
  for (const selection of selectionSet.selections) {
    if (selection.kind === Kind.FIELD) {
      weight.fields++;
      weight.introspects ||= /^__(schema|type)$/.test(selection.name.value);
      for (const { value } of selection.arguments ?? []) addValue(weight, value);
    }
    const nested = (selection.kind === Kind.FRAGMENT_SPREAD ? fragments[selection.name.value] : selection)
      ?.selectionSet;
    if (!nested) continue;
    const inner = weightOf(nested, fragments);
    weight.introspects ||= inner.introspects;
    weight.fields += inner.fields;
    weight.literals += inner.literals;
    for (const [name, times] of inner.uses) use(weight, name, times);
  }
  weights.set(selectionSet, weight);
  return weight;
}

function costOfSent(value: unknown): number {
  if (typeof value === "string") return VALUE_COST + value.length / CHARACTERS_PER_UNIT;
  if (Array.isArray(value) || isPlainObject(value))
    return Object.values(value).reduce<number>((total, part) => total + costOfSent(part), VALUE_COST);
  return VALUE_COST + (isFile(value) ? value.size / CHARACTERS_PER_UNIT : 0);
}

/** The cost of one operation. Its variables are measured as they were sent, before any is coerced. */
export class QueryCost {
  readonly #variables = new Map<string, number>();
  readonly #fragments: Fragments = Object.create(null);
  /** The operation's own cost, with each list taken to have one item. */
  readonly total: number;
  readonly introspects: boolean;

  constructor({ document, operationName, variableValues }: ExecutionArgs) {
    for (const node of document.definitions)
      if (node.kind === Kind.FRAGMENT_DEFINITION) this.#fragments[node.name.value] = node;
    const operation = getOperationAST(document, operationName);
    for (const { variable, defaultValue } of operation?.variableDefinitions ?? []) {
      const fallback: Weight = { fields: 0, literals: 0, uses: new Map() };
      if (defaultValue) addValue(fallback, defaultValue);
      this.#variables.set(
        variable.name.value,
        Math.max(fallback.literals, costOfSent(variableValues?.[variable.name.value])),
      );
    }
    this.introspects = Boolean(operation && weightOf(operation.selectionSet, this.#fragments).introspects);
    this.total = this.costOf(operation?.selectionSet);
  }

  costOf(selectionSet: SelectionSetNode | undefined): number {
    if (!selectionSet) return 0;
    const { fields, literals, uses } = weightOf(selectionSet, this.#fragments);
    let cost = fields * FIELD_COST + literals;
    for (const [name, times] of uses) cost += times * (this.#variables.get(name) ?? 0);
    return cost;
  }
}
