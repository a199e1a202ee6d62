import type { FieldMap } from "@pothos/core";
import { offTariffNotices } from "../../../audit/tariff-status.js";
import { withdrawalNotices } from "../../../audit/withdrawals.js";
import { distinctNotices, type Notice } from "../../../base/notice.js";
import { type Headline, headlineOf } from "../../../pricing/storefront.js";
import { noticeIn, type Step } from "../../../pricing/trace.js";
import { ENGLISH } from "../../../pricing/wording/wording.js";
import { whatIfNotices } from "../../../publishing/what-if.js";
import type { Provenance } from "../../../quotes/basis.js";
import { versionsIn } from "../../../quotes/basis.js";
import { ENGINE } from "../../../quotes/engine.js";
import { explanationOf, pinnedInput, type Quote } from "../../../quotes/quote.js";
import { writeReceipt } from "../../../quotes/receipt.js";
import { builder, type Fields } from "../../builder.js";
import type { Call } from "../../call.js";
import { computed, roundArgument, rounding } from "../../fields.js";
import { shownNotices } from "../../sealed.js";
import { NoticeType } from "../common.js";
import { LoadingSet, Product, Table } from "../versions.js";

export const ProvenanceType = builder.objectRef<Provenance>("Provenance").implement({
  description: "The exact versions that a result was computed on.",
  fields: (t) => ({
    product: t.expose("product", {
      type: Product,
      nullable: true,
      description:
        "The product version that was used. Null for a result that needs no product, such as a standard contract.",
    }),
    tables: t.field({
      type: [Table],
      description:
        "Every table version that was read, improvement scales and blends included. STAFF tables are listed for staff only.",
      resolve: ({ tables }, _, { call }) => tables.filter((table) => call.source.sees(table)),
    }),
    loadings: t.field({
      type: LoadingSet,
      nullable: true,
      description:
        "The loading set version that was used. Null for custom loadings, for no loadings, and for a set that the caller may not see.",
      resolve: ({ loadings }, _, { call }) => (loadings && call.source.sees(loadings) ? loadings : null),
    }),
    engine: t.string({
      description:
        "The revision of the formulas that made the result. A replay uses the revision that its receipt names.",
      resolve: ({ engine = ENGINE }) => engine,
    }),
  }),
});

const StepType = builder.objectRef<Step>("Step").implement({
  description: "One line in the explanation of a price.",
  fields: (t) => ({
    symbol: t.exposeString("symbol", { description: "The figure's symbol in actuarial notation." }),
    label: t.exposeString("label", { description: "The figure's name in words." }),
    formula: t.exposeString("formula", {
      nullable: true,
      description: "The formula that gives the figure. Null where the step shows none.",
    }),
    ...computed(t, { value: "The figure's value, as the calculation used it." }),
  }),
});

export const HeadlineType = builder.objectRef<Headline>("Headline").implement({
  description: "The one figure of a quote to show a customer, such as the instalment.",
  fields: (t) => ({
    name: t.exposeString("name", {
      description: "The figure's name for programs, such as instalment. The quote's own type has a field of this name.",
    }),
    label: t.exposeString("label", { description: 'The figure\'s name for people, such as "Monthly instalment".' }),
    amount: t.field({
      type: "Decimal",
      description: "The figure in money, rounded to the currency's decimal places.",
      args: roundArgument(t),
      resolve: ({ amount, places }, { round }, { call }) => rounding(call, round ?? places)(amount),
    }),
    currency: t.exposeString("currency", {
      nullable: true,
      description: "The ISO 4217 code of the amount's currency. Null where the product names none.",
    }),
  }),
});

export async function allNotices(call: Call, own: readonly Notice[], provenance: Provenance): Promise<Notice[]> {
  return [
    ...shownNotices(call.source, provenance, own),
    ...whatIfNotices(provenance.product),
    ...(await offTariffNotices(call.source, provenance)),
    ...(await withdrawalNotices(call.source, versionsIn(provenance))),
  ];
}

export interface Traced<Result> {
  provenance: Provenance;
  result: Result;
}

/** The provenance and notices of a result that is no quote. */
export const tracedFields = <Parent extends Traced<object & { notices?: Notice[] }>>(t: Fields<Parent>): FieldMap => ({
  provenance: t.field({
    type: ProvenanceType,
    description: "The exact versions that this result was computed on.",
    resolve: (parent) => parent.provenance,
  }),
  notices: t.field({
    type: [NoticeType],
    description: "What to know about this result, such as why a cell is empty, or that a version is withdrawn.",
    resolve: ({ result, provenance }, _, { call }) => allNotices(call, result.notices ?? [], provenance),
  }),
});

export const QuoteInterface = builder.interfaceRef<Quote>("Quote").implement({
  description: "The price of one policy. Asking for a quote stores nothing: `quoteRecord` records a sale.",
  resolveType: (quote) => quote.method.quoteType,
  fields: (t) => ({
    headline: t.field({
      type: HeadlineType,
      description: "The one figure to show a customer, such as the instalment.",
      resolve: ({ method, input, basis, result, wording }) => headlineOf(method, input, basis.terms, result, wording),
    }),
    amount: t.field({
      type: "Decimal",
      nullable: true,
      description:
        "The policy's main amount, such as the sum insured or the pension, as answered or as a budget found it. Null where the pricing method has no such amount.",
      args: roundArgument(t),
      resolve: ({ method, input, basis }, { round }, { call }) =>
        rounding(
          call,
          round ?? method.headline.currency?.(basis.terms).places,
        )(Object(input)[method.amount?.field ?? ""] ?? null),
    }),
    provenance: t.expose("provenance", {
      type: ProvenanceType,
      description: "The exact versions that the quote was priced on.",
    }),
    notices: t.field({
      type: [NoticeType],
      description:
        "What to know about the price, such as an assumption that Graunt made, or that a version is withdrawn.",
      async resolve(quote, _, { call }) {
        const { notices } = await explanationOf(call, quote);
        const worded = notices.map((notice) => noticeIn(quote.wording ?? ENGLISH, notice));
        return allNotices(call, distinctNotices([...worded, ...(quote.saleNotices ?? [])]), quote.provenance);
      },
    }),
    explanation: t.field({
      type: [StepType],
      description: "The steps of the price's calculation, in order.",
      resolve: async (quote, _, { call }) => (await explanationOf(call, quote)).steps,
    }),
    receipt: t.string({
      description:
        "A URL-safe text that holds the quote's input, versions and figures. Give it to `quoteRecord` to record a sale, or to `replay` to price the quote again.",
      resolve: (quote, _, { call }) => writeReceipt(call, quote),
    }),
    input: t.field({
      type: "JSON",
      description: "The quote's input, with defaults filled in and versions pinned.",
      resolve: pinnedInput,
    }),
  }),
});
