import { withdrawalNotices } from "../../../audit/withdrawals.js";
import { parseInput } from "../../../base/input.js";
import type { Version } from "../../../catalog/versions/version.js";
import type { Build, Stage } from "../../../construction/recipe.js";
import { recipeInput } from "../../../publishing/origin.js";
import { checkHeading } from "../../../publishing/publish.js";
import { builtDraft, type RecipeRun, runRecipe } from "../../../publishing/recipe.js";
import { publishMade } from "../../../publishing/table-about.js";
import { builder, may, must, needs } from "../../builder.js";
import type { Call } from "../../call.js";
import { computedOrNull } from "../../fields.js";
import { aboutFields, described, headingFields, NoticeType } from "../common.js";
import { TableRef } from "../references.js";
import { TablePublication } from "../tables/publishing.js";
import { Table } from "../versions.js";
import { SegmentInput } from "./blend.js";
import { tracedExperienceFields, tracedExperienceOf } from "./experience-input.js";
import { GraduationType, smoothingFields } from "./graduation.js";
import { livesFields, portfolioOptions, SafetyType } from "./safety.js";
import { TailType, tailFields } from "./tail.js";

export const OrderEnum = builder.enumType("TableOrder", {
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
export const TailStep = builder.inputType("TailStep", {
  description:
    "A logistic tail for the highest ages. A recipe fits the tail to the population's rates, or with no population to the graduated rates. A forecast fits the tail to the model's rates.",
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

const RecipeInput = builder.inputType("RecipeInput", {
  description:
    "Mortality experience and the steps that build a table from it, by the method of the Spanish PASEM 2010 tables.",
  fields: (t) => ({
    ...tracedExperienceFields(t),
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
  const experience = await tracedExperienceOf(call, input);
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

export const BuildType = builder.objectRef<{ build: Build; versions: Version[] }>("TableBuild").implement({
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
    ...aboutFields(t),
    order: t.field({
      type: OrderEnum,
      ...must("Whether to store the best estimate, or the table with safety loadings."),
    }),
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
        ...(await publishMade(call.source, call.actor, input, draft)),
        notices: result.build.notices,
      };
    },
  }),
);
