import { closest, distance } from "fastest-levenshtein";
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Pair,
  parseAllDocuments,
  visit,
  type YAMLMap,
} from "yaml";
import { decimal, isPlainObject } from "../base/input.js";
import type { Notice } from "../base/notice.js";
import { badInput, type FieldProblem, type Refusal, refusalOf } from "../base/refusal.js";
import { decodeText, encodingOf } from "../formats/encoding.js";
import { readLeaf, typeProblem } from "../pricing/answers.js";
import type { Group, Leaf, Shape } from "../pricing/shape.js";
import { TABLE, TABLE_IN_ROLE } from "./product-file/format.js";

export const MAX_YAML_BYTES = 2 ** 20;
/** Anchors and aliases are limited, because the parser searches all of them for each alias. */
const MOST_ANCHORS_AND_ALIASES = 2000;

/** The parser's own check compares every key with every other, which takes minutes for a large file. */
function requireUniqueKeys({ items }: YAMLMap, lineCounter: LineCounter): void {
  const seen = new Set<unknown>();
  for (const { key } of items) {
    if (!isScalar(key) || typeof key.value === "symbol") continue;
    if (seen.has(key.source)) {
      const { line } = lineCounter.linePos(key.range?.[0] ?? 0);
      throw badInput(
        "file",
        `Line ${line} is not YAML or JSON: the key ${JSON.stringify(key.source?.slice(0, 60))} stands twice.`,
      );
    }
    seen.add(key.source);
  }
}

/** JSON is YAML too. Scalars stay text, so a rate keeps every digit and a choice may be called 1 or true. */
function documentOf(bytes: Uint8Array, encoding: string, lineCounter: LineCounter, thing: string): Document {
  if (bytes.length > MAX_YAML_BYTES) throw badInput("file", `A ${thing} file may have 1 MB at most.`);
  const text = decodeText(bytes, encoding).replace(/^[ \u00a0]+/gm, (indent) => " ".repeat(indent.length));
  if (text.includes("\0")) throw badInput("file", `The file is not text. A ${thing} is written in YAML or JSON.`);
  if (text.includes("\ufffd")) {
    const line = text.slice(0, text.indexOf("\ufffd")).split("\n").length;
    throw badInput("file", `Line ${line} has a character that cannot be read. Mend it, and save the file as UTF-8.`);
  }
  const documents = parseAllDocuments(text, {
    lineCounter,
    merge: true,
    prettyErrors: false,
    logLevel: "silent",
    uniqueKeys: false,
  });
  const [error] = documents.flatMap(({ errors, warnings }) => [...errors, ...warnings]);
  if (error)
    throw badInput("file", `Line ${lineCounter.linePos(error.pos[0]).line} is not YAML or JSON: ${error.message}.`);
  const [document, another] = documents.filter(({ contents }) => !isScalar(contents) || contents.value !== null);
  if (!document || !isMap(document.contents))
    throw badInput("file", `The file holds no ${thing}. It starts with fields such as \`key: its-name\`.`);
  if (another) throw badInput("file", `The file holds more than one document. Give each ${thing} its own file.`);
  let references = 0;
  visit(document, (_, node) => {
    if (isAlias(node) || (isNode(node) && node.anchor)) references++;
  });
  if (references > MOST_ANCHORS_AND_ALIASES)
    throw badInput("file", `A ${thing} file may have ${MOST_ANCHORS_AND_ALIASES} anchors and aliases at most.`);
  visit(document, {
    Map: (_, map) => requireUniqueKeys(map, lineCounter),
    Scalar(_, scalar) {
      const { value, source } = scalar;
      if (typeof value !== "symbol" && (value !== null || source === "")) scalar.value = source;
    },
  });
  return document;
}

const within = (path: string, name: string | number): string => (path ? `${path}.${name}` : String(name));

/** A number in plain decimal digits. YAML may write a number in base 16 or 8, and a whole number as 20.0 or 2e1. */
function inPlainDigits({ kind }: Leaf, text: string): string {
  if (kind !== "INTEGER" && kind !== "DECIMAL") return text;
  if (/^(0x[\da-fA-F]{1,64}|0o[0-7]{1,64})$/.test(text)) return BigInt(text).toString();
  // 1.000 may be a thousand, and is not taken for 1.
  const number = kind === "INTEGER" && !/\.\d{3}$/.test(text) ? decimal.safeParse(text).data : undefined;
  return number?.isInteger() ? number.toFixed() : text;
}

/** Turns text into the types that a shape asks for, and notes all that does not fit. */
export class Conformer {
  readonly problems: FieldProblem[] = [];

  note(field: string, fault: string): undefined {
    this.problems.push({ field, message: `${field} ${fault}` });
  }

  #leaf(leaf: Leaf, given: unknown, field: string): unknown {
    // In a list such as [0,05], YAML reads the decimal comma as a separator between two numbers.
    if (leaf.kind === "DECIMAL" && /^0\d/.test(String(given)))
      return this.note(field, `is ${given}. Write a number with a decimal point and no other comma, as 0.05.`);
    const value = typeof given === "string" ? readLeaf(leaf, inPlainDigits(leaf, given)) : undefined;
    if (value === undefined) this.problems.push(typeProblem(field, { ...leaf, label: undefined }));
    return leaf.kind === "DECIMAL" ? value?.toString() : value;
  }

  #group({ fields }: Group, given: unknown, path: string): unknown {
    const own = typeof given === "string" && fields.has("key") && fields.has("version") ? { key: given } : given;
    if (!isPlainObject(own)) return this.note(path, `must hold fields, such as ${[...fields.keys()][0]}.`);
    for (const name of Object.keys(own).filter((each) => !fields.has(each))) {
      const near = closest(name.slice(0, 60), [...fields.keys(), ...(path ? [] : ["tables", "loadings"])]);
      const hint = distance(name, near) <= 3 ? `Did you mean ${near}?` : `There are ${[...fields.keys()].join(", ")}.`;
      this.note(within(path, name.slice(0, 60)), `is not a field. ${hint}`);
    }
    const entries = [...fields].map(([name, shape]) => [name, this.value(shape, own[name], within(path, name))]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  value(shape: Shape, given: unknown, field: string): unknown {
    // An empty value is refused, so that a loading which an export has lost is not taken for its default of 0.
    if (given === "" || (given === null && shape.fallback !== undefined))
      return this.note(field, "is empty. Give it a value, or leave it out.");
    if (given == null) return shape.required ? this.note(field, "is needed.") : undefined;
    if (shape.kind === "GROUP") return this.#group(shape, given, field);
    if (shape.kind !== "LIST") return this.#leaf(shape, given, field);
    if (shape.oneForAll && typeof given === "string") return [this.value(shape.item, given, field)];
    if (!Array.isArray(given)) return this.note(field, "must be a list.");
    return given.map((item, index) => this.value(shape.item, item, within(field, index)));
  }

  tables(given: unknown, field = "tables"): unknown {
    if (Array.isArray(given)) return given.map((item, index) => this.value(TABLE_IN_ROLE, item, `${field}.${index}`));
    if (!isPlainObject(given)) return this.note(field, "must name a table for each role, as `mortality: sult`.");
    return Object.entries(given).map(([role, table]) => ({
      role,
      table: this.value(TABLE, table, `${field}.${role}`),
    }));
  }
}

/** A file may have a problem for each of its keys, so those are indexed once. */
const pairsByKey = new WeakMap<YAMLMap, Map<string, Pair>>();

function pairIn(map: YAMLMap, name = ""): Pair | undefined {
  if (!pairsByKey.has(map)) pairsByKey.set(map, new Map(map.items.map((pair) => [String(pair.key), pair])));
  return pairsByKey.get(map)?.get(name);
}

/** The offset of a field in the file. For a missing field, the offset is that of the nearest parent. */
function offsetOf(node: unknown, [name, ...rest]: readonly string[]): number | undefined {
  const pair = isMap(node) ? pairIn(node, name) : undefined;
  const item = isSeq(node) ? node.items[Number(name)] : pair?.key;
  return isNode(item) ? (offsetOf(pair ? pair.value : item, rest) ?? item.range?.[0]) : undefined;
}

function dataOf(document: Document): Record<string, unknown> {
  try {
    return document.toJS();
  } catch (error) {
    throw badInput("file", `The file's anchors cannot be resolved: ${Object(error).message}.`);
  }
}

export interface YamlFile {
  data: Record<string, unknown>;
  notices: Notice[];
  /** Gives each of the problems its line in the file. */
  refusal(problems: readonly FieldProblem[]): Refusal;
}

/** Parses a YAML or JSON file. `thing` names what the file should hold, for refusals. */
export function openYaml(bytes: Uint8Array, thing: string): YamlFile {
  const lineCounter = new LineCounter();
  const encoding = encodingOf(bytes);
  const document = documentOf(bytes, encoding, lineCounter, thing);
  const placed = ({ field, message }: FieldProblem): FieldProblem => {
    const offset = offsetOf(document.contents, field.replace(/^ownLoadings/, "loadings").split("."));
    const words = message.replaceAll("ownLoadings.", "loadings.");
    return { field, message: offset === undefined ? words : `Line ${lineCounter.linePos(offset).line}: ${words}` };
  };
  const data = dataOf(document);
  const message = `The file is not Unicode, and was read as ${encoding}. If "${data.title ?? data.key}" or another text looks wrong, save it as UTF-8.`;
  const notices = encoding.startsWith("utf") ? [] : [{ code: "ENCODING_GUESSED", message }];
  return { data, notices, refusal: (problems) => refusalOf(problems.map(placed)) };
}
