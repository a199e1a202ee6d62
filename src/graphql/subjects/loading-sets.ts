import { withdrawalNotices } from "../../audit/withdrawals.js";
import { loadingsSchema } from "../../pricing/loadings.js";
import { publishLoadingSet } from "../../publishing/values.js";
import { builder, must, needs } from "../builder.js";
import { objectTypeOf } from "../drawn-types.js";
import { pageArguments } from "../pages.js";
import { headingFields, LoadingsInput, NoticeType } from "./common.js";
import {
  LoadingSet,
  LoadingSetConnection,
  listVersions,
  searchArgument,
  selectorArguments,
  VersionInterface,
  versionsField,
} from "./versions.js";

const LoadingsType = objectTypeOf("Loadings", loadingsSchema);

LoadingSet.implement({
  description: "One version of the expenses that turn a net premium into a gross one.",
  interfaces: [VersionInterface],
  fields: (t) => ({
    ...versionsField(t, LoadingSet),
    single: t.field({
      type: LoadingsType,
      description: "For a single premium.",
      resolve: async (version, _, { call }) => (await call.source.content("LoadingSet", version)).single,
    }),
    instalment: t.field({
      type: LoadingsType,
      description: "For annual or more frequent premiums.",
      resolve: async (version, _, { call }) => (await call.source.content("LoadingSet", version)).instalment,
    }),
    notices: t.field({
      type: [NoticeType],
      resolve: (version, _, { call }) => withdrawalNotices(call.source, [version]),
    }),
  }),
});

builder.queryFields((t) => ({
  loadingSet: t.field({
    type: LoadingSet,
    nullable: true,
    description: "A loading set by key: the given version, or the newest that is not withdrawn.",
    args: selectorArguments(t.arg),
    resolve: (_, selector, { call }) => call.source.find("LoadingSet", selector, "key"),
  }),
  loadingSets: t.field({
    type: LoadingSetConnection,
    nullable: true,
    description: "The newest version of each loading set, by key.",
    args: { ...searchArgument(t.arg), ...pageArguments(t.arg) },
    resolve: (_, args, { call }) => listVersions(call, "LoadingSet", args),
  }),
}));

export const LoadingSetPublishInput = builder.inputType("LoadingSetPublishInput", {
  fields: (t) => ({
    ...headingFields(t),
    single: t.field({ type: LoadingsInput, ...must() }),
    instalment: t.field({ type: LoadingsInput, ...must() }),
  }),
});

builder.mutationField("loadingSetPublish", (t) =>
  t.field({
    type: LoadingSet,
    nullable: true,
    description: "Stores a loading set as its key's next version, unless the newest holds the same. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: LoadingSetPublishInput, ...must() }) },
    resolve: async (_, { input }, { call }) => (await publishLoadingSet(call.source, call.actor, input)).version,
  }),
);
