import type { Cell, Measure } from "../../actuarial/table-content.js";
import { type Decimal, ONE, shown } from "../../base/decimal.js";
import { at, describeSpans, groupBy, range } from "../../base/lists.js";
import type { AgeLabel } from "../ages.js";
import type { AgeSteps } from "./options.js";

/** Tables that do not give every age: their step, their gaps, and their expansion to single ages. */

/** 5 or 10 where the ages mostly go in such steps, else 1. */
export function stepOf(ages: readonly AgeLabel[]): number {
  const steps = ages.slice(1).map((age, index) => age.from - at(ages, index).from);
  const [commonest] = [...groupBy(steps, (step) => step)].sort((a, b) => b[1].length - a[1].length || b[0] - a[0]);
  const banded = ages.some(({ from, to }) => to !== undefined && to - from > 1);
  if (banded) return Math.max(2, commonest?.[0] ?? 5);
  return commonest && commonest[1].length > 1 && [5, 10].includes(commonest[0]) ? commonest[0] : 1;
}

/** The ages that should stand between two neighbours, and do not. */
export function missingBetween(age: AgeLabel, next: AgeLabel, step: number): string | undefined {
  if (age.to !== undefined && step > 1) {
    if (next.from < age.to) return `the band ${age.from}-${age.to} overlaps the next`;
    return next.from > age.to + 1 ? `ages ${describeSpans(range(age.to + 1, next.from - 1))} are missing` : undefined;
  }
  if (next.from - age.from <= step) return undefined;
  const missing = range(age.from + 1, next.from - 1).filter((each) => (each - age.from) % step === 0);
  return `${missing.length > 1 ? "ages" : "age"} ${describeSpans(missing)} ${missing.length > 1 ? "are" : "is"} missing`;
}

interface Band {
  age: AgeLabel;
  value: Decimal;
}

function widthOf(bands: readonly Pick<Band, "age">[], index: number, step: number): number {
  const { age } = at(bands, index);
  const next = bands[index + 1]?.age;
  if (next) return next.from - age.from;
  const previous = bands[index - 1]?.age;
  return age.to === undefined ? step : age.to - age.from + (previous?.to === age.from ? 0 : 1);
}

const cell = (age: number, value: Decimal): Cell => ({ age, duration: null, year: null, value });

/** Gives the select rates of a band of entry ages to each age of the band. */
export function expandSelectRows(cells: readonly Cell[], ages: readonly AgeLabel[], steps: AgeSteps): Cell[] {
  const step = stepOf(ages);
  const widths = new Map(
    ages.map(({ from }, index) => [
      from,
      widthOf(
        ages.map((age) => ({ age })),
        index,
        step,
      ),
    ]),
  );
  return cells.flatMap((each) => {
    if (each.age === null || each.duration === null) return each;
    const first = steps === "CENTRAL" ? each.age - Math.floor(step / 2) : each.age;
    return range(Math.max(0, first), first + (widths.get(each.age) ?? 1) - 1).map((age) => ({ ...each, age }));
  });
}

/** Single ages, at a constant force within each band. A band that nobody survives ends the table at its first age. */
export function expandBands(bands: readonly Band[], step: number, steps: AgeSteps, measure: Measure): Cell[] {
  const cells: Cell[] = [];
  for (const [index, { age, value }] of bands.entries()) {
    const width = widthOf(bands, index, step);
    const first = steps === "CENTRAL" ? age.from - Math.floor(step / 2) : age.from;
    const ages = range(Math.max(0, first), first + width - 1);
    const next = bands[index + 1]?.value;

    if (measure === "SURVIVORS" ? !next || next.isZero() : measure === "RATE" && value.eq(ONE))
      return [...cells, cell(at(ages, 0), value)];
    if (measure === "SURVIVORS" && next) {
      const yearly = next.div(value).pow(ONE.div(width));
      cells.push(...ages.map((each, years) => cell(each, years === 0 ? value : shown(value.times(yearly.pow(years))))));
    } else {
      const annual =
        steps === "ABRIDGED" && measure === "RATE" && width > 1
          ? shown(ONE.minus(ONE.minus(value).pow(ONE.div(width))))
          : value;
      cells.push(...ages.map((each) => cell(each, annual)));
    }
  }
  return cells;
}
