import { MAX_AMOUNT } from "../base/checks.js";
import { Decimal } from "../base/decimal.js";
import type { Notice } from "../base/notice.js";
import { isUnpriced, refusalOf } from "../base/refusal.js";
import { dayOf } from "../catalog/text.js";
import type { VersionSource } from "../catalog/versions/history.js";
import type { ProductContent } from "../catalog/versions/kinds/product.js";
import { unrestrictedBasis } from "../catalog/versions/product-basis.js";
import { refOf } from "../catalog/versions/refs.js";
import type { Version } from "../catalog/versions/version.js";
import { type Answers, leafAt, nested, readAnswer, readAnswers } from "../pricing/answers.js";
import type { Basis } from "../pricing/basis.js";
import type { Question } from "../pricing/form.js";
import { moneyInput } from "../pricing/inputs.js";
import type { Method } from "../pricing/method.js";
import { type ProductMethod, productMethod } from "../pricing/methods.js";
import {
  type AnswerProblem,
  type Fault,
  limitsFault,
  NOT_POSITIVE,
  problemOf,
  refusalProblem,
} from "../pricing/problems.js";
import { startDays, startNotices } from "../pricing/sales-rules.js";
import type { Leaf } from "../pricing/shape.js";
import {
  problemInForm,
  problemsOf,
  questionsOf,
  requireSaleable,
  shapeFor,
  withProblems,
} from "../pricing/storefront.js";
import type { Trace } from "../pricing/trace.js";
import { phrase } from "../pricing/wording/phrase.js";
import { ENGLISH, Wording } from "../pricing/wording/wording.js";
import { type PricingContext, priceForBudget, priceQuote, type Quote } from "./quote.js";

/** Prices a product from answers alone. */

const FORM_COST = 3000;

/** The highest cost that a quote of this product can have, whatever its answers are. */
export const mostCost = (
  method: Method,
  terms: unknown,
  roles: readonly string[],
  tables?: Basis<unknown>["tables"],
): number => (method.mostCost?.(terms, tables) ?? method.cost) * (method.costFactor?.(roles) ?? 1);

export interface OpenedProduct {
  version: Version;
  content: ProductContent;
  method: ProductMethod;
}

export async function openProduct(source: VersionSource, version: Version): Promise<OpenedProduct> {
  return { version, method: productMethod(version.kind), content: await source.content("Product", version) };
}

export async function questionsFor(
  context: PricingContext,
  version: Version,
  answers: unknown,
  language?: string | null,
): Promise<Question[]> {
  const { method, content } = await openProduct(context.source, version);
  // A method that fills in missing answers may use today's date to do so.
  if (method.completed || method.startDate) context.source.mayChange?.();
  const roles = content.tables.map(({ role }) => role);
  await context.spend(FORM_COST + 2 * mostCost(method, content.terms, roles));
  const basis = await unrestrictedBasis(context.source, content);
  return questionsOf(method, basis, context.cache, answers, new Wording(language, content.texts)).map((question) =>
    question.name === "startDate" ? { ...question, days: startDays(basis.today, content.sales) } : question,
  );
}

/**
 * Every fault that the product's questions find in the answers. This work is done only for a quote that was refused.
 */
export async function problemsFor(
  context: PricingContext,
  { method, content }: OpenedProduct,
  answers: unknown,
  solved?: string,
  wording?: Wording,
): Promise<AnswerProblem[]> {
  await context.spend(FORM_COST);
  return problemsOf(method, await unrestrictedBasis(context.source, content), context.cache, answers, solved, wording);
}

/** A budget is given in one of these two ways. */
export interface Budget {
  amount?: Decimal;
  /** The budget as the customer typed it, such as "1.000,50". */
  text?: string;
}

const BUDGET = "budget";
const BUDGET_LEAF: Leaf = { kind: "DECIMAL", schema: moneyInput, money: true, required: false, label: "Budget" };
const TAKES_NO_BUDGET: Fault = {
  code: "NOT_APPLICABLE",
  phrase: phrase("This product has no amount for a budget to find. Leave budget out."),
};
const FOUND_BY_BUDGET: Fault = {
  code: "NOT_APPLICABLE",
  phrase: phrase("{label} is what the budget finds. Give one of the two."),
};

const budgetLabel = (wording: Wording): string => wording.label(BUDGET, BUDGET_LEAF);

const BUDGET_TWICE: Fault = { code: "ANSWERED_TWICE", phrase: phrase("{label} is answered twice.") };

/** The budget's amount, unless its text cannot be read, with every fault in the request for a budget. */
function readBudget(
  { method, content: { terms } }: OpenedProduct,
  answers: Answers,
  budget: Budget,
  wording: Wording,
): { amount?: Decimal; problems: AnswerProblem[] } {
  const ofBudget = (fault: Fault): AnswerProblem => problemOf(BUDGET, budgetLabel(wording), fault, wording);
  if (!method.amount || method.amount.setsPrice?.(terms) === false) return { problems: [ofBudget(TAKES_NO_BUDGET)] };
  if (budget.amount && budget.text) return { problems: [ofBudget(BUDGET_TWICE)] };
  const { field } = method.amount;
  const problems: AnswerProblem[] = [];
  if (answers.has(field)) {
    const label = wording.label(field, leafAt(shapeFor(method, terms), field) ?? {});
    problems.push(problemOf(field, label, FOUND_BY_BUDGET, wording));
  }
  const leaf = { ...BUDGET_LEAF, places: method.headline.currency?.(terms).places };
  const { answer: amount, problem } = readAnswer(BUDGET, leaf, budget.text ?? budget.amount, wording);
  if (!(amount instanceof Decimal)) return { problems: problems.concat(problem ?? []) };
  const fault = amount.gt(0) ? limitsFault(amount, { max: MAX_AMOUNT }) : NOT_POSITIVE;
  return { amount, problems: fault ? [...problems, ofBudget(fault)] : problems };
}

/** A notice that the budget buys the product's largest amount, and so may not be spent in full. */
function budgetNotices({ method: { amount }, input, basis }: Quote, wording: Wording): Notice[] {
  const max = amount?.most?.(basis.terms);
  if (!amount || !max?.eq(Object(input)[amount.field])) return [];
  const words = phrase("This product's largest amount is {max}, so a larger budget buys no more.", { max });
  return [{ code: "LARGEST_AMOUNT_REACHED", message: wording.say(words) }];
}

interface QuoteOptions {
  budget?: Budget;
  language?: string | null;
  trace?: Trace;
}

export async function quoteProduct(
  context: PricingContext,
  version: Version,
  given: unknown,
  { budget, language, trace }: QuoteOptions = {},
): Promise<Quote> {
  const product = await openProduct(context.source, version);
  const { method, content } = product;
  const wording = new Wording(language, content.texts);
  const shape = shapeFor(method, content.terms);
  const { answers, problems } = readAnswers(shape, given, wording);
  const solved = budget && method.amount?.field;
  const { amount: instalment, problems: ofBudget = [] } = budget ? readBudget(product, answers, budget, wording) : {};
  try {
    if (problems.length + ofBudget.length > 0) throw refusalOf([...problems, ...ofBudget]);
    const input = Object.assign(nested(answers), { product: refOf(version) });
    const quote = await (instalment
      ? priceForBudget(context, method, input, instalment, trace)
      : priceQuote(context, method, input, trace));
    requireSaleable(method, quote.input, content.terms, quote.result);
    quote.wording = wording;
    if (instalment) quote.saleNotices = budgetNotices(quote, wording);
    return quote;
  } catch (error) {
    if (!isUnpriced(error)) throw error;
    const blamesBudget =
      budget && !answers.has(solved ?? "") && (error.field === "instalment" || error.field === solved);
    const own = blamesBudget
      ? refusalProblem(error, BUDGET, budgetLabel(wording), wording)
      : problemInForm(error, shape, wording);
    throw withProblems(error, [...(await problemsFor(context, product, given, solved, wording)), ...ofBudget], own);
  }
}

/** The quote that a customer sees, which also says whether its start date can be bought today. */
export async function quoteForSale(
  context: PricingContext,
  version: Version,
  given: unknown,
  options: QuoteOptions,
): Promise<Quote> {
  // Today's date is read before pricing, so that a start date which defaults to today is never earlier than `today`.
  const today = dayOf(new Date());
  const quote = await quoteProduct(context, version, given, options);
  const startDate = quote.method.startDate?.(quote.input);
  if (!startDate) return quote;
  context.source.mayChange?.();
  const { sales } = await context.source.content("Product", version);
  const notices = startNotices([startDate], today, sales, quote.wording ?? ENGLISH);
  quote.saleNotices = notices.concat(quote.saleNotices ?? []);
  return quote;
}
