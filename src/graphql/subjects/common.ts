import type { Notice } from "../../base/notice.js";
import { loadingsSchema } from "../../pricing/loadings.js";
import { builder, type Inputs, may, must } from "../builder.js";
import { inputTypeOf } from "../drawn-types.js";

/** The inputs and small types that many subjects share. */

export const NoticeType = builder.objectRef<Notice>("Notice").implement({
  description: "Something to know about a result that is otherwise valid.",
  fields: (t) => ({
    code: t.exposeString("code", { description: "Stable, for programs." }),
    message: t.exposeString("message"),
  }),
});

/** Enum values with their descriptions. */
export function described<Value extends string>(
  descriptions: Record<Value, string>,
): { [Name in Value]: { value: Name; description: string } } {
  return Object.fromEntries(
    Object.entries(descriptions).map(([value, description]) => [value, { value, description }]),
  ) as ReturnType<typeof described<Value>>;
}

const refFields = (t: Inputs) => ({
  key: t.id(must()),
  version: t.int(may("Left out, the newest that is not withdrawn.")),
});

export const Ref = builder.inputType("Ref", { description: "Names a stored version.", fields: refFields });

export const ProductRef = builder.inputType("ProductRef", {
  description: "Names a product by version or by day. With neither, it is the version in force today.",
  fields: (t) => ({ key: t.id(must()), version: t.int(), on: t.field({ type: "Date" }) }),
});

const TableBlend = builder.inputType("TableBlend", {
  description: "Mixes two tables' rates, as for unisex pricing.",
  fields: (t) => ({
    table: t.field({ type: Ref, ...must() }),
    weight: t.field({ type: "Decimal", ...must("That table's share, from 0 to 1.") }),
  }),
});

export const MortalityView = builder.inputType("MortalityView", {
  description:
    "One line of mortality out of a table. The steps run in this order: select, blend, shift, improve, scale.",
  fields: (t) => ({
    issueAge: t.int(may("Takes a select table's rates for this age at entry. Left out, its ultimate rates are used.")),
    blend: t.field({ type: TableBlend }),
    ageShift: t.int(may("Age x takes the rate of x + ageShift.")),
    improvement: t.field({
      type: Ref,
      ...may("An IMPROVEMENT table: q(x) is multiplied by 1 − rate for each year after baseYear, up to birthYear + x."),
    }),
    birthYear: t.int(may("The cohort, for an improvement.")),
    baseYear: t.int(may("The year of the table's own rates, for an improvement.")),
    scale: t.field({ type: "Decimal", ...may("Multiplies each rate, up to 1. The closing rate stays 1.") }),
  }),
});

export const TableRef = builder.inputType("TableRef", {
  description: "Names a stored table, and how to look at it.",
  fields: (t) => ({ ...refFields(t), view: t.field({ type: MortalityView }) }),
});

export const LoadingsInput = inputTypeOf("LoadingsInput", loadingsSchema);

export const headingFields = (t: Inputs) => ({
  key: t.id(must("The name that all versions share.")),
  title: t.string(may("Left out, the previous version's title carries over.")),
  source: t.string(may("Where the figures come from.")),
  reason: t.string(must("Why this version is published. It goes into the audit log.")),
  expectedVersion: t.int(may("Fails with CONFLICT unless this is the newest version. 0 expects a new key.")),
});

export const ProductTableInput = builder.inputType("ProductTableInput", {
  fields: (t) => ({ role: t.string(must()), table: t.field({ type: TableRef, ...must() }) }),
});
