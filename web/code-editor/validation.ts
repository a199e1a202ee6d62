import { Validator } from "@cfworker/json-schema";
import { isMap, isNode, isScalar, LineCounter, parseDocument } from "yaml";
import { PRODUCT_SCHEMA } from "./completion";

/** Checks a product file in the browser, for a user whose key does not let the server check it. */

const validator = new Validator(PRODUCT_SCHEMA, "7", false);

/** Each problem with its line, in the form that the server gives. */
export function schemaProblems(text: string): string[] {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const at = (offset: number, message: string): string => `Line ${lineCounter.linePos(offset).line}: ${message}`;
  if (document.errors.length > 0) return document.errors.map(({ pos, message }) => at(pos[0], message));
  let data: unknown;
  try {
    data = document.toJS({ merge: true });
  } catch (error) {
    return [Object(error).message];
  }
  const { errors } = validator.validate(data);
  // A fault is reported at every level above it too, and the validator takes a field with a fault for an unknown one.
  const innermost = errors.filter(
    ({ instanceLocation: own, keyword }) =>
      !errors.some(
        (other) =>
          (keyword !== "required" && other.instanceLocation.startsWith(`${own}/`)) ||
          (keyword === "false" && other.instanceLocation === own && other.keyword !== "false"),
      ),
  );
  const messages = innermost.map(({ instanceLocation, keyword, error }) => {
    const path = instanceLocation.split("/").slice(1).map(decodeURI);
    const parent = document.getIn(path.slice(0, -1), true);
    const name = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
      : undefined;
    const node = name ?? document.getIn(path, true);
    const message =
      keyword === "false"
        ? `${path.join(".")} is not a field.`
        : error.replace(/^Instance/, path.join(".") || "The file");
    return at((isNode(node) && node.range?.[0]) || 0, message);
  });
  return [...new Set(messages)];
}
