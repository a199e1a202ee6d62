import type { LargeAnswer, LargeRequest } from "../large-request.js";
import type { Workers } from "../workers.js";
import type { Exchange } from "./exchange.js";

/**
 * The time that a worker gets beyond the deadline. A worker that stops by itself can still report what a mutation has
 * stored.
 */
const THREAD_GRACE_MS = 2000;

/** Starts a request afresh on a worker thread, and takes over its cost, its errors and what it logged. */
export async function answerOnWorker(
  workers: Workers,
  exchange: Exchange,
  request: Pick<LargeRequest, "sent" | "query" | "isQuoteWorkbook">,
): Promise<LargeAnswer> {
  const call = exchange.call.restarted();
  Object.assign(exchange, { call, errors: [] });
  call.requireRead();
  const { caller, deadline } = call;
  const answered = await call.untilDeadline(
    (signal) => workers.answer({ ...request, id: exchange.id, caller, deadline }, signal, call.client),
    THREAD_GRACE_MS,
  );
  const { errors, logged, cost, confidential } = answered;
  Object.assign(call, { cost, confidential });
  exchange.errors = errors;
  for (const [details, message] of logged) exchange.log.error(details, message);
  return answered;
}
