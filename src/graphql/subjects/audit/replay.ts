import { type Difference, type Replay, replay } from "../../../quotes/replay.js";
import { builder, must } from "../../builder.js";
import { QuoteInterface } from "../quotes/quotes.js";

const DifferenceType = builder.objectRef<Difference>("Difference").implement({
  description: "One way in which a replay differs from its receipt.",
  fields: (t) => ({
    field: t.exposeString("field", { description: "The name of the figure or the version that differs." }),
    recorded: t.exposeString("recorded", {
      nullable: true,
      description: "The figure, or the version's hash, as the receipt has it. Null where the receipt has none.",
    }),
    replayed: t.exposeString("replayed", {
      nullable: true,
      description: "The figure, or the version's hash, as the replay has it. Null where the replay has none.",
    }),
  }),
});

export const ReplayType = builder.objectRef<Replay>("Replay").implement({
  description: "The result of pricing a receipt again, on the versions that the receipt pins.",
  fields: (t) => ({
    matches: t.exposeBoolean("matches", { description: "Whether every figure of the receipt came out the same." }),
    differences: t.expose("differences", {
      type: [DifferenceType],
      description: "Each figure or version in which the replay differs from the receipt.",
    }),
    quote: t.expose("quote", { type: QuoteInterface, description: "The quote as this replay priced it." }),
    recordedEngine: t.exposeString("recordedEngine", {
      description: "The revision of the pricing engine that wrote the receipt.",
    }),
    remark: t.string({
      nullable: true,
      description:
        "Why the receipt is not as Graunt writes one, and so cannot be recorded. Null for a receipt in the proper form.",
      resolve: ({ textFault }) => textFault(),
    }),
  }),
});

builder.queryFields((t) => ({
  replay: t.field({
    type: ReplayType,
    nullable: true,
    description:
      "Prices a receipt again, on the versions that the receipt pins. Use it to check an earlier price, and `quote` for today's price.",
    args: { receipt: t.arg.string(must("The `receipt` of a quote or of a record.")) },
    resolve: (_, { receipt }, { call }) => replay(call, receipt),
  }),
}));
