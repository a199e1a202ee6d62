import { descendantsOf } from "../../../audit/descendants.js";
import { nameOf, type Version } from "../../../catalog/versions/version.js";
import { allRuns, type Run } from "../../../valuation/runs.js";
import { portfolioUses, versionsUsedBy } from "../../../valuation/table-users.js";
import { builder, may, STAFF } from "../../builder.js";
import { type Call, oncePerCall } from "../../call.js";
import { pageArguments, pageByPosition, STATEMENT_COST } from "../../pages.js";
import { productIndex } from "../audit/dependents.js";
import { Table } from "../versions.js";
import { Portfolio } from "./portfolios.js";
import { ValuationConnection } from "./valuations.js";

/** The portfolios and valuations that used a table. Each is read once for a request, however many tables it lists. */

const PORTFOLIO_COST = 50;
const VALUATION_COST = 500;

const portfoliosOf = oncePerCall(async (call) => {
  const uses = await portfolioUses(call.source);
  await call.spend(STATEMENT_COST + PORTFOLIO_COST * uses.length);
  return uses;
});

const readRuns = oncePerCall(() => new Map<string, Promise<Set<string>>>());

function usedBy(call: Call, run: Run): Promise<Set<string>> {
  const read = async (): Promise<Set<string>> => {
    await call.spend(VALUATION_COST);
    return versionsUsedBy(call.source, run);
  };
  const used = readRuns(call).get(run.id) ?? read();
  readRuns(call).set(run.id, used);
  return used;
}

const namesOf = async ({ source }: Call, table: Version, derived?: boolean | null): Promise<string[]> =>
  [table, ...(derived ? await descendantsOf(source, table) : [])].map(nameOf);

builder.objectFields(Table, (t) => ({
  portfolios: t.field({
    type: [Portfolio],
    description:
      "Every portfolio version that has policies of a product version which is priced on this table version, by key and then by version. Purged and withdrawn portfolios are included. Needs ACTUARY or AUDITOR.",
    ...STAFF,
    args: {
      derived: t.arg.boolean(may("Whether to add the portfolios on any table that was built from this version.")),
    },
    async resolve(table, { derived }, { call }) {
      const [names, index] = await Promise.all([namesOf(call, table, derived), productIndex(call)]);
      const pricedOn = new Set(names.flatMap((name) => index.get(name) ?? []).map(nameOf));
      return (await portfoliosOf(call))
        .filter(({ products }) => products.some((name) => pricedOn.has(name)))
        .map(({ portfolio }) => call.source.note(portfolio));
    },
  }),
  valuations: t.field({
    type: ValuationConnection,
    description:
      "The valuations that have this table version among their `versions`, through a product, an assumption set, a scenario or a reserve basis, newest first. Valuations of every status are included. Needs ACTUARY or AUDITOR.",
    ...STAFF,
    args: {
      ...pageArguments(t.arg),
      derived: t.arg.boolean(may("Whether to add the valuations on any table that was built from this version.")),
    },
    resolve: (table, args, { call }) =>
      pageByPosition(call, args, async (after = Number.POSITIVE_INFINITY, take) => {
        const names = await namesOf(call, table, args.derived);
        const found: Run[] = [];
        for (const run of (await allRuns(call.source)).filter(({ position }) => position < after).reverse()) {
          // A valuation that started before the table was stored cannot have used that table.
          if (found.length === take || run.position < table.position) break;
          const used = await usedBy(call, run);
          if (names.some((name) => used.has(name))) found.push(run);
        }
        return found;
      }),
  }),
}));
