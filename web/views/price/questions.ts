import type { Parameters } from "../../address";
import { grouped } from "../../format";
import type { ProductFormQuery } from "../../generated/operations";
import type { Options } from "../../parts/fields";
import type { FieldSpec } from "./pricing";

export type Question = NonNullable<ProductFormQuery["product"]>["questions"][number];

const NO_OR_YES: Options = [
  ["false", "No"],
  ["true", "Yes"],
];
/** An amount's limits are worth showing only where the product has set them. */
const UNBOUNDED = 1e15;

/** An entry for each question: the one given, or else its example. What may stay blank does. */
export function answersTo(questions: readonly Question[], entered: Parameters): Parameters {
  return Object.fromEntries(
    questions.map(({ name, type, required, example, default: fallback }) => {
      const first = required || fallback !== null ? String(example ?? "") : "";
      return [name, type === "BOOLEAN" && entered[name] === "yes" ? "true" : (entered[name] ?? first)];
    }),
  );
}

export function fieldOf(
  { name, label, help, type, required, default: fallback, choices, min, max }: Question,
  value: string,
): FieldSpec {
  const limits =
    min !== null && max !== null && Number(max) < UNBOUNDED ? `From ${grouped(min)} to ${grouped(max)}.` : "";
  const listed: Options | undefined = choices?.map((choice) => [String(choice.value), choice.label]);
  const blank: Options = required || fallback !== null ? [] : [["", "None"]];
  return {
    name,
    label,
    value,
    hint: [limits, help].filter(Boolean).join(" ") || undefined,
    options: type === "BOOLEAN" ? NO_OR_YES : listed && [...blank, ...listed],
    type: type === "DATE" ? "date" : undefined,
  };
}
