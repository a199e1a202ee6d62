import { pinsOfProduct, requireOpen } from "../../../catalog/access/sealed.js";
import { differencesBetween } from "../../../publishing/proposal/differences.js";
import { builder, may } from "../../builder.js";
import { Ref } from "../references.js";
import { Product } from "../versions.js";
import { replacedBy } from "./price-changes.js";
import { ChangeType } from "./proposed-versions.js";

const DIFF_COST = 3000;

builder.objectField(Product, "diff", (t) =>
  t.field({
    type: [ChangeType],
    description:
      "Each term, table and loading that differs between another product version and this one. `priceChanges` shows the effect on prices. A product on a confidential basis can be compared by staff alone.",
    args: {
      from: t.arg({
        type: Ref,
        ...may(
          "The product version to compare with. Left out, it is the version that this one `replaces`. Where there is none, every value is listed as new.",
        ),
      }),
    },
    async resolve(version, { from }, { call }) {
      const { source } = call;
      const before = from ? await source.find("Product", from, "from") : await replacedBy(call, version);
      for (const each of before ? [before, version] : [version])
        requireOpen(source, { pins: pinsOfProduct(await source.content("Product", each)) });
      await call.spend(DIFF_COST);
      return differencesBetween(source, before, version);
    },
  }),
);
