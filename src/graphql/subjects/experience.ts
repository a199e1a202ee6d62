import { z } from "zod";
import type { TableSpec } from "../../actuarial/view.js";
import { viewCost } from "../../actuarial/view.js";
import { withdrawalNotices } from "../../audit/withdrawals.js";
import { Decimal } from "../../base/decimal.js";
import { decimal, parseInput } from "../../base/input.js";
import type { Notice } from "../../base/notice.js";
import { badInput } from "../../base/refusal.js";
import { loadTable, tableRefSchema } from "../../catalog/refs.js";
import { dimensionsRead } from "../../construction/expected-tables.js";
import {
  DIMENSIONS,
  EXPECTED_RULES,
  type ExperienceGroup,
  experienceRowSchema,
  type Interval,
} from "../../construction/experience.js";
import { EXPERIENCE_FIELDS } from "../../formats/experience/columns.js";
import { experienceFileOptions } from "../../formats/experience/options.js";
import type { Experience } from "../../jobs/jobs.js";
import { experienceCost } from "../../publishing/recipe.js";
import { builder, type Inputs, may, must } from "../builder.js";
import type { Call } from "../call.js";
import { computed, computedOrNull } from "../fields.js";
import { described, NoticeType, TableRef } from "./common.js";
import { dateOrderField, fileFields, uploadFields, uploadOf } from "./files.js";

const DEFAULT_CONFIDENCE = new Decimal("0.95");

const Dimension = builder.enumType("ExperienceDimension", { values: DIMENSIONS });
const Field = builder.enumType("ExperienceField", { values: EXPERIENCE_FIELDS });

const ExpectedRuleEnum = builder.enumType("ExpectedRule", {
  description: "How a rate of death q and the years lived give expected deaths.",
  values: described({
    CENTRAL_RATE: "exposure × q / (1 − q/2): the central rate, which goes with years lived.",
    PASEM: "exposure × q, as the PASEM paper has it. It expects too few deaths at old ages.",
    INITIAL_EXPOSURE: "(exposure + deaths/2) × q: each death counts as exposed for half a year more.",
  }),
});

const RowInput = builder.inputType("ExperienceRow", {
  fields: (t) => ({
    age: t.int(must()),
    deaths: t.field({ type: "Decimal", ...must() }),
    exposure: t.field({ type: "Decimal", ...must("Years lived. A death's exposure stops when it happens.") }),
    year: t.int(may("The calendar year.")),
    duration: t.int(may("The policy year, from 1.")),
    band: t.string(may("Of the sum insured.")),
  }),
});

const ColumnInput = builder.inputType("ExperienceColumn", {
  fields: (t) => ({
    field: t.field({ type: Field, ...must() }),
    column: t.string(must("Its header, or its spreadsheet letter.")),
  }),
});

const ExposuresInput = builder.inputType("ExposureFile", {
  fields: (t) => ({ ...uploadFields(t), sheet: t.string() }),
});

const FileInput = builder.inputType("ExperienceFile", {
  description: "Deaths and exposures by cell, or a census with one policy to a row.",
  fields: (t) => ({
    ...fileFields(t),
    columns: t.field({ type: [ColumnInput], ...may("For headers that are not recognised.") }),
    exposures: t.field({
      type: ExposuresInput,
      ...may("Makes the file one of deaths alone. Both are by age, with any years stacked or across."),
    }),
    column: t.string(may("With `exposures`: the population's column in both files, such as Male.")),
    from: t.field({ type: "Date", ...may("A census's first day of observation: the first of a month.") }),
    to: t.field({ type: "Date", ...may("Its last day: the end of a month.") }),
    dateOrder: dateOrderField(t),
    deathCauses: t.stringList(may("The causes of exit that are deaths, where the file uses codes.")),
    bandLimits: t.field({
      type: ["Decimal"],
      ...may("The upper ends of the bands of sums insured. By default 10,000, 50,000, 100,000 and 200,000."),
    }),
  }),
});

export const experienceFields = (t: Inputs) => ({
  rows: t.field({ type: [RowInput], ...may("Give this or `file`.") }),
  file: t.field({ type: FileInput }),
});

export async function experienceOf(
  call: Call,
  { rows, file }: { rows?: unknown[] | null; file?: typeof FileInput.$inferInput | null },
): Promise<Experience> {
  if (file && !rows) {
    const exposures = file.exposures
      ? { upload: await uploadOf(call, file.exposures), sheet: file.exposures.sheet ?? undefined }
      : undefined;
    return { upload: await uploadOf(call, file), options: parseInput(experienceFileOptions, file), exposures };
  }
  if (!rows || file) throw badInput("rows", "Give exactly one of rows and file.");
  return { rows: parseInput(z.array(experienceRowSchema), rows) };
}

const StudyInput = builder.inputType("ExperienceInput", {
  fields: (t) => ({
    ...experienceFields(t),
    groupBy: t.field({ type: Dimension, ...must() }),
    minDuration: t.int(may("The first policy year that counts. 6 leaves out five select years.")),
    fromAge: t.int(may("Leaves out younger ages.")),
    toAge: t.int(may("Leaves out older ages.")),
    expected: t.field({
      type: TableRef,
      ...may("The table to compare with. Each row reads it at its own duration and year."),
    }),
    expectedBy: t.field({ type: ExpectedRuleEnum, defaultValue: "CENTRAL_RATE" }),
    confidence: t.field({
      type: "Decimal",
      defaultValue: DEFAULT_CONFIDENCE,
      description: "Of the two-sided intervals.",
    }),
  }),
});

const studySchema = z.object({
  groupBy: z.enum(DIMENSIONS),
  minDuration: z.int().optional(),
  fromAge: z.int().optional(),
  toAge: z.int().optional(),
  confidence: decimal.default(DEFAULT_CONFIDENCE),
  expected: tableRefSchema.optional(),
  expectedBy: z.enum(EXPECTED_RULES).optional(),
});

const IntervalType = builder.objectRef<Interval>("Interval").implement({
  description: "From Byar's Poisson limits on the number of deaths.",
  fields: (t) => computed(t, { lower: "The lower end.", upper: "The upper end." }),
});

const GroupType = builder.objectRef<ExperienceGroup & { notices: Notice[] }>("ExperienceGroup").implement({
  fields: (t) => ({
    label: t.exposeString("label"),
    ...computed(t, { exposure: "In years.", deaths: "Observed." }),
    ...computedOrNull(t, {
      crudeRate: "deaths / (exposure + deaths / 2)",
      expectedDeaths: "By the rule in `expectedBy`.",
      actualToExpected: "deaths / expectedDeaths",
      actualToExpectedByAmounts:
        "The same, with each policy weighted by its sum insured. Null but for a census that has those.",
    }),
    crudeRateInterval: t.expose("crudeRateInterval", { type: IntervalType, nullable: true }),
    actualToExpectedInterval: t.expose("actualToExpectedInterval", { type: IntervalType, nullable: true }),
    notices: t.expose("notices", {
      type: [NoticeType],
      description: "About the whole study, so the same in every group.",
    }),
  }),
});

/** At worst each row reads a line of its own. A file goes to a worker in any case. */
const linesCost = (experience: Experience, spec: TableSpec): number =>
  (viewCost(spec) + 200) *
  (dimensionsRead(spec).length > 0 && "rows" in experience ? Math.min(experience.rows.length, 300) : 1);

builder.queryField("experienceStudy", (t) =>
  t.field({
    type: [GroupType],
    nullable: true,
    description: "Crude rates, and actual to expected deaths, in ascending groups.",
    args: { input: t.arg({ type: StudyInput, ...must() }) },
    async resolve(_, { input }, { call }) {
      const experience = await experienceOf(call, input);
      const { expected, ...study } = parseInput(studySchema, { ...input, rows: null });
      const table = expected && (await loadTable(call.source, expected, "expected"));
      const { groups, notices } = await call.run(
        "experienceStudy",
        10_000 + experienceCost(experience) + (table ? linesCost(experience, table.spec) : 0),
        experience,
        study,
        table?.spec ?? null,
      );
      const all = [...notices, ...(await withdrawalNotices(call.source, table?.versions ?? []))];
      return groups.map((group) => ({ ...group, notices: all }));
    },
  }),
);
