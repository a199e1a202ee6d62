import { setAudience } from "../../../publishing/publish.js";
import { builder, must, needs } from "../../builder.js";
import { AudienceEnum } from "../common.js";
import { VersionTypeEnum } from "../versions.js";

const AudienceInput = builder.inputType("AudienceInput", {
  description: "A key, and who may see its versions from now on.",
  fields: (t) => ({
    type: t.field({
      type: VersionTypeEnum,
      ...must("What kind of thing the key names, such as a table or a product."),
    }),
    key: t.id(must("The key whose audience is set. The key need not have a version yet.")),
    audience: t.field({ type: AudienceEnum, ...must("Who may see the key's versions.") }),
    reason: t.string(must("Why the audience is set, for the audit log.")),
  }),
});

builder.mutationField("audienceSet", (t) =>
  t.field({
    type: AudienceEnum,
    nullable: true,
    description:
      "Sets who may see all the versions of a key, earlier and later ones alike. Use it to make a basis confidential, or public. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: AudienceInput, ...must("The key, its audience and the reason.") }) },
    resolve: (_, { input }, { call }) => setAudience(call.source, call.actor, input),
  }),
);
