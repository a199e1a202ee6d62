import { z } from "zod";
import { AGE_CONVERSIONS } from "../../actuarial/view.js";
import type { Decimal } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";

/** A view as it is given and stored: it names its other tables, by reference or by pin. */

const ownOptions = z.strictObject({
  issueAge: z.int().optional(),
  selectAtEntry: z.boolean().optional(),
  birthYear: z.int().optional(),
  entryYear: z.int().optional(),
  calendarYear: z.int().optional(),
  baseYear: z.int().optional(),
  scale: decimal.optional(),
  ageShift: z.int().optional(),
  convertAges: z.enum(AGE_CONVERSIONS).optional(),
});

export interface NamingView<Name> extends z.output<typeof ownOptions> {
  improvement?: Name;
  blend?: { table: Name; weight: Decimal; view?: NamingView<Name> };
  splice?: { table: Name; fromAge: number; view?: NamingView<Name> };
}

/**
 * How deep views may nest. Three levels allow a unisex blend of spliced tables, each with its own scale, and bound the
 * work.
 */
const MOST_LEVELS = 3;

export function viewSchemaOf<Name>(name: z.ZodType<Name>, levels = MOST_LEVELS): z.ZodType<NamingView<Name>> {
  const within = levels > 1 ? { view: viewSchemaOf(name, levels - 1).optional() } : {};
  const error = ({ code }: { code?: string }): string | undefined =>
    code === "unrecognized_keys" && levels === 1 ? `Views nest ${MOST_LEVELS} deep at most.` : undefined;
  return ownOptions.extend({
    improvement: name.optional(),
    blend: z.strictObject({ table: name, weight: decimal, ...within }, { error }).optional(),
    splice: z.strictObject({ table: name, fromAge: z.int(), ...within }, { error }).optional(),
  }) as z.ZodType<NamingView<Name>>;
}

/** Every table that a view names, with the field that names it. */
export function namesIn<Name>(view: NamingView<Name> | undefined, path = "view"): { name: Name; field: string }[] {
  const names = (["blend", "splice"] as const).flatMap((part) => {
    const other = view?.[part];
    return other
      ? [{ name: other.table, field: `${path}.${part}.table` }, ...namesIn(other.view, `${path}.${part}.view`)]
      : [];
  });
  return view?.improvement ? [...names, { name: view.improvement, field: `${path}.improvement` }] : names;
}

/**
 * The same view with `rename` applied to each table's name. An option that was left out stays out, since hashes depend
 * on that.
 */
export function renamed<From, To>(
  { improvement, blend, splice, ...own }: NamingView<From>,
  rename: (name: From) => To,
): NamingView<To> {
  const other = ({ table, view }: { table: From; view?: NamingView<From> }): { table: To; view?: NamingView<To> } => ({
    table: rename(table),
    ...(view && { view: renamed(view, rename) }),
  });
  return {
    ...own,
    ...(improvement && { improvement: rename(improvement) }),
    ...(blend && { blend: { ...other(blend), weight: blend.weight } }),
    ...(splice && { splice: { ...other(splice), fromAge: splice.fromAge } }),
  };
}

/**
 * Does what `renamed` does, for names that must be looked up. The lookups run one by one, so errors come in a fixed
 * order.
 */
export async function lookedUp<From, To>(
  view: NamingView<From>,
  find: (name: From, field: string) => Promise<To>,
): Promise<NamingView<To>> {
  const found = new Map<From, To>();
  for (const { name, field } of namesIn(view)) found.set(name, await find(name, field));
  return renamed(view, (name) => found.get(name) as To);
}
