import { asNumber } from "../../base/as-number.js";
import { MAX_AMOUNT } from "../../base/checks.js";
import { at } from "../../base/lists.js";
import { badInput } from "../../base/refusal.js";
import { returnsPremiums } from "../../policy/stream.js";
import { growthOf, scaleOf } from "../../pricing/plan/bonus-covers.js";
import type { PlanTerms } from "../../pricing/plan/terms.js";
import type { Contract } from "../contract.js";
import { cannotProject } from "../faults.js";
import type { Holding } from "../holding.js";
import { instalmentShare } from "../savings/account-model.js";
import { type Columns, isFactor, type Products } from "./rows.js";

/** The columns of a book that only savings plans read. Any other plan's row may hold anything in them. */

export const SAVINGS_COLUMNS = ["account", "bonus"] as const;
type SavingsColumn = (typeof SAVINGS_COLUMNS)[number];

/** Between the entries of a list of premiums in one cell. A comma may mark decimals, and a space thousands. */
export const BETWEEN_PREMIUMS = ";";

export const cellOfAnswer = (answer: unknown): string => [answer].flat().join(BETWEEN_PREMIUMS);

export const savingsColumnsOf = ({ account, bonus, dividend }: PlanTerms): readonly SavingsColumn[] =>
  dividend ? SAVINGS_COLUMNS : account ? ["account"] : bonus ? ["bonus"] : [];

export const hasAccounts = (products: Products): boolean => Object.values(products).some(({ terms }) => terms.account);

const MOST = asNumber(MAX_AMOUNT);

function amountIn(name: string, text: string): number {
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) <= MOST) return Number(text);
  throw badInput(name, `${name} must be an amount of 0 or more, not "${text.slice(0, 40)}".`);
}

/** The answer `premium` of a row's contract. A level premium is each row's own, as its amount is. */
export const premiumAnswer = (cell = ""): string | string[] =>
  cell.includes(BETWEEN_PREMIUMS) ? cell.split(BETWEEN_PREMIUMS) : "1";

/** The first instalment of a row whose plan has an account. */
export function chosenInstalment({ premium, instalment }: Columns, row: number, { policy, paidUp }: Contract): number {
  if (paidUp && [policy.account?.death, policy.account?.maturity].some((event) => event?.covers.some(returnsPremiums)))
    throw cannotProject(
      "status",
      "The status is PAID_UP, but a cover of the plan returns the premiums paid, and the row does not say how many those were. Leave the status IN_FORCE, and give the years that were paid in premiumTerm.",
    );
  if (paidUp) return 0;
  const [cell = "", given] = [premium?.[row], instalment?.[row]];
  const listed = cell.includes(BETWEEN_PREMIUMS) ? cell.slice(0, cell.indexOf(BETWEEN_PREMIUMS)) : cell;
  if (!listed && !given)
    throw badInput(
      "premium",
      "Its plan has an account, whose premium the customer chooses, so it needs a premium or an instalment.",
    );
  const first = listed ? amountIn("premium", listed) : Number(given);
  if (given && Number(given) !== first)
    throw badInput("premium", "Its premium and its instalment differ. Give one of the two.");
  return first;
}

/** Beside a plan with an account, a column `premium` is read for that plan alone. Another plan's row must not lose its premium so. */
export function requireNoStrayPremium(
  { premium, instalment }: Columns,
  row: number,
  { basis, paidUp }: Contract,
): void {
  if (basis.terms.account || paidUp || !premium?.[row] || instalment?.[row] || isFactor(basis.terms, "premium")) return;
  throw badInput("premium", "Its plan has no account, so its premium is not read. Map the column to instalment.");
}

/** Whether a policy in force leaves blank the bonus or the dividends that it may have earned. */
export function lacksProfits(columns: Columns, row: number, { basis, policy }: Contract, months: number): boolean {
  const use = policy.dividends?.use;
  const column = basis.terms.bonus || use === "ADDITIONS" ? "bonus" : use === "ACCUMULATE" && "account";
  return !!column && months >= 12 && !columns[column]?.[row];
}

/** Without its use, a balance or an addition would be valued as if every later dividend were taken in cash. */
export function requireDividendUse(columns: Columns, row: number, { basis }: Contract): void {
  if (!basis.terms.dividend || columns.dividendUse?.[row]) return;
  const held = SAVINGS_COLUMNS.find((name) => Number(columns[name]?.[row]) > 0);
  if (held)
    throw badInput("dividendUse", `Its ${held} is above 0, so it needs a dividendUse: ACCUMULATE, ADDITIONS or CASH.`);
}

/** No fund is likely to have grown by more than half, and then by more than a fifth a year. */
const MOST_GROWTH = { atOnce: 1.5, yearly: 1.2 };
/** No insurer is likely to have declared three times its present scale, and a quarter of the amount beside. */
const MOST_BONUS = { onScale: 3, onAmount: 0.25 };

/** Whether an account or a bonus is higher than the policy can well have earned, as a total for several policies is. */
export function holdsTooMuch(holding: Holding, { basis, policy, paidUp }: Contract, months: number): boolean {
  const { account = 0, bonus = 0 } = holding.savings ?? {};
  if (basis.terms.bonus) {
    const onScale = asNumber(scaleOf(basis.terms).attached[Math.max(0, Math.ceil(months / 12))]);
    return !paidUp && bonus > at(holding.amounts, 0) * (MOST_BONUS.onScale * onScale + MOST_BONUS.onAmount);
  }
  if (!policy.account || paidUp || months <= 0) return false;
  let most = 0;
  for (let year = 0; 12 * year < months; year++) {
    const paid = year < policy.premiums.until ? policy.frequency * instalmentShare(policy.account, year) : 0;
    most = (most + paid * holding.instalments) * MOST_GROWTH.yearly;
  }
  return account > MOST_GROWTH.atOnce * most;
}

/** Gives a holding what its row says that each policy holds after so many months, and returns that same holding. */
export function withSavings<Own extends Holding>(
  holding: Own,
  columns: Columns,
  row: number,
  { basis }: Contract,
  months: number,
): Own {
  const { terms } = basis;
  if (!terms.account && !terms.bonus && !terms.dividend) return holding;
  const held = (name: SavingsColumn): number | undefined => {
    const cell = savingsColumnsOf(terms).includes(name) && columns[name]?.[row];
    return cell ? holding.scale * amountIn(name, cell) : undefined;
  };
  const bonus = held("bonus");
  holding.savings = { account: held("account"), bonus };
  if (!terms.bonus) return holding;
  const declared = Math.max(0, terms.bonus.vests === "START" ? Math.ceil(months / 12) : Math.floor(months / 12));
  const expected = at(holding.amounts, 0) * asNumber(scaleOf(terms).attached[declared]);
  const extra = bonus === undefined ? 0 : (bonus - expected) / asNumber(growthOf(terms).attached[declared] ?? 1);
  holding.amounts = holding.amounts.with(-1, extra);
  return holding;
}
