import { isDeepStrictEqual } from "node:util";
import * as graunt from "../dist/arithmetic.js";
import { seeded } from "./harness.mjs";
import { randomTariffs } from "./random-tariffs.mjs";

const CELLS = Number(process.env.BENCH_CELLS ?? 10_000_000);

/** A wild table may end before the first age. Both paths must then refuse it alike. */
function outcomeOf(input, basis, cache) {
  try {
    return graunt.contractTariff(input, basis, cache);
  } catch (error) {
    if (!(error instanceof graunt.Refusal)) throw error;
    return { netRates: [], refusal: error.message };
  }
}

/** Prices random tariffs both ways, and stops at the first text that differs. */
export function digits() {
  const next = randomTariffs(graunt, seeded(14));
  const counts = { all: { cells: 0, fallbacks: 0 }, human: { cells: 0, fallbacks: 0 } };
  while (counts.all.cells < CELLS) {
    const { style, input, basis } = next();
    const cache = new graunt.ColumnCache();
    const fast = outcomeOf(input, basis, cache);
    if (!isDeepStrictEqual(fast, outcomeOf(input, basis, new graunt.ColumnCache({ fast: false }))))
      throw new Error(`The two paths differ on ${basis.tables.table.id}: ${JSON.stringify(input)}`);
    for (const own of style === "human" ? [counts.all, counts.human] : [counts.all]) {
      own.cells += fast.netRates.flat().filter(Boolean).length;
      own.fallbacks += cache.counts.fallbacks;
    }
  }
  const share = ({ cells, fallbacks }) => `${fallbacks.toLocaleString("en")} of ${cells.toLocaleString("en")}`;
  console.log(
    `| Cells in pairs and in decimals | none differs; ${share(counts.all)} fell back, and ${share(counts.human)} on human-like tables | | none differs |`,
  );
}
