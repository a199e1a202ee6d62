import { Decimal } from "../base/decimal.js";
import { type FieldProblem, isUnpriced, refusalOf } from "../base/refusal.js";
import type { OffTariffReason } from "../catalog/log/verdict.js";
import { type Answers, leafAt, readAnswers, withAnswer } from "../pricing/answers.js";
import type { Shape } from "../pricing/shape.js";
import { shapeFor } from "../pricing/storefront.js";
import { ENGINE } from "../quotes/engine.js";
import { type PricingContext, pinnedInput, priceQuote, type Quote } from "../quotes/quote.js";

/** The ways in which whoever asked for a quote could have set its price. None of them depends on the day. */

const shapeOfQuote = ({ method, basis }: Quote): Shape => shapeFor(method, basis.terms);

const isUnderwriters = (shape: Shape, path: string): boolean => leafAt(shape, path)?.askedOf === "UNDERWRITER";

/** For an answer within a list of riders, the path of the choice that says which rider it is, as accident.0.risk. */
function riderNameFor(shape: Shape, path: string): string | undefined {
  const [list = "", place] = path.split(".");
  const riders = shape.kind === "GROUP" ? shape.fields.get(list) : undefined;
  if (riders?.kind !== "LIST" || riders.item.kind !== "GROUP") return undefined;
  const [name] = [...riders.item.fields].find(([, field]) => field.kind === "CHOICE" && field.required) ?? [];
  return name && `${list}.${place}.${name}`;
}

/** The answers that a backend vouches for. They are written as a quote's answers are. */
export function readUnderwriting(quote: Quote, given: unknown): Answers {
  if (given == null) return new Map();
  const shape = shapeOfQuote(quote);
  const { answers, problems } = readAnswers(shape, given);
  const unnamed = [...new Set([...answers.keys()].flatMap((field) => riderNameFor(shape, field) ?? []))]
    .filter((field) => !answers.has(field))
    .map((field) => ({ field, message: `Give ${field} too, since the customer chooses the order of the riders.` }));
  const notTheirs = [...answers.keys()]
    .filter((field) => !isUnderwriters(shape, field) && riderNameFor(shape, field) !== field)
    .map((field) => ({ field, message: `${field} is not an underwriter's question. Leave it out of underwriting.` }));
  const placed = (problem: FieldProblem): FieldProblem =>
    problem.field === "answers"
      ? { ...problem, field: "underwriting", message: "underwriting must be an object with an entry for each answer." }
      : { ...problem, field: `underwriting.${problem.field}` };
  const faults = [...problems, ...notTheirs, ...unnamed];
  if (faults.length > 0) throw refusalOf(faults.map(placed));
  return inOrderOf(quote, shape, answers);
}

/**
 * Moves each rider's answers to that rider's index in the quote. The answers for a rider that was not bought are
 * ignored.
 */
function inOrderOf(quote: Quote, shape: Shape, answers: Answers): Answers {
  return new Map(
    [...answers].flatMap(([path, value]): [string, typeof value][] => {
      const name = riderNameFor(shape, path);
      if (!name) return [[path, value]];
      const [[list = "", , field = ""], [, , own]] = [name.split("."), path.split(".")];
      const riders: object[] = Object(quote.input)[list] ?? [];
      return riders.flatMap((rider, place) =>
        Object(rider)[field] === answers.get(name) ? [[`${list}.${place}.${own}`, value]] : [],
      );
    }),
  );
}

/** The underwriter's answers in an input that differ from their defaults, by path. */
function underwritersAnswers(shape: Shape, value: unknown, path: readonly string[] = []): [string, unknown][] {
  if (value === undefined) return [];
  if (shape.kind === "GROUP")
    return [...shape.fields].flatMap(([name, field]) =>
      underwritersAnswers(field, Object(value)[name], [...path, name]),
    );
  if (shape.kind === "LIST")
    return Object.entries(Object(value)).flatMap(([index, item]) =>
      underwritersAnswers(shape.item, item, [...path, index]),
    );
  return shape.askedOf === "UNDERWRITER" && String(value) !== String(shape.fallback) ? [[path.join("."), value]] : [];
}

/**
 * How much better the quote is for the customer with these answers changed: below 0 is worse. An answer of undefined
 * goes back to its default. The result is undefined where the changed input has no price.
 */
async function gainWith(
  context: PricingContext,
  quote: Quote,
  changes: Iterable<[string, unknown]>,
): Promise<Decimal | undefined> {
  let input = pinnedInput(quote);
  for (const [path, value] of changes) input = withAnswer(input, path.split("."), value);
  const { name, isBenefit } = quote.method.headline;
  try {
    const { result } = await priceQuote(context, quote.method, input);
    const rise = Decimal.sub(Object(result)[name], Object(quote.result)[name]);
    return isBenefit ? rise : rise.neg();
  } catch (error) {
    if (isUnpriced(error)) return undefined;
    throw error;
  }
}

/**
 * Which of these answers favour the customer. Each is also tried alone, so that a discount on one life or cover cannot
 * hide behind a surcharge on another.
 */
async function favourable(context: PricingContext, quote: Quote, paths: readonly string[]): Promise<readonly string[]> {
  const without = (some: readonly string[]): Promise<Decimal | undefined> =>
    gainWith(
      context,
      quote,
      some.map((path) => [path, undefined]),
    );
  const standard = await without(paths);
  if (!standard) return paths;
  const alone: string[] = [];
  for (const path of paths.length > 1 ? paths : [])
    if ((await without(paths.filter((other) => other !== path)))?.gt(standard)) alone.push(path);
  return alone.length === 0 && standard.lt(0) ? paths : alone;
}

async function underwritingFaults(
  context: PricingContext,
  quote: Quote,
  underwriting: Answers,
): Promise<OffTariffReason[]> {
  const shape = shapeOfQuote(quote);
  const quoted = new Map(underwritersAnswers(shape, quote.input));
  const reasons: OffTariffReason[] = [];

  const unrepeated = [...quoted.keys()].filter((path) => !underwriting.has(path));
  const unvouched = unrepeated.length > 0 ? await favourable(context, quote, unrepeated) : [];
  if (unvouched.length > 0)
    reasons.push({
      code: "UNDERWRITING_MISSING",
      message: `The customer gains from the answer to ${unvouched.join(" and ")}, which is the underwriter's to give. If the underwriter gave that answer, repeat it in underwriting.`,
    });

  const differing = [...underwriting].filter(
    ([path, value]) =>
      isUnderwriters(shape, path) && String(value) !== String(quoted.get(path) ?? leafAt(shape, path)?.fallback),
  );
  // A mortality factor of 1 differs from none, and gives the same price.
  if (differing.length > 0 && !(await gainWith(context, quote, differing))?.isZero())
    reasons.push({
      code: "UNDERWRITING_DIFFERS",
      message: `The receipt was not priced with the underwriter's ${differing.map(([path, value]) => `${path} of ${value}`).join(" and ")}. Quote again with the underwriter's answers.`,
    });
  return reasons;
}

/** Every way in which a quote's price departs from the tariff. `engine` is the revision that priced the quote. */
export async function priceFaults(
  context: PricingContext,
  quote: Quote,
  engine: string,
  underwriting: Answers,
): Promise<OffTariffReason[]> {
  // A receipt is not signed, so anybody can write one that names an earlier engine.
  if (engine !== ENGINE && !(await gainWith(context, quote, []))?.isZero())
    return [
      { code: "EARLIER_ENGINE", message: `Engine ${ENGINE} prices the policy otherwise. Ask for the quote again.` },
    ];
  const reasons = await underwritingFaults(context, quote, underwriting);
  // `quote` refuses an amount whose instalment rounds to nothing, but a method's own query field prices that amount.
  const free = quote.method.amount?.unpaid(quote.result);
  if (free) reasons.push({ code: "NO_PREMIUM", message: `The instalment for ${free} rounds to nothing.` });
  const outsize = quote.method.amount?.outsizeRider?.(quote.input, quote.basis.terms);
  if (outsize) reasons.push({ code: "RIDER_OUTSIDE_LIMITS", message: outsize.message });
  return reasons;
}
