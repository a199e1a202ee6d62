import { required } from "../../base/checks.js";
import { Decimal, parseDecimal, shown } from "../../base/decimal.js";
import { badInput, blaming, Refusal } from "../../base/refusal.js";
import { isSealed } from "../../catalog/access/sealed.js";
import { fieldsOf } from "../../catalog/versions/kinds/fields.js";
import type { Worksheet } from "../../formats/worksheet.js";
import { moneyFormat } from "../../formats/worksheet.js";
import type { Call } from "../../graphql/call.js";
import { allNotices } from "../../graphql/subjects/quotes/quotes.js";
import { illustrationCost } from "../../pricing/plan/cost.js";
import { currencyOf } from "../../pricing/plan/currency.js";
import { planIllustration, returnsOf } from "../../pricing/plan/illustration.js";
import type { PlanInput } from "../../pricing/plan/input.js";
import { PLAN } from "../../pricing/plan/method.js";
import type { PlanQuote } from "../../pricing/plan/premium.js";
import { type PlanTerms, savingsTermOf } from "../../pricing/plan/terms.js";
import { headlineOf } from "../../pricing/storefront.js";
import type { Explained } from "../../pricing/trace.js";
import { versionsIn } from "../../quotes/basis.js";
import { costOf, explanationOf, type Quote } from "../../quotes/quote.js";
import { unwrapped } from "../../quotes/receipt.js";
import { describeDifferences, replay } from "../../quotes/replay.js";
import { illustrationSheet } from "../../workbooks/illustration.js";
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

const isPlan = (quote: Quote): quote is Quote & Quote<PlanInput, PlanTerms, PlanQuote> =>
  quote.method.name === PLAN.name;

/** The returns that the address gives for an illustration, by policy year and with commas between them. */
function returnsIn(parameters: URLSearchParams, quote: Quote): readonly Decimal[] | undefined {
  const [text, again] = parameters.getAll("returns");
  if (text === undefined) return undefined;
  if (again !== undefined)
    throw badInput("returns", "returns is given twice. Put commas between the policy years' returns.");
  if (!isPlan(quote)) throw badInput("returns", "Only a plan has an illustration. Leave returns out.");
  return returnsOf(
    quote.basis.terms,
    blaming("returns", () => text.split(",").map(parseDecimal)),
  );
}

/** A savings plan's illustration as figures alone, since its formulas would show the basis. */
async function sealedIllustration(call: Call, quote: Quote, returns?: readonly Decimal[]): Promise<Worksheet[]> {
  if (!isPlan(quote) || !savingsTermOf(quote.basis.terms)) return [];
  const { input, result, basis } = quote;
  await call.spend(illustrationCost(input, basis.terms));
  const money = moneyFormat(currencyOf(basis.terms).places);
  return [illustrationSheet(planIllustration(input, result, returns, basis, call.cache), money)];
}

/** Any quote, by its receipt. On a basis that the caller may not see, it has the answers, the price and any illustration. */
export async function quoteExport(call: Call, parameters: URLSearchParams): Promise<Answer> {
  const receipt = required("receipt", parameters.get("receipt"), "A quote's workbook");
  const { quote, matches, differences } = await replay(call, receipt);
  if (!matches)
    throw new Refusal("CONFLICT", `This receipt does not replay: ${describeDifferences(differences)}.`, "receipt");
  const { method, input, basis, result, provenance } = quote;
  const { label, amount, places, currency } = headlineOf(method, input, basis.terms, result);
  const returns = returnsIn(parameters, quote);
  const answers = fieldsOf(Object(input));
  const explained = await explanationOf(call, quote);
  const first: Worksheet[] = [
    {
      name: "Quote",
      rows: [
        ["what", "value"],
        [currency ? `${label} in ${currency}` : label, { value: shown(amount), format: moneyFormat(places) }],
        ...answers.map(([name, text]) => [name, /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text) ? new Decimal(text) : text]),
        ...(returns ? [["Returns of the illustration", returns.join(", ")]] : []),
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
  if (isSealed(call.source, provenance))
    return workbookDownload(call, name, [...first, ...(await sealedIllustration(call, quote, returns))]);
  first.push(stepsSheet(explained));
  const { frequency = 1, annuityFrequency = 1 } = Object(input);
  const cost = 20_000 + FORMULA_COST * (costOf(method, quote) + 300 * (frequency + annuityFrequency));
  return download(
    name,
    "xlsx",
    await call.run("quoteWorkbook", cost, first, method.name, input, basis, Object(result).grossPremium, returns),
  );
}
