import { importOf } from "../../../audit/lineage.js";
import { parseInput } from "../../../base/input.js";
import type { ColumnFilter } from "../../../formats/sheets.js";
import { importOptions, type LastDuration, type SelectAges, type Unit } from "../../../formats/table/options.js";
import type { Reading } from "../../../formats/table/read-table.js";
import { checkImportHeading, importTable } from "../../../publishing/import.js";
import type { Imported } from "../../../publishing/origin.js";
import { builder, may, must, needs } from "../../builder.js";
import { aboutFields, described, headingFields, NoticeType } from "../common.js";
import { DecimalMarkEnum, FileNameType, fileFields, uploadOf } from "../files.js";
import { Table } from "../versions.js";
import { DurationUnitEnum, MeasureEnum, TableKindEnum } from "./cells.js";
import { TablePublication } from "./publishing.js";

const UnitEnum = builder.enumType("Unit", {
  description:
    "The unit in which a file prints its rates. For a rate card, the amount of cover that each premium is for.",
  values: described<Unit>({
    PROBABILITY: "Plain fractions: 0.01 is one in a hundred.",
    PERCENT: "Percentages: 1 is one in a hundred.",
    PER_MILLE: "Rates per thousand: 10 is one in a hundred.",
    PER_10000: "Rates per 10,000: 100 is one in a hundred.",
    PER_100000: "Rates per 100,000: 1,000 is one in a hundred.",
  }),
});
const SelectAgesEnum = builder.enumType("SelectAges", {
  description: "What the rows of a select table are keyed by.",
  values: described<SelectAges>({
    ISSUE: "Each row holds one age at entry, and follows those lives through the policy years.",
    ATTAINED: "Each row holds one attained age, so each policy year belongs to another age at entry.",
  }),
});

const LastDurationEnum = builder.enumType("LastDuration", {
  description: "What the last duration is, in a list of select rates that has no rates marked as ultimate.",
  values: described<LastDuration>({
    ULTIMATE: "The last duration holds the ultimate rates, which apply from then on by attained age.",
    SELECT:
      "The last duration is one more select duration. A mortality table is then refused, as it needs ultimate rates.",
  }),
});

const AgeStepsEnum = builder.enumType("AgeSteps", {
  description: "What a file's value means where the ages go in steps of several years.",
  values: described({
    ABRIDGED: "Each value is the probability of dying within the whole band of ages.",
    BAND_START: "Each value is the yearly rate of the band that starts at its age.",
    CENTRAL: "Each value is the yearly rate of the band that lies around its age.",
  }),
});

const ClosingEnum = builder.enumType("Closing", {
  description: "How a table whose last rate is below 1 ends.",
  values: described({
    NEXT_AGE: "The table is closed by one more age, with q = 1.",
    LAST_AGE: "The table's last rate is replaced by 1.",
  }),
});

const YearsEnum = builder.enumType("GenerationYears", {
  description: "What the years of a generational table are.",
  values: described({
    CALENDAR: "The file's years are the calendar years in which the rates apply.",
    BIRTH: "The file's years are years of birth. The table is stored by calendar year all the same.",
  }),
});

const FilterType = builder.objectRef<ColumnFilter>("ChosenFilter").implement({
  description: "A filter that picked the imported table's rows out of a file.",
  fields: (t) => ({
    column: t.exposeString("column", { description: "The header of the column that was looked in." }),
    value: t.exposeString("value", { description: "The value that the chosen rows have in `column`." }),
  }),
});

const ReadingType = builder.objectRef<Reading>("Reading").implement({
  description:
    "How a table was read from a file. Most fields hold the value, given or inferred, of the `tableImport` option of the same name.",
  fields: (t) => ({
    format: t.exposeString("format", {
      description: 'The file\'s format: "XTbML", "SOA export", "workbook", "delimited text" or "aligned text".',
    }),
    encoding: t.exposeString("encoding", {
      nullable: true,
      description: "The character encoding that the text was read in. Null for a workbook.",
    }),
    delimiter: t.exposeString("delimiter", {
      nullable: true,
      description: "The character that separates the columns of delimited text. Null for other formats.",
    }),
    label: t.exposeString("label", { description: "A name for the table that was picked out of the file." }),
    sheet: t.exposeString("sheet", {
      nullable: true,
      description:
        "The sheet that was read, or the table's number in an XTbML file. Null for delimited or aligned text, which has no sheets.",
    }),
    column: t.exposeString("column", {
      nullable: true,
      description:
        "The column that the values were read from. Null for the formats XTbML and SOA export, unless one year was picked as the column.",
    }),
    filter: t.expose("filter", {
      type: [FilterType],
      description: "The filters that picked the table's rows. The list is empty where none was needed.",
    }),
    kind: t.expose("kind", { type: TableKindEnum, description: "What the values were taken to be rates of." }),
    measure: t.expose("measure", {
      type: MeasureEnum,
      description: "What the file's values were taken to be, such as yearly rates or survivors.",
    }),
    unit: t.expose("unit", {
      type: UnitEnum,
      nullable: true,
      description:
        "The unit that the file's rates were read in. Null for survivors, which have no unit, and for a rate card per an amount such as 25,000.",
    }),
    decimalMark: t.expose("decimalMark", {
      type: DecimalMarkEnum,
      description: "The decimal mark that the numbers were read with.",
    }),
    ageSteps: t.expose("ageSteps", {
      type: AgeStepsEnum,
      nullable: true,
      description: "What each value was taken to mean, where the ages go in steps. Null for single ages.",
    }),
    selectAges: t.expose("selectAges", {
      type: SelectAgesEnum,
      nullable: true,
      description: "What a select table's rows were taken to be keyed by. Null for other tables.",
    }),
    lastDuration: t.expose("lastDuration", {
      type: LastDurationEnum,
      nullable: true,
      description: "What the import said that a select table's last duration is. Null where the import did not say.",
    }),
    durationUnit: t.expose("durationUnit", {
      type: DurationUnitEnum,
      nullable: true,
      description:
        "MONTH for a table that is stored by month, and YEAR where the import said so. Null for other tables.",
    }),
    years: t.expose("years", {
      type: YearsEnum,
      nullable: true,
      description: "What a generational table's years were taken to be. Null for other tables.",
    }),
    firstAge: t.exposeInt("firstAge", {
      nullable: true,
      description: "The age given for the first row of a file with no column of ages. Null where none was given.",
    }),
    closing: t.expose("closing", {
      type: ClosingEnum,
      nullable: true,
      description: "How a mortality table whose last rate is below 1 was ended. Null where no choice was needed.",
    }),
  }),
});

const ImportedType = builder.objectRef<Imported>("TableImport").implement({
  description: "The file that a table version was imported from, and how the file was read.",
  fields: (t) => ({
    file: t.expose("file", { type: FileNameType, description: "The name and hash of the imported file." }),
    reading: t.expose("reading", {
      type: ReadingType,
      description: "The options with which the file was read, as given or inferred.",
    }),
    notices: t.expose("notices", { type: [NoticeType], description: "What Graunt inferred at the import." }),
  }),
});

builder.objectField(Table, "imported", (t) =>
  t.field({
    type: ImportedType,
    nullable: true,
    description:
      "The file that this version came from, and how the file was read. Null for a table that was not imported.",
    resolve: (version, _, { call }) => importOf(call.source, version),
  }),
);

export const TableImportInput = builder.inputType("TableImportInput", {
  description:
    "A file that holds a table, how to read the file, and the key under which to store the table. A file with several tables fails as AMBIGUOUS. The error's `extensions.candidates` then gives the sheet, column and filter that pick each table, and `extensions.unread` the tables that cannot be read as they are. The single years of a generational table are listed apart, in `extensions.singleYears`.",
  fields: (t) => ({
    ...headingFields(t),
    ...fileFields(t),
    column: t.string(may("The column that holds the values, by its header as printed or by its spreadsheet letter.")),
    kind: t.field({
      type: TableKindEnum,
      description: "What the values are rates of. Left out, Graunt infers the kind.",
    }),
    measure: t.field({
      type: MeasureEnum,
      description: "What the values are, such as yearly rates or survivors. Left out, Graunt infers the measure.",
    }),
    unit: t.field({
      type: UnitEnum,
      description:
        "The unit of the file's rates. Left out, Graunt infers the unit from the header or the values' size, or asks.",
    }),
    ageSteps: t.field({
      type: AgeStepsEnum,
      description: "What each value means, for a file whose ages go in steps of several years.",
    }),
    selectAges: t.field({
      type: SelectAgesEnum,
      description: "What a select table's rows are keyed by. Left out, Graunt infers the answer or asks.",
    }),
    lastDuration: t.field({
      type: LastDurationEnum,
      description:
        "Whether the last duration of a select table holds its ultimate rates. Left out, Graunt asks where a mortality table has no others.",
    }),
    durationUnit: t.field({
      type: DurationUnitEnum,
      description:
        "Whether the durations of a LAPSE or TRANSITION table count years or months. Left out, Graunt goes by the header, or asks.",
    }),
    years: t.field({
      type: YearsEnum,
      description:
        "Whether a generational table's years are calendar years or years of birth. Left out, Graunt infers the answer or asks.",
    }),
    firstAge: t.int(may("The age of the first row, in a file that has no column of ages.")),
    closing: t.field({
      type: ClosingEnum,
      description: "How to end a mortality table whose last rate is below 1. Left out, one more age closes the table.",
    }),
    ...aboutFields(t),
    dryRun: t.boolean({
      defaultValue: false,
      description: "Whether to show the table and how the file was read, without storing anything.",
    }),
  }),
});

builder.mutationField("tableImport", (t) =>
  t.field({
    type: TablePublication,
    nullable: true,
    description:
      "Reads a table from XTbML, CSV, text, xlsx, xls or ods, and stores it. Each inference is a notice, which an option overrides. Use it for a file, and `tablePublish` for values that you hold as numbers. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: TableImportInput, ...must("The file, how to read it, and the table's key.") }) },
    async resolve(_, { input }, { call }) {
      checkImportHeading(input);
      const upload = await uploadOf(call, input);
      const read = await call.run(
        "readTable",
        50_000 + upload.content.length / 20,
        upload,
        parseInput(importOptions, input),
      );
      return importTable(call.source, call.actor, input, read);
    },
  }),
);
