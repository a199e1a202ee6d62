import { z } from "zod";
import type { TableSpec } from "../../../actuarial/view.js";
import { viewCost } from "../../../actuarial/view.js";
import { withdrawalNotices } from "../../../audit/withdrawals.js";
import { Decimal } from "../../../base/decimal.js";
import { decimal, parseInput } from "../../../base/input.js";
import type { Notice } from "../../../base/notice.js";
import { badInput } from "../../../base/refusal.js";
import { requireText } from "../../../catalog/text.js";
import { loadTable, tableRefSchema } from "../../../catalog/versions/refs.js";
import { dimensionsRead } from "../../../construction/expected-tables.js";
import {
  DIMENSIONS,
  EXPECTED_RULES,
  type ExperienceGroup,
  experienceRowSchema,
  type Interval,
} from "../../../construction/experience.js";
import type { ExperienceField } from "../../../formats/experience/columns.js";
import { experienceFileOptions } from "../../../formats/experience/options.js";
import type { Experience } from "../../../jobs/jobs.js";
import type { FileName } from "../../../jobs/upload.js";
import { experienceCost } from "../../../publishing/recipe.js";
import { builder, type Inputs, may, must } from "../../builder.js";
import type { Call } from "../../call.js";
import { computed, computedOrNull } from "../../fields.js";
import { described, NoticeType, TableRef } from "../common.js";
import { dateOrderField, fileFields, uploadFields, uploadOf } from "../files.js";

const DEFAULT_CONFIDENCE = new Decimal("0.95");

const Dimension = builder.enumType("ExperienceDimension", {
  description: "What an experience study groups its rows by.",
  values: described<(typeof DIMENSIONS)[number]>({
    AGE: "One group for each age.",
    YEAR: "One group for each calendar year.",
    DURATION: "One group for each policy year.",
    BAND: "One group for each band of the sum insured.",
  }),
});
const Field = builder.enumType("ExperienceField", {
  description: "What a column of an experience file holds.",
  values: described<ExperienceField>({
    age: "The age of a cell's lives, in whole years.",
    deaths: "The number of deaths in a cell.",
    exposure: "The years lived in a cell.",
    rate: "A cell's crude rate of death, in place of its deaths.",
    year: "A cell's calendar year.",
    duration: "A cell's policy year, from 1.",
    band: "A cell's band of the sum insured.",
    sex: "The sex of a cell's lives, or of the insured in a census.",
    birth: "The insured's date of birth, in a census.",
    issue: "The policy's date of issue, in a census.",
    exit: "The date on which the policy ended, in a census.",
    cause: "The reason why the policy ended, in a census.",
    sumInsured: "The policy's sum insured, in a census.",
  }),
});

const ExpectedRuleEnum = builder.enumType("ExpectedRule", {
  description: "How a rate of death q and the years lived give expected deaths.",
  values: described({
    CENTRAL_RATE:
      "Expected deaths are exposure × q / (1 − q/2). That is the central rate, which goes with years lived.",
    PASEM: "Expected deaths are exposure × q, as in the PASEM 2010 paper. The rule expects too few deaths at old ages.",
    INITIAL_EXPOSURE:
      "Expected deaths are (exposure + deaths/2) × q: each death counts as exposed for half a year more.",
  }),
});

const RowInput = builder.inputType("ExperienceRow", {
  description: "The deaths and the exposure of one cell of mortality experience.",
  fields: (t) => ({
    age: t.int(must("The age of the cell's lives, in whole years.")),
    deaths: t.field({ type: "Decimal", ...must("The number of deaths observed in the cell.") }),
    exposure: t.field({
      type: "Decimal",
      ...must("The central exposure: the years lived in the cell. A life's exposure stops at its death."),
    }),
    year: t.int(may("The calendar year of observation.")),
    duration: t.int(may("The policy year, from 1.")),
    band: t.string(may('The name of the cell\'s band of the sum insured, such as "up to 50,000".')),
  }),
});

const ColumnInput = builder.inputType("ExperienceColumn", {
  description: "Says what one column of an experience file holds.",
  fields: (t) => ({
    field: t.field({ type: Field, ...must("What the column holds.") }),
    column: t.string(must("The column's header, or its spreadsheet letter.")),
  }),
});

const ExposuresInput = builder.inputType("ExposureFile", {
  description: "A file of exposures by age, which goes with a separate file of deaths.",
  fields: (t) => ({
    ...uploadFields(t),
    sheet: t.string({ description: "The name of the sheet that holds the exposures, in a workbook." }),
  }),
});

const FileInput = builder.inputType("ExperienceFile", {
  description: "A file of mortality experience: deaths and exposures by cell, or a census with one policy to a row.",
  fields: (t) => ({
    ...fileFields(t),
    columns: t.field({
      type: [ColumnInput],
      ...may("The meaning of each column whose header Graunt does not recognise."),
    }),
    exposures: t.field({
      type: ExposuresInput,
      ...may(
        "A second file with the exposures, where the main file holds deaths alone. Both are by age, with any years stacked or across.",
      ),
    }),
    column: t.string(
      may("The population's column, such as Male, in both the file of deaths and the file in `exposures`."),
    ),
    from: t.field({
      type: "Date",
      ...may("A census's first day of observation, which must be the first day of a month."),
    }),
    to: t.field({ type: "Date", ...may("A census's last day of observation, which must be the last day of a month.") }),
    dateOrder: dateOrderField(t),
    deathCauses: t.stringList(may("The causes of exit that mean death, where a census uses codes.")),
    bandLimits: t.field({
      type: ["Decimal"],
      ...may(
        "The upper ends of a census's bands of sums insured. Left out, they are 10,000, 50,000, 100,000 and 200,000.",
      ),
    }),
  }),
});

const experienceFields = (t: Inputs) => ({
  rows: t.field({
    type: [RowInput],
    ...may("The deaths and exposures, cell by cell. Give exactly one of `rows` and `file`."),
  }),
  file: t.field({
    type: FileInput,
    description: "A file of deaths and exposures, or a census of policies. Give exactly one of `rows` and `file`.",
  }),
});

async function experienceOf(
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

const SourceFileInput = builder.inputType("SourceFileInput", {
  description: "The name and hash of a file that the sender has read, and does not upload.",
  fields: (t) => ({
    name: t.string(must("The file's name.")),
    sha256: t.string(must("The SHA-256 of the file's bytes, as 64 lower-case hexadecimal digits.")),
  }),
});

/** The experience of a table that is to be stored, whose lineage names the file that the experience came from. */
export const tracedExperienceFields = (t: Inputs) => ({
  ...experienceFields(t),
  rowsFrom: t.field({
    type: SourceFileInput,
    ...may("The file that `rows` were summed from, as the sender declares it."),
  }),
});

export async function tracedExperienceOf(
  call: Call,
  input: Parameters<typeof experienceOf>[1] & { rowsFrom?: FileName | null },
): Promise<Experience> {
  const experience = await experienceOf(call, input);
  if (!input.rowsFrom) return experience;
  requireText("rowsFrom.name", input.rowsFrom.name, 300);
  if (!("rows" in experience) || !/^[0-9a-f]{64}$/.test(input.rowsFrom.sha256))
    throw badInput("rowsFrom", "rowsFrom goes with rows, and needs a SHA-256 in hex.");
  return { ...experience, file: { ...input.rowsFrom } };
}

const StudyInput = builder.inputType("ExperienceInput", {
  description: "Mortality experience, how to group it, and a table to compare it with.",
  fields: (t) => ({
    ...experienceFields(t),
    groupBy: t.field({
      type: Dimension,
      ...must("What the study's groups are formed by. Every row must have a value for that dimension."),
    }),
    minDuration: t.int(
      may("The first policy year that counts: 6 leaves out five select years. Left out, every policy year counts."),
    ),
    fromAge: t.int(may("The youngest age that counts. Left out, there is no lower limit.")),
    toAge: t.int(may("The oldest age that counts. Left out, there is no upper limit.")),
    expected: t.field({
      type: TableRef,
      ...may(
        "The mortality table that gives the expected deaths. Each row reads the table at its own duration and year.",
      ),
    }),
    expectedBy: t.field({
      type: ExpectedRuleEnum,
      defaultValue: "CENTRAL_RATE",
      description: "The rule that turns the rates of the `expected` table into expected deaths.",
    }),
    confidence: t.field({
      type: "Decimal",
      defaultValue: DEFAULT_CONFIDENCE,
      description: "The confidence level of the two-sided intervals, as a fraction.",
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
  description: "A two-sided confidence interval, from Byar's Poisson limits on the number of deaths.",
  fields: (t) => computed(t, { lower: "The lower confidence limit.", upper: "The upper confidence limit." }),
});

const GroupType = builder.objectRef<ExperienceGroup & { notices: Notice[] }>("ExperienceGroup").implement({
  description: "The observed and expected mortality of one group in an experience study.",
  fields: (t) => ({
    label: t.exposeString("label", {
      description: "The age, calendar year, policy year or band that the group's rows share.",
    }),
    ...computed(t, {
      exposure: "The group's central exposure, in years lived.",
      deaths: "The number of deaths observed in the group.",
    }),
    ...computedOrNull(t, {
      crudeRate: "The crude yearly rate of death, deaths / (exposure + deaths / 2). Null for a group with no exposure.",
      expectedDeaths:
        "The deaths that the `expected` table predicts, by the rule in `expectedBy`. Null without such a table.",
      actualToExpected:
        "The ratio of actual to expected deaths, where 1 is 100%. Null where no deaths are expected, or without an `expected` table.",
      actualToExpectedByAmounts:
        "The ratio of actual to expected deaths, with each policy weighted by its sum insured. Null unless a census with sums insured is compared with a table.",
    }),
    crudeRateInterval: t.expose("crudeRateInterval", {
      type: IntervalType,
      nullable: true,
      description: "The confidence interval of the crude rate. Null for a group with no exposure.",
    }),
    actualToExpectedInterval: t.expose("actualToExpectedInterval", {
      type: IntervalType,
      nullable: true,
      description: "The confidence interval of `actualToExpected`. Null where that ratio is null.",
    }),
    notices: t.expose("notices", {
      type: [NoticeType],
      description: "What Graunt assumed or left out in the whole study. Every group has the same list.",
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
    description:
      "Crude rates of death, and actual against expected deaths, for each group in ascending order. Use it to compare a portfolio's mortality with a table.",
    args: {
      input: t.arg({ type: StudyInput, ...must("The experience, its grouping, and the table to compare it with.") }),
    },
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
