import { type DocumentNode, type ExecutionResult, execute, GraphQLError, getOperationAST } from "graphql";
import { createYoga, isAsyncIterable, type Plugin } from "graphql-yoga";
import { LRUCache } from "lru-cache";
import { distinctNotices } from "../../base/notice.js";
import { Refusal } from "../../base/refusal.js";
import { sha256 } from "../../catalog/canonical.js";
import { pinOf } from "../../catalog/versions/version.js";
import type { Context } from "../../graphql/builder.js";
import { withPartialLists } from "../../graphql/partial-lists.js";
import { QueryCost } from "../../graphql/query-cost.js";
import { schema } from "../../graphql/schema.js";
import { basisOf } from "./answer-cache.js";
import { SMALL_REQUEST_BYTES } from "./bodies.js";
import type { Answer, Scope } from "./exchange.js";
import { presentedErrors } from "./graphql-errors.js";
import type { GraphQLRequest } from "./graphql-request.js";
import { parseWithin } from "./query-shape.js";
import { requireFewVariables, withValuesCounted } from "./value-count.js";

/** Queries by their SHA-256. */
export interface PersistedQueries {
  get(hash: string): string | undefined;
  set(hash: string, query: string): unknown;
}

interface ServerContext extends Context {
  scope: Scope;
  sent: GraphQLRequest;
  persisted: PersistedQueries;
}

/** A parsed query takes about a hundred times the memory of its text. */
const QUERY_TEXT_KEPT = 300_000;

/** Apollo's automatic persisted queries. Yoga's own plugin asks for a peer that Yoga itself no longer uses. */
const usePersistedQueries: Plugin<ServerContext, ServerContext> = {
  onParams({ params, setParams, context: { persisted, call } }) {
    const hash: unknown = params.extensions?.persistedQuery?.sha256Hash;
    if (typeof hash !== "string") return;
    if (params.query == null) {
      const query = persisted.get(hash);
      if (query === undefined)
        throw new GraphQLError("PersistedQueryNotFound", { extensions: { code: "PERSISTED_QUERY_NOT_FOUND" } });
      if (query.length > SMALL_REQUEST_BYTES) call.leaveSharedThread();
      setParams({ ...params, query });
    } else if (typeof params.query === "string" && sha256(params.query) === hash) persisted.set(hash, params.query);
    else throw new GraphQLError("The sha256Hash is not that of the query.", { extensions: { http: { status: 400 } } });
  },
};

const useLimits: Plugin<ServerContext, ServerContext> = {
  onRequestParse({ requestParser, setRequestParser, fetchAPI, serverContext: { sent, call } }) {
    if (!requestParser) return;
    setRequestParser(async (request) => {
      try {
        return await requestParser(await withValuesCounted(request, sent, call.limits, fetchAPI));
      } catch (error) {
        if (error instanceof Refusal || error instanceof GraphQLError) throw error;
        throw new GraphQLError(`The request cannot be read: ${Object(error).message}`, {
          extensions: { code: "BAD_REQUEST", http: { status: 400 } },
        });
      }
    });
  },
  onParams({ params, context: { sent, call } }) {
    // Each value takes at least one character, so a shorter request cannot hold too many values.
    const size = sent.search.length + (sent.body?.length ?? 0);
    if (size > call.limits.MAX_VARIABLE_VALUES || sent.contentType?.startsWith("multipart"))
      requireFewVariables(params.variables, call.limits);
  },
  onParse: ({ setParseFn, context }) => setParseFn((source) => parseWithin(source, context.call)),
  onExecute({ args, setExecuteFn }) {
    const { call } = args.contextValue;
    const writes = getOperationAST(args.document, args.operationName)?.operation === "mutation";
    const stoppedBy = (refusal: Refusal): ExecutionResult => ({
      data: null,
      errors: [new GraphQLError(refusal.message, { originalError: refusal, path: [] })],
    });
    setExecuteFn(async (own) => {
      try {
        call.begin(new QueryCost(own), writes);
      } catch (error) {
        if (error instanceof Refusal) return stoppedBy(error);
        throw error;
      }
      // No query streams its result, so graphql-js's own executor serves both this run and that of `withPartialLists`.
      const first = await execute(own);
      const isFinal = !first.errors || writes || call.stopped || call.queryCost?.introspects;
      const result = isFinal ? first : await withPartialLists(own, first);
      // A mutation keeps its result, as part of it may have been stored.
      return call.stopped && !writes ? stoppedBy(call.stopped) : result;
    });
  },
};

/**
 * Yoga's own stream has no event ids to resume from. So Yoga only parses and validates a subscription, and
 * event-stream.ts runs it.
 */
const useOwnStream: Plugin<ServerContext, ServerContext> = {
  onSubscribe({ args, setResultAndStopExecution }) {
    args.contextValue.scope.subscription = args;
    const message = 'A subscription is a small request with the header "Accept: text/event-stream".';
    setResultAndStopExecution({ errors: [new GraphQLError(message, { extensions: { http: { status: 400 } } })] });
  },
};

const usePresentation: Plugin<ServerContext, ServerContext> = {
  onResultProcess({ result, setResult, serverContext: { scope } }) {
    if (Array.isArray(result) || isAsyncIterable(result)) return;
    const errors = result.errors && presentedErrors(result.errors, scope);
    for (const error of errors ?? []) scope.errors.push(String(error.extensions.code));
    const { seen } = scope.call.source;
    const notices = scope.call.notices.length > 0 ? { notices: distinctNotices(scope.call.notices) } : undefined;
    const extensions = seen.size > 0 ? { provenance: [...seen.values()].map(pinOf), ...notices } : result.extensions;
    setResult(errors ? { ...result, errors, extensions } : { data: result.data, extensions });
  },
};

export type AnswerGraphQL = (
  sent: GraphQLRequest,
  scope: Scope,
  persisted: PersistedQueries,
) => Promise<Answer & { body: string }>;

export function createGraphQL(): AnswerGraphQL {
  const documents = new LRUCache<string, DocumentNode>({
    maxSize: QUERY_TEXT_KEPT,
    sizeCalculation: (_, query) => query.length + 100,
  });
  const yoga = createYoga<ServerContext>({
    schema,
    // Yoga's health check cannot be switched off, and would answer any address that ends in /health, even in its
    // query string. No address ends in this text, because an address holds no space.
    healthCheckEndpoint: "/no health check",
    // Graunt's own router, which stands before Yoga, does the work of these options.
    cors: false,
    graphiql: false,
    landingPage: false,
    logging: false,
    maskedErrors: false,
    maxRequestBodySize: false,
    disposeOnProcessTerminate: false,
    parserAndValidationCache: {
      documentCache: {
        get: (query) => documents.get(query),
        set: (query, document) => void documents.set(query, document),
      },
      errorCache: { get: () => undefined, set: () => {} },
    },
    plugins: [usePersistedQueries, useLimits, useOwnStream, usePresentation],
  });

  return async (sent, scope, persisted) => {
    const { method, search, accept, contentType, body } = sent;
    const request: RequestInit = {
      method: method === "HEAD" ? "GET" : method,
      headers: contentType ? { accept, "content-type": contentType } : { accept },
      body: body && new Uint8Array(body.buffer as ArrayBuffer, body.byteOffset, body.length),
    };
    // Yoga merges several contexts into one plain object, which is cheaper than its way of isolating a single one.
    const [forResolvers, forPlugins] = [{ call: scope.call }, { scope, sent, persisted }];
    const response = await yoga.fetch(`http://localhost/graphql${search}`, request, forResolvers, forPlugins);
    const headers: Answer["headers"] = {};
    for (const name of ["content-type", "allow"])
      if (response.headers.has(name)) headers[name] = response.headers.get(name) ?? "";
    const { source, queryCost } = scope.call;
    return {
      status: response.status,
      headers,
      immutable: basisOf(source).rests === "pins" && !queryCost?.introspects,
      body: await response.text(),
    };
  };
}
