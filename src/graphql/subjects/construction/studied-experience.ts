import { z } from "zod";
import { required, requireUnused } from "../../../base/checks.js";
import { decimal, parseInput } from "../../../base/input.js";
import { badInput } from "../../../base/refusal.js";
import { STAFF_ROLES } from "../../../catalog/access/roles.js";
import { refSchema } from "../../../catalog/versions/refs.js";
import { DECREMENTS, type Decrement } from "../../../construction/census.js";
import { experienceFileOptions } from "../../../formats/experience/options.js";
import type { Experience } from "../../../jobs/jobs.js";
import { bookExperience } from "../../../valuation/book-experience.js";
import { builder, type Inputs, may } from "../../builder.js";
import type { Call } from "../../call.js";
import { described } from "../common.js";
import { ColumnFilter } from "../files.js";
import { Ref } from "../references.js";
import { experienceFields, experienceOf } from "./experience-input.js";

/** Where a study's experience comes from: rows, a file, or a stored portfolio. */

const DecrementEnum = builder.enumType("Decrement", {
  description: "The exits that an experience study counts.",
  values: described<Decrement>({
    DEATH: "Deaths, which are compared with a MORTALITY table.",
    LAPSE:
      "Lapses and surrenders, which are compared with a LAPSE table. Each is exposed to the end of its policy year, and one on an anniversary belongs to the year that it ends.",
  }),
});

export const studiedExperienceFields = (t: Inputs) => ({
  ...experienceFields(t, "Give exactly one of `rows`, `file` and `portfolio`."),
  decrement: t.field({
    type: DecrementEnum,
    ...may(
      "The exits to study. Left out, they are deaths. In a study of lapses, the fields `deaths` and `expectedDeaths` count lapses and surrenders.",
    ),
  }),
  portfolio: t.field({
    type: Ref,
    ...may(
      "A stored portfolio with the columns status and exitDate, as a census. It must hold every policy that left in the period. Give exactly one of `rows`, `file` and `portfolio`. Needs ACTUARY or AUDITOR.",
    ),
  }),
  from: t.field({
    type: "Date",
    ...may(
      "The first day on which a portfolio or a census is observed. For deaths, it must be the first day of a month.",
    ),
  }),
  to: t.field({
    type: "Date",
    ...may(
      "The last day on which a portfolio or a census is observed. For deaths, it must be the last day of a month.",
    ),
  }),
  monthsInForceOn: t.field({
    type: "Date",
    ...may(
      "The day to which a portfolio's column monthsInForce counts. A portfolio needs it if any row has no startDate.",
    ),
  }),
  filter: t.field({
    type: [ColumnFilter],
    ...may(
      "The rows of a portfolio to study, such as those of one sex or product. Several values for one column are alternatives.",
    ),
  }),
  bandLimits: t.field({
    type: ["Decimal"],
    ...may(
      "The upper ends of a portfolio's bands of sums insured. Left out, they are 10,000, 50,000, 100,000 and 200,000.",
    ),
  }),
});

const day = z.iso.date().refine((text) => text >= "1800" && text < "2300", "must lie from 1800 to 2299.");

const sourceSchema = experienceFileOptions.pick({ filter: true }).extend({
  decrement: z.enum(DECREMENTS).default("DEATH"),
  portfolio: refSchema.optional(),
  from: day.optional(),
  to: day.optional(),
  monthsInForceOn: day.optional(),
  bandLimits: z.array(decimal).max(50).optional(),
});

type Given = Parameters<typeof experienceOf>[1] &
  Partial<Record<"portfolio" | "from" | "to" | "monthsInForceOn" | "filter" | "bandLimits", unknown>>;

/** A census's period may stand beside the file, as a portfolio's does. */
function withPeriod(file: NonNullable<Given["file"]>, period: { from?: string; to?: string }): Given["file"] {
  for (const name of ["from", "to"] as const)
    if (period[name] && file[name] && period[name] !== file[name])
      throw badInput(name, `${name} and file.${name} differ. Give one of them.`);
  return { ...file, from: period.from ?? file.from, to: period.to ?? file.to };
}

export async function studiedExperienceOf(
  call: Call,
  input: Given,
  counting: Parameters<typeof bookExperience>[2],
): Promise<Experience> {
  const { rows, file } = input;
  const { portfolio, from, to, ...own } = parseInput(sourceSchema, { ...input, rows: null, file: null });
  if ([rows, file, portfolio].filter(Boolean).length !== 1)
    throw badInput("rows", "Give exactly one of rows, file and portfolio.");
  if (portfolio) {
    call.requireRole(STAFF_ROLES);
    const period = {
      from: required("from", from, "A portfolio's study"),
      to: required("to", to, "A portfolio's study"),
    };
    return bookExperience(call, { ...own, ...period, portfolio }, counting);
  }
  for (const name of ["monthsInForceOn", "filter", "bandLimits"] as const)
    if (input[name] != null)
      throw badInput(
        name,
        `${name} goes with portfolio. Leave it out${file && name !== "monthsInForceOn" ? `, and give file.${name}` : ""}.`,
      );
  if (file) return experienceOf(call, { file: withPeriod(file, { from, to }) });
  for (const [name, value] of Object.entries({ from, to, wholePolicyYears: counting.wholePolicyYears || undefined }))
    requireUnused(name, value, "A study of rows");
  return experienceOf(call, { rows });
}
