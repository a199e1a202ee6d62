import { z } from "zod";
import { decimal } from "../../base/input.js";
import {
  ageInput,
  customLoadingsInput,
  frequencyInput,
  interestInput,
  moneyInput,
  premiumTermInput,
  sexInput,
} from "../inputs.js";
import { about, choice, underwritten } from "../shape.js";

const programme = choice(
  "PensionProgramme",
  {
    LIFE: ["For life", "A pension for life, paid yearly in advance."],
    GUARANTEED: ["For life, with a guarantee", "A pension for life, and for `guarantee` years at least."],
    TWO_LIVES: [
      "On two lives",
      "A pension for life, of which a share goes on to the `second` life after the first life's death.",
    ],
    DEFERRED: [
      "Deferred",
      "A pension for life that starts `deferral` years after `startAge`, if the life survives those years.",
    ],
    DEFERRED_TWO_LIVES: [
      "Deferred, on two lives",
      "A pension that is deferred by `deferral` years, and of which a share goes on to the `second` life.",
    ],
    FIVE_YEARLY: ["Every five years", "A pension for life that is paid once every five years, in advance."],
  },
  "The form of a pension. Payments are in advance, and yearly unless the programme says otherwise.",
);

const second = about(
  z.object({
    sex: about(sexInput, { label: "Second life's sex", description: "The second life's sex." }),
    age: about(z.int(), {
      label: "Second life's age at the start",
      help: "When the first life reaches the pension's starting age.",
      description: "The second life's age in whole years when the first life reaches `startAge`.",
    }),
    share: about(decimal, {
      label: "Share that goes on",
      help: "The part of the pension that the second life goes on to draw.",
      description: "The fraction of the pension that the second life draws after the first life has died.",
    }),
  }),
  { typeHelp: "The second life of a pension on two lives, who draws a share after the first life has died." },
);

export const waitingMonthsInput = about(z.int().default(0), {
  label: "Further months of waiting",
  help: "Beyond the whole years: 11 at most.",
  description: "The months from 0 to 11 that are added to the whole years before the pension starts.",
});

/** What a quote and a tariff both say about the pension itself. */
export const programmeInput = z.object({
  programme: about(programme, { label: "Programme", description: "The form of the pension." }),
  sex: sexInput,
  waitingMonths: waitingMonthsInput,
  interest: interestInput,
  guarantee: about(z.int().optional(), {
    label: "Years guaranteed",
    help: "Paid whether or not the life lasts through them.",
    description:
      "The years for which a GUARANTEED pension is paid whether or not the life survives. Other programmes take none.",
  }),
  deferral: about(z.int().optional(), {
    label: "Years deferred",
    help: "From the starting age to the first payment.",
    description: "The years from `startAge` to the first payment, for DEFERRED and DEFERRED_TWO_LIVES.",
  }),
  second: about(second.optional(), {
    label: "Second life",
    inputName: "PensionSecondLife",
    description: "The second life, for TWO_LIVES and DEFERRED_TWO_LIVES.",
  }),
  disabled: about(underwritten(z.boolean().default(false)), {
    label: "Disabled",
    help: "The first life has a disability of group I or II.",
    description:
      "Whether the first life has a disability of group I or II, and so is priced on the table of disabled lives.",
  }),
  group: about(underwritten(z.boolean().default(false)), {
    label: "Group contract",
    description:
      "Whether the pension is part of a group contract, which allows a lower loading. A group's LIFE or FIVE_YEARLY pension is priced on the group tables, unless the life is disabled.",
  }),
  customLoadings: customLoadingsInput,
});
export type ProgrammeInput = z.output<typeof programmeInput>;

/**
 * The schema of a pension's input, such as the programme, the ages and the pension. Use it with `parseInput` before
 * `pensionQuote`.
 */
export const pensionInput = programmeInput.extend({
  age: ageInput,
  startAge: about(z.int(), {
    label: "Age at the pension's start",
    help: "Or at its deferral's. Until then money earns interest alone.",
    description:
      "The first life's age when the pension, or its deferral, starts. Before that age money earns interest, and mortality plays no part.",
  }),
  pension: about(moneyInput, { label: "Each pension payment", description: "The amount of each pension payment." }),
  premiumTerm: about(premiumTermInput, {
    help: "They end by the pension's starting age. 0 is a single premium.",
    description: "The years for which premiums are paid, which must end by `startAge`. 0 is a single premium.",
  }),
  frequency: frequencyInput,
  shortTermMonths: about(z.int().optional(), {
    label: "Months to pay it in",
    help: "Spreads a single premium over up to 12 months. The instalment is then the whole premium.",
    description:
      "The months, 12 at most, over which a single premium is spread. The quote's `instalment` is then the whole premium.",
  }),
  instalmentFactor: about(underwritten(decimal.optional()), {
    label: "Instalment factor",
    help: "A lower K_m, for a group with a reduced loading.",
    description:
      "A lower instalment factor than the filed one, for a group with a reduced loading. An instalment is the annual premium times this factor.",
  }),
});
export type PensionInput = z.output<typeof pensionInput>;
