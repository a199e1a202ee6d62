// Accounts and their guarantees, each beside a bare loop that must give the same value.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { compare } from "./harness.mjs";

const TIMER = fileURLToPath(new URL("time-savings.mjs", import.meta.url));

export async function savings() {
  const last = {};
  const timed = (side) => () => {
    last[side] = JSON.parse(execFileSync(process.execPath, [TIMER, side]));
    return last[side].time;
  };
  const name = "10,000 policies with monthly accounts, beside the bare loop";
  await compare(name, "at most 5", "ms", timed("accounts"), timed("bareAccounts"), 3);
  if (!(Math.abs(last.accounts.result / last.bareAccounts.result - 1) < 1e-9))
    throw new Error(`The projection gives ${last.accounts.result}, and the bare loop ${last.bareAccounts.result}`);
  await compare(
    "The same, with every table and contract made afresh",
    "",
    "ms",
    timed("coldAccounts"),
    timed("bareAccounts"),
    3,
  );
  console.log(`| The peak memory of that projection's process | ${last.accounts.megabytes} MB | | under 500 MB |`);

  const simulated = "The guarantees of nine policies over 10,000 paths, beside their bare loop";
  await compare(simulated, "at most 5", "ms", timed("guarantees"), timed("bareGuarantees"), 3);
  const { mean, standardError } = last.guarantees.result;
  // The two have different paths, so each has an error of its own.
  if (!(Math.abs(mean - last.bareGuarantees.result) < 4 * Math.SQRT2 * standardError))
    throw new Error(`The simulation gives ${mean} ± ${standardError}, and the bare loop ${last.bareGuarantees.result}`);
}
