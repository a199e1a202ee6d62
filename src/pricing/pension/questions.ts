import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Ages } from "../../actuarial/entry.js";
import { AS_VIEWED, agesInAll, agesInAny, followsLife } from "../../actuarial/entry.js";
import type { TableSpec } from "../../actuarial/view.js";
import type { Decimal } from "../../base/decimal.js";
import { type Basis, tableIn } from "../basis.js";
import { type Form, frequencyBounds } from "../form.js";
import { SEXES, type Sex } from "../inputs.js";
import type { ProgrammeInput } from "./input.js";
import { firstRole, secondRole, USES } from "./programmes.js";
import type { PensionTerms } from "./terms.js";

function askPayment(
  form: Form,
  premiumTerm: number | undefined,
  group: boolean,
  { terms, loadings }: Basis<PensionTerms>,
): void {
  if (premiumTerm === 0) {
    const longest = terms.shortTermFactors.at(-1)?.months;
    if (longest) form.ask("shortTermMonths", { min: 1, max: longest });
    return;
  }
  if (premiumTerm === undefined) form.allow("shortTermMonths");
  const frequency = form.ask("frequency", frequencyBounds(terms.instalmentFactors));
  const row = terms.instalmentFactors.find((each) => each.frequency === frequency && frequency > 1);
  if (row && group && loadings?.instalment.collection.lt(terms.groupLoading.max))
    form.ask("instalmentFactor", { min: row.groupMinimum, max: row.factor, examples: [row.factor] });
}

/** Of a second life that entered `wait` years before. */
function agesAtStart(spec: TableSpec, wait: number, cache: ColumnCache): Ages {
  const { min, max } = AS_VIEWED.ages(spec, cache);
  return followsLife(spec)
    ? { min: min + wait, max: Math.min(max + wait, AS_VIEWED.nearest(spec, max, cache).lastAge) }
    : { min, max };
}

export function pensionQuestions(form: Form, basis: Basis<PensionTerms>, cache: ColumnCache): void {
  const { terms } = basis;
  const programme = form.ask<ProgrammeInput["programme"]>("programme");
  const sex = form.ask<Sex>("sex");
  const disabled = form.ask<boolean>("disabled") ?? false;
  const group = form.ask<boolean>("group") ?? false;
  const interest = form.ask<Decimal>("interest", terms.interest);
  const specs = (
    programme && sex && interest
      ? [firstRole({ programme, sex, disabled, group, interest }, terms)]
      : Object.keys(basis.tables)
  ).map((role) => tableIn(basis, role));

  const uses = programme ? USES[programme] : [];
  const deferred = uses.includes("deferral") ? 1 : 0;
  const entry = agesInAny(
    specs.map((spec) => {
      const { min, max } = AS_VIEWED.ages(spec, cache);
      return {
        min: followsLife(spec) ? min : 0,
        max: Math.min(max, AS_VIEWED.nearest(spec, max, cache).lastAge - deferred),
      };
    }),
  );
  const ages = agesInAll([entry, { min: terms.minAge, max: terms.maxAge }]);
  const age = form.ask<number>("age", { ...ages, examples: [45] }) ?? ages.min;
  const tables = specs.map((spec) => AS_VIEWED.nearest(spec, age, cache));
  const held = agesInAny(tables.map(({ minAge, lastAge }) => ({ min: minAge, max: lastAge })));
  const [earliest, latest] = [Math.max(age, held.min), held.max - deferred];
  const startAge = form.ask<number>("startAge", { min: earliest, max: latest, examples: [60] });
  form.ask("waitingMonths", { min: 0, max: 11 });
  const yearsLeft = held.max + 1 - (startAge ?? earliest);
  const longest = Math.max(...tables.map(({ reach }) => reach)) + 1 - (startAge ?? earliest);
  if (uses.includes("guarantee")) form.ask("guarantee", { min: 1, max: longest, required: true, examples: [10] });
  if (uses.includes("deferral")) form.ask("deferral", { min: 1, max: yearsLeft - 1, required: true, examples: [5] });
  if (uses.includes("second")) {
    const other = form.ask<Sex>("second.sex", { examples: [sex === "FEMALE" ? "MALE" : "FEMALE"] });
    const wait = (startAge ?? earliest) - age;
    const all = (other ? [other] : SEXES).map((each) => agesAtStart(tableIn(basis, secondRole(each)), wait, cache));
    form.ask("second.age", { ...agesInAny(all), examples: [57] });
    form.ask<Decimal>("second.share", { min: 0, max: 1, examples: ["0.5"] });
  }
  if (!programme)
    for (const name of ["guarantee", "deferral", "second.sex", "second.age", "second.share"]) form.allow(name);

  form.ask<Decimal>("pension", { examples: ["120000"] });
  askPayment(
    form,
    form.ask<number>("premiumTerm", { min: 0, max: (startAge ?? latest) - age, examples: [10] }),
    group,
    basis,
  );
}
