import type { FieldProblem } from "../../../base/refusal.js";
import { Refusal } from "../../../base/refusal.js";
import type { Version } from "../../../catalog/versions/version.js";
import { publishProduct } from "../../../publishing/product.js";
import { builder, must, needs } from "../../builder.js";
import { Product } from "../versions.js";

const DraftType = builder.objectRef<{ input: object; product: Version }>("ProductDraft").implement({
  description: "A product file that has been read and checked, but not stored.",
  fields: (t) => ({
    input: t.expose("input", {
      type: "JSON",
      description: "The file as the input of `productPublish`. Add a `reason` if the file has none.",
    }),
    product: t.expose("product", {
      type: Product,
      description: "The product that the file would publish, shown as version 0.",
    }),
  }),
});

const READING_COST = 10_000;

builder.queryField("productDraft", (t) =>
  t.field({
    type: DraftType,
    nullable: true,
    description:
      "Reads and checks a product file, and stores nothing. Each problem names its line. Use it to preview a file before `productPublish`. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { file: t.arg.string(must("The text of the product file, in YAML or JSON.")) },
    async resolve(_, { file }, { call }) {
      await call.spend(READING_COST + file.length);
      const { readProductFile } = await import("../../../publishing/product-file/read.js");
      const { input, refusal } = readProductFile(Buffer.from(file));
      const dryRun = { reason: "A dry run", ...input, dryRun: true };
      try {
        return { input, product: (await publishProduct(call.source, call.cache, call.actor, dryRun)).version };
      } catch (error) {
        const problems = error instanceof Refusal && (error.details.problems as FieldProblem[] | undefined);
        throw problems ? refusal(problems) : error;
      }
    },
  }),
);
