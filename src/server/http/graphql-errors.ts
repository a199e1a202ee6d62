import { type ASTNode, GraphQLError, isEnumType, Kind, TokenKind } from "graphql";
import { Refusal } from "../../base/refusal.js";
import { schema } from "../../graphql/schema.js";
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

/**
 * The input field that an error is about. graphql-js reports that field only in its message and its source locations.
 */
function fieldAtFault({ message, nodes }: GraphQLError): string | undefined {
  const path = / at "\w+\.([\w.[\]]+)";/.exec(message)?.[1]?.replace(/\[(\d+)\]/g, ".$1");
  const named =
    /(?:Field|argument) "(?:\w+\.)?(\w+)" (?:of required type|of type "[^"]+" is required|is not defined)/.exec(
      message,
    )?.[1];
  return [path, named].filter(Boolean).join(".") || nameBefore(nodes?.[0]);
}

/** GraphQL's complaints about a value's type, in the words of someone who filled in a form. */
function plainWording({ message }: GraphQLError, cause: Error): string | undefined {
  if (cause instanceof Refusal) return `: ${cause.message}`;
  const reason = /^Variable "\$\w+" got invalid value .*; (.*)$/s.exec(message)?.[1] ?? message;
  if (reason.startsWith("Int cannot represent non 32-bit")) return " is too large a number.";
  if (reason.startsWith("Int cannot represent")) return " must be a whole number.";
  if (reason.startsWith("Boolean cannot represent")) return " must be true or false.";
  if (
    /^Field "[\w.]+" of required type|^Expected non-nullable type|^Expected value of type "\S+!", found null/.test(
      reason,
    )
  )
    return " is required.";
  const type = schema.getType(/^(?:Enum |Value .* does not exist in )"(\w+)"/s.exec(reason)?.[1] ?? "");
  return isEnumType(type)
    ? ` must be one of ${type
        .getValues()
        .map(({ name }) => name)
        .join(", ")}.`
    : undefined;
}

/** Gives every error one of the API's codes, and masks the details of an unexpected error. */
function presentedError(error: GraphQLError, exchange: Scope): GraphQLError {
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
    const field = fieldAtFault(error);
    const plain = field && plainWording(error, cause);
    const whole = plain ? field + plain : error.message;
    const message = whole.length > MAX_MESSAGE ? `${whole.slice(0, 200)} … ${whole.slice(-400)}` : whole;
    // Yoga would answer a body that is not even JSON with a 200.
    const http =
      error.extensions.code === "BAD_REQUEST" ? { ...error.extensions.http, spec: false } : error.extensions.http;
    return new GraphQLError(message, { ...place, extensions: { http, code, field } });
  }
  const { message, extensions } = failureOf(cause, exchange);
  const status = extensions.code === "INTERNAL_SERVER_ERROR" ? 500 : 400;
  return new GraphQLError(message, {
    ...place,
    extensions: { ...extensions, http: path ? undefined : { spec: status === 400, status } },
  });
}

/**
 * Presents errors to the caller. An error that names a field also lists `problems`. Where the request never ran, each
 * such error lists all the problems.
 */
export function presentedErrors(errors: readonly GraphQLError[], scope: Scope): GraphQLError[] {
  const presented = errors.map((error) => presentedError(error, scope));
  const named = presented.filter(
    ({ extensions }) => extensions.field && /^(BAD_USER_INPUT|NOT_PRICEABLE)$/.test(String(extensions.code)),
  );
  const problemOf = ({ message, extensions: { field, code } }: GraphQLError): object => ({ field, message, code });
  const together = named.filter(({ path }) => !path).map(problemOf);
  for (const error of named) error.extensions.problems ??= error.path ? [problemOf(error)] : together;
  return presented;
}
