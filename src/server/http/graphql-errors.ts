import { type ASTNode, GraphQLError, Kind, TokenKind } from "graphql";
import { Refusal } from "../../base/refusal.js";
import { failureOf, type Scope } from "./exchange.js";

const MAX_MESSAGE = 1000;

function rootCause(error: Error): Error {
  return error instanceof GraphQLError && error.originalError ? rootCause(error.originalError) : error;
}

/** The name before a literal value, which may stand in a list. */
function nameBefore(node: ASTNode | undefined): string | undefined {
  if (node?.kind === Kind.OBJECT_FIELD || node?.kind === Kind.ARGUMENT) return node.name.value;
  if (node?.kind === Kind.VARIABLE_DEFINITION) return node.variable.name.value;
  if (!node?.kind.endsWith("Value")) return undefined;
  let token = node.loc?.startToken.prev;
  while (token && token.kind !== TokenKind.COLON) token = token.prev;
  return token?.prev?.value;
}

/** GraphQL reports the input at fault only in words and places. */
function fieldAtFault({ message, nodes }: GraphQLError): string | undefined {
  const path = / at "\w+\.([\w.[\]]+)";/.exec(message)?.[1]?.replace(/\[(\d+)\]/g, ".$1");
  const named =
    /(?:Field|argument) "(?:\w+\.)?(\w+)" (?:of required type|of type "[^"]+" is required|is not defined)/.exec(
      message,
    )?.[1];
  return [path, named].filter(Boolean).join(".") || nameBefore(nodes?.[0]);
}

/** Gives every error one of the API's codes, and hides what a fault of ours would reveal. */
export function presentedError(error: GraphQLError, exchange: Scope): GraphQLError {
  const cause = rootCause(error);
  const { nodes, source, positions, path } = error;
  const place = { nodes, source, positions, path };
  const inRequest =
    path === undefined &&
    (cause instanceof GraphQLError ||
      error.extensions.code === "BAD_REQUEST" ||
      (cause instanceof Refusal && cause.code === "BAD_USER_INPUT"));
  // An argument that cannot be coerced fails at its field, with no cause of its own.
  if (inRequest || (cause instanceof GraphQLError && cause.message.startsWith("Argument "))) {
    const code = String(error.extensions.code).startsWith("PERSISTED_QUERY") ? error.extensions.code : "BAD_USER_INPUT";
    const message =
      error.message.length > MAX_MESSAGE
        ? `${error.message.slice(0, 200)} … ${error.message.slice(-400)}`
        : error.message;
    // Yoga would answer a body that is not even JSON with a 200.
    const http =
      error.extensions.code === "BAD_REQUEST" ? { ...error.extensions.http, spec: false } : error.extensions.http;
    return new GraphQLError(message, { ...place, extensions: { http, code, field: fieldAtFault(error) } });
  }
  const { message, extensions } = failureOf(cause, exchange);
  const status = extensions.code === "INTERNAL_SERVER_ERROR" ? 500 : 400;
  return new GraphQLError(message, {
    ...place,
    extensions: { ...extensions, http: path ? undefined : { spec: status === 400, status } },
  });
}
