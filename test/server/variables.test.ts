import fc from "fast-check";
import {
  getNullableType,
  getVariableValues,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  parse,
} from "graphql";
import { expect, test } from "vitest";
import { schema } from "../../src/graphql/schema.js";
import { withVariablesRead } from "../../src/graphql/variables.js";

const SCALARS = {
  Int: [0, 40],
  Decimal: ["0.03", 12.5],
  Boolean: [true, false],
  Date: ["2026-01-31"],
  DateTime: ["2026-01-31T09:30:00Z"],
  JSON: [{ any: [null] }, ""],
  File: [null],
};
const ODD = fc.constantFrom(null, undefined, "", "text", 1.5, false, [], [null], [[1]], {}, { unknown: 1 });

/** A value of the type, with a fault now and then. */
function valuesOf(type, depth) {
  const own = getNullableType(type);
  const right = () => {
    if (isListType(own))
      return fc.oneof(fc.array(valuesOf(own.ofType, depth), { maxLength: 2 }), valuesOf(own.ofType, depth));
    if (isEnumType(own)) return fc.constantFrom(...own.getValues().map(({ name }) => name));
    if (!isInputObjectType(own)) return fc.constantFrom(...(SCALARS[own.name] ?? ["text"]));
    const isNeeded = (field) => isNonNullType(field.type) && field.defaultValue === undefined;
    const fields = Object.values(own.getFields()).filter((field) => depth > 0 || isNeeded(field));
    return fc.record(Object.fromEntries(fields.map((field) => [field.name, valuesOf(field.type, depth - 1)])), {
      requiredKeys: fields.filter(isNeeded).map(({ name }) => name),
    });
  };
  return fc.oneof({ weight: 25, arbitrary: right() }, { weight: 1, arbitrary: ODD });
}

const coerced = ({ document, variableValues }) => {
  const { coerced, errors } = getVariableValues(schema, document.definitions[0].variableDefinitions, variableValues);
  return { coerced, errors: errors?.map(String) };
};

test("every input type's variables come to the values, or the errors, that graphql-js gives", () => {
  const counts = { read: 0, refused: 0 };
  for (const type of Object.values(schema.getTypeMap()).filter(isInputObjectType)) {
    const document = parse(`query ($one: ${type}!, $some: [${type}]) { __typename }`);
    const sent = fc.record({ one: valuesOf(type, 2), some: valuesOf(type, 1) }, { requiredKeys: ["one"] });
    for (const values of fc.sample(sent, { seed: 1662, numRuns: 60 })) {
      const args = { schema, document, variableValues: JSON.parse(JSON.stringify(values)) };
      const [ours, theirs] = [withVariablesRead(args), coerced(args)];
      expect(coerced(ours)).toStrictEqual(theirs);
      expect(ours === args).toBe(Boolean(theirs.errors));
      counts[theirs.errors ? "refused" : "read"]++;
    }
  }
  expect(Math.min(counts.read, counts.refused)).toBeGreaterThan(500);
});

test.each([
  'query ($rate: Decimal = "0.03", $age: Int) { __typename }',
  "query ($constructor: Int, $age: Int) { __typename }",
  "query A($age: Int) { __typename } query B($age: Decimal) { __typename }",
])("%s is left to graphql-js", (query) => {
  const args = { schema, document: parse(query), variableValues: { age: 40 } };
  expect(withVariablesRead(args)).toBe(args);
});
