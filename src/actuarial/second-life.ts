import type { Decimal } from "../base/decimal.js";
import { ONE } from "../base/decimal.js";
import type { Notice } from "../base/notice.js";
import { badInput } from "../base/refusal.js";
import type { ColumnCache } from "./column-cache.js";
import { enteredAt, forLife } from "./entry.js";
import type { Entrant, TableSpec } from "./view.js";
import { changedViews, setsPart, sidesOf } from "./view.js";

/** The table that a second life is read on. */

interface Entered {
  spec: TableSpec;
  age: Decimal;
}

/** The first life's cohort, where its view says one, moved by the difference in age. */
function timeOf({ spec, age }: Entered, secondAge: Decimal): Omit<Entrant, "age"> {
  const { birthYear, entryYear, calendarYear } = spec.view ?? {};
  if (entryYear !== undefined) return { birthYear: entryYear - secondAge.floor().toNumber() };
  return { calendarYear, birthYear: birthYear === undefined ? undefined : birthYear + yearsYounger(age, secondAge) };
}

const yearsYounger = (first: Decimal, second: Decimal): number => first.minus(second).round().toNumber();

/** With no table of its own, it takes the first life's table and view, and is of its own cohort. */
export function secondSpec(first: Entered, age: Decimal, own: TableSpec | undefined, cache: ColumnCache): TableSpec {
  const whole = age.floor().toNumber();
  if (own) return forLife(own, { age: whole, ...timeOf(first, age) });
  if (setsPart(first.spec, "issueAge") && !age.floor().eq(first.age.floor()))
    throw badInput(
      "second.table",
      "The view's issueAge is the first life's. Give selectAtEntry, or give the second life its own table and view.",
    );
  const later = yearsYounger(first.age, age);
  const moved =
    later !== 0 && setsPart(first.spec, "birthYear")
      ? changedViews(first.spec, `born ${later} later`, (view) =>
          view.birthYear === undefined ? view : { ...view, birthYear: view.birthYear + later },
        )
      : first.spec;
  return enteredAt(moved, whole, "second.age", cache);
}

/** For a second life that has no table of its own. */
export function sharedViewNotices(spec: TableSpec): Notice[] {
  const views = sidesOf(spec).map(({ view }) => view);
  const shared = [
    views.some(({ scale }) => scale && !scale.eq(ONE)) && "scale",
    views.some(({ ageShift }) => ageShift) && "ageShift",
  ].filter(Boolean);
  const message = `The second life shares the view's ${shared.join(" and ")}. If that rates the first life alone, give the second its own table.`;
  return shared.length > 0 ? [{ code: "SECOND_LIFE_SHARES_VIEW", message }] : [];
}
