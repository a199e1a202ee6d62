import { type Command, InvalidArgumentError } from "commander";
import { badInput } from "../base/refusal.js";
import { dayOf } from "../catalog/text.js";
import { enumValue, morePairs, pair, wholeNumber } from "./options.js";

/** The flags of `graunt value` that say what a valuation works out. */

export interface Named {
  key: string;
  version?: number;
}

export interface ValuationOptions {
  date: string;
  scenario: object[];
  lifeCapital?: boolean;
  reserve: object[];
  since?: string;
  volatility?: string;
  paths?: number;
  seed?: number;
  currency?: string;
  exchangeRate: [string, string][];
}

export function named(text: string): Named {
  const [, key = text, version] = /^(.+)@(\d{1,9})$/.exec(text) ?? [];
  return { key, version: version ? Number(version) : undefined };
}

/** As in "Heavier:mortalityFactor=1.1,tables.mortality=new-table". */
function namedFields(text: string): { name: string; fields: [string, string][]; tables: object[] } {
  const [, name, changes] = /^([^:]+)(?::(.+))?$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Write it as NAME:FIELD=VALUE, with commas between further fields.");
  const all = (changes?.split(",") ?? []).map((change) => pair(change.trim()));
  const isTable = ([field]: [string, string]): boolean => field.startsWith("tables.");
  const tables = all
    .filter(isTable)
    .map(([field, value]) => ({ role: field.slice("tables.".length), table: named(value) }));
  return { name, fields: all.filter((each) => !isTable(each)), tables };
}

const NAMING_FIELDS = ["assumptions", "lapse", "paidUpLapse", "curve"];

function moreScenarios(text: string, earlier: object[]): object[] {
  const { name, fields, tables } = namedFields(text);
  if (fields.length + tables.length === 0)
    throw new InvalidArgumentError("Write it as NAME:FIELD=VALUE, with commas between further fields.");
  const values = fields.map(([field, value]) => [field, NAMING_FIELDS.includes(field) ? named(value) : value]);
  return [...earlier, { name, ...Object.fromEntries(values), tables }];
}

function moreReserves(text: string, earlier: object[]): object[] {
  const { name, fields, tables } = namedFields(text);
  const { method, interest, floor, ...others } = Object.fromEntries(fields);
  const [unknown] = Object.keys(others);
  if (unknown || name.includes("="))
    throw new InvalidArgumentError(
      `${unknown ? `A reserve has no field ${unknown}. ` : ""}Write it as NAME:FIELD=VALUE, with the fields method, interest, floor and tables.ROLE.`,
    );
  return [
    ...earlier,
    { name, floor: floor && enumValue(floor), basis: { method: method && enumValue(method), interest, tables } },
  ];
}

const [USUAL_PATHS, USUAL_SEED] = [1000, 1];

function simulationOf({ volatility, paths, seed }: ValuationOptions): object | undefined {
  if (volatility !== undefined) return { volatility, paths: paths ?? USUAL_PATHS, seed: seed ?? USUAL_SEED };
  if (paths === undefined && seed === undefined) return undefined;
  throw badInput("volatility", "--paths and --seed belong to a simulation, which needs --volatility.");
}

export const withValuationFlags = (command: Command): Command =>
  command
    .option("--date <day>", "the valuation date", dayOf(new Date()))
    .option("--scenario <name:changes>", "such as Heavier:mortalityFactor=1.1; may be repeated", moreScenarios, [])
    .option("--life-capital", "run the Solvency II life shocks too")
    .option(
      "--reserve <name:basis>",
      "a statutory reserve, such as Statutory:method=zillmer,interest=0.01,floor=surrender-value,tables.MALE=KEY; may be repeated",
      moreReserves,
      [],
    )
    .option("--since <id>", "explain the change since this earlier valuation")
    .option(
      "--volatility <fraction>",
      "simulate the guarantees under accounts, at this yearly volatility, such as 0.15",
    )
    .option("--paths <count>", `the paths of that simulation (default: ${USUAL_PATHS})`, wholeNumber)
    .option("--seed <number>", `the seed of that simulation (default: ${USUAL_SEED})`, wholeNumber)
    .option("--currency <code>", "the currency of the results, for a book in several")
    .option(
      "--exchange-rate <code=rate>",
      "what one unit of another currency is worth in --currency, such as USD=0.92; may be repeated",
      morePairs,
      [],
    );

/** The fields of a ValuationInput that those flags give. */
export const valuationFields = (options: ValuationOptions): object => ({
  date: options.date,
  lifeCapital: options.lifeCapital,
  scenarios: options.scenario,
  reserves: options.reserve,
  since: options.since,
  simulation: simulationOf(options),
  currency: options.currency,
  exchangeRates: options.exchangeRate.map(([currency, rate]) => ({ currency, rate })),
});
