import { lineageOf, type Rebuild, rebuild } from "../../audit/lineage.js";
import { withdrawalNotices } from "../../audit/withdrawals.js";
import { parseInput } from "../../base/input.js";
import { badInput } from "../../base/refusal.js";
import { findPinned } from "../../catalog/history.js";
import { checkHeading, publish } from "../../catalog/publish.js";
import { requireText } from "../../catalog/text.js";
import type { Version } from "../../catalog/version.js";
import type { ExperienceRow } from "../../construction/experience.js";
import type { Build, Stage } from "../../construction/recipe.js";
import { type Lineage, recipeInput } from "../../publishing/origin.js";
import { builtDraft, type RecipeRun, runRecipe } from "../../publishing/recipe.js";
import { builder, may, must, needs } from "../builder.js";
import type { Call } from "../call.js";
import { computedOrNull, stored } from "../fields.js";
import { described, headingFields, NoticeType, TableRef } from "./common.js";
import { livesFields, portfolioOptions, SafetyType, SegmentInput, TailType, tailFields } from "./construction-steps.js";
import { experienceFields, experienceOf } from "./experience.js";
import { FileNameType } from "./files.js";
import { GraduationType, smoothingFields } from "./graduation.js";
import { TablePublication } from "./table-publishing.js";
import { Table } from "./versions.js";

const Order = builder.enumType("TableOrder", {
  values: described({ SECOND: "The best estimate.", FIRST: "With the safety loadings." }),
});

const Weighting = builder.enumType("Weighting", {
  description: "What weighs each age in the graduation.",
  values: described({
    EXPOSURE: "The years lived.",
    DEATHS: "The precision of ln q, so it suits LOGARITHMS. An age with no deaths is filled in.",
  }),
});

const GraduationStep = builder.inputType("GraduationStep", {
  fields: (t) => ({ fromAge: t.int(must()), toAge: t.int(must()), ...smoothingFields(t) }),
});
const TailStep = builder.inputType("TailStep", {
  description: "A fit is to the population's rates, or with no population to the graduated ones.",
  fields: tailFields,
});

const PortfolioStep = builder.inputType("RecipePortfolioPart", {
  fields: (t) => ({
    table: t.field({ type: TableRef, ...may("Left out, the second-order table being built.") }),
    ...livesFields(t),
  }),
});

const SafetyStep = builder.inputType("SafetyStep", {
  fields: (t) => ({
    deviation: t.field({ type: "Decimal", ...may("Give this, or a portfolio to compute it on.") }),
    portfolio: t.field({ type: [PortfolioStep] }),
    ...portfolioOptions(t),
    margins: t.field({ type: ["Decimal"], ...may("For the level and the trend. They add up.") }),
  }),
});

const SourceFileInput = builder.inputType("SourceFileInput", {
  fields: (t) => ({ name: t.string(must()), sha256: t.string(must()) }),
});

const RecipeInput = builder.inputType("RecipeInput", {
  description: "From experience to a table, by the PASEM 2010 method.",
  fields: (t) => ({
    ...experienceFields(t),
    rowsFrom: t.field({
      type: SourceFileInput,
      ...may("The file that `rows` were summed from, as the sender declares it."),
    }),
    minDuration: t.int(may("The first policy year that counts.")),
    graduation: t.field({ type: GraduationStep, ...must("Of the crude rates.") }),
    weighting: t.field({ type: Weighting, defaultValue: "EXPOSURE" }),
    population: t.field({ type: TableRef }),
    populationGraduation: t.field({
      type: GraduationStep,
      ...may("Smooths the population's rates over these ages, with equal weights."),
    }),
    tail: t.field({ type: TailStep }),
    segments: t.field({
      type: [SegmentInput],
      ...may("Left out, the graduated ages alone. q = 1 closes the table at the last untilAge."),
    }),
    safety: t.field({ type: SafetyStep }),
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
  description: "One age through every step. A step that does not reach the age is null.",
  fields: (t) => ({
    age: t.exposeInt("age"),
    ...computedOrNull(t, {
      exposure: "After the select years are left out.",
      deaths: "Likewise.",
      crude: "deaths / (exposure + deaths / 2)",
      graduated: "The insured lives' smoothed rate.",
      population: "After its own graduation, if any.",
      secondOrder: "Blended, with the tail.",
      firstOrder: "With the safety loadings.",
    }),
  }),
});

const BuildType = builder.objectRef<{ build: Build; versions: Version[] }>("TableBuild").implement({
  fields: (t) => ({
    stages: t.field({ type: [StageType], resolve: ({ build }) => build.stages }),
    graduation: t.field({ type: GraduationType, resolve: ({ build }) => build.graduation }),
    populationGraduation: t.field({
      type: GraduationType,
      nullable: true,
      resolve: ({ build }) => build.populationGraduation,
    }),
    tail: t.field({ type: TailType, nullable: true, resolve: ({ build }) => build.tail }),
    safety: t.field({ type: SafetyType, nullable: true, resolve: ({ build }) => build.safety }),
    tables: t.expose("versions", {
      type: [Table],
      description: "The versions that it read.",
    }),
    notices: t.field({
      type: [NoticeType],
      resolve: async ({ build, versions }, _, { call }) => [
        ...build.notices,
        ...(await withdrawalNotices(call.source, versions)),
      ],
    }),
  }),
});

const RebuildType = builder.objectRef<Rebuild>("Rebuild").implement({
  fields: (t) => ({
    hash: t.exposeString("hash"),
    matches: t.exposeBoolean("matches", { description: "Whether that is the version's own hash." }),
    build: t.field({ type: BuildType, resolve: (rebuilt) => rebuilt }),
  }),
});

const ExperienceCell = builder.objectRef<ExperienceRow>("ExperienceCell").implement({
  fields: (t) => ({
    age: t.exposeInt("age"),
    duration: t.exposeInt("duration", { nullable: true }),
    ...stored(t, { deaths: "Observed.", exposure: "In years." }),
  }),
});

const LineageType = builder.objectRef<{ version: Version; lineage: Lineage }>("Lineage").implement({
  description:
    "How a table was built. An insurer's own experience is confidential, so what shows it needs ACTUARY or AUDITOR.",
  fields: (t) => ({
    order: t.field({ type: Order, resolve: ({ lineage }) => lineage.order }),
    tables: t.field({
      type: [Table],
      description: "The versions that it read, as far as the caller may see them.",
      resolve: ({ lineage }, _, { call }) =>
        Promise.all(
          lineage.versions.filter((pin) => call.source.sees(pin)).map((pin) => findPinned(call.source, pin, "lineage")),
        ),
    }),
    file: t.field({
      type: FileNameType,
      nullable: true,
      description: "Where the experience came from.",
      resolve: ({ lineage }) => lineage.file,
    }),
    recipe: t.field({
      type: "JSON",
      description: "The steps as a RecipeInput, with every table pinned.",
      ...needs("ACTUARY", "AUDITOR"),
      resolve: ({ lineage }) => lineage.recipe,
    }),
    experience: t.field({
      type: [ExperienceCell],
      description: "Summed by age and policy year.",
      ...needs("ACTUARY", "AUDITOR"),
      resolve: ({ lineage }) => lineage.experience,
    }),
    rebuild: t.field({
      type: RebuildType,
      description: "Runs the recipe again.",
      ...needs("ACTUARY", "AUDITOR"),
      resolve: ({ version, lineage }, _, { call }) => rebuild(call.source, call, version, lineage),
    }),
  }),
});

builder.objectField(Table, "lineage", (t) =>
  t.field({
    type: LineageType,
    nullable: true,
    description: "Set for a table that a recipe built.",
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
    description: "Runs a recipe and shows every stage. It stores nothing.",
    args: { input: t.arg({ type: RecipeInput, ...must() }) },
    resolve: (_, { input }, { call }) => run(call, input),
  }),
);

export const TableBuildPublishInput = builder.inputType("TableBuildPublishInput", {
  fields: (t) => ({
    ...headingFields(t),
    order: t.field({ type: Order, ...must() }),
    recipe: t.field({ type: RecipeInput, ...must() }),
  }),
});

builder.mutationField("tableBuildPublish", (t) =>
  t.field({
    type: TablePublication,
    nullable: true,
    description: "Runs a recipe and stores its table, with its lineage. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: TableBuildPublishInput, ...must() }) },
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
