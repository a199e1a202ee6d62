import { z } from "zod";
import { decimal } from "../../base/input.js";
import { about, choice, withDescription } from "../shape.js";

/** A plan's rules for its surrender and paid-up values, by type alone. */

const method = choice(
  "SurrenderMethod",
  {
    RESERVE: [
      "Reserve",
      "The gross reserve, plus the initial costs that the plan does not zillmerise or has yet to spread.",
    ],
    NONFORFEITURE: [
      "Nonforfeiture",
      "The minimum of the US Standard Nonforfeiture Law: the net reserve, less what is left of an allowance of 1% of the amount and 125% of the net premium. The net premium counts up to 4% of the amount.",
    ],
  },
  "How a plan's surrender value is computed, before any charge or fee.",
);

const spreadRule = choice(
  "SpreadRule",
  {
    ANNUITY: [
      "By annuity",
      "The costs that are yet to be charged fall as a life annuity over the remaining `spreadYears` does.",
    ],
    LINEAR: ["Linear", "The costs that are yet to be charged fall by the same amount in each of the `spreadYears`."],
  },
  "How a surrender value spreads the zillmerised initial costs over a policy's first years.",
);

const fee = z.strictObject({
  share: withDescription(
    decimal.optional(),
    "The fee as a fraction of the main amount less the gross reserve. Left out, the fee is `min`.",
  ),
  min: withDescription(decimal.optional(), "The smallest fee, in money."),
  max: withDescription(decimal.optional(), "The largest fee, in money."),
});

export const surrenderSchema = z.strictObject({
  method: withDescription(
    method.optional(),
    "How the value is computed before any charge or fee. Left out, the method is RESERVE.",
  ),
  spreadYears: withDescription(
    z.int().optional(),
    "The years over which the zillmerised initial costs are charged to the surrender value, or the premium term if that is shorter. Left out, the costs are charged at once.",
  ),
  spreadBy: withDescription(
    spreadRule.optional(),
    "How the initial costs are spread over `spreadYears`. Left out, the rule is ANNUITY.",
  ),
  fee: about(fee.optional(), {
    typeName: "SurrenderFee",
    typeHelp: "A fee on surrender: a share of the sum at risk, held between two amounts of money.",
    description: "A fee that is deducted from the surrender value, after the plan's `surrenderCharges`.",
  }),
  freeFromAge: withDescription(
    z.int().optional(),
    "The first life's age from which a surrender bears no charge and no fee. With `freeLastYears`, both conditions must hold.",
  ),
  freeLastYears: withDescription(
    z.int().optional(),
    "The last years of the term, in which a surrender bears no charge and no fee. With `freeFromAge`, both conditions must hold.",
  ),
  afterYears: withDescription(
    z.int().optional(),
    "The whole years that a policy must have run before it has a surrender value or a reduced paid-up sum. The rule counts time passed, not premiums paid.",
  ),
  minimumOfPremiums: withDescription(
    z.array(decimal).optional(),
    "The guaranteed surrender value in policy year 1, 2, …, as a fraction of the instalments paid, with the riders' premiums and the policy fee, and without premium tax. The last entry carries on.",
  ),
  paidUpBeforeCharges: withDescription(
    z.boolean().optional(),
    "Whether the paid-up sum is bought with the value before any charge or fee. Left out, the surrender value buys the paid-up sum, and a later surrender of the paid-up policy bears no second charge or fee.",
  ),
});
