import { z } from "zod";
import type { TableSpec } from "../../../actuarial/view.js";
import { viewCost } from "../../../actuarial/view.js";
import { withdrawalNotices } from "../../../audit/withdrawals.js";
import { Decimal } from "../../../base/decimal.js";
import { decimal, parseInput } from "../../../base/input.js";
import type { Notice } from "../../../base/notice.js";
import { badInput } from "../../../base/refusal.js";
import { loadTable, tableRefSchema } from "../../../catalog/versions/refs.js";
import { DECREMENTS } from "../../../construction/census.js";
import { countingFor, type DecrementStudy } from "../../../construction/censuses.js";
import { dimensionsRead } from "../../../construction/expected-tables.js";
import { DIMENSIONS, EXPECTED_RULES, type ExperienceGroup, type Interval } from "../../../construction/experience.js";
import type { Experience } from "../../../jobs/jobs.js";
import { experienceCost } from "../../../publishing/recipe.js";
import { builder, may, must } from "../../builder.js";
import { computed, computedOrNull } from "../../fields.js";
import { described, NoticeType } from "../common.js";
import { TableRef } from "../references.js";
import { studiedExperienceFields, studiedExperienceOf } from "./studied-experience.js";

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

const StudyInput = builder.inputType("ExperienceInput", {
  description: "The experience of deaths or of lapses, how to group it, and a table to compare it with.",
  fields: (t) => ({
    ...studiedExperienceFields(t),
    wholePolicyYears: t.boolean(
      may(
        "Whether a study of lapses counts only the policy years that lie wholly within the period, each in the calendar year of its last day. Set it where lapses crowd at anniversaries. Left out, every day of the period counts.",
      ),
    ),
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
        "The MORTALITY table that gives the expected deaths, or the LAPSE table that gives the expected lapses. Each row reads the table at its own duration and year.",
      ),
    }),
    expectedBy: t.field({
      type: ExpectedRuleEnum,
      defaultValue: "CENTRAL_RATE",
      description:
        "The rule that turns the rates of the `expected` table into expected deaths. A study of lapses takes no rule.",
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
  decrement: z.enum(DECREMENTS).default("DEATH"),
  wholePolicyYears: z.boolean().optional(),
});

const IntervalType = builder.objectRef<Interval>("Interval").implement({
  description: "A two-sided confidence interval, from Byar's Poisson limits on the number of deaths.",
  fields: (t) => computed(t, { lower: "The lower confidence limit.", upper: "The upper confidence limit." }),
});

const GroupType = builder.objectRef<ExperienceGroup & { notices: Notice[] }>("ExperienceGroup").implement({
  description: "The observed and expected deaths, or lapses, of one group in an experience study.",
  fields: (t) => ({
    label: t.exposeString("label", {
      description: "The age, calendar year, policy year or band that the group's rows share.",
    }),
    ...computed(t, {
      exposure:
        "The group's central exposure, in years lived. In a study of lapses it is the policy years exposed, where a lapse is exposed to the end of its policy year.",
      deaths:
        "The number of deaths observed in the group, or in a study of lapses the number of lapses and surrenders.",
    }),
    ...computedOrNull(t, {
      crudeRate:
        "The crude yearly rate of death, deaths / (exposure + deaths / 2). In a study of lapses it is lapses / exposure. Null for a group with no exposure.",
      expectedDeaths:
        "The deaths that the `expected` table predicts, by the rule in `expectedBy`, or in a study of lapses the lapses that the table predicts. Null without such a table.",
      actualToExpected:
        "The ratio of actual to expected deaths or lapses, where 1 is 100%. Null where none are expected, or without an `expected` table.",
      actualToExpectedByAmounts:
        "The ratio of actual to expected deaths or lapses, with each policy weighted by its sum insured. Null unless a census with sums insured is compared with a table.",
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

/**
 * The cost of the expected rates. At worst each row needs its own line of rates. A file always goes to a worker thread.
 */
const linesCost = (experience: Experience, spec: TableSpec): number =>
  (viewCost(spec) + 200) *
  (dimensionsRead(spec).length > 0 && "rows" in experience ? Math.min(experience.rows.length, 300) : 1);

function checkDecrement({ decrement, expectedBy, wholePolicyYears }: DecrementStudy, table?: TableSpec): void {
  if (decrement === "DEATH" && wholePolicyYears)
    throw badInput("wholePolicyYears", "wholePolicyYears goes with decrement: LAPSE.");
  if (decrement === "LAPSE" && expectedBy && expectedBy !== "CENTRAL_RATE")
    throw badInput(
      "expectedBy",
      "A study of lapses expects exposure × rate, and takes no other rule. Leave expectedBy out.",
    );
  const [kind, wanted] = [table?.content.kind, decrement === "LAPSE" ? "LAPSE" : "MORTALITY"];
  if (kind && kind !== wanted && (kind === "LAPSE" || wanted === "LAPSE"))
    throw badInput(
      "expected",
      `The decrement ${decrement} is compared with a ${wanted} table, and this is a ${kind} table.`,
    );
}

builder.queryField("experienceStudy", (t) =>
  t.field({
    type: [GroupType],
    nullable: true,
    description:
      "Crude rates of death or of lapse, and actual against expected, for each group in ascending order. Use it to compare a stored portfolio, a census or cells of experience with a table.",
    args: {
      input: t.arg({ type: StudyInput, ...must("The experience, its grouping, and the table to compare it with.") }),
    },
    async resolve(_, { input }, { call }) {
      const { expected, ...study } = parseInput(studySchema, { ...input, rows: null });
      const table = expected && (await loadTable(call.source, expected, "expected"));
      checkDecrement(study, table?.spec);
      const experience = await studiedExperienceOf(call, input, countingFor(study, table?.spec ?? null));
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
