import type { ViewRef } from "../../catalog/versions/refs.js";
import { builder, type Inputs, may, must } from "../builder.js";
import { described } from "./common.js";

const refFields = (t: Inputs) => ({
  key: t.id(must('The name that all the versions share, such as "sult".')),
  version: t.int(may("The version's number. Left out, the newest version that is not withdrawn.")),
});

export const Ref = builder.inputType("Ref", {
  description: "Names one stored version by its key and number.",
  fields: refFields,
});

export const ProductRef = builder.inputType("ProductRef", {
  description: "Names a product version by its number or by a day. With neither, the version in force today is meant.",
  fields: (t) => ({
    key: t.id(must('The product\'s key, such as "example-term".')),
    version: t.int({ description: "The version's number, in place of `on`." }),
    on: t.field({
      type: "Date",
      description: "The day on which the wanted version is in force, in place of `version`.",
    }),
  }),
});

export const MortalityView = builder.inputRef<ViewRef>("MortalityView");

const otherFields = (t: Inputs, step: string) => ({
  table: t.field({ type: Ref, ...must(`The other mortality table of the ${step}.`) }),
  view: t.field({
    type: MortalityView,
    ...may(
      `The other table's own view, which makes the ${step} come last, after both tables are viewed. This view inherits the life's issue age and cohort or year, and nothing else. Left out, the outer view holds for both tables.`,
    ),
  }),
});

const TableBlend = builder.inputType("TableBlend", {
  description: "Mixes two tables' rates, as for unisex pricing.",
  fields: (t) => ({
    ...otherFields(t, "blend"),
    weight: t.field({ type: "Decimal", ...must("The other table's share of each blended rate, from 0 to 1.") }),
  }),
});

const TableSplice = builder.inputType("TableSplice", {
  description: "Carries on with another table from some age, as from employees to retirees.",
  fields: (t) => ({
    ...otherFields(t, "splice"),
    fromAge: t.int(must("The first age at which the life is on the other table.")),
  }),
});

const AgeConversion = builder.enumType("AgeConversion", {
  description: "A change of the age basis of a mortality table.",
  values: described({
    NEAREST_TO_LAST: "Converts a table by age nearest birthday to age last birthday.",
    LAST_TO_NEAREST: "Converts a table by age last birthday to age nearest birthday. The table's first age is lost.",
  }),
});

MortalityView.implement({
  description:
    "How to read one line of rates by age out of a stored mortality table. The steps run in this order: select, blend, convert, shift, improve, scale, splice.",
  fields: (t) => ({
    issueAge: t.int(
      may(
        "The age at entry whose select rates are read, followed by the ultimate rates. Left out, only the ultimate rates are read, unless `selectAtEntry` is true or a plan reads the table.",
      ),
    ),
    selectAtEntry: t.boolean(
      may(
        "Whether each life, and each row of a tariff, takes the select rates of its own entry age. False asks for the ultimate rates.",
      ),
    ),
    blend: t.field({
      type: TableBlend,
      description: "Another table whose rates are mixed in by a weight, as for unisex pricing.",
    }),
    convertAges: t.field({
      type: AgeConversion,
      ...may("Moves the table by half a year of age, under uniform deaths."),
    }),
    ageShift: t.int(
      may("The years added to the age before the table is read: −3 makes each life three years younger."),
    ),
    improvement: t.field({
      type: Ref,
      ...may(
        "An IMPROVEMENT table that projects the rates. Each q is multiplied by 1 − rate for every year after `baseYear`, up to the year in which the life has that age.",
      ),
    }),
    birthYear: t.int(
      may(
        "The cohort's year of birth, for an `improvement` or a generational table. Give only one of `birthYear`, `entryYear` and `calendarYear`.",
      ),
    ),
    entryYear: t.int(
      may(
        "The year of entry: each life, and each row of a tariff, is of the cohort `entryYear` less its age. Give only one of `birthYear`, `entryYear` and `calendarYear`.",
      ),
    ),
    calendarYear: t.int(
      may(
        "The one calendar year whose rates apply at every age. Give only one of `birthYear`, `entryYear` and `calendarYear`.",
      ),
    ),
    baseYear: t.int(
      may("The calendar year to which the table's own rates apply, from which an `improvement` projects."),
    ),
    scale: t.field({
      type: "Decimal",
      ...may(
        "A factor on each rate of death: 0.9 is 90% of the table. Rates are capped at 1, and the closing rate stays 1.",
      ),
    }),
    splice: t.field({ type: TableSplice, description: "Another table that takes over from a given age." }),
  }),
});

export const TableRef = builder.inputType("TableRef", {
  description: "Names a stored table version, and the view through which to read it.",
  fields: (t) => ({
    ...refFields(t),
    view: t.field({
      type: MortalityView,
      description: "The select rates, cohort or adjustments with which to read the table.",
    }),
  }),
});

export const ProductTableInput = builder.inputType("ProductTableInput", {
  description: "A table, and the role in which a product or an assumption set uses it.",
  fields: (t) => ({
    role: t.string(
      must("What the table is used for, such as male, MALE/SMOKER or lapse. `Product.tables` lists a product's roles."),
    ),
    table: t.field({ type: TableRef, ...must("The stored table to use in the role, with any view.") }),
  }),
});
