import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { edit, type Parameters, under, wholeOrNone } from "../../address";
import { leaves } from "../../format";
import type { AgeConversion, MortalityView, TableDetailQuery } from "../../generated/operations";
import { LiveField } from "../../parts/fields";
import { TableField } from "../../parts/table-field";

export type Table = NonNullable<TableDetailQuery["table"]>;

/** A table on one view, as every query about it names it. */
export interface Viewed {
  key: string;
  version: number;
  view?: MortalityView;
}

/** A generational table has no rates without a time, so it opens on one of its calendar years. */
function firstYear({ generational, glance }: Table, parameters: Parameters): string {
  return generational && !parameters["view.birthYear"] ? String(glance.rates[0]?.year ?? "") : "";
}

export function viewed(table: Table, parameters: Parameters): Viewed {
  const given = under("view.", parameters);
  const named = (key: string | undefined): { key: string } | undefined => (key ? { key } : undefined);
  const [blend, splice] = [named(given.blend), named(given.splice)];
  const view: MortalityView = {
    issueAge: wholeOrNone(given.issueAge),
    birthYear: wholeOrNone(given.birthYear),
    calendarYear: wholeOrNone(given.calendarYear ?? firstYear(table, parameters)),
    improvement: named(given.improvement),
    baseYear: wholeOrNone(given.baseYear),
    scale: given.scale || undefined,
    ageShift: wholeOrNone(given.ageShift),
    convertAges: (given.convertAges as AgeConversion) || undefined,
    blend: blend && { table: blend, weight: given.weight ?? "0.5" },
    splice: splice && { table: splice, fromAge: wholeOrNone(given.fromAge) ?? 65 },
  };
  const own: MortalityView = JSON.parse(JSON.stringify(view));
  return { key: table.key, version: table.version, view: Object.keys(own).length > 0 ? own : undefined };
}

/** For an export's address. */
export const viewParameters = ({ version, view }: Viewed): Record<string, string> => ({
  version: String(version),
  ...Object.fromEntries(leaves(view ?? {}, "view")),
});

export function ViewControls({ table, parameters }: { table: Table; parameters: Parameters }): JSX.Element {
  const [open] = useState(table.select || viewed(table, parameters).view !== undefined);
  const other = (name: string, label: string, kind?: "IMPROVEMENT"): JSX.Element => (
    <TableField
      name={name}
      label={label}
      kind={kind}
      hint=""
      value={parameters[name]}
      onInput={(key) => edit(name, key)}
    />
  );
  const dated = table.generational || parameters["view.improvement"];
  return (
    <details open={open}>
      <summary>View: select rates, cohort, scale, blend</summary>
      <div class="grid">
        {table.select && (
          <LiveField name="view.issueAge" label="Issue age" hint="Empty for the ultimate rates." numeric />
        )}
        <LiveField name="view.scale" label="Scale" numeric />
        <LiveField name="view.ageShift" label="Age shift" />
        <LiveField
          name="view.convertAges"
          label="Age basis"
          options={[
            ["", "As it is"],
            ["NEAREST_TO_LAST", "Nearest to last"],
            ["LAST_TO_NEAREST", "Last to nearest"],
          ]}
        />
        {other("view.improvement", "Improvement scale", "IMPROVEMENT")}
        {parameters["view.improvement"] && <LiveField name="view.baseYear" label="Base year" numeric />}
        {dated && <LiveField name="view.birthYear" label="Year of birth" numeric />}
        {dated && (
          <LiveField name="view.calendarYear" label="Or calendar year" value={firstYear(table, parameters)} numeric />
        )}
        {other("view.blend", "Blend with")}
        {parameters["view.blend"] && <LiveField name="view.weight" label="Its weight" value="0.5" numeric />}
        {other("view.splice", "Go on with")}
        {parameters["view.splice"] && <LiveField name="view.fromAge" label="From age" value="65" numeric />}
      </div>
    </details>
  );
}
