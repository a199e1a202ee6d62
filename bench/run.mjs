// `npm run bench` runs every benchmark, and `npm run bench -- grid scale` those named. docs/performance.md has the method.
import { cpus, totalmem } from "node:os";
import { digits } from "./digits.mjs";
import { forecasts } from "./forecasts.mjs";
import { isolation } from "./isolation.mjs";
import { kills } from "./kills.mjs";
import { census, memory } from "./memory.mjs";
import { plans } from "./plans.mjs";
import { proofs } from "./proofs.mjs";
import { audit, records, restore } from "./records.mjs";
import { savings } from "./savings.mjs";
import { scale } from "./scale.mjs";
import { stalls, subscriptions, workbooks } from "./stalls.mjs";
import { cached, grid, quotes } from "./throughput.mjs";
import { valuation } from "./valuation.mjs";
import { varied, variedMillion } from "./varied-valuation.mjs";

const BENCHMARKS = {
  quotes,
  grid,
  plans,
  forecasts,
  cached,
  isolation,
  scale,
  census,
  memory,
  stalls,
  subscriptions,
  workbooks,
  kills,
  records,
  restore,
  audit,
  proofs,
  valuation,
  varied,
  "varied-million": variedMillion,
  savings,
  digits,
};
const PARTS_OF_STALLS = ["subscriptions", "workbooks"];
const names =
  process.argv.length > 2
    ? process.argv.slice(2)
    : Object.keys(BENCHMARKS).filter((name) => !PARTS_OF_STALLS.includes(name));
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". There are: ${Object.keys(BENCHMARKS).join(", ")}.`);
  process.exit(1);
}

console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB\n`,
);
console.log("| work | measured | ratio (range) | target |\n|---|---|---|---|");
for (const name of names) await BENCHMARKS[name]();
