// What the benchmarks of valuations share: their basis, and the import and valuation of a book.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { deathRate, LAPSES, SPOTS } from "./bare-projection.mjs";
import { KEY, MAIN, peakMegabytes, post, range } from "./harness.mjs";

export const DATE = "2026-12-31";
export const request = (book, more) => ({
  portfolio: { key: book },
  assumptions: { key: "bench" },
  date: DATE,
  idempotencyKey: randomUUID(),
  ...more,
});

async function mutate(url, name, type, input, selection = "__typename") {
  const query = `mutation ($input: ${type}!) { result: ${name}(input: $input) { ${selection} } }`;
  return JSON.parse(await post(url, JSON.stringify({ query, variables: { input } }), true)).data.result;
}

export async function publishBasis(url) {
  const publish = (name, type, input) => mutate(url, name, type, { reason: "Benchmark", ...input });
  const table = (key, kind, cells) => publish("tablePublish", "TablePublishInput", { key, kind, cells });
  const byDuration = (values) => values.map((value, index) => ({ duration: index + 1, value: String(value) }));
  await table("select", "MORTALITY", [
    ...range(20, 59).flatMap((age) =>
      range(0, 4).map((year) => ({ age, duration: year + 1, value: String(deathRate(age, year)) })),
    ),
    ...range(25, 100).map((age) => ({ age, value: String(deathRate(age - 5, 5)) })),
  ]);
  await table("lapses", "LAPSE", byDuration(LAPSES));
  await table("curve", "YIELD", byDuration(SPOTS));
  await publish("productPublish", "ProductPublishInput", {
    key: "term",
    effectiveFrom: "2020-01-01",
    tables: [{ role: "mortality", table: { key: "select" } }],
    planTerms: {
      interest: "0.01",
      minTerm: 10,
      maxTerm: 20,
      frequencies: [{ frequency: 12 }],
      covers: [{ key: "death", pays: "DEATH" }],
    },
  });
  await publish("assumptionSetPublish", "AssumptionSetPublishInput", {
    ...{ key: "bench", lapse: { key: "lapses" }, curve: { key: "curve" }, curveRule: "STEPPED", claimsAt: "START" },
    ...{ commission: [1, 0], acquisitionExpense: 300, maintenanceExpense: 60, expenseInflation: "0.01" },
  });
}

export function bookFile(folder, key, columns) {
  const [file, names] = [join(folder, `${key}.csv`), Object.keys(columns)];
  writeFileSync(
    file,
    [names.join(), ...columns.id.map((_, row) => names.map((name) => columns[name][row]).join())].join("\n"),
  );
  return file;
}

/** Runs `graunt value`. Returns the seconds until it has imported the file, its peak memory by then, and the seconds in all. */
export async function valueFile(url, file, ...more) {
  const start = performance.now();
  const flags = ["--assumptions", "bench", "--date", DATE, "--url", url, "-o", `${file}.xlsx`, ...more];
  const child = spawn(process.execPath, [MAIN, "value", file, ...flags], {
    env: { GRAUNT_KEY: KEY },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const [ended, notices] = [once(child, "exit"), child.stderr.toArray()];
  await Promise.race([once(child.stdout, "data"), ended]);
  const imported = { importSeconds: (performance.now() - start) / 1000, megabytes: peakMegabytes(child.pid) };
  const [code] = await ended;
  if (code !== 0) throw new Error(`graunt value ended with ${code}: ${(await notices).join("")}`);
  return { ...imported, seconds: (performance.now() - start) / 1000 };
}

const hashes = new Map();

/** Milliseconds from valuationStart to DONE. Every run of a book must give one hash. */
export async function timedRun(url, book, more) {
  const name = JSON.stringify([book, more]);
  const start = performance.now();
  const { id } = await mutate(url, "valuationStart", "ValuationInput", request(book, more), "id");
  for (;;) {
    const { status, hash } = JSON.parse(
      await post(url, JSON.stringify({ query: `{ valuation(id: "${id}") { status hash } }` }), true),
    ).data.valuation;
    if (status === "DONE" && hash === (hashes.get(name) ?? hash))
      return hashes.set(name, hash) && performance.now() - start;
    if (status !== "QUEUED" && status !== "RUNNING") throw new Error(`The run is ${status}, with the hash ${hash}`);
    await sleep(50);
  }
}
