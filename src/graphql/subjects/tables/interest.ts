import { Interest, requireInterest } from "../../../actuarial/interest.js";
import { MAX_YEARS } from "../../../actuarial/life.js";
import { requireWhole } from "../../../base/checks.js";
import { Decimal } from "../../../base/decimal.js";
import { builder, must } from "../../builder.js";
import type { Call } from "../../call.js";
import { calculation } from "../../fields.js";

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
  description:
    "The compound-interest functions of an annual effective rate i, for m payments a year. At i = 0 they take their limits.",
  fields: (t) => {
    const term = () => ({ term: t.arg.int(must("The term in whole years.")) });
    return {
      v: calculation(t, "The discount factor for one year, v = 1 / (1 + i).", {}, ({ interest }) => interest.v),
      d: calculation(t, "The effective annual rate of discount, d = i / (1 + i).", {}, ({ interest }) => interest.d),
      delta: calculation(t, "The force of interest, δ = ln(1 + i).", {}, ({ interest }) => interest.delta),
      iOverDelta: calculation(
        t,
        "The factor i / δ, which moves a death benefit from the year's end to the moment of death under uniform deaths.",
        {},
        ({ interest }) => interest.iOverDelta,
      ),
      nominalInterest: calculation(
        t,
        "The nominal annual rate of interest i⁽ᵐ⁾, convertible m times a year.",
        {},
        ({ interest, m }) => interest.nominalInterest(m),
      ),
      nominalDiscount: calculation(
        t,
        "The nominal annual rate of discount d⁽ᵐ⁾, convertible m times a year.",
        {},
        ({ interest, m }) => interest.nominalDiscount(m),
      ),
      alpha: calculation(
        t,
        "The coefficient α(m) = i·d / (i⁽ᵐ⁾·d⁽ᵐ⁾). Under uniform deaths, an m-thly life annuity is α(m)·ä − β(m).",
        {},
        ({ interest, m }) => interest.periodic(m).alpha,
      ),
      beta: calculation(
        t,
        "The coefficient β(m) = (i − i⁽ᵐ⁾) / (i⁽ᵐ⁾·d⁽ᵐ⁾). Under uniform deaths, an m-thly life annuity is α(m)·ä − β(m).",
        {},
        ({ interest, m }) => interest.periodic(m).beta,
      ),
      annuityDue: calculation(
        t,
        "The annuity certain ä⁽ᵐ⁾: the present value of 1 a year for the term, in m parts in advance.",
        term(),
        certain(({ interest, m }, years) => interest.certainInAdvance(years, m)),
      ),
      annuityImmediate: calculation(
        t,
        "The annuity certain a⁽ᵐ⁾: the present value of 1 a year for the term, in m parts in arrears.",
        term(),
        certain(({ interest, m }, years) => interest.certainInArrears(years, m)),
      ),
      annuityContinuous: calculation(
        t,
        "The annuity certain ā: the present value of 1 a year for the term, paid continuously.",
        term(),
        certain(({ interest }, years) => interest.certainContinuous(new Decimal(years))),
      ),
      accumulationDue: calculation(
        t,
        "The accumulation s̈⁽ᵐ⁾: the value at the term's end of 1 a year, paid in m parts in advance.",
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
    description:
      "Discount factors, nominal rates and annuities certain at one rate of interest. Use it where mortality plays no part, and `Table.life` for life annuities.",
    args: {
      interest: t.arg({
        type: "Decimal",
        ...must("The annual effective rate of interest i, as a fraction: 0.03 for 3%."),
      }),
      frequency: t.arg.int({ defaultValue: 1, description: "The number of payments a year, m." }),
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
