import type { TableAbout } from "../../../base/table-about.js";
import { aboutTable } from "../../../catalog/versions/table-about.js";
import type { Version } from "../../../catalog/versions/version.js";
import { builder } from "../../builder.js";
import type { Call } from "../../call.js";
import { SexEnum } from "../common.js";
import { Table } from "../versions.js";

const about = async ({ source }: Call, version: Version): Promise<TableAbout> =>
  aboutTable(version, await source.origin(version));

const TEXTS = {
  provider: "Who published the table, as its file or its author says.",
  country: "The country whose lives the table describes, as its file or its author says.",
  identity: "The table's number in the Society of Actuaries' collection.",
  citation: "The reference that the table's file gives.",
} as const;

for (const name of Object.keys(TEXTS) as (keyof typeof TEXTS)[])
  builder.objectField(Table, name, (t) =>
    t.string({
      nullable: true,
      description: TEXTS[name],
      resolve: async (version, _, { call }) => (await about(call, version))[name],
    }),
  );

builder.objectField(Table, "sex", (t) =>
  t.field({
    type: SexEnum,
    nullable: true,
    description:
      "The sex of the table's lives, as its author, its column's header or its title states it. Null for a unisex or blended table, and where no sex is stated.",
    resolve: async (version, _, { call }) => (await about(call, version)).sex,
  }),
);
