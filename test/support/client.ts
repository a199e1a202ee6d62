import { expect } from "vitest";

export const ADMIN_KEY = "an-admin-key-for-the-tests";

/** A string that stands in a query without quotes: an enum value. */
const isEnum = (name, value) =>
  /^[A-Z][A-Z_\d]+$/.test(value) &&
  !["column", "value", "title", "reason", "key", "sheet", "currency", "role", "reference", "base64"].includes(name);

/** A JavaScript value as a GraphQL literal. */
export function literal(value, name?) {
  if (Array.isArray(value)) return `[${value.map((item) => literal(item, name)).join(", ")}]`;
  if (typeof value === "string" && isEnum(name, value)) return value;
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  return `{${argumentsOf(value)}}`;
}

export const argumentsOf = (object) =>
  Object.entries(object)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}: ${literal(value, name)}`)
    .join(", ");

export function client(url: () => string, key: string | null = ADMIN_KEY) {
  const headers = key ? { authorization: `Bearer ${key}` } : {};
  const send = async (query, variables?) => {
    const response = await fetch(`${url()}/graphql`, {
      method: "POST",
      headers: { ...headers, "content-type": "application/json" },
      body: JSON.stringify({ query, variables }),
    });
    return response.json();
  };
  const data = async (query, variables?) => {
    const reply = await send(query, variables);
    expect(reply.errors).toBeUndefined();
    return reply.data;
  };
  const error = async (query, variables?) => {
    const [first] = (await send(query, variables)).errors ?? [];
    return first && { message: first.message, ...first.extensions };
  };
  const operation = (kind, field, input, selection) =>
    `${kind} { result: ${field}(input: ${literal(input)}) ${selection && `{ ${selection} }`} }`;
  return {
    get url() {
      return url();
    },
    send,
    data,
    error,
    get: (path, more = {}) => fetch(url() + path, { headers: { ...headers, ...more } }),
    as: (other) => client(url, other),
    query: async (field, input, selection = "__typename") =>
      (await data(operation("query", field, input, selection))).result,
    queryError: (field, input, selection = "__typename") => error(operation("query", field, input, selection)),
    mutate: async (field, input, selection = "__typename") =>
      (
        await data(
          operation("mutation", field, { reason: field === "quoteRecord" ? undefined : "A test", ...input }, selection),
        )
      ).result,
    mutateError: (field, input) =>
      error(
        operation(
          "mutation",
          field,
          { reason: field === "quoteRecord" ? undefined : "A test", ...input },
          "__typename",
        ),
      ),
  };
}

export const POLICY = { sex: "MALE", age: 40, sumInsured: "1000000", interest: "0.03", premiumTerm: 20, frequency: 12 };
export const codesOf = (notices) => notices.map((notice) => notice.code);
