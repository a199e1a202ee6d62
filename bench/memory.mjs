import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { KEY, MAIN, peakMegabytes, post, range, scratch, seeded, withServer } from "./harness.mjs";

const QUOTES = Number(process.env.BENCH_QUOTES ?? 1_000_000);
const PER_REQUEST = 20;

export const memory = () =>
  withServer(async ({ url, pid }) => {
    const slots = range(1, PER_REQUEST);
    const quote = (slot) =>
      `q${slot}: contractQuote(input: {kind: WHOLE_LIFE, table: {key: "sult"}, age: 40, sumInsured: 1000, interest: $i${slot}}) { instalment }`;
    const query = `query (${slots.map((slot) => `$i${slot}: Decimal!`)}) { ${slots.map(quote).join(" ")} }`;
    let sent = 0;
    await Promise.all(
      range(1, 4).map(async () => {
        while (sent < QUOTES)
          await post(
            url,
            JSON.stringify({
              query,
              variables: Object.fromEntries(slots.map((slot) => [`i${slot}`, `${100_000 + sent++}e-7`])),
            }),
          );
      }),
    );
    console.log(
      `| Peak memory through ${sent.toLocaleString("en")} quotes, each at a new rate | ${peakMegabytes(pid)} MB | | under 300 MB |`,
    );
  });

function writeCensus(file, policies) {
  const random = seeded(1);
  const day = (fromYear, years) =>
    new Date(Date.UTC(fromYear, 0) + random() * years * 3.15e10).toISOString().slice(0, 10);
  const policy = () => {
    const exit = random() < 0.3 ? `${day(2020, 5)},${random() < 0.1 ? "death" : "lapse"}` : ",";
    return `${day(1945, 45)},${day(2008, 12)},${exit},${Math.ceil(random() * 300) * 1000}\n`;
  };
  writeFileSync(file, "birth,issue,exit,cause,sum insured\n");
  for (let written = 0; written < policies; written += 10_000)
    appendFileSync(file, range(1, 10_000).map(policy).join(""));
}

export const census = () =>
  withServer(async ({ url }) => {
    const folder = scratch();
    const recipe = {
      file: { path: "census.csv", from: "2020-01-01", to: "2024-12-31" },
      minDuration: 6,
      graduation: { fromAge: 35, toAge: 75 },
    };
    writeFileSync(
      join(folder, "recipe.json"),
      JSON.stringify({ key: "census", reason: "Benchmark", order: "SECOND", recipe }),
    );
    for (const policies of [250_000, 1_000_000, 4_000_000, 8_000_000]) {
      writeCensus(join(folder, "census.csv"), policies);
      const start = performance.now();
      const child = spawn(process.execPath, [MAIN, "build", join(folder, "recipe.json"), "--url", url], {
        env: { GRAUNT_KEY: KEY },
        stdio: "ignore",
      });
      let peak = 0;
      const watch = setInterval(() => {
        peak = Math.max(peak, peakMegabytes(child.pid));
      }, 50);
      const [code] = await once(child, "exit");
      clearInterval(watch);
      if (code !== 0) throw new Error("graunt build failed");
      const seconds = ((performance.now() - start) / 1000).toFixed(1);
      console.log(
        `| \`graunt build\` on a census of ${policies.toLocaleString("en")} policies | ${seconds} s, ${peak} MB | | ${policies === 1e6 ? "under 60 s" : "the same memory"} |`,
      );
    }
    rmSync(folder, { recursive: true });
  });
