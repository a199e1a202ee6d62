import { descendantsOf } from "../../../audit/descendants.js";
import { builder } from "../../builder.js";
import { Table } from "../versions.js";

builder.objectField(Table, "descendants", (t) =>
  t.field({
    type: [Table],
    description:
      "The tables that recipes built from this version, directly or through other built tables, oldest first.",
    resolve: async (version, _, { call }) =>
      (await descendantsOf(call.source, version)).filter((each) => call.source.sees(each)),
  }),
);
