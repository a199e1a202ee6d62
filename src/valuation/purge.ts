import { dropBatches } from "../catalog/log/batches.js";
import { write } from "../catalog/log/log.js";
import { PURGE_ACTION } from "../catalog/log/log-item.js";
import type { Reader } from "../catalog/reader.js";
import { requireReason } from "../catalog/text.js";
import type { Ref } from "../catalog/versions/refs.js";
import type { Version } from "../catalog/versions/version.js";
import { nameOf, pinOf } from "../catalog/versions/version.js";
import { requireRows } from "./portfolios.js";
import { allRuns, appendEnd } from "./runs.js";

/** Deletes a portfolio's rows, and the values by policy of its valuations. Their totals stay, and so does any finished analysis of change. */
export function purgePortfolio(reader: Reader, actor: string, ref: Required<Ref>, reason: string): Promise<Version> {
  requireReason(reason);
  return write(reader, async (next) => {
    const portfolio = await reader.find("Portfolio", ref, "key");
    await requireRows(reader, portfolio, "version");
    const runs = (await allRuns(reader)).filter(({ request }) => nameOf(request.portfolio) === nameOf(portfolio));
    const starting = (await allRuns(reader)).filter(
      (run) =>
        !run.end &&
        !runs.includes(run) &&
        run.request.since &&
        nameOf(run.request.since.portfolio) === nameOf(portfolio),
    );
    runs.push(...starting);
    for (const run of runs) if (!run.end) appendEnd(next, run, actor, "CANCELLED", "Its portfolio was purged.");
    next.append({ actor, action: PURGE_ACTION, reason, subject: pinOf(portfolio) });
    await dropBatches(next.db, [portfolio.position, ...runs.map(({ position }) => position)]);
    return portfolio;
  });
}
