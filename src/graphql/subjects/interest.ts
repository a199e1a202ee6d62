import { Interest, requireInterest } from "../../actuarial/interest.js";
import { MAX_YEARS } from "../../actuarial/life.js";
import { requireWhole } from "../../base/checks.js";
import { Decimal } from "../../base/decimal.js";
import { builder, must } from "../builder.js";
import type { Call } from "../call.js";
import { calculation } from "../fields.js";

interface Rate {
  interest: Interest;
  m: number;
}

const certain =
  (value: (rate: Rate, term: number) => Decimal) =>
  async (rate: Rate, { term }: { term: number }, call: Call): Promise<Decimal> => {
    requireWhole("term", term, 0, MAX_YEARS);
    await call.spend(100 + 2 * term);
    return value(rate, term);
  };

const InterestFunctions = builder.objectRef<Rate>("InterestFunctions").implement({
  description: "The functions of a rate i, for m payments a year. At i = 0 they take their limits.",
  fields: (t) => {
    const term = () => ({ term: t.arg.int(must("In years.")) });
    return {
      v: calculation(t, "1 / (1 + i)", {}, ({ interest }) => interest.v),
      d: calculation(t, "i · v", {}, ({ interest }) => interest.d),
      delta: calculation(t, "δ = ln(1 + i)", {}, ({ interest }) => interest.delta),
      iOverDelta: calculation(t, "i / δ", {}, ({ interest }) => interest.iOverDelta),
      nominalInterest: calculation(t, "i^(m)", {}, ({ interest, m }) => interest.nominalInterest(m)),
      nominalDiscount: calculation(t, "d^(m)", {}, ({ interest, m }) => interest.nominalDiscount(m)),
      alpha: calculation(t, "α(m) = i·d / (i^(m)·d^(m))", {}, ({ interest, m }) => interest.periodic(m).alpha),
      beta: calculation(t, "β(m) = (i − i^(m)) / (i^(m)·d^(m))", {}, ({ interest, m }) => interest.periodic(m).beta),
      annuityDue: calculation(
        t,
        "ä^(m) certain: 1 a year, in advance.",
        term(),
        certain(({ interest, m }, years) => interest.certainInAdvance(years, m)),
      ),
      annuityImmediate: calculation(
        t,
        "a^(m) certain: 1 a year, in arrears.",
        term(),
        certain(({ interest, m }, years) => interest.certainInArrears(years, m)),
      ),
      annuityContinuous: calculation(
        t,
        "ā certain.",
        term(),
        certain(({ interest }, years) => interest.certainContinuous(new Decimal(years))),
      ),
      accumulationDue: calculation(
        t,
        "s̈^(m): what `annuityDue` has grown to at the end of the term.",
        term(),
        certain(({ interest, m }, years) => interest.certainInAdvance(years, m).div(interest.v.pow(years))),
      ),
    };
  },
});

builder.queryField("interestFunctions", (t) =>
  t.field({
    type: InterestFunctions,
    nullable: true,
    args: {
      interest: t.arg({ type: "Decimal", ...must("A fraction: 0.03 for 3%.") }),
      frequency: t.arg.int({ defaultValue: 1, description: "m" }),
    },
    async resolve(_, { interest, frequency }, { call }) {
      const m = frequency ?? 1;
      requireInterest("interest", interest);
      call.allowFrequency("frequency", m);
      requireWhole("frequency", m, 1, call.limits.MAX_FREQUENCY);
      await call.spend(300 + 4 * m);
      return { interest: new Interest(interest), m };
    },
  }),
);
