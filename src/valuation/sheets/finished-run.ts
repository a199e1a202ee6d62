import type { Notice } from "../../base/notice.js";
import type { Reader } from "../../catalog/reader.js";
import type { Version } from "../../catalog/versions/version.js";
import { currencyOfRun } from "../currency.js";
import { runNotices } from "../notices.js";
import { type LoadedRequest, loadRequest } from "../request.js";
import { doneResults, type NamedScenario, namedScenarios, type Results, versionsOfRun } from "../results.js";
import type { Run } from "../runs.js";

/** All that the downloads of a valuation are written from. */
export interface FinishedRun {
  run: Run;
  loaded: LoadedRequest;
  results: Results;
  /** The base first. */
  scenarios: NamedScenario[];
  currency: string | null;
  versions: Version[];
  notices: Notice[];
}

export async function finishedRun(reader: Reader, run: Run): Promise<FinishedRun> {
  const results = await doneResults(reader, run);
  const loaded = await loadRequest(reader, run.request);
  return {
    run,
    loaded,
    results,
    scenarios: namedScenarios(run, loaded, results),
    currency: currencyOfRun(loaded, results),
    versions: versionsOfRun(loaded, results),
    notices: await runNotices(reader, loaded, results),
  };
}
