import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { edit, type Parameters, under, wholeOrNone } from "../../address";
import type { Fault } from "../../api";
import { leaves, today } from "../../format";
import type { AgeConversion, MortalityView, TableDetailQuery, TableShapeFragment } from "../../generated/operations";
import { Field, type FieldProps, isAbout, LiveField } from "../../parts/fields";
import { TableField } from "../../parts/table-field";

export type Table = NonNullable<TableDetailQuery["table"]>;

/** A table on one view, as every query about it names it. */
export interface Viewed {
  key: string;
  version: number;
  view?: MortalityView;
}

const TIMES = { birthYear: "Year of birth", calendarYear: "Calendar year" };
type Time = keyof typeof TIMES;

/** The entries that apply only while a table is named, by the entry that names the table. */
const DEPENDENTS: Record<string, string[]> = {
  improvement: ["baseYear", "birthYear", "calendarYear"],
  blend: ["weight"],
  splice: ["fromAge"],
};

/** A generational table has no rates without a time. It opens on a cohort, since its calendar years may all have gaps. */
export function firstTime({ generational, glance }: TableShapeFragment, time: Time): number {
  const { age = 0, year = null } = (generational && glance.rates[0]) || {};
  return (year ?? Number(today().slice(0, 4))) - (time === "birthYear" ? (generational ? (age ?? 0) : 65) : 0);
}

function timeOf(table: Table, given: Parameters): Time | undefined {
  if (!table.generational && !given.improvement) return undefined;
  return given.calendarYear !== undefined && !given.birthYear ? "calendarYear" : "birthYear";
}

export function viewed(table: Table, parameters: Parameters): Viewed {
  const given = under("view.", parameters);
  const named = (key: string | undefined): { key: string } | undefined => (key ? { key } : undefined);
  const [blend, splice] = [named(given.blend), named(given.splice)];
  const improvement = table.generational ? undefined : named(given.improvement);
  const time = timeOf(table, given);
  const view: MortalityView = {
    issueAge: table.select ? wholeOrNone(given.issueAge) : undefined,
    ...(time && { [time]: wholeOrNone(given[time]) ?? firstTime(table, time) }),
    improvement,
    baseYear: improvement && wholeOrNone(given.baseYear),
    scale: given.scale || undefined,
    ageShift: wholeOrNone(given.ageShift),
    convertAges: (given.convertAges as AgeConversion) || undefined,
    blend: blend && { table: blend, weight: given.weight || "0.5" },
    splice: splice && { table: splice, fromAge: wholeOrNone(given.fromAge) ?? 65 },
  };
  const own: MortalityView = JSON.parse(JSON.stringify(view));
  return { key: table.key, version: table.version, view: Object.keys(own).length > 0 ? own : undefined };
}

/** Such as "born in 1960, times 0.9". Empty for the rates as they are stored. */
export function viewInWords(view: MortalityView = {}, isSelect = false): string {
  const { issueAge, birthYear, calendarYear, improvement, baseYear, scale, ageShift, convertAges, blend, splice } =
    view;
  return [
    isSelect && (issueAge == null ? "ultimate rates" : `selected at age ${issueAge}`),
    birthYear && `born in ${birthYear}`,
    calendarYear && `calendar year ${calendarYear}`,
    blend && `blended with ${blend.table.key} at a weight of ${blend.weight}`,
    convertAges &&
      (convertAges === "NEAREST_TO_LAST" ? "converted to age last birthday" : "converted to age nearest birthday"),
    ageShift && `ages shifted by ${ageShift}`,
    improvement && `improved by ${improvement.key} from ${baseYear}`,
    scale && `rates times ${scale}`,
    splice && `${splice.table.key} from age ${splice.fromAge}`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** For an export's address. */
export const viewParameters = ({ version, view }: Viewed): Record<string, string> => ({
  version: String(version),
  ...Object.fromEntries(leaves(view ?? {}, "view")),
});

/** Whether the fault stands beside one of the view's fields. */
export const isAboutView = (fault: Fault | undefined): boolean =>
  ["issueAge", "scale", "ageShift", "baseYear", ...Object.keys(TIMES)].some((name) => isAbout(fault, `view.${name}`));

export function ViewControls({
  table,
  parameters,
  fault,
}: {
  table: Table;
  parameters: Parameters;
  fault?: Fault;
}): JSX.Element {
  const given = under("view.", parameters);
  const [open] = useState(Object.keys(given).some((name) => name !== "issueAge" && !(name in TIMES)));
  const time = timeOf(table, given);
  const live = (name: string, label: string, more: Partial<FieldProps> = {}): JSX.Element => (
    <LiveField key={name} name={`view.${name}`} label={label} numeric fault={fault} {...more} />
  );
  const other = (name: string, label: string, kind?: "IMPROVEMENT"): JSX.Element => {
    const lapsed = Object.fromEntries((DEPENDENTS[name] ?? []).map((each) => [`view.${each}`, undefined]));
    return (
      <TableField
        name={`view.${name}`}
        label={label}
        kind={kind}
        hint=""
        value={given[name]}
        onInput={(key) => edit(`view.${name}`, key || undefined, key ? {} : lapsed)}
      />
    );
  };
  const timeFields = time && (
    <>
      <Field
        name="time"
        label="Rates by"
        value={time}
        options={Object.entries(TIMES)}
        onInput={(next) =>
          edit(`view.${next}`, String(firstTime(table, next as Time)), { [`view.${time}`]: undefined })
        }
      />
      {live(time, TIMES[time], { value: String(firstTime(table, time)), placeholder: String(firstTime(table, time)) })}
    </>
  );
  return (
    <>
      {(table.select || table.generational) && (
        <div class="grid">
          {table.select && live("issueAge", "Issue age", { hint: "Empty for the ultimate rates." })}
          {table.generational && timeFields}
        </div>
      )}
      <details open={open}>
        <summary>Adjust the rates: scale, shift, improve, blend</summary>
        <div class="grid">
          {live("scale", "Scale", { hint: "0.9 is 90% of each rate." })}
          {live("ageShift", "Age shift", { numeric: false, hint: "In years." })}
          {live("convertAges", "Age basis", {
            options: [
              ["", "As it is"],
              ["NEAREST_TO_LAST", "Nearest to last"],
              ["LAST_TO_NEAREST", "Last to nearest"],
            ],
          })}
          {!table.generational && other("improvement", "Improvement scale", "IMPROVEMENT")}
          {!table.generational && time && live("baseYear", "Base year")}
          {!table.generational && timeFields}
          {other("blend", "Blend with")}
          {given.blend && live("weight", "Its weight", { value: "0.5" })}
          {other("splice", "Go on with")}
          {given.splice && live("fromAge", "From age", { value: "65" })}
        </div>
      </details>
    </>
  );
}
