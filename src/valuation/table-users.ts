import { allVersions } from "../audit/dependents.js";
import type { Reader } from "../catalog/reader.js";
import { nameOf, type Version } from "../catalog/versions/version.js";
import { loadRequest } from "./request.js";
import { resultsOf, versionsOfRun } from "./results.js";
import type { Run } from "./runs.js";

/** What portfolios and valuations rest on, by the `nameOf` of each version. */

export interface PortfolioUse {
  portfolio: Version;
  products: string[];
}

/** Every version of every portfolio, by key and then by version. */
export async function portfolioUses(reader: Reader): Promise<PortfolioUse[]> {
  return Promise.all(
    (await allVersions(reader, "Portfolio")).map(async (portfolio) => ({
      portfolio,
      products: (await reader.content("Portfolio", portfolio)).products.map(nameOf),
    })),
  );
}

export async function versionsUsedBy(reader: Reader, run: Run): Promise<Set<string>> {
  const [loaded, results] = await Promise.all([loadRequest(reader, run.request), resultsOf(reader, run)]);
  return new Set(versionsOfRun(loaded, results).map(nameOf));
}
