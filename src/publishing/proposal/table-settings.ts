import { fieldsOf } from "../../catalog/versions/kinds/fields.js";
import { totalsOf } from "../../construction/experience.js";
import type { Lineage } from "../origin.js";
import { type Change, sideBySide } from "./differences.js";

/** How a recipe or a forecast made a table, as the text of each setting by its path. */
function settingsOf(lineage: Lineage | null): Map<string, string> {
  if (!lineage) return new Map();
  const { deaths, exposure } = totalsOf(lineage.experience);
  const settings = {
    method: lineage.type,
    ...(lineage.type === "RECIPE" ? { order: lineage.order, ...lineage.recipe } : lineage.settings),
    file: { ...lineage.file, ...lineage.reading?.options },
    experience: { deaths: deaths.toDecimalPlaces(2), exposure: exposure.toDecimalPlaces(2) },
  };
  return new Map(fieldsOf(settings));
}

/** Every setting of either table, whether it differs or not. */
export const settingsBetween = (before: Lineage | null, after: Lineage | null): Change[] =>
  sideBySide(settingsOf(before), settingsOf(after));
