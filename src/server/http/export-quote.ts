import { required } from "../../base/checks.js";
import { Decimal, shown } from "../../base/decimal.js";
import { Refusal } from "../../base/refusal.js";
import { isSealed } from "../../catalog/access/sealed.js";
import { fieldsOf } from "../../catalog/versions/kinds/fields.js";
import type { Worksheet } from "../../formats/worksheet.js";
import { moneyFormat } from "../../formats/worksheet.js";
import type { Call } from "../../graphql/call.js";
import { allNotices } from "../../graphql/subjects/quotes/quotes.js";
import { headlineOf } from "../../pricing/storefront.js";
import type { Explained } from "../../pricing/trace.js";
import { versionsIn } from "../../quotes/basis.js";
import { costOf, explanationOf } from "../../quotes/quote.js";
import { unwrapped } from "../../quotes/receipt.js";
import { describeDifferences, replay } from "../../quotes/replay.js";
import { basisSheet, download, workbookDownload } from "./download.js";
import type { Answer } from "./exchange.js";

/** Writing a payment's row takes this many times the work of valuing it. */
const FORMULA_COST = 12;

function stepsSheet({ steps }: Explained): Worksheet {
  return {
    name: "Steps",
    rows: [
      ["symbol", "step", "formula", "value"],
      ...steps.map(({ symbol, label, formula, value }) => [symbol, label, formula ?? null, shown(value)]),
    ],
    formats: [undefined, undefined, undefined, "#,##0.00######"],
    widths: [12, 52, 56, 22],
    frozenRows: 1,
  };
}

/** Any quote, by its receipt. On a basis that the caller may not see, it has the answers and the price alone. */
export async function quoteExport(call: Call, parameters: URLSearchParams): Promise<Answer> {
  const receipt = required("receipt", parameters.get("receipt"), "A quote's workbook");
  const { quote, matches, differences } = await replay(call, receipt);
  if (!matches)
    throw new Refusal("CONFLICT", `This receipt does not replay: ${describeDifferences(differences)}.`, "receipt");
  const { method, input, basis, result, provenance } = quote;
  const { label, amount, places, currency } = headlineOf(method, input, basis.terms, result);
  const answers = fieldsOf(Object(input));
  const explained = await explanationOf(call, quote);
  const first: Worksheet[] = [
    {
      name: "Quote",
      rows: [
        ["what", "value"],
        [currency ? `${label} in ${currency}` : label, { value: shown(amount), format: moneyFormat(places) }],
        ...answers.map(([name, text]) => [name, /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text) ? new Decimal(text) : text]),
        ["Receipt", unwrapped(receipt)],
      ],
      widths: [36, 24],
      frozenRows: 1,
    },
    basisSheet(
      [],
      versionsIn(provenance).filter((version) => call.source.sees(version)),
      await allNotices(call, explained.notices, provenance),
    ),
  ];
  const name = `${provenance.product?.key ?? method.name}-quote`;
  if (isSealed(call.source, provenance)) return workbookDownload(call, name, first);
  first.push(stepsSheet(explained));
  const { frequency = 1, annuityFrequency = 1 } = Object(input);
  const cost = 20_000 + FORMULA_COST * (costOf(method, quote) + 300 * (frequency + annuityFrequency));
  return download(
    name,
    "xlsx",
    await call.run("quoteWorkbook", cost, first, method.name, input, basis, Object(result).grossPremium),
  );
}
