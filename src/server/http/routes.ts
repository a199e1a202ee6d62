import { archiveLines, withSnapshot } from "../../audit/archive.js";
import { checkpointOf } from "../../audit/proofs.js";
import { proofFileName, proveRecords } from "../../audit/record-proof.js";
import { required } from "../../base/checks.js";
import { Refusal } from "../../base/refusal.js";
import { outageOf } from "../../catalog/outage.js";
import type { Limits } from "../../graphql/limits.js";
import type { Tokens } from "../oidc/tokens.js";
import type { Workers } from "../workers.js";
import { type Answer, type Exchange, json } from "./exchange.js";
import { exportRoute } from "./export-route.js";
import { graphqlRoute } from "./graphql-route.js";
import { prefersHtml } from "./negotiation.js";
import { answerOnWorker } from "./on-worker.js";
import { signInOrigins, signInSettings } from "./sign-in.js";
import { GRAPHIQL, staticFile } from "./static-files.js";

export interface Route {
  /** The route's label in the log and the metrics. */
  name: string;
  /** Whether the caller is identified, and counted against the rate limit. */
  metered: boolean;
  answer(exchange: Exchange): Promise<Answer> | Answer;
}

const READY_WITHIN_MS = 2000;
const NOT_ANSWERING = "The database is not answering.";
const BACKUPS_AT_ONCE = 2;

async function readiness({ call }: Exchange): Promise<Answer> {
  const late = new Promise<string>((resolve) => setTimeout(resolve, READY_WITHIN_MS, NOT_ANSWERING).unref());
  const { diskIsFull } = call.source.catalog.db.options;
  const trouble = await Promise.race([
    call.source.epoch().then(
      () => undefined,
      (error: unknown) => outageOf(error, diskIsFull) ?? NOT_ANSWERING,
    ),
    late,
  ]);
  return json(trouble ? 503 : 200, { status: trouble ?? "ready" });
}

function page(name: string, tokens: Tokens | undefined): Answer {
  const answer = staticFile(name, signInOrigins(tokens));
  if (!answer) throw new Refusal("NOT_FOUND", "There is nothing at this address. The API is at /graphql.");
  return answer;
}

function backupRoute(): Route["answer"] {
  // The backups under way. Each holds a database connection until its client has read the whole archive.
  let running = 0;
  return ({ call }) => {
    call.requireRole(["AUDITOR"]);
    if (running >= BACKUPS_AT_ONCE)
      throw new Refusal("UNAVAILABLE", "Other backups are running. Try again when they have finished.");
    return {
      status: 200,
      headers: { "content-type": "application/x-ndjson" },
      body(send) {
        running++;
        return withSnapshot(call.source.catalog.db, (items) => send(archiveLines(items))).finally(() => running--);
      },
    };
  };
}

async function checkpoint({ call }: Exchange): Promise<Answer> {
  call.requireRead();
  call.confidential = true;
  const { note } = await checkpointOf(call.source.catalog, call.signingKeys);
  return { status: 200, headers: { "content-type": "text/plain; charset=utf-8" }, body: note };
}

async function proof({ call, search }: Exchange): Promise<Answer> {
  call.requireRole(["AUDITOR"]);
  const reference = required("reference", new URLSearchParams(search).get("reference"), "A proof");
  return json(200, await proveRecords(call.source, reference, call.signingKeys), {
    "content-disposition": `attachment; filename="${proofFileName(reference)}"`,
  });
}

/** A quote that takes long to price again would hold up the shared thread, so a worker thread starts its workbook afresh. */
async function download(exchange: Exchange, workers: Workers): Promise<Answer> {
  const { call, path, search } = exchange;
  call.movable = path === "/export/quote.xlsx";
  try {
    return await exportRoute(exchange);
  } catch (error) {
    if (!call.tooLarge) throw error;
    const sent = { method: "GET", search, accept: "*/*" };
    return (await answerOnWorker(workers, exchange, { sent, isQuoteWorkbook: true })).answer;
  }
}

export function router(
  limits: Limits,
  workers: Workers,
  tokens: Tokens | undefined,
  closing: AbortSignal,
): (exchange: Exchange) => Route {
  const api: Route = { name: "graphql", metered: true, answer: graphqlRoute(limits, workers, closing) };
  const exports: Route = { name: "export", metered: true, answer: (exchange) => download(exchange, workers) };
  const graphiql: Route = { name: "graphiql", metered: false, answer: () => page(GRAPHIQL, tokens) };
  const explorer: Route = {
    name: "explorer",
    metered: false,
    answer: (exchange) => page(exchange.path.slice(1) || "index.html", tokens),
  };
  const readOnly: Route = {
    name: "other",
    metered: false,
    answer: () =>
      json(
        405,
        { errors: [{ message: "This address takes GET only.", extensions: { code: "BAD_USER_INPUT" } }] },
        { allow: "GET, HEAD" },
      ),
  };
  const fixed = new Map<string, Route>([
    ["/healthz", { name: "healthz", metered: false, answer: () => json(200, { status: "alive" }) }],
    ["/readyz", { name: "readyz", metered: false, answer: readiness }],
    ["/sign-in", { name: "sign-in", metered: false, answer: () => page("sign-in.html", tokens) }],
    ["/sign-in.json", { name: "sign-in", metered: false, answer: () => signInSettings(tokens) }],
    ["/backup", { name: "backup", metered: true, answer: backupRoute() }],
    ["/checkpoint", { name: "checkpoint", metered: true, answer: checkpoint }],
    ["/proof", { name: "proof", metered: true, answer: proof }],
    [
      "/metrics",
      {
        name: "metrics",
        metered: true,
        async answer({ call, metrics: { registry } }) {
          call.requireRead();
          call.confidential = true;
          return { status: 200, headers: { "content-type": registry.contentType }, body: await registry.metrics() };
        },
      },
    ],
  ]);

  return ({ request: { method, headers }, path }) => {
    const reads = method === "GET" || method === "HEAD";
    if (path === "/graphql" || path === "/graphql/") return reads && prefersHtml(headers.accept ?? "") ? graphiql : api;
    if (!reads) return readOnly;
    return fixed.get(path) ?? (path.startsWith("/export/") ? exports : explorer);
  };
}
