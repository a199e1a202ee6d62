import { type Impact, impactOn } from "../../../audit/impact.js";
import { badInput } from "../../../base/refusal.js";
import { recordsUsing } from "../../../catalog/records/records.js";
import { refOf } from "../../../catalog/versions/refs.js";
import { builder, must, needs } from "../../builder.js";
import { computedOrNull } from "../../fields.js";
import { connectionOf, mapPage, pageArguments, pageByPosition } from "../../pages.js";
import { ProductRef } from "../references.js";
import { Product } from "../versions.js";
import { RecordType } from "./records.js";

const ImpactType = builder.objectRef<Impact>("Impact").implement({
  description: "What one recorded quote would come to on another basis.",
  fields: (t) => ({
    record: t.expose("record", { type: RecordType, description: "The recorded quote that is priced again." }),
    figure: t.exposeString("figure", {
      description: "The name of the figure that is compared: instalment, or a fund's annualPension.",
    }),
    before: t.expose("before", { type: "Decimal", description: "The figure as recorded, in money." }),
    after: t.expose("after", {
      type: "Decimal",
      nullable: true,
      description: "The figure on the other basis, in money. Null where that basis does not price the quote.",
    }),
    ...computedOrNull(t, {
      change:
        "The figure on the other basis less the recorded figure. Null where the other basis does not price the quote.",
    }),
    refusal: t.exposeString("refusal", {
      nullable: true,
      description: "Why the other basis does not price this quote. Null where there is a price.",
    }),
  }),
});
export const ImpactConnection = connectionOf(ImpactType);

builder.objectField(Product, "impact", (t) =>
  t.field({
    type: ImpactConnection,
    description: "What the quotes recorded on this product version would come to on another version. Needs AUDITOR.",
    ...needs("AUDITOR"),
    args: {
      of: t.arg({
        type: ProductRef,
        ...must("The product version to price the records on. That version must have the same pricing method."),
      }),
      ...pageArguments(t.arg),
    },
    async resolve(version, args, { call }) {
      const candidate = await call.source.find("Product", args.of, "of");
      if (candidate.kind !== version.kind)
        throw badInput("of", `"${candidate.key}" is a ${candidate.kind} product, and this is a ${version.kind} one.`);
      const page = await pageByPosition(call, args, (after, take) => recordsUsing(call.source, version, after, take));
      return mapPage(page, (record) => impactOn(call, record, (input) => ({ ...input, product: refOf(candidate) })));
    },
  }),
);
