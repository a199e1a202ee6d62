import type { ColumnCache } from "../actuarial/column-cache.js";
import { badInput, Refusal } from "../base/refusal.js";
import { write } from "../catalog/log/log.js";
import { idOfEntry, VALUATION_ACTIONS } from "../catalog/log/log-item.js";
import type { Reader } from "../catalog/reader.js";
import { requireText } from "../catalog/text.js";
import { nameOf } from "../catalog/versions/version.js";
import { FIRST_ENGINE } from "../quotes/engine.js";
import { currencyOfRun, requireConvertible } from "./currency.js";
import { type PortfolioOrigin, requireRows } from "./portfolios.js";
import type { LoadedRequest, RunInput, Since } from "./request.js";
import { checkScenarios, inputHashOf, loadRequest, pinRequest } from "./request.js";
import { checkReserves } from "./reserve-bases.js";
import { resultsOf } from "./results.js";
import { allRuns, findRun, type Run } from "./runs.js";
import { requireSimulable } from "./simulation.js";

/** Checks a request for a valuation, pins it, and enters it in the log. */

async function retried(reader: Reader, input: RunInput): Promise<Run | undefined> {
  const run = (await allRuns(reader)).find(({ request }) => request.idempotencyKey === input.idempotencyKey);
  if (!run || run.request.inputHash === inputHashOf(input)) return run;
  throw new Refusal(
    "CONFLICT",
    `This idempotencyKey started valuation ${run.id}, with another input.`,
    "idempotencyKey",
  );
}

/** The earlier valuation of an analysis of change, and the currency of its results. */
async function pinSince(reader: Reader, id: string, date: string): Promise<{ since: Since; currency: string | null }> {
  const run = await findRun(reader, id, "since");
  const results = await resultsOf(reader, run);
  if (!results) throw new Refusal("CONFLICT", `Valuation ${id} is not done, so no change can start from it.`, "since");
  if (results.engine === FIRST_ENGINE)
    throw badInput(
      "since",
      `The engine ${FIRST_ENGINE} made valuation ${id}, by other rules. Value its portfolio on its date again, and give that valuation in since.`,
    );
  const { portfolio, assumptions, currency, exchangeRates } = run.request;
  if (run.request.date > date)
    throw badInput("since", `Valuation ${id} is dated ${run.request.date}, which is after this valuation's date.`);
  return {
    since: { id, date: run.request.date, portfolio, assumptions, currency, exchangeRates },
    currency: currencyOfRun(await loadRequest(reader, run.request), results),
  };
}

async function requireComparable(reader: Reader, loaded: LoadedRequest, earlierCurrency: string | null): Promise<void> {
  const currency = currencyOfRun(loaded);
  if (currency && earlierCurrency && currency !== earlierCurrency)
    throw badInput(
      "since",
      `The earlier valuation is in ${earlierCurrency}, and this one is in ${currency}. An analysis of change needs both in one currency.`,
    );
  const { portfolio, opening } = loaded;
  for (const book of opening && opening.portfolio.hash !== portfolio.hash ? [opening.portfolio, portfolio] : []) {
    const { isNumbered }: Partial<PortfolioOrigin> = JSON.parse((await reader.origin(book)) ?? "{}");
    if (isNumbered)
      throw badInput(
        "since",
        `The file of ${nameOf(book)} had no column id, so its rows cannot be matched with those of another book. Import it with each policy's id.`,
      );
  }
}

export async function startRun(reader: Reader, cache: ColumnCache, actor: string, input: RunInput): Promise<Run> {
  requireText("idempotencyKey", input.idempotencyKey, 200);
  const earlier = await retried(reader, input);
  if (earlier) return earlier;
  const opening = input.since == null ? undefined : await pinSince(reader, input.since, input.date);
  const request = { ...(await pinRequest(reader, input)), since: opening?.since };
  const loaded = await loadRequest(reader, request);
  requireConvertible(loaded);
  checkScenarios(request, loaded.setup, cache);
  checkReserves(loaded.setup);
  if (request.simulation) requireSimulable(request.simulation, loaded.setup.products, loaded.content.policies);
  if (opening) await requireComparable(reader, loaded, opening.currency);
  const id = await write(reader, async ({ append }) => {
    await requireRows(reader, request.portfolio, "portfolio");
    if (request.since) await requireRows(reader, request.since.portfolio, "since");
    const reason = `Values ${nameOf(request.portfolio)} on ${request.date}.`;
    return (
      (await retried(reader, input))?.id ??
      idOfEntry(append({ actor, action: VALUATION_ACTIONS.start, reason, subject: request }))
    );
  });
  return findRun(reader, id);
}
