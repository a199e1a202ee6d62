import { curveNotice, spotRatesOf } from "../../../actuarial/discount.js";
import { enteredAt } from "../../../actuarial/entry.js";
import { checkLives, type LifeQuestion, type Lives, lifeValueCost } from "../../../actuarial/life-value.js";
import { secondSpec, sharedViewNotices } from "../../../actuarial/second-life.js";
import { viewCost } from "../../../actuarial/view.js";
import { withdrawalNotices } from "../../../audit/withdrawals.js";
import type { Decimal } from "../../../base/decimal.js";
import { mapLeaves, nullAsAbsent, parseInput } from "../../../base/input.js";
import type { Notice } from "../../../base/notice.js";
import { distinctNotices } from "../../../base/notice.js";
import { badInput } from "../../../base/refusal.js";
import { distinctVersions, loadTable, refSchema, tableRefSchema } from "../../../catalog/versions/refs.js";
import type { Version } from "../../../catalog/versions/version.js";
import { curveRuleInput, timingInput } from "../../../pricing/inputs.js";
import { builder, type Fields, may, must } from "../../builder.js";
import type { Call } from "../../call.js";
import { calculation } from "../../fields.js";
import { enumOf } from "../../zod-types.js";
import { described, NoticeType } from "../common.js";
import { ProvenanceType } from "../quotes/quotes.js";
import { MortalityView, Ref, TableRef } from "../references.js";
import { Table } from "../versions.js";
import { viewed } from "./life-table.js";

const LifeStatus = builder.enumType("LifeStatus", {
  description: "How two lives combine into one status, which is alive or has failed as a single life would.",
  values: described({
    JOINT: "Joint life: the status lasts while both lives are alive, and fails at the first death.",
    LAST_SURVIVOR: "Last survivor: the status lasts while either life is alive, and fails at the second death.",
  }),
});
const Timing = enumOf(timingInput);

const Pattern = builder.enumType("Pattern", {
  description: "How a benefit's size changes. The size steps once a year, from the end of any deferral.",
  values: described({
    LEVEL: "The benefit is 1 in every year.",
    INCREASING: "The benefit is 1 in the first year, 2 in the second, and so on.",
    DECREASING: "The benefit is n, n − 1, …, 1 over a term of n years.",
  }),
});

const FractionalAge = builder.enumType("FractionalAge", {
  description: "The assumption that gives the survivors l between two whole ages.",
  values: described({
    UNIFORM_DEATHS: "Deaths are spread evenly over each year of age, so l is linear.",
    CONSTANT_FORCE: "The force of mortality is constant within each year of age, so ln l is linear.",
    BALDUCCI: "Balducci's hyperbolic assumption: 1 / l is linear within each year of age.",
  }),
});

const AnnuityMethod = builder.enumType("AnnuityMethod", {
  description: "How an annuity with m payments a year is valued.",
  values: described({
    UNIFORM_DEATHS:
      "The exact sum, payment by payment. Deaths are uniform within a year unless `fractional` says otherwise.",
    WOOLHOUSE_2: "Woolhouse's formula with two terms. For life and in advance, the value is ä − (m − 1) / 2m.",
    WOOLHOUSE_3:
      "Woolhouse's formula with three terms. For life and in advance, the value is ä − (m − 1) / 2m − (m² − 1) / 12m² · (δ + μ), with μ estimated from the years on both sides.",
  }),
});

const SecondLife = builder.inputType("SecondLife", {
  description: "A second life, for joint-life, last-survivor and reversionary values. The two lives are independent.",
  fields: (t) => ({
    table: t.field({
      type: TableRef,
      ...may(
        "The second life's mortality table. Left out, the life shares the first life's table and view, but is of its own cohort, by the difference in age.",
      ),
    }),
    age: t.field({ type: "Decimal", ...must("The second life's present age in years, whole or fractional.") }),
    status: t.field({
      type: LifeStatus,
      ...may(
        "Whether values run to the first or the second death. Every value but `reversionaryAnnuity` needs a status.",
      ),
    }),
  }),
});

interface LifeParent {
  lives: Lives;
  versions: Version[];
  notices: Notice[];
}

const answering =
  (fixed: Pick<LifeQuestion, "value" | "variance">) =>
  ({ lives }: LifeParent, args: object, call: Call): Promise<Decimal> => {
    const question: LifeQuestion = { ...Object(mapLeaves(args, nullAsAbsent)), ...fixed };
    call.allowFrequency("frequency", question.frequency);
    return call.run("lifeValue", lifeValueCost(lives, question), lives, question);
  };

function lifeFields(t: Fields<LifeParent>) {
  const fractional = () => ({
    fractional: t.arg({
      type: FractionalAge,
      defaultValue: "UNIFORM_DEATHS",
      description: "The assumption about survival between whole ages.",
    }),
  });
  const moment = () => ({
    moment: t.arg.int({
      defaultValue: 1,
      description: "The moment of the present value: 1 gives the mean, and 2 the mean of the square.",
    }),
  });
  const frequency = (description: string) => ({ frequency: t.arg.int({ defaultValue: 1, description }) });
  const term = () => ({ term: t.arg.int(must("The term in whole years.")), ...fractional() });
  const period = () => ({
    term: t.arg.int(
      may("The benefit's term in whole years, from the end of any deferral. Left out, the benefit runs for life."),
    ),
    deferral: t.arg.int({ defaultValue: 0, description: "The whole years before the benefit starts." }),
    pattern: t.arg({
      type: Pattern,
      defaultValue: "LEVEL",
      description: "Whether the benefit is level, rises or falls from year to year.",
    }),
    ...fractional(),
  });
  const payments = () => ({
    ...period(),
    ...frequency("The number of payments a year, which add up to the year's benefit."),
    timing: t.arg({
      type: Timing,
      defaultValue: "ADVANCE",
      description: "Whether each payment falls at the start or the end of its period.",
    }),
    continuous: t.arg.boolean({
      defaultValue: false,
      description: "Whether the annuity is paid continuously. A continuous annuity takes no `frequency` or `timing`.",
    }),
    growth: t.arg({
      type: "Decimal",
      ...may(
        "The fraction by which the payments rise on each anniversary of the annuity's start: 0.02 for 2%. Left out, there is no indexation.",
      ),
    }),
    startAge: t.arg({
      type: "Decimal",
      ...may(
        "The first life's age when the annuity starts, in place of a `deferral`. The age need not be whole years away.",
      ),
    }),
  });
  const method = () => ({
    method: t.arg({
      type: AnnuityMethod,
      defaultValue: "UNIFORM_DEATHS",
      description: "Whether payments within a year are summed exactly, or approximated by Woolhouse's formula.",
    }),
  });
  const guarantee = () => ({
    guarantee: t.arg.int({
      defaultValue: 0,
      description: "The annuity's first years, which are paid for certain once any deferral is survived.",
    }),
  });
  const onDeath = () => ({
    ...frequency("The number of periods in a year. The benefit is paid at the end of the period of death."),
    atDeath: t.arg.boolean({
      defaultValue: false,
      description: "Whether the benefit is paid at the moment of death, instead of at the end of the period of death.",
    }),
  });

  return {
    survival: calculation(
      t,
      "The survival probability ₜpₓ: the chance that the life, or the status of two lives, lasts for `years`.",
      { years: t.arg({ type: "Decimal", ...must("The years to survive, whole or fractional.") }), ...fractional() },
      answering({ value: "survival" }),
    ),
    expectation: calculation(
      t,
      "The expectation of life eₓ in years. Only whole years count, unless `complete` is true.",
      {
        term: t.arg.int({
          description: "The most years to count, for a temporary expectation. Left out, the whole of life counts.",
        }),
        complete: t.arg.boolean({
          defaultValue: false,
          description: "Whether the part of a year lived in the year of death counts too.",
        }),
        ...fractional(),
      },
      answering({ value: "expectation" }),
    ),
    pureEndowment: calculation(
      t,
      "The pure endowment ₙEₓ: the expected present value of 1 paid on survival to the end of the term.",
      { ...term(), ...moment() },
      answering({ value: "pureEndowment" }),
    ),
    pureEndowmentVariance: calculation(
      t,
      "The variance of the present value of a pure endowment of 1.",
      term(),
      answering({ value: "pureEndowment", variance: true }),
    ),
    annuity: calculation(
      t,
      "The life annuity ä, a or ā: the expected present value of 1 a year while the life, or the status of two lives, lasts.",
      { ...payments(), ...guarantee(), ...method(), ...moment() },
      answering({ value: "annuity" }),
    ),
    annuityVariance: calculation(
      t,
      "The variance of the present value of a life annuity of 1 a year.",
      { ...payments(), ...guarantee() },
      answering({ value: "annuity", variance: true }),
    ),
    reversionaryAnnuity: calculation(
      t,
      "The expected present value of 1 a year to the second life after the first has died, whatever `second.status` is. Any `growth` runs from the annuity's start, and not from the death.",
      { ...payments(), ...method() },
      answering({ value: "reversionaryAnnuity" }),
    ),
    insurance: calculation(
      t,
      "The life insurance A or Ā: the expected present value of 1 paid on death, or when the status of two lives fails.",
      { ...period(), ...onDeath(), ...moment() },
      answering({ value: "insurance" }),
    ),
    insuranceVariance: calculation(
      t,
      "The variance of the present value of a life insurance of 1.",
      { ...period(), ...onDeath() },
      answering({ value: "insurance", variance: true }),
    ),
    endowment: calculation(
      t,
      "The endowment insurance Aₓ:ₙ: the expected present value of 1 paid on death within the term, or on survival to the term's end.",
      { ...term(), ...onDeath(), ...moment() },
      answering({ value: "endowment" }),
    ),
    endowmentVariance: calculation(
      t,
      "The variance of the present value of an endowment insurance of 1.",
      { ...term(), ...onDeath() },
      answering({ value: "endowment", variance: true }),
    ),
  };
}

const Life = builder.objectRef<LifeParent>("Life").implement({
  description: "Probabilities and expected present values for one life, or for two.",
  fields: (t) => ({
    ...lifeFields(t),
    provenance: t.field({
      type: ProvenanceType,
      description: "The table versions that the values are computed on.",
      resolve: ({ versions }) => ({ product: null, tables: versions, loadings: null }),
    }),
    notices: t.field({
      type: [NoticeType],
      description: "What Graunt assumed about the tables and the curve, and any withdrawal of their versions.",
      async resolve({ lives: { table, second }, versions, notices }, _, { call }) {
        const tables = [table, second?.table ?? table].flatMap((spec) => call.cache.table(spec).notices);
        return distinctNotices([...tables, ...notices, ...(await withdrawalNotices(call.source, versions))]);
      },
    }),
  }),
});

builder.objectField(Table, "life", (t) =>
  t.field({
    type: Life,
    description:
      "Survival probabilities, annuities and insurances for one life on this mortality table, or for two. Present values need one of `interest`, `spotRates` and `curve`.",
    args: {
      age: t.arg({ type: "Decimal", ...must("The life's present age in years, whole or fractional.") }),
      interest: t.arg({
        type: "Decimal",
        ...may("A flat annual effective rate of interest, as a fraction: 0.03 for 3%."),
      }),
      spotRates: t.arg({
        type: ["Decimal"],
        ...may(
          "Annual effective spot rates as fractions, for terms of 1, 2, … years, in place of `interest`. The last rate carries on.",
        ),
      }),
      curve: t.arg({ type: Ref, ...may("A stored YIELD table of spot rates, in place of `interest` or `spotRates`.") }),
      curveRule: t.arg({
        type: enumOf(curveRuleInput),
        ...may("How `spotRates` or `curve` is read between whole years. Left out, the rule is LOG_LINEAR."),
      }),
      view: t.arg({
        type: MortalityView,
        description: "The select rates, cohort or adjustments with which to read the table.",
      }),
      second: t.arg({
        type: SecondLife,
        description: "A second life, for joint-life, last-survivor and reversionary values.",
      }),
    },
    async resolve(version, { age, interest, spotRates: given, curve, curveRule, view, second }, { call }) {
      const first = await viewed(call, version, view);
      const own = second?.table
        ? await loadTable(call.source, parseInput(tableRefSchema, second.table), "second.table")
        : undefined;
      if (curve && (given || interest)) throw badInput("curve", "Give one of interest, spotRates and curve.");
      const yields = curve ? await loadTable(call.source, parseInput(refSchema, curve), "curve") : undefined;
      const spotRates = yields ? spotRatesOf(yields.spec.content, "curve") : (given ?? undefined);
      await call.spend(500 + 5 * (spotRates?.length ?? 0) + (second ? viewCost((own ?? first).spec) : 0));

      const lives: Lives = {
        table: enteredAt(first.spec, age.floor().toNumber(), "age", call.cache),
        age,
        interest: interest ?? undefined,
        spotRates,
        curveRule: curveRule ?? undefined,
        second: second
          ? {
              table: secondSpec({ spec: first.spec, age }, second.age, own?.spec, call.cache),
              age: second.age,
              status: second.status ?? undefined,
            }
          : undefined,
      };
      checkLives(lives, call.cache);
      const notices = [
        ...(second && !own ? sharedViewNotices(first.spec) : []),
        ...(spotRates ? [curveNotice(spotRates.length, lives.curveRule)] : []),
      ];
      return {
        lives,
        notices,
        versions: distinctVersions([first, own, yields].flatMap((each) => each?.versions ?? [])),
      };
    },
  }),
);
