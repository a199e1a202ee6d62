import type { ColumnCache } from "../actuarial/column-cache.js";
import { type LifeQuestion, type Lives, lifeValue } from "../actuarial/life-value.js";
import type { TableContent } from "../actuarial/table-content.js";
import type { TableSpec } from "../actuarial/view.js";
import { requireUnused } from "../base/checks.js";
import type { Decimal } from "../base/decimal.js";
import type { Notice } from "../base/notice.js";
import { lookUp, type Rates } from "../construction/blend.js";
import { countingFor, type DecrementStudy } from "../construction/censuses.js";
import { ExpectedLines } from "../construction/expected-tables.js";
import {
  AGE_BANDS_SPREAD,
  byAgeAndDuration,
  type ExperienceRow,
  experienceStudy,
  ultimateRows,
} from "../construction/experience.js";
import { exposureUnitNotices } from "../construction/exposure-unit.js";
import { cellsToFit, FORECAST_READING } from "../construction/forecast/experience.js";
import { type Forecast, fitForecast } from "../construction/forecast/forecast.js";
import type { FitRange, ForecastSettings } from "../construction/forecast/settings.js";
import { forecastTable } from "../construction/forecast/table.js";
import { type GraduationInput, graduate } from "../construction/graduation.js";
import { lapseStudy } from "../construction/lapse-study.js";
import { fitLogistic, type Logistic } from "../construction/logistic-tail.js";
import { isOpenGroup, withoutOpenGroups } from "../construction/open-ages.js";
import { build, mapTables, type Recipe } from "../construction/recipe.js";
import { withoutUnexposedEnd } from "../construction/unexposed.js";
import type { ExperienceFileOptions, Reading } from "../formats/experience/options.js";
import type { PortfolioOptions } from "../formats/portfolio/header.js";
import type { ReadBatch } from "../formats/portfolio/read-portfolio.js";
import type { Report } from "../formats/spreadsheet.js";
import type { ImportOptions } from "../formats/table/options.js";
import type { ExportHeading } from "../formats/table/write-table.js";
import type { Worksheet } from "../formats/worksheet.js";
import type { Basis } from "../pricing/basis.js";
import { productGrid } from "../pricing/grid.js";
import type { GridRequest } from "../pricing/grid-cells.js";
import { METHODS, productMethod } from "../pricing/methods.js";
import type { PlanTerms } from "../pricing/plan/terms.js";
import type { DatedBasis } from "../pricing/storefront.js";
import type { Text } from "../pricing/wording/texts.js";
import type { Assumptions } from "../projection/assumptions.js";
import type { ProfitTestRequest } from "../projection/profit-test.js";
import { profitTest } from "../projection/profit-test.js";
import { checkBatch } from "./check-batch.js";
import { type FileName, openUpload, pairName, type Upload } from "./upload.js";
import { valueBatch } from "./value-batch.js";

export type Experience =
  | { rows: ExperienceRow[]; file?: FileName; notices?: Notice[] }
  | { upload: Upload; options: ExperienceFileOptions; exposures?: { upload: Upload; sheet?: string } };

async function experienceRows(
  experience: Experience,
  reading: Reading,
): Promise<{ rows: ExperienceRow[]; notices: Notice[]; file?: FileName }> {
  if ("rows" in experience) {
    const { rows, notices } = withoutUnexposedEnd(experience.rows);
    return { ...experience, rows, notices: [...(experience.notices ?? []), ...notices] };
  }
  const { upload, options, exposures } = experience;
  const { bytes, file } = openUpload(upload);
  if (exposures) {
    if (reading.decrement === "LAPSE") requireUnused("file.exposures", exposures, "A study of lapses");
    const { readPair } = await import("../formats/experience/read-pair.js");
    const other = openUpload(exposures.upload);
    const read = readPair(
      { bytes, sheet: options.sheet },
      { bytes: other.bytes, sheet: exposures.sheet },
      options,
      upload.limits,
    );
    return { ...read, file: pairName(file, other.file) };
  }
  const { readExperience } = await import("../formats/experience/read-experience.js");
  return { ...(await readExperience(bytes, { ...options, ...reading }, upload.limits)), file };
}

/**
 * The work that may be heavy. Each job takes and gives plain data, so it can run in place or on a worker thread.
 * File readers and writers are imported late, so that only the threads that use them hold them.
 */
export const JOBS = {
  lifeValue: (cache: ColumnCache, lives: Lives, question: LifeQuestion) => lifeValue(lives, question, cache),
  extra(
    cache: ColumnCache,
    method: string,
    extra: string,
    input: unknown,
    basis: Basis<unknown>,
    wanted?: string[],
  ): unknown {
    return METHODS.find(({ name }) => name === method)?.extras?.[extra]?.run(input, basis, cache, wanted);
  },
  grid: (cache: ColumnCache, method: string, request: GridRequest, basis: DatedBasis, texts?: readonly Text[]) =>
    productGrid(productMethod(method), request, basis, cache, texts),
  graduate: (_: ColumnCache, input: GraduationInput) => graduate(input),
  fitLogistic: (_: ColumnCache, rates: Rates, fromAge: number, toAge: number) =>
    fitLogistic(lookUp(rates), fromAge, toAge),

  async experienceStudy(cache: ColumnCache, experience: Experience, study: DecrementStudy, expected: TableSpec | null) {
    const { rows, notices } = await experienceRows(experience, { ...countingFor(study, expected), ageBands: true });
    if (study.decrement === "LAPSE") return { groups: lapseStudy(rows, study, expected, cache), notices };
    const lines = expected ? new ExpectedLines(expected, cache) : undefined;
    const groups = experienceStudy(rows, study, lines?.tableOf);
    const spread =
      lines && rows.some((row) => row.lastAge !== undefined && !isOpenGroup(row)) ? [AGE_BANDS_SPREAD] : [];
    return { groups, notices: [...notices, ...exposureUnitNotices(rows), ...spread, ...(lines?.notices() ?? [])] };
  },

  async build(cache: ColumnCache, recipe: Recipe<TableSpec>, experience: Experience, fitted: Logistic | null) {
    const { rows: all, notices, file } = await experienceRows(experience, { by: ["DURATION"] });
    const single = withoutOpenGroups(all);
    const rows = byAgeAndDuration(ultimateRows(single.rows, undefined));
    const built = build(await mapTables(recipe, (spec) => cache.table(spec)), rows, fitted ?? undefined);
    const ofExperience = [...notices, ...single.notices, ...exposureUnitNotices(rows)];
    return { build: { ...built, notices: [...ofExperience, ...built.notices] }, rows, file };
  },

  async forecastCells(_: ColumnCache, experience: Experience, limits: Partial<FitRange>) {
    const { rows, notices, file } =
      "rows" in experience ? { ...experience, notices: [] } : await experienceRows(experience, FORECAST_READING);
    return { ...cellsToFit({ rows, notices }, limits), file };
  },
  forecast: (_: ColumnCache, settings: ForecastSettings, cells: ExperienceRow[]) => fitForecast(settings, cells),
  forecastTable: (_: ColumnCache, forecast: Omit<Forecast, "fit">) => forecastTable(forecast),

  async readTable(_: ColumnCache, upload: Upload, options: ImportOptions) {
    const { readTable } = await import("../formats/table/read-table.js");
    const { bytes, file } = openUpload(upload);
    return { ...readTable(bytes, options, upload.limits, file.name), file };
  },

  profitTest: (cache: ColumnCache, request: ProfitTestRequest, basis: Basis<PlanTerms>, assumptions: Assumptions) =>
    profitTest(request, basis, assumptions, cache),
  checkBatch,
  valueBatch,

  async readPortfolio(_: ColumnCache, upload: Upload, options: PortfolioOptions) {
    const [{ readPortfolio }, { rowSources }] = await Promise.all([
      import("../formats/portfolio/read-portfolio.js"),
      import("../formats/policies/row-source.js"),
    ]);
    const { bytes, file } = openUpload(upload);
    const read = { batches: [] as ReadBatch[], notices: [] as Notice[], file };
    const sources = rowSources(bytes, options, upload.limits, "A portfolio");
    for await (const batch of readPortfolio(sources, options, read.notices)) read.batches.push(batch);
    return read;
  },

  async quoteWorkbook(
    cache: ColumnCache,
    first: Worksheet[],
    method: string,
    input: unknown,
    basis: Basis<unknown>,
    grossPremium: Decimal,
    returns?: readonly Decimal[],
  ) {
    const [{ writeWorkbook }, { liveSheets }] = await Promise.all([
      import("../formats/write-workbook.js"),
      import("../workbooks/quote.js"),
    ]);
    return writeWorkbook([...first, ...liveSheets(method, input, basis, grossPremium, cache, returns)]);
  },

  async writeWorkbook(_: ColumnCache, sheets: Worksheet[]) {
    return (await import("../formats/write-workbook.js")).writeWorkbook(sheets);
  },

  async writeReport(_: ColumnCache, report: Report, format: "csv" | "xlsx") {
    const { writeCsv, writeXlsx } = await import("../formats/spreadsheet.js");
    return format === "csv" ? writeCsv(report) : writeXlsx(report);
  },

  async writeXtbml(_: ColumnCache, content: TableContent, about: ExportHeading) {
    return (await import("../formats/table/write-table.js")).writeXtbml(content, about);
  },
};

export type JobName = keyof typeof JOBS;
export type JobArguments<Name extends JobName> =
  Parameters<(typeof JOBS)[Name]> extends [ColumnCache, ...infer Rest] ? Rest : never;
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export interface JobRunner {
  run<Name extends JobName>(name: Name, cost: number, ...input: JobArguments<Name>): Promise<JobResult<Name>>;
}

export async function runJob(cache: ColumnCache, name: JobName, input: readonly unknown[]): Promise<unknown> {
  return Reflect.apply(JOBS[name], undefined, [cache, ...input]);
}
