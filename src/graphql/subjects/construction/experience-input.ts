import { z } from "zod";
import { parseInput } from "../../../base/input.js";
import { badInput } from "../../../base/refusal.js";
import { requireText } from "../../../catalog/text.js";
import { experienceRowSchema } from "../../../construction/experience.js";
import type { ExperienceField } from "../../../formats/experience/columns.js";
import type { ExposureType, RateType } from "../../../formats/experience/measures.js";
import { experienceFileOptions } from "../../../formats/experience/options.js";
import type { Experience } from "../../../jobs/jobs.js";
import type { FileName } from "../../../jobs/upload.js";
import type { TracedExperience } from "../../../publishing/experience-reading.js";
import { builder, type Inputs, may, must } from "../../builder.js";
import type { Call } from "../../call.js";
import { described } from "../common.js";
import { fileFields, policyFileFields, uploadFields, uploadOf } from "../files.js";

const Field = builder.enumType("ExperienceField", {
  description: "What a column of an experience file holds.",
  values: described<ExperienceField>({
    age: "The attained age of a cell's lives, in whole years. A study also takes bands of ages, such as 60-64.",
    issueAge:
      "The age at which the policy was issued. A census can give it in place of the date of birth, and a cell with a duration in place of the attained age.",
    deathDate: "The insured's date of death, in a census. A census with such a column needs no cause of exit.",
    deaths: "The number of deaths in a cell.",
    exposure: "The years lived in a cell.",
    rate: "A cell's crude rate of death, in place of its deaths.",
    year: "A cell's calendar year.",
    duration: "A cell's policy year, from 1.",
    band: "A cell's band of the sum insured.",
    sex: "The sex of a cell's lives, or of the insured in a census.",
    birth: "The insured's date of birth, in a census.",
    issue: "The policy's date of issue, in a census.",
    exit: "The date on which the policy ended, in a census. Of several such columns, the earliest date counts.",
    cause: "The reason why the policy ended, in a census.",
    sumInsured: "The policy's sum insured, in a census.",
    maturity: "The date on which the policy is due to end, in a census. Exposure stops on that date.",
    term: "The policy's term, in a census: in years, unless the header says months. Exposure stops when the term ends.",
    count: "The number of like policies that a row of a census stands for.",
    unread: "Nothing that Graunt is to read or ask about. Several columns may be named so.",
  }),
});

const RowInput = builder.inputType("ExperienceRow", {
  description: "The deaths and the exposure of one cell of mortality experience.",
  fields: (t) => ({
    age: t.int(must("The age of the cell's lives, in whole years.")),
    deaths: t.field({
      type: "Decimal",
      ...must(
        "The number of deaths observed in the cell, or in a study of lapses the number of lapses and surrenders.",
      ),
    }),
    exposure: t.field({
      type: "Decimal",
      ...must(
        "The central exposure: the years lived in the cell. A life's exposure stops at its death. In a study of lapses, a lapse is exposed to the end of its policy year.",
      ),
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

const ExposureTypeEnum = builder.enumType("ExposureType", {
  description: "How a file's exposure counts the lives that die.",
  values: described<ExposureType>({
    CENTRAL: "The years lived. A life's exposure stops at its death.",
    INITIAL: "The years lived, with each life that dies counted to the end of its year of age.",
  }),
});

const RateTypeEnum = builder.enumType("CrudeRateType", {
  description: "Which rate of death a file of experience gives in place of the deaths.",
  values: described<RateType>({
    CENTRAL_RATE: "The central rate m: the deaths over the years lived.",
    PROBABILITY: "The probability q: the deaths over the initial exposure.",
  }),
});

const FileInput = builder.inputType("ExperienceFile", {
  description:
    "A file of mortality experience: deaths and exposures by cell, or a census with one policy to a row. An AMBIGUOUS error has all the questions about the file in `extensions.questions`, each with a suggested answer.",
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
      ...may("A census's first day of observation. For deaths, it must be the first day of a month."),
    }),
    to: t.field({
      type: "Date",
      ...may("A census's last day of observation. For deaths, it must be the last day of a month."),
    }),
    ...policyFileFields(t),
    exposureType: t.field({
      type: ExposureTypeEnum,
      ...may("The kind of the file's exposure. Left out, the exposure is CENTRAL unless its header says initial."),
    }),
    rateType: t.field({
      type: RateTypeEnum,
      ...may(
        "The kind of the file's rate, where the file has no deaths. Left out, a header such as qx or mx decides, and any other rate is the deaths over the file's exposure.",
      ),
    }),
    pool: t.boolean(
      may(
        "Whether to sum all the rows of the same age and year, such as those of men and women or of several countries.",
      ),
    ),
    deathsWithinDays: t.int(
      may(
        "In a census, a death at most this many days after the policy's exit counts as a claim. Left out, a death within 31 days of an exit with no cause counts, and Graunt asks about one within a year.",
      ),
    ),
    deathCauses: t.stringList(may("The causes of exit that mean death, where a census uses codes.")),
    bandLimits: t.field({
      type: ["Decimal"],
      ...may(
        "The upper ends of a census's bands of sums insured. Left out, they are 10,000, 50,000, 100,000 and 200,000.",
      ),
    }),
  }),
});

export const experienceFields = (t: Inputs, choice = "Give exactly one of `rows` and `file`.") => ({
  rows: t.field({
    type: [RowInput],
    ...may(`The deaths and exposures, cell by cell. ${choice}`),
  }),
  file: t.field({
    type: FileInput,
    description: `A file of deaths and exposures, or a census of policies. ${choice}`,
  }),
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

const SourceFileInput = builder.inputType("SourceFileInput", {
  description: "The name and hash of a file that the sender has read, and does not upload.",
  fields: (t) => ({
    name: t.string(must("The file's name.")),
    sha256: t.string(must("The SHA-256 of the file's bytes, as 64 lower-case hexadecimal digits.")),
  }),
});

const NoticeInput = builder.inputType("NoticeInput", {
  description: "A notice that the sender's own reading of a file gave.",
  fields: (t) => ({
    code: t.string(must("The notice's code, such as DEATHS_FROM_RATES.")),
    message: t.string(must("The notice in words.")),
  }),
});

const RowsReadingInput = builder.inputType("RowsReadingInput", {
  description: "How the sender read the file that `rows` were summed from. The table's lineage keeps it.",
  fields: (t) => ({
    options: t.field({
      type: "JSON",
      ...may("The options that the file was read with, such as `column` and `filter`, as in an `ExperienceFile`."),
    }),
    notices: t.field({ type: [NoticeInput], ...may("The notices that reading the file gave.") }),
  }),
});

const declaredSchema = z.object({
  options: experienceFileOptions
    .extend({ exposures: z.object({ sheet: z.string().optional() }).optional() })
    .optional(),
  notices: z
    .array(z.object({ code: z.string().regex(/^[A-Z_]{1,100}$/), message: z.string().max(2000) }))
    .max(100)
    .default([]),
});

/** The experience of a table that is to be stored, whose lineage names the file that the experience came from. */
export const tracedExperienceFields = (t: Inputs) => ({
  ...experienceFields(t),
  rowsFrom: t.field({
    type: SourceFileInput,
    ...may("The file that `rows` were summed from, as the sender declares it."),
  }),
  rowsReading: t.field({
    type: RowsReadingInput,
    ...may("How the file in `rowsFrom` was read, as the sender declares it."),
  }),
});

export async function tracedExperienceOf(
  call: Call,
  input: Parameters<typeof experienceOf>[1] & { rowsFrom?: FileName | null; rowsReading?: object | null },
): Promise<TracedExperience> {
  const experience = await experienceOf(call, input);
  if (input.rowsReading && !input.rowsFrom) throw badInput("rowsReading", "rowsReading goes with rowsFrom.");
  if (!input.rowsFrom) return experience;
  requireText("rowsFrom.name", input.rowsFrom.name, 300);
  if (!("rows" in experience) || !/^[0-9a-f]{64}$/.test(input.rowsFrom.sha256))
    throw badInput("rowsFrom", "rowsFrom goes with rows, and needs a SHA-256 in hex.");
  return { ...experience, file: { ...input.rowsFrom }, declared: parseInput(declaredSchema, input.rowsReading ?? {}) };
}
