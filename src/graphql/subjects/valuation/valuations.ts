import type { Decimal } from "../../../base/decimal.js";
import { findPinned } from "../../../catalog/versions/history.js";
import { lifeCapital } from "../../../projection/capital.js";
import { CHANGE_CAUSES } from "../../../projection/change/causes.js";
import type { GuaranteeValue } from "../../../projection/savings/guarantees.js";
import { currencyOfRun } from "../../../valuation/currency.js";
import { runNotices } from "../../../valuation/notices.js";
import { totalsBy } from "../../../valuation/policy-values.js";
import { type Progress, progressOf } from "../../../valuation/progress.js";
import type { LoadedRequest } from "../../../valuation/request.js";
import { loadRequest } from "../../../valuation/request.js";
import {
  hashOfRun,
  type NamedScenario,
  namedReserves,
  namedScenarios,
  resultsOf,
  versionsOfRun,
} from "../../../valuation/results.js";
import type { Run } from "../../../valuation/runs.js";
import { allRuns, findRun, stopRun } from "../../../valuation/runs.js";
import { startRun } from "../../../valuation/start.js";
import { builder, must, needs, STAFF } from "../../builder.js";
import type { Call } from "../../call.js";
import { projected, projectedIfAny, storedField } from "../../fields.js";
import { connectionOf, newestFirst, pageArguments, STATEMENT_COST } from "../../pages.js";
import { described, NoticeType } from "../common.js";
import { VersionInterface } from "../versions.js";
import { AssumptionSet } from "./assumption-sets.js";
import { Portfolio } from "./portfolios.js";
import { BookReserveType, CashFlowType, ChangeStepType, LifeCapitalType, ScenarioType, TotalType } from "./results.js";
import { ValuationInput } from "./valuation-input.js";

const StatusEnum = builder.enumType("ValuationStatus", {
  description: "How far a valuation has come.",
  values: described({
    QUEUED: "The valuation has been accepted, and no worker has begun on it yet.",
    RUNNING: "A worker has begun on the policies, and the results are not ready yet.",
    DONE: "The valuation has finished, and its results can be read.",
    FAILED: "The valuation stopped with no results. `Valuation.error` says why.",
    CANCELLED: "The valuation was stopped by `valuationCancel` or by a purge of its portfolio, and has no results.",
  }),
});

const BATCH_COST = 2000;

const loadedRuns = new WeakMap<Call, Map<string, Promise<LoadedRequest>>>();

function loaded(call: Call, { id, request }: Run): Promise<LoadedRequest> {
  const known = loadedRuns.get(call) ?? new Map<string, Promise<LoadedRequest>>();
  const own = known.get(id) ?? loadRequest(call.source, request);
  loadedRuns.set(call, known.set(id, own));
  return own;
}

async function progress(call: Call, run: Run): Promise<Progress> {
  await call.spend(2 * STATEMENT_COST);
  return progressOf(call.source, run);
}

/** The base first. */
async function scenariosOf(call: Call, run: Run): Promise<NamedScenario[] | undefined> {
  const results = await resultsOf(call.source, run);
  return results && namedScenarios(run, await loaded(call, run), results);
}

const ValuationType = builder.objectRef<Run>("Valuation").implement({
  description:
    "One projection of a portfolio's cash flows on an assumption set. The results are null until `status` is DONE. Then /export/valuations/ID.xlsx has the results, /export/valuations/ID.csv each policy's values, and /export/valuations/ID/cash-flows.csv the cash flows.",
  fields: (t) => ({
    id: t.exposeID("id", {
      description: "The valuation's identifier, for `valuation`, `valuationCancel` and the downloads.",
    }),
    status: t.field({
      type: StatusEnum,
      description: "Whether the valuation is waiting, running or has ended.",
      resolve: async (run, _, { call }) => run.ending ?? ((await progress(call, run)).hasBegun ? "RUNNING" : "QUEUED"),
    }),
    progress: t.float({
      description:
        "The share of the policies that have been valued, from 0 to 1. An analysis of change counts those of the opening portfolio too.",
      async resolve(run, _, { call }) {
        return run.ending === "DONE" ? 1 : (await progress(call, run)).share;
      },
    }),
    error: t.string({
      nullable: true,
      description: "Why the valuation failed. Null unless `status` is FAILED.",
      resolve: ({ ending, end }) => (ending === "FAILED" ? end?.reason : null),
    }),
    date: t.field({
      type: "Date",
      description: "The valuation date, to which the cash flows are discounted.",
      resolve: ({ request }) => request.date,
    }),
    startedBy: t.string({
      description: "The key or person who started the valuation, as the audit log names them.",
      resolve: ({ start }) => start.actor,
    }),
    startedAt: t.field({
      type: "DateTime",
      description: "When the valuation was put on the queue.",
      resolve: ({ start }) => start.at,
    }),
    endedAt: t.field({
      type: "DateTime",
      nullable: true,
      description: "When the valuation finished, failed or was cancelled. Null until then.",
      resolve: ({ end }) => end?.at,
    }),
    portfolio: t.field({
      type: Portfolio,
      description: "The version of the portfolio that is valued.",
      resolve: ({ request }, _, { call }) => findPinned(call.source, request.portfolio, "id"),
    }),
    assumptions: t.field({
      type: AssumptionSet,
      description: "The version of the assumption set that the base scenario uses.",
      resolve: ({ request }, _, { call }) => findPinned(call.source, request.assumptions, "id"),
    }),
    versions: t.field({
      type: [VersionInterface],
      description:
        "Every version that the valuation uses, such as its portfolio, assumption sets, products and tables.",
      resolve: async (run, _, { call }) => versionsOfRun(await loaded(call, run), await resultsOf(call.source, run)),
    }),
    notices: t.field({
      type: [NoticeType],
      description:
        "Warnings about the portfolio's rows, the assumptions, a mortality table that ends too soon, and any withdrawn version that the valuation uses.",
      resolve: async (run, _, { call }) =>
        runNotices(call.source, await loaded(call, run), await resultsOf(call.source, run)),
    }),
    currency: t.string({
      nullable: true,
      description:
        "The ISO 4217 code of the currency that all of the valuation's amounts are in. Null where neither `valuationStart`, the products nor the portfolio name one.",
      resolve: async (run, _, { call }) => currencyOfRun(await loaded(call, run), await resultsOf(call.source, run)),
    }),
    hash: t.string({
      nullable: true,
      description:
        "The SHA-256 of the results, which is also in the audit log. Any number of workers gives the same hash. Null until `status` is DONE.",
      resolve: hashOfRun,
    }),
    presentValues: t.field({
      type: CashFlowType,
      nullable: true,
      description:
        "The present values of the base scenario's cash flows at the valuation date. Null until `status` is DONE.",
      resolve: async (run, _, { call }) => (await resultsOf(call.source, run))?.scenarios[0]?.presentValues,
    }),
    cashFlows: t.field({
      type: [CashFlowType],
      nullable: true,
      description:
        "The base scenario's undiscounted cash flows in each month or year, as the assumption set's `step` says. Null until `status` is DONE.",
      resolve: async (run, _, { call }) => (await scenariosOf(call, run))?.[0]?.cashFlows,
    }),
    scenarios: t.field({
      type: [ScenarioType],
      nullable: true,
      description: "The results of the scenarios that were asked for, without the base. Null until `status` is DONE.",
      resolve: async (run, _, { call }) => (await scenariosOf(call, run))?.slice(1),
    }),
    reserves: t.field({
      type: [BookReserveType],
      nullable: true,
      description:
        "The portfolio's statutory reserves, on each basis that the valuation was started with. Null until `status` is DONE.",
      async resolve(run, _, { call }) {
        const results = await resultsOf(call.source, run);
        return results && namedReserves(run, results.reserves);
      },
    }),
    ...projectedIfAny(t, {
      surrenderValue: [
        "The sum of the surrender values of the policies in force on the valuation date. Null until `status` is DONE, and in the results of the engine graunt/1.",
        async (run, call) => (await resultsOf(call.source, run))?.surrenderValue,
      ],
    }),
    change: t.field({
      type: [ChangeStepType],
      nullable: true,
      description:
        "The steps from the liability in the earlier valuation to the liability in this one, in order. Null unless the valuation was started with `since` and is DONE.",
      async resolve(run, _, { call }) {
        const sums = (await resultsOf(call.source, run))?.change;
        return sums && CHANGE_CAUSES.map((cause) => ({ cause, amount: sums[cause] }));
      },
    }),
    lifeCapital: t.field({
      type: LifeCapitalType,
      nullable: true,
      description:
        "The capital for the life underwriting risks of Solvency II. Null unless the valuation was started with `lifeCapital` and is DONE.",
      async resolve(run, _, { call }) {
        const sums = (await resultsOf(call.source, run))?.capital;
        return sums && lifeCapital(sums);
      },
    }),
    totals: t.field({
      type: [TotalType],
      nullable: true,
      description:
        "The base scenario's present values, with the reserves and surrender values, for each value in one column of the portfolio. Null until `status` is DONE. A purge of the portfolio removes these totals.",
      args: { by: t.arg.string(must("The name of the column to group by, one of `Portfolio.columns`.")) },
      async resolve(run, { by }, { call }) {
        if (run.ending !== "DONE") return null;
        return totalsBy(call.source, run, by, (totals) => {
          call.within("MAX_GRID_CELLS", totals, "by");
          return call.spend(BATCH_COST);
        });
      },
    }),
  }),
});

const ExchangeRateType = builder.objectRef<{ currency: string; rate: Decimal }>("ExchangeRate").implement({
  description: "What one unit of a currency was taken to be worth in a valuation's currency.",
  fields: (t) => ({
    currency: t.exposeString("currency", { description: "The ISO 4217 code of the currency that is converted." }),
    ...storedField(t, "rate", "The worth of one unit of `currency` in the valuation's currency.", false),
  }),
});

const GuaranteeValueType = builder.objectRef<GuaranteeValue>("GuaranteeValue").implement({
  description:
    "The present value of what DEATH and SURVIVAL covers pay above the accounts that they are floors under, and of what a minimum credit adds to the accounts, by simulation.",
  fields: (t) =>
    projected(t, {
      mean: [
        "The mean of the present value over the paths. It includes what the floors pay in the valuation's own projection, and takes no credit for any charge.",
        ({ mean }) => mean,
      ],
      standardError: [
        "The standard error of `mean`, from the spread between the paths.",
        ({ standardError }) => standardError,
      ],
    }),
});

builder.objectFields(ValuationType, (t) => ({
  guarantees: t.field({
    type: GuaranteeValueType,
    nullable: true,
    description:
      "The value of the floors and minimum credits of the portfolio's accounts. Null unless the valuation was started with `simulation` and is DONE.",
    resolve: async (run, _, { call }) => (await resultsOf(call.source, run))?.guarantees,
  }),
  since: t.field({
    type: ValuationType,
    nullable: true,
    description: "The earlier valuation from which `change` starts. Null where the valuation was started without one.",
    resolve: ({ request }, _, { call }) => request.since && findRun(call.source, request.since.id),
  }),
  exchangeRates: t.field({
    type: [ExchangeRateType],
    description: "The exchange rates that the valuation was started with.",
    resolve: ({ request }) => request.exchangeRates ?? [],
  }),
}));

export const ValuationConnection = connectionOf(ValuationType);

builder.queryFields((t) => ({
  valuation: t.field({
    type: ValuationType,
    nullable: true,
    description:
      "One valuation by its id. Use it after `valuationStart` to follow the progress and read the results. Needs ACTUARY or AUDITOR.",
    ...STAFF,
    args: { id: t.arg.id(must("The valuation's `id`, as `valuationStart` returned it.")) },
    resolve: (_, { id }, { call }) => findRun(call.source, id),
  }),
  valuations: t.field({
    type: ValuationConnection,
    nullable: true,
    description: "All valuations, newest first. Use it to find an earlier valuation. Needs ACTUARY or AUDITOR.",
    ...STAFF,
    args: pageArguments(t.arg),
    resolve: async (_, args, { call }) => newestFirst(call, args, await allRuns(call.source)),
  }),
}));

builder.mutationFields((t) => ({
  valuationStart: t.field({
    type: ValuationType,
    nullable: true,
    description:
      "Pins every version, puts a valuation on the queue, and returns at once. Use it to value a portfolio, then poll `valuation` for the results. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: {
      input: t.arg({ type: ValuationInput, ...must("The portfolio, the assumptions, the date and any scenarios.") }),
    },
    resolve: (_, { input }, { call }) => startRun(call.source, call.cache, call.actor, input),
  }),
  valuationCancel: t.field({
    type: ValuationType,
    nullable: true,
    description:
      "Cancels a valuation. Use it to stop one that is queued or running: one that has ended stays as it is. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { id: t.arg.id(must("The `id` of the valuation to cancel.")) },
    resolve: (_, { id }, { call }) =>
      stopRun(call.source, call.actor, id, "CANCELLED", `Valuation ${id} is cancelled.`),
  }),
}));
