import type { Notice } from "../base/notice.js";
import { ask } from "./client.js";
import { say, sayNotices } from "./output.js";

/** A finished valuation's figures, as `graunt value` prints them. */

interface Shown {
  hash: string;
  currency: string | null;
  presentValues: Record<string, string>;
  scenarios: { name: string; change: string }[];
  lifeCapital: { total: string } | null;
  reserves: { name: string; total: string }[];
  surrenderValue: string;
  guarantees: { mean: string; standardError: string } | null;
  since: { date: string } | null;
  change: { cause: string; amount: string }[] | null;
  notices: Notice[];
}

const SHOW = `query ($id: ID!) { run: valuation(id: $id) { hash currency notices { code message } lifeCapital { total(round: 2) }
  presentValues { premiums(round: 2) benefits(round: 2) expenses(round: 2) commissions(round: 2)
    excessReturns(round: 2) net(round: 2) }
  scenarios { name change(round: 2) } reserves { name total(round: 2) } surrenderValue(round: 2)
  guarantees { mean(round: 2) standardError(round: 2) }
  since { date } change { cause amount(round: 2) } } }`;

const line = (label: string, amount: string): void =>
  say(`  ${label.padEnd(28)}${amount.replace(/\B(?=(\d{3})+\.)/g, ",").padStart(22)}`);

/** The notices in `told` have been printed already. */
export async function sayResults(url: string, id: string, told: readonly Notice[]): Promise<void> {
  const { run } = await ask<{ run: Shown }>(url, SHOW, { id });
  say(run.currency ? `Present values in ${run.currency}` : "Present values");
  for (const [name, amount] of Object.entries(run.presentValues))
    if (name !== "excessReturns") line(name, amount);
    else if (Number(amount) !== 0) line("excess returns", amount);
  for (const { name, change } of run.scenarios) line(`change under ${name}`, change);
  if (run.lifeCapital) line("life capital", run.lifeCapital.total);
  say("On the valuation date");
  for (const { name, total } of run.reserves) line(`reserve ${name}`, total);
  line("surrender values", run.surrenderValue);
  if (run.guarantees) {
    line("guarantees, by simulation", run.guarantees.mean);
    line("their standard error", run.guarantees.standardError);
  }
  if (run.since) say(`The liability, which is minus the net, since ${run.since.date}`);
  for (const { cause, amount } of run.change ?? []) line(cause.toLowerCase().replaceAll("_", " "), amount);
  say(`Hash: ${run.hash}`);
  sayNotices(run.notices.filter(({ message }) => !told.some((notice) => notice.message === message)));
}
