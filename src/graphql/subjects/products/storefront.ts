import { requireNotWithdrawn } from "../../../audit/withdrawals.js";
import type { Decimal } from "../../../base/decimal.js";
import { isBlankAnswer } from "../../../pricing/answers.js";
import { type Budget, quoteForSale } from "../../../quotes/product-quote.js";
import { builder, may, must } from "../../builder.js";
import { roundArgument, roundedGrid } from "../../fields.js";
import { traceFor } from "../../method-fields.js";
import { type ProductTariff, productTariff } from "../../product-tariff.js";
import { unclearTextOf } from "../../scalars.js";
import { QuoteInterface, tracedFields } from "../quotes/quotes.js";
import { ProductRef } from "../references.js";
import { Product } from "../versions.js";
import { productAsked, WhatIfInput } from "./asked-product.js";
import { LANGUAGE } from "./questions.js";

/** The quote and the grid of prices that work for a product of any pricing method. */

const ANSWERS = must(
  'The answers by the names in `Product.questions`, nested or as paths, such as {"age": 40, "second.age": 38}.',
);
const ROWS = must("The question and the answers that vary down the grid.");
const COLUMNS = may("The question and the answers that vary across the grid. Left out, the grid has one column.");

const AxisInput = builder.inputType("AxisInput", {
  description: "The rows or the columns of a tariff: one question, and the answers to price.",
  fields: (t) => ({
    question: t.string(
      must(
        "The `name` of the question that varies along this axis. The axis's values replace any answer to the question.",
      ),
    ),
    values: t.field({
      type: ["JSON"],
      required: { list: true, items: false },
      description:
        "The answers along this axis. A blank text or null means no answer, as for a policy without a rider.",
    }),
  }),
});

const ProductTariffType = builder.objectRef<ProductTariff>("ProductTariff").implement({
  description: "A grid of a product's prices over one or two of its questions.",
  fields: (t) => ({
    amounts: t.field({
      type: t.listRef(t.listRef("Decimal", { nullable: true })),
      description:
        "The headline amount of each quote, indexed [row][column], with one column where `columns` was left out. A cell with no price is null, and a notice says why.",
      args: roundArgument(t),
      resolve: ({ result, shownPlaces }, { round }, { call }) =>
        roundedGrid(call, result.amounts, round ?? shownPlaces),
    }),
    name: t.string({
      description: "The figure that the cells hold, as in `Headline.name`, such as instalment.",
      resolve: ({ headline }) => headline.name,
    }),
    currency: t.string({
      nullable: true,
      description: "The ISO 4217 code of the amounts' currency. Null where the product names none.",
      resolve: ({ headline }) => headline.currency,
    }),
    ...tracedFields(t),
  }),
});

builder.objectField(Product, "tariff", (t) =>
  t.field({
    type: ProductTariffType,
    nullable: true,
    description:
      "A grid of prices over one or two questions, on this product version. Unlike `Query.tariff`, this field also prices a dry run's version.",
    args: {
      answers: t.arg({ type: "JSON", ...ANSWERS }),
      rows: t.arg({ type: AxisInput, ...ROWS }),
      columns: t.arg({ type: AxisInput, ...COLUMNS }),
      language: t.arg.string(LANGUAGE),
    },
    resolve: (version, request, { call }) => productTariff(call, version, request),
  }),
);

builder.objectField(Product, "quote", (t) =>
  t.field({
    type: QuoteInterface,
    nullable: true,
    description:
      "The price of one policy on this product version. Unlike `Query.quote`, this field also prices a dry run's version.",
    args: { answers: t.arg({ type: "JSON", ...ANSWERS }), language: t.arg.string(LANGUAGE) },
    async resolve(version, { answers, language }, { call }, info) {
      const quote = await quoteForSale(call, version, answers, { language, trace: traceFor(info) });
      await requireNotWithdrawn(call.source, quote.provenance, quote.wording);
      return quote;
    },
  }),
);

function budgetOf(amount: Decimal | null | undefined, text: string | null | undefined): Budget | undefined {
  if (text && !isBlankAnswer(text)) return { amount: amount ?? undefined, text };
  if (!amount) return undefined;
  const unclear = unclearTextOf(amount);
  return unclear ? { text: unclear } : { amount };
}

builder.queryFields((t) => {
  const answered = () => ({
    product: t.arg({
      type: ProductRef,
      ...must("The product to price, by default in the version that is in force today."),
    }),
    answers: t.arg({ type: "JSON", ...ANSWERS }),
    language: t.arg.string(LANGUAGE),
    proposal: t.arg.id(
      may(
        "The id of a proposal, to price as if the proposal had been approved. Such a quote cannot be recorded. Needs ACTUARY or AUDITOR.",
      ),
    ),
    whatIf: t.arg({
      type: WhatIfInput,
      ...may(
        "Prices on another rate of interest, or on other tables or loadings. Such a quote cannot be recorded. Needs ACTUARY or AUDITOR.",
      ),
    }),
  });
  return {
    quote: t.field({
      type: QuoteInterface,
      nullable: true,
      description:
        "Prices one policy of any published product, whose basis must not be withdrawn. Use it for every price that a customer sees, with the answers to `Product.questions`. An error's `extensions.problems` lists every fault of the answers.",
      args: {
        ...answered(),
        budget: t.arg({
          type: "Decimal",
          ...may(
            "The most that each instalment may be, in place of an answer for the amount. The quote is then for the largest amount within this budget.",
          ),
        }),
        budgetText: t.arg.string(
          may(
            "A budget as the customer typed it, in place of `budget`. The text is read in `language` like any amount among the answers, and its problems name the field `budget`. A blank text means no budget.",
          ),
        ),
      },
      async resolve(_, { budget, budgetText, language, ...asked }, { call }, info) {
        const { context, version, answers } = await productAsked(call, asked);
        const quote = await quoteForSale(context, version, answers, {
          budget: budgetOf(budget, budgetText),
          language,
          trace: traceFor(info),
        });
        await requireNotWithdrawn(call.source, quote.provenance, quote.wording);
        return quote;
      },
    }),
    tariff: t.field({
      type: ProductTariffType,
      nullable: true,
      description:
        "A grid of the prices that `quote` gives, over any one or two of a product's questions. Use it for a rate card, such as ages by terms.",
      args: {
        ...answered(),
        rows: t.arg({ type: AxisInput, ...ROWS }),
        columns: t.arg({ type: AxisInput, ...COLUMNS }),
      },
      async resolve(_, { rows, columns, language, ...asked }, { call }) {
        const { version, answers } = await productAsked(call, asked);
        return productTariff(call, version, { answers, rows, columns, language });
      },
    }),
  };
});
