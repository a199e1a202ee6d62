import { stdSerializers } from "pino";
import type { ColumnCache } from "../actuarial/column-cache.js";
import { sha256 } from "../catalog/canonical.js";
import { Catalog } from "../catalog/catalog.js";
import { Call, type Services } from "../graphql/call.js";
import { runJob } from "../jobs/jobs.js";
import { type AnswerBasis, basisOf } from "./http/answer-cache.js";
import { type Answer, etagOf, failed } from "./http/exchange.js";
import { quoteExport } from "./http/export-quote.js";
import type { GraphQLRequest } from "./http/graphql-request.js";
import { type AnswerGraphQL, createGraphQL } from "./http/yoga.js";
import { type DatabaseAddress, openDatabase } from "./storage/address.js";

/**
 * A whole request, answered on a worker thread with its own pool and caches, as a replica would answer it. Parsing,
 * validating, coercing and writing cannot yield to the event loop, and on a worker they delay no other request.
 */

export interface LargeRequest {
  sent: GraphQLRequest;
  id: string;
  caller: Call["caller"];
  deadline: number;
  /** The text of the persisted query that the request names, if it names one. */
  query?: string;
  /** Whether the request is for /export/quote.xlsx, and not for /graphql. */
  isQuoteWorkbook?: boolean;
}

export interface ThreadSetup extends Pick<Services, "limits" | "publicRead" | "requireApproval" | "signingKeys"> {
  address: DatabaseAddress;
}

export interface LargeAnswer extends Pick<Call, "cost" | "confidential"> {
  answer: Answer;
  errors: string[];
  logged: [details: object, message: string][];
  basis: AnswerBasis;
  persisted?: [hash: string, query: string];
}

let thread: { services: Services; answerGraphQL: AnswerGraphQL } | undefined;

export async function answerLarge(
  { sent, id, caller, deadline, query, isQuoteWorkbook }: LargeRequest,
  { address, ...settings }: ThreadSetup,
  cache: ColumnCache,
): Promise<LargeAnswer> {
  thread ??= {
    answerGraphQL: createGraphQL(),
    services: {
      catalog: new Catalog(openDatabase(address)),
      cache,
      ...settings,
      shared: false,
      offload: (name, input) => runJob(cache, name, input),
    },
  };
  const call = Object.assign(new Call(thread.services, deadline), { caller });
  const told: Pick<LargeAnswer, "errors" | "logged" | "persisted"> = { errors: [], logged: [] };
  const error = (details: { err?: Error }, message: string): void =>
    void told.logged.push([
      JSON.parse(JSON.stringify({ ...details, err: details.err && stdSerializers.err(details.err) })),
      message,
    ]);

  const scope = { id, call, errors: told.errors, log: { error } };
  const answer = isQuoteWorkbook
    ? await quoteExport(call, new URLSearchParams(sent.search)).catch((thrown: unknown) => failed(thrown, scope))
    : await thread.answerGraphQL(sent, scope, {
        get: (hash) => (query !== undefined && sha256(query) === hash ? query : undefined),
        set: (...persisted) => Object.assign(told, { persisted }),
      });
  if (typeof answer.body === "function") throw new TypeError("A worker thread cannot stream its answer");
  const body = Buffer.from(answer.body);
  return {
    ...told,
    answer: { ...answer, body, etag: etagOf(body) },
    cost: call.cost,
    confidential: call.confidential,
    basis: basisOf(call.source),
  };
}
