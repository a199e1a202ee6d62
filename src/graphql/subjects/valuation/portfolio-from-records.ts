import { checkHeading } from "../../../publishing/publish.js";
import { stageRecords } from "../../../valuation/from-records.js";
import { importStaged } from "../../../valuation/portfolios.js";
import { builder, may, must, needs } from "../../builder.js";
import { headingFields } from "../common.js";
import { Portfolio } from "./portfolios.js";

const FromRecordsInput = builder.inputType("PortfolioFromRecordsInput", {
  description: "The recorded sales that are to become a portfolio, and the key under which to store it.",
  fields: (t) => {
    const { audience: _audience, ...heading } = headingFields(t);
    return {
      ...heading,
      from: t.field({
        type: "Date",
        ...may(
          "Only the sales that were first recorded on this day or later, in UTC. Left out, there is no first day.",
        ),
      }),
      to: t.field({
        type: "Date",
        ...may(
          "Only the sales that were first recorded on this day or earlier, in UTC. A later correction of such a sale still counts. Left out, there is no last day.",
        ),
      }),
      dryRun: t.boolean(
        may(
          "Whether to show the portfolio's notices and its `reading` without storing anything. The portfolio then has version 0. Left out, the portfolio is stored.",
        ),
      ),
    };
  },
});

builder.mutationField("portfolioFromRecords", (t) =>
  t.field({
    type: Portfolio,
    nullable: true,
    description:
      "Stores the recorded sales of plans as a book of policies. Each reference becomes the `id` of one row, which has the product version, answers and instalment of that reference's newest record. The portfolio's `notices` count the records that are left out. Records tell of no deaths or lapses, so every row is in force until its term ends. Use it before `valuationStart`, in place of a file. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: FromRecordsInput, ...must("The period of the sales, and the portfolio's key.") }) },
    async resolve(_, { input }, { call }) {
      checkHeading(input);
      return importStaged(call.source, call.actor, input, await stageRecords(call, input));
    },
  }),
);
