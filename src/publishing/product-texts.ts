import type { FieldProblem } from "../base/refusal.js";
import { leafAt, readLeaf, shapeAt } from "../pricing/answers.js";
import type { Shape } from "../pricing/shape.js";
import { canonicalTag, TAG_RULE } from "../pricing/wording/languages.js";
import { HEADLINE, type Text, TITLE } from "../pricing/wording/texts.js";

/** Checks a product's texts against its questions, and puts them into the form that is hashed. */

const MOST = { texts: 2000, name: 200, label: 300, help: 1000 };
const HEADINGS = new RegExp(`^(${TITLE}|${HEADLINE}(\\.(0|[1-9]\\d{0,2}))?)$`);

/** A choice's value may hold a point itself, as in `interest.0.03`. */
function namesChoice(shape: Shape, name: string): boolean {
  return [...name.matchAll(/\./g)].some(({ index }) => {
    const [leaf, value] = [leafAt(shape, name.slice(0, index)), name.slice(index + 1)];
    const hasChoices = leaf?.kind === "CHOICE" || /^(frequency|interest)\./.test(name);
    return leaf && hasChoices && String(readLeaf(leaf, value)) === value;
  });
}

const namesSomething = (shape: Shape, name: string): boolean =>
  name.length <= MOST.name && (HEADINGS.test(name) || shapeAt(shape, name) !== undefined || namesChoice(shape, name));

const isLine = (text: string, longest: number): boolean =>
  text.trim() !== "" && text.length <= longest && !/\p{Cc}|\p{Surrogate}/u.test(text);

const placeOf = ({ language, name }: Text): string => `${language} ${name}`;

const tidied = ({ language, name, label, help }: Text): Text => ({
  language: canonicalTag(language) ?? language,
  name,
  label: label.trim(),
  help: help?.trim(),
});

/** `shape` is that of the product's answers. */
export function textFaults(given: readonly Text[], shape: Shape): FieldProblem[] {
  if (given.length > MOST.texts) return [{ field: "texts", message: `texts may have ${MOST.texts} entries at most.` }];
  const problems: FieldProblem[] = [];
  const places = new Set<string>();
  for (const [index, text] of given.map(tidied).entries()) {
    const note = (part: keyof Text, faulty: boolean, fault: string): void => {
      if (faulty) problems.push({ field: `texts.${index}.${part}`, message: `texts.${index}.${part} ${fault}` });
    };
    const { language, name, label, help } = text;
    note("language", !canonicalTag(language), TAG_RULE);
    note(
      "name",
      !namesSomething(shape, name),
      `is ${JSON.stringify(name.slice(0, 60))}. It must name a question of this product, a choice such as sex.MALE, ${HEADLINE} or ${TITLE}.`,
    );
    note("name", places.has(placeOf(text)), "has another text in the same language.");
    note("label", !isLine(label, MOST.label), `must be one line of 1 to ${MOST.label} characters.`);
    note("help", help !== undefined && !isLine(help, MOST.help), `must be one line of 1 to ${MOST.help} characters.`);
    places.add(placeOf(text));
  }
  return problems;
}

/**
 * The texts to store. Given texts replace all the earlier ones. Otherwise the texts of the remaining questions carry
 * over. With no texts the result is undefined, which leaves the hash as it was before products had texts.
 */
export function storedTexts(
  given: readonly Text[] | undefined,
  carried: readonly Text[] | undefined,
  shape: Shape,
): Text[] | undefined {
  const texts = given?.map(tidied) ?? carried?.filter(({ name }) => namesSomething(shape, name)) ?? [];
  return texts.length > 0 ? texts.sort((a, b) => (placeOf(a) < placeOf(b) ? -1 : 1)) : undefined;
}
