import type { Notice } from "../../base/notice.js";
import { SEXES } from "../../pricing/basis.js";
import { LOADING_NAMES, type LoadingName } from "../../pricing/loadings.js";
import { builder, type Inputs, may, must } from "../builder.js";

/** The inputs and small types that many subjects share. */

export const NoticeType = builder.objectRef<Notice>("Notice").implement({
  description: "Something to know about a result that is otherwise valid.",
  fields: (t) => ({
    code: t.exposeString("code", { description: "Stable, for programs." }),
    message: t.exposeString("message"),
  }),
});

export const Sex = builder.enumType("Sex", { values: SEXES });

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

export const LOADING_DESCRIPTIONS: Record<LoadingName, string> = {
  acquisition: "α: a share of the sum insured, charged once.",
  commission: "α1: a share of the annual or single premium, charged once.",
  administration: "β1: a share of the sum insured, for each year of cover.",
  premiumAdministration: "β2: a share of the sum insured, for each year of premiums.",
  collection: "γ: a share of every premium. The pension filing calls it f.",
  annuityPayment: "f: a share of every annuity payment.",
  policyFee: "Money that is added to the annual or single premium.",
};

export const LoadingsInput = builder.inputType("LoadingsInput", {
  description: "Fractions, not percentages. A loading that is left out is 0.",
  fields: (t) =>
    Object.fromEntries(
      LOADING_NAMES.map((name) => [name, t.field({ type: "Decimal", description: LOADING_DESCRIPTIONS[name] })]),
    ),
});

export const loadingChoice = (t: Inputs) => ({
  loadings: t.field({ type: Ref, ...may("A stored loading set, in place of the product's own.") }),
  customLoadings: t.field({ type: LoadingsInput, ...may("Loadings for this request alone.") }),
});

export const productChoice = (t: Inputs, key: string) => ({
  product: t.field({ type: ProductRef, defaultValue: { key } }),
});

export const interestField = (t: Inputs) => ({
  interest: t.field({ type: "Decimal", ...must("The annual effective rate as a fraction: 0.03 for 3%.") }),
});

export const ageRange = (t: Inputs) => ({
  fromAge: t.int(must("The first entry age.")),
  toAge: t.int(must("The last entry age.")),
});

export const headingFields = (t: Inputs) => ({
  key: t.id(must("The name that all versions share.")),
  title: t.string(may("Left out, the previous version's title carries over.")),
  source: t.string(may("Where the figures come from.")),
  reason: t.string(must("Why this version is published. It goes into the audit log.")),
  expectedVersion: t.int(may("Fails with CONFLICT unless this is the newest version. 0 expects a new key.")),
});
