import { z } from "zod";
import type { ColumnCache } from "../actuarial/column-cache.js";
import { requireInterest } from "../actuarial/interest.js";
import { requireBetween, requireDistinct, requireUnused, requireWhole } from "../base/checks.js";
import { ONE } from "../base/decimal.js";
import { decimal, mapLeaves, nullAsAbsent, parseInput } from "../base/input.js";
import { at } from "../base/lists.js";
import { badInput, isUnpriced } from "../base/refusal.js";
import { canonicalJson, sha256 } from "../catalog/canonical.js";
import type { Reader } from "../catalog/reader.js";
import { requireText } from "../catalog/text.js";
import type { Selector, VersionSource } from "../catalog/versions/history.js";
import { findPinned } from "../catalog/versions/history.js";
import type { PortfolioContent } from "../catalog/versions/kinds/portfolio.js";
import { type TableInRole, tablesInRoles } from "../catalog/versions/pinned-table.js";
import { distinctVersions, refSchema } from "../catalog/versions/refs.js";
import type { Pin, Version } from "../catalog/versions/version.js";
import { pinOf, pinSchema } from "../catalog/versions/version.js";
import { CURVE_ROLE, LAPSE_ROLE } from "../pricing/plan/terms.js";
import { withDescription } from "../pricing/shape.js";
import { type Assumptions, checkAssumptions, OWN_ROLES, PAID_UP_LAPSE_ROLE } from "../projection/assumptions.js";
import type { BookTerms } from "../projection/book/book.js";
import { productName } from "../projection/book/rows.js";
import type { Setup } from "../projection/book/setup.js";
import { timeValuesOf } from "../projection/time-values.js";
import type { LoadedAssumptions } from "./assumption-sets.js";
import { loadAssumptions, pinAssumedTables } from "./assumption-sets.js";
import { type Conversion, checkedConversion, conversionSchema, exchangeOf } from "./exchange-rates.js";
import { loadProducts } from "./products.js";
import { loadReserve, pinnedReserveSchema, pinReserves } from "./reserve-bases.js";
import { checkedSimulation, simulationSchema } from "./simulation.js";

/** What a valuation is asked to do, with every version pinned. */

export const scenarioValuesSchema = z.object({
  name: withDescription(z.string(), 'The scenario\'s name in the results. Names must differ, and "base" is taken.'),
  mortalityFactor: withDescription(
    decimal.optional(),
    "A further factor on the assumption set's yearly rates of death: 1.1 raises them by 10%.",
  ),
  lapseFactor: withDescription(
    decimal.optional(),
    "A factor on the assumption set's yearly rates of lapse. Rates are capped at 1.",
  ),
  expenseFactor: withDescription(
    decimal.optional(),
    "A factor on the assumption set's acquisition and maintenance expenses. Commissions stay as they are.",
  ),
  interest: withDescription(
    decimal.optional(),
    "A flat annual effective rate as a fraction, in place of the assumption set's rate or curve.",
  ),
  interestShift: withDescription(
    decimal.optional(),
    "An amount added to the rate of interest, or to every spot rate: 0.01 is one percentage point.",
  ),
});

const scenarioSchema = scenarioValuesSchema.extend({ assumptions: pinSchema, tables: tablesInRoles });
type Scenario = z.output<typeof scenarioSchema>;

/** What a valuation values, and on which day and basis. */
const subjectSchema = conversionSchema.extend({ date: z.iso.date(), portfolio: pinSchema, assumptions: pinSchema });

/** The earlier valuation from which an analysis of change starts. */
const sinceSchema = subjectSchema.extend({ id: z.string() });
export type Since = z.output<typeof sinceSchema>;

export const requestSchema = subjectSchema.extend({
  idempotencyKey: z.string(),
  /** Of the input as it was sent, so that a retry is known even after a key has moved on. */
  inputHash: z.string(),
  lifeCapital: z.boolean(),
  scenarios: z.array(scenarioSchema),
  reserves: z.array(pinnedReserveSchema).optional(),
  since: sinceSchema.optional(),
  simulation: simulationSchema.optional(),
});
export type RunRequest = z.output<typeof requestSchema>;

export interface RunInput {
  idempotencyKey: string;
  date: string;
  lifeCapital?: boolean | null;
  portfolio: Selector;
  assumptions: Selector;
  scenarios?: readonly object[] | null;
  reserves?: readonly object[] | null;
  since?: string | null;
  simulation?: object | null;
  currency?: string | null;
  exchangeRates?: readonly object[] | null;
}

export const BASE = "base";
const MOST_SCENARIOS = 20;

export const inputHashOf = ({ lifeCapital, scenarios, ...input }: RunInput): string =>
  sha256(
    canonicalJson(
      Object(mapLeaves({ ...input, lifeCapital: lifeCapital ?? false, scenarios: scenarios ?? [] }, nullAsAbsent)),
    ),
  );

async function pinScenario(source: VersionSource, given: object, base: Pin): Promise<Scenario> {
  const { assumptions, ...values } = parseInput(
    scenarioValuesSchema.extend({ assumptions: refSchema.optional() }),
    given,
  );
  requireText("name", values.name, 100);
  for (const name of ["mortalityFactor", "lapseFactor", "expenseFactor"] as const)
    requireBetween(name, values[name] ?? ONE, 0, 100);
  if (values.interestShift) requireInterest("interestShift", values.interestShift);
  return {
    ...values,
    assumptions: assumptions ? pinOf(await source.find("AssumptionSet", assumptions, "scenarios")) : base,
    tables: await pinAssumedTables(source, given),
  };
}

/** All but `since`, which needs the earlier run. */
export async function pinRequest(source: VersionSource, input: RunInput): Promise<RunRequest> {
  const { idempotencyKey, date } = input;
  if (date < "1900" || date >= "2200") throw badInput("date", "date must lie from 1900 to 2199.");
  requireWhole("scenarios", input.scenarios?.length ?? 0, 0, MOST_SCENARIOS, "their number");
  const portfolio = pinOf(await source.find("Portfolio", input.portfolio, "portfolio"));
  const assumptions = pinOf(await source.find("AssumptionSet", input.assumptions, "assumptions"));
  const scenarios = await Promise.all((input.scenarios ?? []).map((given) => pinScenario(source, given, assumptions)));
  requireDistinct("scenarios", [BASE, ...scenarios.map(({ name }) => name)]);
  return {
    idempotencyKey,
    inputHash: inputHashOf(input),
    date,
    lifeCapital: input.lifeCapital ?? false,
    portfolio,
    assumptions,
    scenarios,
    reserves: input.reserves?.length ? await pinReserves(source, input.reserves) : undefined,
    simulation: input.simulation ? checkedSimulation(input.simulation) : undefined,
    ...checkedConversion(input),
  };
}

async function loadScenario(source: VersionSource, scenario: Scenario): Promise<LoadedAssumptions> {
  const version = await findPinned(source, scenario.assumptions, "assumptions");
  const set = await source.content("AssumptionSet", version);
  const replaced = [...scenario.tables.map(({ role }) => role), ...(scenario.interest ? [CURVE_ROLE] : [])];
  const interest = scenario.interest ?? (replaced.includes(CURVE_ROLE) ? undefined : set.interest);
  const kept = (tables: readonly TableInRole[]): TableInRole[] => tables.filter(({ role }) => !replaced.includes(role));
  const { assumptions, versions } = await loadAssumptions(source, {
    ...set,
    interest,
    tables: [...kept(set.tables), ...scenario.tables],
    // A scenario applies on top of the overrides, so its tables take the place of theirs too.
    overrides: set.overrides?.map((override) => ({ ...override, tables: kept(override.tables) })),
    curveRule: interest ? undefined : set.curveRule,
  });
  const shock = {
    mortality: scenario.mortalityFactor?.toNumber(),
    lapse: scenario.lapseFactor?.toNumber(),
    expenses: scenario.expenseFactor?.toNumber(),
    interest: scenario.interestShift,
  };
  return { assumptions: { ...assumptions, shock }, versions: [version, ...versions] };
}

export interface LoadedBook {
  portfolio: Version;
  content: PortfolioContent;
}

export interface LoadedRequest extends LoadedBook {
  setup: Setup;
  /** As the request gives it. */
  currency: string | undefined;
  /** Of an analysis of change. */
  opening: LoadedBook | undefined;
  /** All that it uses. */
  versions: Version[];
}

async function loadBook(
  source: Reader,
  subject: Conversion & { date: string; portfolio: Pin },
  only: ReadonlySet<string> | undefined,
): Promise<LoadedBook & { terms: BookTerms; versions: Version[] }> {
  const portfolio = await findPinned(source, subject.portfolio, "portfolio");
  const content = await source.content("Portfolio", portfolio);
  const { products, versions } = await loadProducts(
    source,
    content.products.filter(({ key, version }) => only?.has(productName(key, version)) ?? true),
  );
  const { readsStatus = false, readsState, currencies } = content;
  const exchange = exchangeOf(subject, { products: Object.values(products), inRows: currencies });
  const terms = { date: subject.date, products, readsStatus, readsState, readsCurrency: !!currencies, exchange };
  return { portfolio, content, terms, versions };
}

const loadBase = (source: VersionSource, assumptions: Pin): Promise<LoadedAssumptions> =>
  loadScenario(source, { name: BASE, assumptions, tables: [] });

/** `only` names those of the portfolios' products that are wanted, by `productName`. */
export async function loadRequest(
  source: Reader,
  request: RunRequest,
  only?: ReadonlySet<string>,
): Promise<LoadedRequest> {
  const { lifeCapital, currency, since, simulation } = request;
  const { portfolio, content, terms, versions } = await loadBook(source, request, only);
  const others = request.scenarios.map((scenario) => loadScenario(source, scenario));
  const scenarios = await Promise.all([loadBase(source, request.assumptions), ...others]);
  const reserves = await Promise.all((request.reserves ?? []).map((pinned) => loadReserve(source, pinned)));
  const opening = since && {
    book: await loadBook(source, since, only),
    set: await loadBase(source, since.assumptions),
  };
  return {
    setup: {
      ...terms,
      lifeCapital,
      scenarios: scenarios.map(({ assumptions }) => assumptions),
      reserves: reserves.map(({ basis }) => basis),
      simulation: simulation && { ...simulation, volatility: simulation.volatility.toNumber() },
      opening: opening && { ...opening.book.terms, assumptions: opening.set.assumptions },
    },
    portfolio,
    content,
    currency,
    opening: opening?.book,
    versions: distinctVersions([
      portfolio,
      ...[...scenarios, { versions }, ...reserves].flatMap((each) => each.versions),
      ...(opening ? [opening.book.portfolio, ...opening.set.versions, ...opening.book.versions] : []),
    ]),
  };
}

/** A scenario that could change nothing would pass for one that the book does not feel. */
export function checkScenarios({ scenarios }: RunRequest, setup: Setup, cache: ColumnCache): void {
  const roles = [...OWN_ROLES.keys(), ...Object.values(setup.products).flatMap(({ tables }) => Object.keys(tables))];
  for (const [index, { name, tables, lapseFactor }] of scenarios.entries()) {
    const assumptions = at(setup.scenarios, index + 1);
    try {
      const unused = tables.find(({ role }) => !roles.includes(role));
      if (unused) throw badInput("tables", `No product of the portfolio has the role "${unused.role}".`);
      const lapses = ({ tables: own }: Pick<Assumptions, "tables">): boolean =>
        LAPSE_ROLE in own || PAID_UP_LAPSE_ROLE in own;
      if (![assumptions, ...(assumptions.overrides ?? [])].some(lapses))
        requireUnused("lapseFactor", lapseFactor, "A set with no lapses");
      checkAssumptions(assumptions, cache);
      timeValuesOf(assumptions).reach(0);
    } catch (error) {
      throw isUnpriced(error) ? badInput(`scenarios.${index}`, `In the scenario "${name}": ${error.message}`) : error;
    }
  }
}
