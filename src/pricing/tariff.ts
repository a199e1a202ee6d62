import { MAX_AGE, requireDistinct, requireWhole } from "../base/checks.js";
import { Decimal, present } from "../base/decimal.js";
import { describeSpans, groupBy, range } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { badInput, Refusal } from "../base/refusal.js";
import { loadingShare } from "./equivalence.js";
import type { Extra } from "./method.js";

/** Indexed [age][term]. The figures are already text, so a large grid leaves a worker cheaply. */
export interface Tariff {
  ages: number[];
  terms: number[];
  netRates: (string | null)[][];
  grossRates: (string | null)[][];
  maxLoadingShares: (string | null)[];
  maxCommissionShares: (string | null)[] | null;
  notices: Notice[];
}

export interface TariffCell {
  net: Decimal;
  gross: Decimal;
  commissionShare?: Decimal;
}

export interface AgeRange {
  fromAge: number;
  toAge: number;
}

export function agesOf({ fromAge, toAge }: AgeRange, min: number, max: number): number[] {
  requireWhole("fromAge", fromAge, min, max);
  requireWhole("toAge", toAge, fromAge, max);
  return range(fromAge, toAge);
}

export function requireTerms(field: string, terms: readonly number[], least = 0): void {
  if (terms.length === 0) throw badInput(field, `${field} needs at least one term.`);
  for (const term of terms) requireWhole(field, term, least, MAX_AGE + 1);
  requireDistinct(field, terms);
}

const larger = (a: Decimal | undefined, b: Decimal | undefined): Decimal | undefined =>
  a && (!b || a === b || a.gte(b)) ? a : b;

function emptyCellNotices(gaps: readonly { age: number; term: number; refusal: Refusal }[]): Notice[] {
  return [...groupBy(gaps, ({ term, refusal }) => `${term} ${refusal.code} ${refusal.field}`).values()].flatMap(
    (group) =>
      group.slice(0, 1).map(({ age, term, refusal }) => ({
        code: "NOT_PRICEABLE",
        message: `No rate for term ${term} at age ${describeSpans(group.map((gap) => gap.age))}. At age ${age}: ${refusal.message}`,
      })),
  );
}

/** Prices each cell. One that is refused is left empty, with a notice. */
export function tariff(
  ages: number[],
  terms: number[],
  price: (age: number, term: number, column: number) => TariffCell,
  notices: readonly Notice[],
): Tariff {
  const gaps: { age: number; term: number; refusal: Refusal }[] = [];
  const loadingShares: (Decimal | undefined)[] = [];
  const commissionShares: (Decimal | undefined)[] = [];
  const netRates: Tariff["netRates"] = [];
  const grossRates: Tariff["grossRates"] = [];

  for (const age of ages) {
    const nets: (string | null)[] = terms.map(() => null);
    const grosses = [...nets];
    for (const [column, term] of terms.entries()) {
      try {
        const { net, gross, commissionShare } = price(age, term, column);
        const netText = present(net);
        nets[column] = netText;
        grosses[column] = gross === net ? netText : present(gross);
        loadingShares[column] = larger(loadingShares[column], loadingShare(net, gross));
        commissionShares[column] = larger(commissionShares[column], commissionShare);
      } catch (refusal) {
        if (!(refusal instanceof Refusal)) throw refusal;
        gaps.push({ age, term, refusal });
      }
    }
    netRates.push(nets);
    grossRates.push(grosses);
  }

  const byTerm = (shares: readonly (Decimal | undefined)[]): (string | null)[] =>
    terms.map((_, column) => (shares[column] ? present(shares[column]) : null));
  return {
    ages,
    terms,
    netRates,
    grossRates,
    maxLoadingShares: byTerm(loadingShares),
    maxCommissionShares: commissionShares.some(Boolean) ? byTerm(commissionShares) : null,
    notices: [...notices, ...emptyCellNotices(gaps)],
  };
}

export const CELL_COST = 50;

export const ageCount = ({ fromAge, toAge }: AgeRange): number => Math.max(0, toAge - fromAge + 1);

export const gridCost = (ages: AgeRange, terms: readonly number[]): number =>
  1000 + ageCount(ages) * terms.length * CELL_COST;

/** One row for each cell. */
export const tariffSheet: Extra<unknown, unknown, Tariff>["sheet"] = ({
  ages,
  terms,
  netRates,
  grossRates,
  notices,
}) => {
  const figure = (text: string | null | undefined): Decimal | null => (text ? new Decimal(text) : null);
  return {
    columns: ["age", "term", "netRatePerMille", "grossRatePerMille"],
    rows: ages.flatMap((age, row) =>
      terms.map((term, column) => [age, term, figure(netRates[row]?.[column]), figure(grossRates[row]?.[column])]),
    ),
    notices,
  };
};
