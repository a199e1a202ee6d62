import type { TableKind } from "../../actuarial/table-content.js";
import { at, groupBy, spans } from "../../base/lists.js";
import type { RawTable } from "./candidate.js";
import { agesAcross, selectGrids } from "./select-grids.js";
import type { Series, Whole } from "./series.js";
import { headerOf, readSeries } from "./series.js";
import type { ColumnRole } from "./vocabulary.js";
import { isYearHeader, saysBirthYear } from "./vocabulary.js";

export const yearIn = (text: string | undefined): number | undefined =>
  /^(1[5-9]|2[0-4])\d\d(\.0+)?\+?$/.test(text ?? "") ? Number.parseInt(text ?? "", 10) : undefined;

/** Fewer years, or years with gaps, are editions of a table. */
const FEWEST_YEARS = 3;

function generations(dated: readonly { series: Series; year: number }[], label: string, stackedBy?: number): Whole[] {
  const years = dated.map(({ year }) => year).sort((a, b) => a - b);
  if (years.length < FEWEST_YEARS || spans(years).length > 1) return [];
  const read = (): RawTable => {
    const parts = dated.map(({ series, year }) => ({ ...readSeries(series), year }));
    const first = at(parts, 0);
    const text = `${label} | ${first.heading} | ${first.context}`;
    const byCalendar = isYearHeader(label) || /calendar|period/i.test(text);
    return {
      ...first,
      entries: parts.flatMap(({ entries, year }) => entries.map((entry) => ({ ...entry, year }))),
      years: saysBirthYear(text) ? "BIRTH" : byCalendar ? "CALENDAR" : undefined,
    };
  };
  return [
    {
      members: dated.map(({ series }) => series),
      name: `all years ${at(years, 0)} to ${at(years, -1)}`,
      stackedBy,
      read,
    },
  ];
}

function yearsAcross(siblings: readonly Series[]): Whole[] {
  const dated = siblings.flatMap((series) => {
    const place = series.path.findLastIndex((header) => yearIn(header));
    const year = yearIn(series.path[place]);
    return year ? [{ series, year, rest: series.path.toSpliced(place, 1).join("\n") }] : [];
  });
  return [...groupBy(dated, ({ rest }) => rest).values()].flatMap((own) => generations(own, ""));
}

function yearsStacked(all: readonly Series[]): Whole[] {
  const dated = all.flatMap((series) => {
    const key = series.group.keys.find(({ value }) => yearIn(value));
    const others = series.group.keys.filter((each) => each !== key).map(({ value }) => value);
    return key ? [{ series, year: yearIn(key.value) ?? 0, by: key.column, rest: `${series.column}\n${others}` }] : [];
  });
  return [...groupBy(dated, ({ rest }) => rest).values()].flatMap((own) => {
    const { series, by } = at(own, 0);
    return generations(own, headerOf(series.section, by), by);
  });
}

const MORTALITY_ROLES: readonly ColumnRole[] = ["q", "mortality", "l", "m", "unknown"];

/** The select grids and generational tables among a file's series. */
export function findWholes(all: readonly Series[], kind: TableKind | undefined): Whole[] {
  const byAge = all.filter(
    ({ section, durationColumn, yearColumn, yearsAcross }) =>
      !section.byDuration && (durationColumn ?? yearColumn ?? yearsAcross) === undefined,
  );
  const mortality =
    (kind ?? "MORTALITY") === "MORTALITY" ? byAge.filter(({ role }) => MORTALITY_ROLES.includes(role)) : [];
  return [
    ...[...groupBy(byAge, ({ group }) => group).values()].flatMap((own) => selectGrids(own, kind)),
    ...[
      ...groupBy(
        all.filter(({ section }) => section.byDuration),
        ({ group }) => group,
      ).values(),
    ].flatMap((own) => agesAcross(own, kind)),
    ...[...groupBy(mortality, ({ group }) => group).values()].flatMap(yearsAcross),
    ...[...groupBy(mortality, ({ section }) => section).values()].flatMap(yearsStacked),
  ];
}
