import { withdraw } from "../../../publishing/publish.js";
import { builder, must, needs } from "../../builder.js";
import { VersionInterface, VersionTypeEnum } from "../versions.js";

const WithdrawInput = builder.inputType("VersionWithdrawInput", {
  description: "The version to withdraw, and the reason.",
  fields: (t) => ({
    type: t.field({
      type: VersionTypeEnum,
      ...must("What kind of thing the version is, such as a table or a product."),
    }),
    key: t.id(must("The key that the version belongs to.")),
    version: t.int(must("The number of the version to withdraw.")),
    reason: t.string(must("Why the version is withdrawn, for the audit log.")),
  }),
});

builder.mutationField("versionWithdraw", (t) =>
  t.field({
    type: VersionInterface,
    nullable: true,
    description:
      "Takes a version out of use for good. Receipts on the version still replay, and results that use it carry a notice. Use it when a version turns out to be wrong. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: WithdrawInput, ...must("The version to withdraw, and the reason.") }) },
    resolve: (_, { input }, { call }) => withdraw(call.source, call.actor, input, input.reason),
  }),
);
