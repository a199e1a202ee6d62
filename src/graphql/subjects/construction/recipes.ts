import { lineageOf, type Rebuild, rebuild } from "../../../audit/lineage.js";
import { withdrawalNotices } from "../../../audit/withdrawals.js";
import { parseInput } from "../../../base/input.js";
import { badInput } from "../../../base/refusal.js";
import { requireText } from "../../../catalog/text.js";
import { findPinned } from "../../../catalog/versions/history.js";
import type { Version } from "../../../catalog/versions/version.js";
import type { ExperienceRow } from "../../../construction/experience.js";
import type { Build, Stage } from "../../../construction/recipe.js";
import { type Lineage, recipeInput } from "../../../publishing/origin.js";
import { checkHeading, publish } from "../../../publishing/publish.js";
import { builtDraft, type RecipeRun, runRecipe } from "../../../publishing/recipe.js";
import { builder, may, must, needs } from "../../builder.js";
import type { Call } from "../../call.js";
import { computedOrNull, stored } from "../../fields.js";
import { described, headingFields, NoticeType, TableRef } from "../common.js";
import { FileNameType } from "../files.js";
import { TablePublication } from "../tables/publishing.js";
import { Table } from "../versions.js";
import { experienceFields, experienceOf } from "./experience.js";
import { GraduationType, smoothingFields } from "./graduation.js";
import { livesFields, portfolioOptions, SafetyType, SegmentInput, TailType, tailFields } from "./steps.js";

const Order = builder.enumType("TableOrder", {
  description: "Whether a built table is a best estimate or includes safety loadings.",
  values: described({
    SECOND: "The second-order table: the best estimate, with no safety loadings.",
    FIRST: "The first-order table: the best estimate with the recipe's safety loadings.",
  }),
});

const Weighting = builder.enumType("Weighting", {
  description: "What weighs each age in a recipe's graduation.",
  values: described({
    EXPOSURE: "Each age is weighted by its years lived.",
    DEATHS:
      "Each age is weighted by its deaths, which measure the precision of ln q and so suit the scale LOGARITHMS. The curve fills in an age with no deaths.",
  }),
});

const GraduationStep = builder.inputType("GraduationStep", {
  description: "The ages and the smoothing of a Whittaker-Henderson graduation in a recipe.",
  fields: (t) => ({
    fromAge: t.int(must("The first age to graduate.")),
    toAge: t.int(must("The last age to graduate, which is included.")),
    ...smoothingFields(t),
  }),
});
const TailStep = builder.inputType("TailStep", {
  description:
    "A recipe's logistic tail for the highest ages. A fit is to the population's rates, or with no population to the graduated rates.",
  fields: tailFields,
});

const PortfolioStep = builder.inputType("RecipePortfolioPart", {
  description: "The lives of a recipe's model portfolio that follow one mortality table.",
  fields: (t) => ({
    table: t.field({
      type: TableRef,
      ...may(
        "The best-estimate mortality table of these lives. Left out, they follow the second-order table that is being built.",
      ),
    }),
    ...livesFields(t),
  }),
});

const SafetyStep = builder.inputType("SafetyStep", {
  description: "The safety loadings that turn a recipe's second-order table into its first-order table.",
  fields: (t) => ({
    deviation: t.field({
      type: "Decimal",
      ...may(
        "The loading for random deviations as a fraction, in place of `portfolio`. With neither, that loading is 0.",
      ),
    }),
    portfolio: t.field({
      type: [PortfolioStep],
      description: "A model portfolio on which to compute the loading for random deviations, in place of `deviation`.",
    }),
    ...portfolioOptions(t),
    margins: t.field({
      type: ["Decimal"],
      ...may(
        "The margins for risks such as level and trend, as fractions. The margins add up. Left out, there are none.",
      ),
    }),
  }),
});

const SourceFileInput = builder.inputType("SourceFileInput", {
  description: "The name and hash of a file that the sender has read, and does not upload.",
  fields: (t) => ({
    name: t.string(must("The file's name.")),
    sha256: t.string(must("The SHA-256 of the file's bytes, as 64 lower-case hexadecimal digits.")),
  }),
});

const RecipeInput = builder.inputType("RecipeInput", {
  description:
    "Mortality experience and the steps that build a table from it, by the method of the Spanish PASEM 2010 tables.",
  fields: (t) => ({
    ...experienceFields(t),
    rowsFrom: t.field({
      type: SourceFileInput,
      ...may("The file that `rows` were summed from, as the sender declares it."),
    }),
    minDuration: t.int(
      may("The first policy year that counts: 6 leaves out five select years. Left out, every policy year counts."),
    ),
    graduation: t.field({ type: GraduationStep, ...must("How the experience's crude rates are smoothed.") }),
    weighting: t.field({
      type: Weighting,
      defaultValue: "EXPOSURE",
      description: "What weighs each age when the experience is graduated.",
    }),
    population: t.field({
      type: TableRef,
      description:
        "A population's mortality table, for segments that name the source POPULATION and for fitting the tail.",
    }),
    populationGraduation: t.field({
      type: GraduationStep,
      ...may("How the population's rates are smoothed, with equal weights. Left out, they are used as they are."),
    }),
    tail: t.field({ type: TailStep, description: "The logistic curve for segments that name the source TAIL." }),
    segments: t.field({
      type: [SegmentInput],
      ...may(
        "The table's ranges of ages, each with its source of rates. A rate of 1 closes the table at the last `untilAge`. Left out, the table has the graduated ages alone.",
      ),
    }),
    safety: t.field({
      type: SafetyStep,
      description: "The safety loadings. Left out, the recipe gives no first-order table.",
    }),
  }),
});

async function run(call: Call, input: typeof RecipeInput.$inferInput): Promise<RecipeRun> {
  const experience = await experienceOf(call, input);
  if (input.rowsFrom) {
    requireText("rowsFrom.name", input.rowsFrom.name, 300);
    if (!("rows" in experience) || !/^[0-9a-f]{64}$/.test(input.rowsFrom.sha256))
      throw badInput("rowsFrom", "rowsFrom goes with rows, and needs a SHA-256 in hex.");
    experience.file = { ...input.rowsFrom };
  }
  return runRecipe(call.source, call, parseInput(recipeInput, { ...input, rows: null }), experience);
}

const StageType = builder.objectRef<Stage>("BuildStage").implement({
  description: "One age through every step of a recipe. A figure is null where its step does not reach the age.",
  fields: (t) => ({
    age: t.exposeInt("age", { description: "The age, in whole years." }),
    ...computedOrNull(t, {
      exposure: "The years lived, leaving out the select years before `minDuration`.",
      deaths: "The observed deaths, leaving out the select years before `minDuration`.",
      crude: "The crude rate of death, deaths / (exposure + deaths / 2).",
      graduated: "The insured lives' smoothed rate of death.",
      population: "The population's rate of death, after any `populationGraduation`.",
      secondOrder: "The best-estimate rate of death, blended from the insured rates, the population and the tail.",
      firstOrder: "The rate of death with the safety loadings. Null for a recipe with no `safety`.",
    }),
  }),
});

const BuildType = builder.objectRef<{ build: Build; versions: Version[] }>("TableBuild").implement({
  description: "The result of every step of a recipe.",
  fields: (t) => ({
    stages: t.field({
      type: [StageType],
      description: "The figures of every step, age by age.",
      resolve: ({ build }) => build.stages,
    }),
    graduation: t.field({
      type: GraduationType,
      description: "The graduation of the insured lives' crude rates.",
      resolve: ({ build }) => build.graduation,
    }),
    populationGraduation: t.field({
      type: GraduationType,
      nullable: true,
      description: "The graduation of the population's rates. Null where the recipe has none.",
      resolve: ({ build }) => build.populationGraduation,
    }),
    tail: t.field({
      type: TailType,
      nullable: true,
      description: "The logistic curve for the highest ages. Null where the recipe has none.",
      resolve: ({ build }) => build.tail,
    }),
    safety: t.field({
      type: SafetyType,
      nullable: true,
      description: "The safety loadings. Null where the recipe has none.",
      resolve: ({ build }) => build.safety,
    }),
    tables: t.expose("versions", {
      type: [Table],
      description: "The versions of the stored tables that the recipe read.",
    }),
    notices: t.field({
      type: [NoticeType],
      description: "Warnings from the recipe's steps, and a notice for each withdrawn table that the recipe read.",
      resolve: async ({ build, versions }, _, { call }) => [
        ...build.notices,
        ...(await withdrawalNotices(call.source, versions)),
      ],
    }),
  }),
});

const RebuildType = builder.objectRef<Rebuild>("Rebuild").implement({
  description: "The result of running a stored table's recipe again.",
  fields: (t) => ({
    hash: t.exposeString("hash", { description: "The hash of the table that the recipe gives now." }),
    matches: t.exposeBoolean("matches", {
      description: "Whether the rebuilt table has the same hash as the stored version.",
    }),
    build: t.field({
      type: BuildType,
      description: "The result of every step of the new run.",
      resolve: (rebuilt) => rebuilt,
    }),
  }),
});

const ExperienceCell = builder.objectRef<ExperienceRow>("ExperienceCell").implement({
  description: "The deaths and the exposure at one age and policy year, as kept with a built table.",
  fields: (t) => ({
    age: t.exposeInt("age", { description: "The age of the cell's lives, in whole years." }),
    duration: t.exposeInt("duration", {
      nullable: true,
      description: "The policy year, from 1. Null where the experience gave none.",
    }),
    ...stored(t, {
      deaths: "The number of deaths observed in the cell.",
      exposure: "The central exposure: the years lived in the cell.",
    }),
  }),
});

const LineageType = builder.objectRef<{ version: Version; lineage: Lineage }>("Lineage").implement({
  description:
    "How a table was built. An insurer's own experience is confidential, so the fields that show it need ACTUARY or AUDITOR.",
  fields: (t) => ({
    order: t.field({
      type: Order,
      description: "Whether the table is the recipe's best estimate or includes the safety loadings.",
      resolve: ({ lineage }) => lineage.order,
    }),
    tables: t.field({
      type: [Table],
      description: "The table versions that the recipe read, as far as the caller may see them.",
      resolve: ({ lineage }, _, { call }) =>
        Promise.all(
          lineage.versions.filter((pin) => call.source.sees(pin)).map((pin) => findPinned(call.source, pin, "lineage")),
        ),
    }),
    file: t.field({
      type: FileNameType,
      nullable: true,
      description:
        "The file that the experience came from. Null where the experience came as rows, with no file named.",
      resolve: ({ lineage }) => lineage.file,
    }),
    recipe: t.field({
      type: "JSON",
      description:
        "The recipe's steps in the form of a `RecipeInput`, with every table pinned to a version. Needs ACTUARY or AUDITOR.",
      ...needs("ACTUARY", "AUDITOR"),
      resolve: ({ lineage }) => lineage.recipe,
    }),
    experience: t.field({
      type: [ExperienceCell],
      description:
        "The deaths and exposures that the table was built from, summed by age and policy year. Needs ACTUARY or AUDITOR.",
      ...needs("ACTUARY", "AUDITOR"),
      resolve: ({ lineage }) => lineage.experience,
    }),
    rebuild: t.field({
      type: RebuildType,
      description: "Runs the recipe again, to check that the result is still this table. Needs ACTUARY or AUDITOR.",
      ...needs("ACTUARY", "AUDITOR"),
      resolve: ({ version, lineage }, _, { call }) => rebuild(call.source, call, version, lineage),
    }),
  }),
});

builder.objectField(Table, "lineage", (t) =>
  t.field({
    type: LineageType,
    nullable: true,
    description:
      "The recipe, experience and tables from which this version was built. Null for a table that no recipe built.",
    async resolve(version, _, { call }) {
      const lineage = await lineageOf(call.source, version);
      await call.spend(10 * (lineage?.experience.length ?? 0));
      return lineage && { version, lineage };
    },
  }),
);

builder.queryField("tableBuild", (t) =>
  t.field({
    type: BuildType,
    nullable: true,
    description:
      "Builds a mortality table from experience, shows every step, and stores nothing. Use it to preview a recipe before `tableBuildPublish`.",
    args: { input: t.arg({ type: RecipeInput, ...must("The experience and the recipe's steps.") }) },
    resolve: (_, { input }, { call }) => run(call, input),
  }),
);

export const TableBuildPublishInput = builder.inputType("TableBuildPublishInput", {
  description: "A recipe to run, and the key under which to store its table.",
  fields: (t) => ({
    ...headingFields(t),
    order: t.field({ type: Order, ...must("Whether to store the best estimate, or the table with safety loadings.") }),
    recipe: t.field({ type: RecipeInput, ...must("The experience and the steps that build the table.") }),
  }),
});

builder.mutationField("tableBuildPublish", (t) =>
  t.field({
    type: TablePublication,
    nullable: true,
    description:
      "Runs a recipe and stores its table, with its lineage. Use it once `tableBuild` shows the table that you want. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: TableBuildPublishInput, ...must("The recipe, the table's key and the reason.") }) },
    async resolve(_, { input }, { call }) {
      checkHeading(input);
      const result = await run(call, input.recipe);
      const draft = builtDraft(result, input.order);
      return {
        ...(await publish(call.source, call.actor, input, draft)),
        notices: result.build.notices,
      };
    },
  }),
);
