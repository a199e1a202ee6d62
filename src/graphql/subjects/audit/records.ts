import { descendantsOf } from "../../../audit/descendants.js";
import { readOffer } from "../../../audit/offer-token.js";
import { searchRecords } from "../../../audit/record-search.js";
import { recordedHeadline, recordedProvenance } from "../../../audit/recorded-quote.js";
import { offTariffReasonsOf, recordQuote } from "../../../audit/records.js";
import {
  countRecordsUsing,
  merged,
  type QuoteRecord,
  recordsUsing,
  verdictOf,
} from "../../../catalog/records/records.js";
import { replay } from "../../../quotes/replay.js";
import { builder, may, must, needs } from "../../builder.js";
import { connectionOf, pageArguments, pageByPosition, STATEMENT_COST } from "../../pages.js";
import { NoticeType } from "../common.js";
import { OfferType } from "../products/offers.js";
import { HeadlineType, ProvenanceType } from "../quotes/quotes.js";
import { LoadingSet, Product, Table } from "../versions.js";
import { ReplayType } from "./replay.js";

/** The cost of reading a receipt and looking up its versions. */
const RECEIPT_COST = 300;
/** Counting costs more than a page does, because a count may read every record. */
const COUNT_COST = 10 * STATEMENT_COST;

export const RecordType = builder.objectRef<QuoteRecord>("QuoteRecord").implement({
  description: "A quote that was stored for good because somebody relied on it, usually for a sale.",
  fields: (t) => ({
    id: t.exposeID("id", { description: "The record's identifier." }),
    position: t.exposeInt("position", { description: "The position of the record's entry in the audit log." }),
    reference: t.exposeString("reference", {
      description:
        "The reference that was given to `quoteRecord`, such as a policy number. Several records may share one.",
    }),
    receipt: t.exposeString("receipt", {
      description: "The recorded quote's receipt, which holds its input, versions and figures.",
    }),
    recordedAt: t.expose("recordedAt", { type: "DateTime", description: "When the quote was recorded." }),
    recordedBy: t.exposeString("recordedBy", {
      description: "The key or person who recorded the quote, as the audit log names them.",
    }),
    inForce: t.exposeBoolean("inForce", {
      nullable: true,
      description:
        "Whether the quote's product version was the one in force on the day of recording. Null for a standard contract, which has no product.",
    }),
    onTariff: t.boolean({
      nullable: true,
      description:
        "Whether the sale was at the product's own price, by the rules of the day on which it was recorded. `offTariffReasons` says why not. Null for a standard contract, which has no product.",
      async resolve(record, _, { call }) {
        await call.spend(100);
        const reasons = await offTariffReasonsOf(call.source, record);
        return reasons && reasons.length === 0;
      },
    }),
    offTariffReasons: t.field({
      type: [NoticeType],
      description: "Why `onTariff` is false. The list is empty for a sale on tariff, and for a standard contract.",
      async resolve(record, _, { call }) {
        await call.spend(100);
        return (await offTariffReasonsOf(call.source, record)) ?? [];
      },
    }),
    underwriting: t.field({
      type: "JSON",
      nullable: true,
      description:
        "The underwriter's answers that were given to `quoteRecord`, by question name. Null for a standard contract, and for a record from a release that did not ask for them.",
      resolve: (record) => verdictOf(record)?.underwriting,
    }),
    offer: t.field({
      type: OfferType,
      nullable: true,
      description:
        "The offer that the sale was judged on. Null where the record came with no offer, or with one that had expired.",
      resolve: (record) => readOffer(verdictOf(record)?.offer ?? ""),
    }),
    headline: t.field({
      type: HeadlineType,
      description: "The figure that the customer was shown, as the receipt has it. Nothing is priced again.",
      async resolve(record, _, { call }) {
        await call.spend(RECEIPT_COST);
        return recordedHeadline(call.source, record);
      },
    }),
    provenance: t.field({
      type: ProvenanceType,
      description:
        "The versions that the quote was priced on, and the engine that its receipt names. Nothing is priced again.",
      async resolve(record, _, { call }) {
        await call.spend(RECEIPT_COST);
        return recordedProvenance(call.source, record);
      },
    }),
    replay: t.field({
      type: ReplayType,
      description: "The recorded quote priced again, and compared with its receipt.",
      resolve: ({ receipt }, _, { call }) => replay(call, receipt),
    }),
  }),
});
const RecordConnection = connectionOf(RecordType, {
  totalCount: "The number of records in the whole list, with its filters, whichever page is asked for.",
});

for (const type of [Table, LoadingSet, Product]) {
  builder.objectField(type, "quoteRecords", (t) =>
    t.field({
      type: RecordConnection,
      description: "The recorded quotes that were priced on this version, oldest first. Needs AUDITOR.",
      ...needs("AUDITOR"),
      args: {
        ...pageArguments(t.arg),
        ...(type === Table && {
          derived: t.arg.boolean(may("Whether to add the records on any table that was built from this version.")),
        }),
      },
      async resolve(version, args, { call }) {
        const versions = [version, ...(args.derived ? await descendantsOf(call.source, version) : [])];
        await call.spend(STATEMENT_COST * (versions.length - 1));
        const page = await pageByPosition(call, args, async (after, take) =>
          merged(await Promise.all(versions.map((each) => recordsUsing(call.source, each, after, take))), take),
        );
        const totalCount = async (): Promise<number> => {
          await call.spend(STATEMENT_COST * versions.length);
          return countRecordsUsing(call.source, versions);
        };
        return { ...page, totalCount };
      },
    }),
  );
}

builder.queryFields((t) => ({
  quoteRecords: t.field({
    type: RecordConnection,
    nullable: true,
    description:
      "Finds recorded quotes, oldest first. Use it to look up a sale, or to review the sales that were off tariff. A record must pass every filter that is given. `/export/records.csv` takes the same filters, and gives all the records in one file. Needs AUDITOR.",
    ...needs("AUDITOR"),
    args: {
      reference: t.arg.string(may("Only the records with exactly this reference.")),
      from: t.arg({ type: "Date", ...may("Only the records made on this day or later, in UTC.") }),
      to: t.arg({ type: "Date", ...may("Only the records made on this day or earlier, in UTC.") }),
      onTariff: t.arg.boolean(
        may("Only the records whose `onTariff` has this value. A standard contract's record has neither value."),
      ),
      product: t.arg.id(may("Only the records on any version of the product with this key.")),
      ...pageArguments(t.arg),
    },
    async resolve(_, args, { call }) {
      const search = await searchRecords(call.source, args);
      const totalCount = async (): Promise<number> => {
        await call.spend(COUNT_COST);
        return search.count();
      };
      return { ...(await pageByPosition(call, args, search.page)), totalCount };
    },
  }),
}));

const RecordInput = builder.inputType("QuoteRecordInput", {
  description: "A quote to record, with your reference for the sale.",
  fields: (t) => ({
    receipt: t.string(must("The quote's `receipt`, unchanged.")),
    reference: t.string(
      must(
        "Your reference for the sale, such as a policy number. Records are never deleted, so do not use a person's name.",
      ),
    ),
    idempotencyKey: t.string(
      must("A text of your own that identifies this request. A retry with the same text returns the same record."),
    ),
    underwriting: t.field({
      type: "JSON",
      ...may(
        "The answers that your underwriter gave, written as a quote's `answers`. Take them from your own system, never from the browser or the receipt. The sale is off tariff if the receipt has an underwriter's answer that favours the customer and is not repeated here, or if these answers give another price.",
      ),
    }),
    offer: t.string(
      may(
        "The token that the `offer` query gave for this receipt. Until the offer expires, the sale is on tariff whatever has been published since, unless its basis is withdrawn or `underwriting` disagrees with the receipt. A token that is not genuine is refused.",
      ),
    ),
    onTariffOnly: t.boolean({
      defaultValue: false,
      description:
        "Whether to fail with CONFLICT, and store nothing, unless the record would be `onTariff`. Set it for a receipt that came from a browser.",
    }),
  }),
});

builder.mutationField("quoteRecord", (t) =>
  t.field({
    type: RecordType,
    nullable: true,
    description:
      "Prices a receipt again and stores it for good, under your reference. Use it from your backend when a customer accepts a `quote`. Needs QUOTER.",
    ...needs("QUOTER"),
    args: { input: t.arg({ type: RecordInput, ...must("The receipt, your reference and an idempotency key.") }) },
    resolve: (_, { input }, { call }) => recordQuote(call, call.source, call.actor, input),
  }),
);
