import { withdrawalNotices } from "../../../audit/withdrawals.js";
import { loadingsSchema } from "../../../pricing/loadings.js";
import { publishLoadingSet } from "../../../publishing/values.js";
import { builder, must, needs } from "../../builder.js";
import { pageArguments } from "../../pages.js";
import { objectTypeOf } from "../../zod-types.js";
import { headingFields, LoadingsInput, NoticeType } from "../common.js";
import { listVersions, searchArgument, selectorArguments } from "../version-queries.js";
import { LoadingSet, LoadingSetConnection, VersionInterface, versionsField } from "../versions.js";

const LoadingsType = objectTypeOf("Loadings", loadingsSchema);

LoadingSet.implement({
  description: "One version of the expense loadings that turn a net premium into a gross premium.",
  interfaces: [VersionInterface],
  fields: (t) => ({
    ...versionsField(t, LoadingSet),
    single: t.field({
      type: LoadingsType,
      description: "The loadings for a single premium.",
      resolve: async (version, _, { call }) => (await call.source.content("LoadingSet", version)).single,
    }),
    instalment: t.field({
      type: LoadingsType,
      description: "The loadings for annual or more frequent premiums.",
      resolve: async (version, _, { call }) => (await call.source.content("LoadingSet", version)).instalment,
    }),
    notices: t.field({
      type: [NoticeType],
      description: "A notice if this version has been withdrawn.",
      resolve: (version, _, { call }) => withdrawalNotices(call.source, [version]),
    }),
  }),
});

builder.queryFields((t) => ({
  loadingSet: t.field({
    type: LoadingSet,
    nullable: true,
    description:
      "One loading set by key: the given version, or the newest that is not withdrawn. Use it to read the expenses behind a gross premium.",
    args: selectorArguments(t.arg),
    resolve: (_, selector, { call }) => call.source.find("LoadingSet", selector, "key"),
  }),
  loadingSets: t.field({
    type: LoadingSetConnection,
    nullable: true,
    description: "The newest version of each loading set. Use it to find a loading set's key.",
    args: { ...searchArgument(t.arg), ...pageArguments(t.arg) },
    resolve: (_, args, { call }) => listVersions(call, "LoadingSet", args),
  }),
}));

export const LoadingSetPublishInput = builder.inputType("LoadingSetPublishInput", {
  description: "Expense loadings, and the key under which to store them.",
  fields: (t) => ({
    ...headingFields(t),
    single: t.field({ type: LoadingsInput, ...must("The loadings for a single premium.") }),
    instalment: t.field({ type: LoadingsInput, ...must("The loadings for annual or more frequent premiums.") }),
  }),
});

builder.mutationField("loadingSetPublish", (t) =>
  t.field({
    type: LoadingSet,
    nullable: true,
    description:
      "Stores a loading set as its key's next version, unless the newest holds the same. Use it for expenses that products or standard contracts will name. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: LoadingSetPublishInput, ...must("The loadings, their key and the reason.") }) },
    resolve: async (_, { input }, { call }) => (await publishLoadingSet(call.source, call.actor, input)).version,
  }),
);
