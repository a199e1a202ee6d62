import { curveNotice, spotRatesOf } from "../../actuarial/discount.js";
import { enteredAt } from "../../actuarial/entry.js";
import { checkLives, type LifeQuestion, type Lives, lifeValueCost } from "../../actuarial/life-value.js";
import { secondSpec, sharedViewNotices } from "../../actuarial/second-life.js";
import { viewCost } from "../../actuarial/view.js";
import { withdrawalNotices } from "../../audit/withdrawals.js";
import type { Decimal } from "../../base/decimal.js";
import { mapLeaves, nullAsAbsent, parseInput } from "../../base/input.js";
import type { Notice } from "../../base/notice.js";
import { distinctNotices } from "../../base/notice.js";
import { badInput } from "../../base/refusal.js";
import { distinctVersions, loadTable, refSchema, tableRefSchema } from "../../catalog/refs.js";
import type { Version } from "../../catalog/version.js";
import { curveRuleInput, timingInput } from "../../pricing/inputs.js";
import { builder, type Fields, may, must } from "../builder.js";
import type { Call } from "../call.js";
import { enumOf } from "../drawn-types.js";
import { calculation } from "../fields.js";
import { described, MortalityView, NoticeType, Ref, TableRef } from "./common.js";
import { ProvenanceType } from "./quotes.js";
import { viewed } from "./tables.js";
import { Table } from "./versions.js";

const LifeStatus = builder.enumType("LifeStatus", {
  values: described({ JOINT: "Holds while both live.", LAST_SURVIVOR: "Holds while either lives." }),
});
const Timing = enumOf(timingInput);

const Pattern = builder.enumType("Pattern", {
  description: "A benefit steps once a year, from the end of the deferral.",
  values: described({
    LEVEL: "1, 1, 1, …",
    INCREASING: "1, 2, 3, …",
    DECREASING: "n, n − 1, …, 1 over a term of n years.",
  }),
});

const FractionalAge = builder.enumType("FractionalAge", {
  description: "How survivors fall between two whole ages.",
  values: described({
    UNIFORM_DEATHS: "l is linear.",
    CONSTANT_FORCE: "ln l is linear.",
    BALDUCCI: "1 / l is linear.",
  }),
});

const AnnuityMethod = builder.enumType("AnnuityMethod", {
  values: described({
    UNIFORM_DEATHS: "Exact, payment by payment. Deaths are uniform within a year unless `fractional` says otherwise.",
    WOOLHOUSE_2: "ä − (m − 1) / 2m.",
    WOOLHOUSE_3: "Less (m² − 1) / 12m² · (δ + μ) as well, with μ from the years on both sides.",
  }),
});

const SecondLife = builder.inputType("SecondLife", {
  description: "The two lives are independent.",
  fields: (t) => ({
    table: t.field({
      type: TableRef,
      ...may("Left out, the first life's table and view, but of its own cohort, by the difference in age."),
    }),
    age: t.field({ type: "Decimal", ...must() }),
    status: t.field({ type: LifeStatus, ...may("Needed for every value but `reversionaryAnnuity`.") }),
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
  const fractional = () => ({ fractional: t.arg({ type: FractionalAge, defaultValue: "UNIFORM_DEATHS" }) });
  const moment = () => ({
    moment: t.arg.int({ defaultValue: 1, description: "2 gives the mean of the present value's square." }),
  });
  const frequency = (description: string) => ({ frequency: t.arg.int({ defaultValue: 1, description }) });
  const term = () => ({ term: t.arg.int(must("In years.")), ...fractional() });
  const period = () => ({
    term: t.arg.int(may("In years from the end of the deferral. Left out, for life.")),
    deferral: t.arg.int({ defaultValue: 0, description: "Years before the benefit starts." }),
    pattern: t.arg({ type: Pattern, defaultValue: "LEVEL" }),
    ...fractional(),
  });
  const payments = () => ({
    ...period(),
    ...frequency("Payments a year."),
    timing: t.arg({ type: Timing, defaultValue: "ADVANCE" }),
    continuous: t.arg.boolean({ defaultValue: false }),
    growth: t.arg({
      type: "Decimal",
      ...may("The payments rise by this fraction on each anniversary of the annuity's start."),
    }),
    startAge: t.arg({
      type: "Decimal",
      ...may("The first life's age at the start, in place of a deferral. It need not be whole years away."),
    }),
  });
  const method = () => ({ method: t.arg({ type: AnnuityMethod, defaultValue: "UNIFORM_DEATHS" }) });
  const guarantee = () => ({
    guarantee: t.arg.int({ defaultValue: 0, description: "Years paid for certain, once the deferral is survived." }),
  });
  const onDeath = () => ({
    ...frequency("Pays at the end of the 1/frequency of a year in which death falls."),
    atDeath: t.arg.boolean({ defaultValue: false, description: "Pays at the moment of death." }),
  });
  const varianceOf = "The variance of that present value.";

  return {
    survival: calculation(
      t,
      "tp: the probability of lasting that many years.",
      { years: t.arg({ type: "Decimal", ...must() }), ...fractional() },
      answering({ value: "survival" }),
    ),
    expectation: calculation(
      t,
      "e: the years still to be lived, whole ones only unless `complete`.",
      { term: t.arg.int(), complete: t.arg.boolean({ defaultValue: false }), ...fractional() },
      answering({ value: "expectation" }),
    ),
    pureEndowment: calculation(
      t,
      "nE: 1 on survival to the end of the term.",
      { ...term(), ...moment() },
      answering({ value: "pureEndowment" }),
    ),
    pureEndowmentVariance: calculation(t, varianceOf, term(), answering({ value: "pureEndowment", variance: true })),
    annuity: calculation(
      t,
      "ä, a or ā: 1 a year while the status holds.",
      { ...payments(), ...guarantee(), ...method(), ...moment() },
      answering({ value: "annuity" }),
    ),
    annuityVariance: calculation(
      t,
      varianceOf,
      { ...payments(), ...guarantee() },
      answering({ value: "annuity", variance: true }),
    ),
    reversionaryAnnuity: calculation(
      t,
      "1 a year to the second life after the first has died, whatever `status` is. Its `growth` runs from the start, and not from the death.",
      { ...payments(), ...method() },
      answering({ value: "reversionaryAnnuity" }),
    ),
    insurance: calculation(
      t,
      "A or Ā: 1 when the status fails.",
      { ...period(), ...onDeath(), ...moment() },
      answering({ value: "insurance" }),
    ),
    insuranceVariance: calculation(
      t,
      varianceOf,
      { ...period(), ...onDeath() },
      answering({ value: "insurance", variance: true }),
    ),
    endowment: calculation(
      t,
      "1 on death within the term, or at its end.",
      { ...term(), ...onDeath(), ...moment() },
      answering({ value: "endowment" }),
    ),
    endowmentVariance: calculation(
      t,
      varianceOf,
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
      resolve: ({ versions }) => ({ product: null, tables: versions, loadings: null }),
    }),
    notices: t.field({
      type: [NoticeType],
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
    description: "A life of that age on this table. Present values need `interest`, `spotRates` or `curve`.",
    args: {
      age: t.arg({ type: "Decimal", ...must("Whole or fractional.") }),
      interest: t.arg({ type: "Decimal", ...may("A flat annual effective rate, as a fraction.") }),
      spotRates: t.arg({
        type: ["Decimal"],
        ...may("Annual effective spot rates for years 1, 2, …. The last carries on."),
      }),
      curve: t.arg({ type: Ref, ...may("A YIELD table, in place of `spotRates`.") }),
      curveRule: t.arg({ type: enumOf(curveRuleInput), ...may("Left out, LOG_LINEAR.") }),
      view: t.arg({ type: MortalityView }),
      second: t.arg({ type: SecondLife }),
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
