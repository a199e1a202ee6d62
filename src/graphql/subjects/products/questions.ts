import type { Question } from "../../../pricing/form.js";
import { asJson, type Option } from "../../../pricing/problems.js";
import { questionsFor } from "../../../quotes/product-quote.js";
import { builder, may } from "../../builder.js";
import { described } from "../common.js";
import { Product } from "../versions.js";

/** The questions of a product's form, in one shape for every pricing method. */

export const LANGUAGE = may(
  "The language of labels, help, problems and typed answers, as a BCP 47 tag such as es or de-CH. The standard texts come in en, es, fr, de and ru, and `Product.texts` in any language. A text that is missing comes in English, which is also the default.",
);

const QuestionTypeEnum = builder.enumType("QuestionType", {
  description: "The kind of value that answers a question. Any answer may also be sent as text, as a form holds it.",
  values: described<Question["type"]>({
    INTEGER: "A whole number.",
    DECIMAL: "A number that may have decimals. Sent as text, the number keeps every digit.",
    MONEY: "An amount in the product's currency.",
    DATE: "A calendar day in the form 1980-05-31.",
    BOOLEAN: "A yes or no, sent as true or false.",
    CHOICE: "The `value` of one of the question's `choices`.",
  }),
});

const RespondentEnum = builder.enumType("Respondent", {
  description: "Who answers a question.",
  values: described<Question["askedOf"]>({
    CUSTOMER: "The customer, who says who is insured and which cover is wanted.",
    UNDERWRITER:
      "The insurer. Leave the question off a customer's form. An answer that favours the customer is on tariff only if `quoteRecord` repeats it in `underwriting`.",
  }),
});

const ChoiceType = builder.objectRef<Option>("Choice").implement({
  description: "One of the answers that a question allows.",
  fields: (t) => ({
    value: t.field({
      type: "JSON",
      description: "The value to send in `answers`.",
      resolve: ({ value }) => asJson(value),
    }),
    label: t.exposeString("label", {
      description: "The words to show for this choice, in the language that was asked for.",
    }),
  }),
});

const QuestionType = builder.objectRef<Question>("Question").implement({
  description: "One field of a product's form, with the limits that the answers so far leave.",
  fields: (t) => ({
    name: t.exposeString("name", {
      description:
        "The question's path in `answers`, such as `second.age` or `accident.0.risk`. A problem names the question the same way.",
    }),
    label: t.exposeString("label", {
      description: "The words to show beside the field, in the language that was asked for.",
    }),
    help: t.exposeString("help", {
      nullable: true,
      description: "A longer explanation to show with the field. Null where the question has none.",
    }),
    type: t.expose("type", { type: QuestionTypeEnum, description: "The kind of value that answers the question." }),
    askedOf: t.expose("askedOf", {
      type: RespondentEnum,
      description: "Who answers the question. The customer's answers alone are enough for a quote.",
    }),
    required: t.exposeBoolean("required", { description: "Whether a quote needs an answer to this question." }),
    default: t.field({
      type: "JSON",
      nullable: true,
      description: "The value that counts where no answer is given. Null where there is no such value.",
      resolve: (question) => asJson(question.default),
    }),
    example: t.field({
      type: "JSON",
      nullable: true,
      description:
        "An allowed answer, to prefill a form. The answers so far can be priced together with the examples of the required questions.",
      resolve: ({ example }) => asJson(example),
    }),
    choices: t.field({
      type: [ChoiceType],
      nullable: true,
      description: "The answers allowed. Null unless `type` is CHOICE.",
      resolve: ({ choices }) => choices,
    }),
    min: t.expose("min", {
      type: "Decimal",
      nullable: true,
      description: "The smallest answer allowed, which is included. Null where there is no lower limit.",
    }),
    max: t.expose("max", {
      type: "Decimal",
      nullable: true,
      description: "The largest answer allowed, which is included. Null where there is no upper limit.",
    }),
    firstDay: t.field({
      type: "Date",
      nullable: true,
      description:
        "The earliest start date of a policy that is bought today, by the product's sales window. Null for every question but `startDate`.",
      resolve: ({ days }) => days?.first,
    }),
    lastDay: t.field({
      type: "Date",
      nullable: true,
      description:
        "The latest start date of a policy that is bought today, by the product's sales window. Null for every question but `startDate`.",
      resolve: ({ days }) => days?.last,
    }),
  }),
});

builder.objectField(Product, "questions", (t) =>
  t.field({
    type: [QuestionType],
    description:
      "The questions of the product's form, in order. Each answer so far narrows the limits of later questions, and removes those that no longer apply.",
    args: {
      answers: t.arg({ type: "JSON", description: "The answers so far, by the questions' names, nested or as paths." }),
      language: t.arg.string(LANGUAGE),
    },
    resolve: (version, { answers, language }, { call }) => questionsFor(call, version, answers, language),
  }),
);
