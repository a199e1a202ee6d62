import { findPinned } from "../../../catalog/versions/history.js";
import type { PortfolioContent } from "../../../catalog/versions/kinds/portfolio.js";
import type { Version } from "../../../catalog/versions/version.js";
import { portfolioNotices } from "../../../valuation/notices.js";
import type { PortfolioReading } from "../../../valuation/portfolios.js";
import { purgeOf } from "../../../valuation/portfolios.js";
import { purgePortfolio } from "../../../valuation/purge.js";
import { recordNotices } from "../../../valuation/record-notices.js";
import { builder, must, needs } from "../../builder.js";
import type { Call } from "../../call.js";
import { NoticeType } from "../common.js";
import { FileNameType } from "../files.js";
import { staffQueries } from "../version-queries.js";
import { Product, VersionInterface, versionsField } from "../versions.js";
import { PortfolioReadingType } from "./portfolio-reading.js";

export const Portfolio = builder.objectRef<Version & { reading?: PortfolioReading }>("Portfolio");

const contentOf = ({ source }: Call, version: Version): Promise<PortfolioContent> =>
  source.content("Portfolio", version);

Portfolio.implement({
  description:
    "One version of a book of policies. Only staff may see a portfolio, and the audit log holds only the hashes of its rows. /export/portfolios/KEY.csv has the rows.",
  interfaces: [VersionInterface],
  fields: (t) => ({
    ...versionsField(t, Portfolio),
    policies: t.int({
      description: "The number of rows in the portfolio. A row with a `count` stands for that many policies.",
      resolve: async (version, _, { call }) => (await contentOf(call, version)).policies,
    }),
    columns: t.stringList({
      description: "The names of the portfolio's columns, by which `Valuation.totals` can group.",
      resolve: async (version, _, { call }) => (await contentOf(call, version)).columns,
    }),
    products: t.field({
      type: [Product],
      description: "The product versions that the portfolio's policies are on.",
      resolve: async (version, _, { call }) =>
        Promise.all((await contentOf(call, version)).products.map((pin) => findPinned(call.source, pin, "products"))),
    }),
    file: t.field({
      type: FileNameType,
      description:
        "The file that the portfolio was imported from. For a portfolio that was made from recorded sales, the name gives the period, and the hash is that of the sales' newest receipts, each followed by a line feed.",
      resolve: async (version, _, { call }) => JSON.parse((await call.source.origin(version)) ?? "{}").file,
    }),
    reading: t.expose("reading", {
      type: PortfolioReadingType,
      nullable: true,
      description:
        "How each column of the file was read, with the first rows and totals by product. It is given only in the answer of `portfolioImport` or `portfolioFromRecords`, and is null elsewhere.",
    }),
    purgedAt: t.field({
      type: "DateTime",
      nullable: true,
      description: "When `portfolioPurge` deleted this version's rows. Null if the rows are still stored.",
      resolve: async (version, _, { call }) => (await purgeOf(call.source, version))?.at,
    }),
    notices: t.field({
      type: [NoticeType],
      description:
        "Warnings about the portfolio, such as recorded sales that were left out, columns that no product reads, and rows that have ended or lie outside the sales limits.",
      resolve: async (version, _, { call }) => [
        ...(await recordNotices(call.source, version)),
        ...(await portfolioNotices(call.source, version)),
      ],
    }),
  }),
});

staffQueries("portfolio", "Portfolio", Portfolio);

const PurgeInput = builder.inputType("PortfolioPurgeInput", {
  description: "The portfolio version whose rows are to be deleted.",
  fields: (t) => ({
    key: t.id(must("The portfolio's key.")),
    version: t.int(must("The number of the version to purge.")),
    reason: t.string(must("Why the rows are deleted, for the audit log.")),
  }),
});

builder.mutationFields((t) => ({
  portfolioPurge: t.field({
    type: Portfolio,
    nullable: true,
    description:
      "Deletes a portfolio version's rows for good, with its valuations' values by policy and by column. The valuations' overall results and the audit log stay whole. Use it to erase personal data. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: PurgeInput, ...must("The portfolio version, and the reason.") }) },
    resolve: (_, { input: { key, version, reason } }, { call }) =>
      purgePortfolio(call.source, call.actor, { key, version }, reason),
  }),
}));
