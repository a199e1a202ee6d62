import type { GraphQLResolveInfo } from "graphql";
import { badInput, Refusal } from "../../../base/refusal.js";
import type { Context } from "../../builder.js";
import { builder } from "../../builder.js";
import { ForecastPublishInput } from "../construction/forecasts.js";
import { TableBuildPublishInput } from "../construction/recipes.js";
import { LoadingSetPublishInput } from "../products/loading-sets.js";
import { ProductPublishInput } from "../products/publishing.js";
import { TableImportInput } from "../tables/import.js";
import { TablePublishInput } from "../tables/publishing.js";
import { AssumptionSetPublishInput } from "../valuation/assumption-sets.js";

/**
 * The kinds of change, in the order in which they are applied. A product can so use a table that the proposal lists
 * after it.
 */
const CHANGES = {
  tablePublish: TablePublishInput,
  tableImport: TableImportInput,
  forecastPublish: ForecastPublishInput,
  tableBuildPublish: TableBuildPublishInput,
  loadingSetPublish: LoadingSetPublishInput,
  productPublish: ProductPublishInput,
  assumptionSetPublish: AssumptionSetPublishInput,
};

export const ChangeInput = builder.inputRef<Record<string, unknown>>("ChangeInput");
ChangeInput.implement({
  description: "One change in a proposal. Give exactly one field.",
  fields: (t) =>
    Object.fromEntries(
      Object.entries(CHANGES).map(([name, type]) => [
        name,
        t.field({
          type: type as typeof TablePublishInput,
          description: `A change to propose, written as the input of the mutation \`${name}\`.`,
        }),
      ]),
    ),
});

/** Applies each change through the resolver of its own mutation, so that a proposal gets exactly the same checks. */
export async function publishAll(
  changes: readonly Record<string, unknown>[],
  context: Context,
  info: GraphQLResolveInfo,
): Promise<void> {
  if (changes.length === 0) throw badInput("changes", "A proposal needs at least one change.");
  const steps = changes.map((change, index) => {
    const [only, other] = Object.entries(change).filter(([, input]) => input != null);
    if (!only || other)
      throw badInput(`changes.${index}`, `A change has exactly one of ${Object.keys(CHANGES).join(", ")}.`);
    const [name, input] = only;
    if (Object(input).dryRun)
      throw badInput(`changes.${index}.${name}.dryRun`, "A proposal stores no version yet. Leave dryRun out.");
    return { name, input, index, rank: Object.keys(CHANGES).indexOf(name) };
  });
  for (const { name, input, index } of steps.sort((a, b) => a.rank - b.rank)) {
    try {
      await info.parentType.getFields()[name]?.resolve?.(undefined, { input }, context, info);
    } catch (error) {
      if (!(error instanceof Refusal) || error === context.call.stopped) throw error;
      const which = changes.length > 1 ? `In change ${index + 1}, of "${Object(input).key}": ` : "";
      throw new Refusal(
        error.code,
        which + error.message,
        [`changes.${index}.${name}`, error.field].filter(Boolean).join("."),
        error.details,
      );
    }
  }
}
