import { Decimal } from "../../../base/decimal.js";
import type { ControlTotal } from "../../../projection/book/control-totals.js";
import type { PortfolioReading } from "../../../valuation/portfolios.js";
import { builder } from "../../builder.js";
import { roundArgument, rounding } from "../../fields.js";

const ColumnType = builder.objectRef<PortfolioReading["columns"][number]>("PortfolioColumnReading").implement({
  description: "How one column of a portfolio came from its file.",
  fields: (t) => ({
    header: t.exposeString("header", {
      nullable: true,
      description: "The column's header in the file. Null for a column that comes from a constant or from the product.",
    }),
    name: t.exposeString("name", { description: "The name under which the column is stored." }),
    read: t.exposeBoolean("read", {
      description: "Whether a product reads the column. Any other column is kept for totals alone.",
    }),
    sample: t.exposeStringList("sample", {
      description: "The column's cells in the first five rows, as they are stored.",
    }),
  }),
});

/** The sums are added in doubles, whose later digits are noise. */
const SUM_DIGITS = 13;

const TotalType = builder.objectRef<ControlTotal>("PortfolioControlTotal").implement({
  description: "The sums of one product's rows in a portfolio, to check against the system that the file came from.",
  fields: (t) => {
    const sum = (name: "policies" | "amount" | "instalments" | "yearlyPremiums", description: string) =>
      t.field({
        type: "Decimal",
        description,
        args: roundArgument(t),
        resolve: (total, { round }, { call }) =>
          rounding(call, round)(new Decimal(total[name].toPrecision(SUM_DIGITS))),
      });
    return {
      product: t.exposeID("product", { description: "The product's key." }),
      rows: t.exposeInt("rows", { description: "The number of the product's rows, including those that have ended." }),
      endedRows: t.exposeInt("endedRows", {
        description: "The number of rows whose status says that the policy had ended by the day of the import.",
      }),
      pricedRows: t.exposeInt("pricedRows", {
        description: "The number of rows with no premium of their own, which the product has priced.",
      }),
      policies: sum("policies", "The number of policies: the sum of `count` over the rows that have not ended."),
      amount: sum("amount", "The sum of `count` × `amount` over the rows that have not ended."),
      instalments: sum(
        "instalments",
        "The sum of `count` × `instalment` over the rows that have not ended or been made paid-up. It includes single premiums.",
      ),
      yearlyPremiums: sum(
        "yearlyPremiums",
        "The sum of `count` × `instalment` × `frequency` over the rows that have not ended or been made paid-up, without single premiums.",
      ),
    };
  },
});

export const PortfolioReadingType = builder.objectRef<PortfolioReading>("PortfolioReading").implement({
  description: "How a file of policies was read.",
  fields: (t) => ({
    columns: t.expose("columns", {
      type: [ColumnType],
      description: "Each column of the portfolio, with its header and its first cells.",
    }),
    totals: t.expose("totals", {
      type: [TotalType],
      description: "The numbers of policies, the amounts and the premiums, by product.",
    }),
  }),
});
