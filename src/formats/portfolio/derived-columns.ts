import { Decimal, parseDecimal, shown } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import { frequenciesOf, hasTerm, takesSinglePremiumOnly } from "../../pricing/plan/terms.js";
import type { RowFault } from "../../projection/book/check-batch.js";
import { FOR_LIFE, quoted } from "../policies/words.js";
import type { Batch } from "./batch.js";
import { onlyTermOf, type PlanRows } from "./column-questions.js";
import { keptName, PREMIUM_PERIODS, RATINGS, ROW_TOTALS } from "./header.js";

/** Works out the columns that a portfolio stores from those that say the same in another way. */

const NUMBER = /^-?\d{1,16}(\.\d{1,100})?$/;

/** Puts `name` in the place of `source`. `convert` gives undefined for a cell that is not `wanted`. */
function replace(
  batch: Batch,
  source: string,
  name: string,
  wanted: string,
  convert: (cell: string, row: number) => string | undefined,
): RowFault[] {
  const cells = batch.cells(source);
  const faults: RowFault[] = [];
  for (const [index, cell] of cells.entries()) {
    const value = cell && convert(cell, index);
    if (value === undefined) faults.push({ index, message: `${source} must be ${wanted}, not ${quoted(cell)}.` });
    cells[index] = value ?? "";
  }
  batch.rename(source, name);
  return faults;
}

const DAY_MS = 86_400_000;

/** A policy matures on an anniversary, or on the day before it. */
function yearsBetween(start: string, end: string): string | undefined {
  const days = (Date.parse(end) - Date.parse(start)) / DAY_MS;
  const years = Math.round(days / 365.25);
  return /^\d{4}-\d\d-\d\d$/.test(end) && years > 0 && Math.abs(days - 365.25 * years) < 2.5
    ? String(years)
    : undefined;
}

/** Systems write "for life" as a term of 0, 99 or 9999, or as the years up to an age that hardly anyone reaches. */
const LIFELONG = 99;

function withTermsOfPlans(batch: Batch, plans: readonly PlanRows[]): void {
  const ages = batch.cells("age");
  for (const { versions, rows } of plans) {
    const only = onlyTermOf(at(versions, 0));
    if (only && versions.every((terms) => onlyTermOf(terms) === only)) {
      const cells = batch.ensure("term");
      for (const row of rows) cells[row] ||= String(only);
    }
    if (versions.some(hasTerm)) continue;
    const [terms, premiumTerms] = [batch.cells("term"), batch.cells("premiumTerm")];
    for (const row of rows) {
      const [term = "", premiumTerm = ""] = [terms[row], premiumTerms[row]];
      const isForLife = FOR_LIFE.test(term) || Number(term) + Number(ages[row] || 0) >= LIFELONG;
      if (isForLife) terms[row] = "";
      // A premium term of 0 is a single premium, and one that ends at a high age is meant as it stands.
      if (
        premiumTerm &&
        premiumTerm !== "0" &&
        (FOR_LIFE.test(premiumTerm) || Number(premiumTerm) >= LIFELONG || (isForLife && premiumTerm === term))
      )
        premiumTerms[row] = "";
    }
  }
}

function withInstalments(batch: Batch, source: string, plans: readonly PlanRows[]): RowFault[] {
  const frequencies = new Map<number, string>();
  const [given, premiumTerms] = [batch.cells("frequency"), batch.cells("premiumTerm")];
  for (const { versions, rows } of plans) {
    const offered = new Set(versions.flatMap(frequenciesOf).map(({ frequency }) => String(frequency)));
    const isSingle = versions.every(takesSinglePremiumOnly);
    // A row that leaves its frequency open is refused later, with the choice that it has.
    for (const row of rows)
      frequencies.set(row, isSingle || premiumTerms[row] === "0" ? "1" : given[row] || at([...offered], 0));
  }
  return replace(batch, source, "instalment", "an amount", (cell, row) => {
    const frequency = Number(frequencies.get(row)) || 1;
    return NUMBER.test(cell)
      ? shown(
          parseDecimal(cell)
            .times(PREMIUM_PERIODS[source] ?? 1)
            .div(frequency),
        ).toFixed()
      : undefined;
  });
}

/** Puts `name` in the place of a column that the user has mapped to `source`. */
function fromMapped(
  batch: Batch,
  source: string,
  name: string,
  wanted: string,
  convert: (value: Decimal, row: number) => Decimal | undefined,
): RowFault[] {
  if (!batch.has(source) || !batch.isMapped(source)) return [];
  if (batch.has(name)) batch.rename(name, keptName(batch.headerOf(name)));
  return replace(batch, source, name, wanted, (cell, row) => {
    const value = NUMBER.test(cell) ? convert(parseDecimal(cell), row) : undefined;
    return value && shown(value).toFixed();
  });
}

function withFiguresOfOnePolicy(batch: Batch): RowFault[] {
  const counts = batch.cells("count");
  const perPolicy = (total: Decimal, row: number): Decimal | undefined => {
    const count = counts[row] || "1";
    return NUMBER.test(count) && Number(count) > 0 ? total.div(count) : undefined;
  };
  return [
    ...Object.entries(ROW_TOTALS).flatMap(([source, name]) =>
      fromMapped(batch, source, name, "an amount, in a row whose count is above 0", perPolicy),
    ),
    ...Object.entries(RATINGS).flatMap(([source, { plus, per }]) =>
      fromMapped(batch, source, "mortalityFactor", "a number", (value) => value.div(per).plus(plus)),
    ),
  ];
}

/** A term that is left, in years to one decimal, and the months in force add up to whole years this closely. */
const YEARS_ROUNDED_AWAY = 0.1;

function withFiguresAtEntry(batch: Batch): RowFault[] {
  const months = batch.cells("monthsInForce");
  const yearsIn = (row: number): number | undefined =>
    NUMBER.test(months[row] ?? "") ? Math.max(0, Number(months[row])) / 12 : undefined;
  const beside = "beside monthsInForce or yearsInForce";
  return [
    ...fromMapped(batch, "attainedAge", "age", `an age ${beside}`, (age, row) => {
      const years = yearsIn(row);
      return years === undefined ? undefined : age.minus(Math.floor(years));
    }),
    ...fromMapped(batch, "remainingTerm", "term", `years that make a whole term ${beside}`, (left, row) => {
      const years = yearsIn(row);
      const term = years === undefined ? undefined : left.plus(years);
      return term?.minus(term.round()).abs().lt(YEARS_ROUNDED_AWAY) ? term.round() : undefined;
    }),
  ];
}

export function withDerivedColumns(batch: Batch, plans: readonly PlanRows[]): RowFault[] {
  const faults: RowFault[] = [];
  const stands = (source: string, ...others: string[]): boolean => batch.has(source) && !others.some(batch.has);
  if (stands("yearsInForce", "startDate", "monthsInForce"))
    faults.push(
      ...replace(batch, "yearsInForce", "monthsInForce", "a number", (cell) =>
        NUMBER.test(cell) ? new Decimal(cell).times(12).round().toFixed() : undefined,
      ),
    );
  faults.push(...withFiguresOfOnePolicy(batch), ...withFiguresAtEntry(batch));
  if (plans.some(({ versions }) => versions.some(hasTerm))) {
    const starts = batch.cells("startDate");
    if (stands("termMonths", "term"))
      faults.push(
        ...replace(batch, "termMonths", "term", "a whole number of years, in months", (cell) =>
          Number(cell) % 12 === 0 ? String(Number(cell) / 12) : undefined,
        ),
      );
    if (stands("maturityDate", "term"))
      faults.push(
        ...replace(
          batch,
          "maturityDate",
          "term",
          "an anniversary of the row's startDate, or the day before one",
          (cell, row) => yearsBetween(starts[row] ?? "", cell),
        ),
      );
  }
  withTermsOfPlans(batch, plans);
  const premium = Object.keys(PREMIUM_PERIODS).find((name) => batch.isMapped(name) && stands(name, "instalment"));
  return premium ? [...faults, ...withInstalments(batch, premium, plans)] : faults;
}
