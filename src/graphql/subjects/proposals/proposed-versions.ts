import { noticesOf } from "../../../publishing/origin.js";
import type { Change } from "../../../publishing/proposal/differences.js";
import { differencesBetween } from "../../../publishing/proposal/differences.js";
import type { ProposedVersion } from "../../../publishing/proposal/preview.js";
import { settingsBetween } from "../../../publishing/proposal/table-settings.js";
import { versionBefore } from "../../../publishing/proposal/version-before.js";
import { builder } from "../../builder.js";
import { NoticeType } from "../common.js";
import { chargedLineage } from "../construction/lineage.js";
import { VersionInterface, VersionTypeEnum } from "../versions.js";

export const ChangeType = builder.objectRef<Change>("ValueChange").implement({
  description: "One value in an earlier and in a later version.",
  fields: (t) => ({
    field: t.exposeString("field", {
      description: 'Which value it is: a table\'s cell, such as "age 60", or a path, such as "terms.interest".',
    }),
    before: t.exposeString("before", {
      nullable: true,
      description: "The value in the earlier version. Null where the value is new.",
    }),
    after: t.exposeString("after", {
      nullable: true,
      description: "The value in the later version. Null where the value is gone.",
    }),
  }),
});

export const ProposedType = builder.objectRef<ProposedVersion>("ProposedVersion").implement({
  description: "A version that a proposal would store.",
  fields: (t) => ({
    type: t.field({
      type: VersionTypeEnum,
      description: "What kind of thing the version is, such as a table or a product.",
      resolve: ({ proposed }) => proposed.type,
    }),
    key: t.id({
      description: "The key under which the version would be stored.",
      resolve: ({ proposed }) => proposed.key,
    }),
    version: t.exposeInt("number", { description: "The number that the version gets when the proposal is approved." }),
    proposed: t.expose("proposed", {
      type: VersionInterface,
      description: "The proposed version, with every field of a stored version, shown as version 0.",
    }),
    before: t.field({
      type: VersionInterface,
      nullable: true,
      description:
        "The version that this one replaces. For a product, that is the version in force on the proposed one's first day.",
      resolve: (change, _, { call }) => versionBefore(call.source, change),
    }),
    settings: t.field({
      type: [ChangeType],
      description:
        "How a recipe or a forecast made the proposed table and the table `before` it: every setting, the file, its population and its totals, whether they differ or not. The list is empty where neither version was made from experience.",
      async resolve(change, _, { call }) {
        const before = await versionBefore(call.source, change);
        return settingsBetween(
          before ? await chargedLineage(call, before) : null,
          await chargedLineage(call, change.proposed),
        );
      },
    }),
    notices: t.field({
      type: [NoticeType],
      description:
        "The notices that were given when a recipe or a forecast made the proposed table. The list is empty for any other version.",
      async resolve({ proposed }, _, { call }) {
        const lineage = await chargedLineage(call, proposed);
        return lineage ? noticesOf(lineage) : [];
      },
    }),
    differences: t.field({
      type: [ChangeType],
      description: "Every value that differs from `before`. A product's differences include those of its loadings.",
      async resolve(change, _, { call }) {
        const { proposed } = change;
        const cells = proposed.type === "Table" && (await call.source.content("Table", proposed)).cells.length;
        await call.spend(cells ? 10 * cells : 500);
        return differencesBetween(call.source, await versionBefore(call.source, change), proposed);
      },
    }),
  }),
});
