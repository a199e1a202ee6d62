import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { KEY, peakMegabytes, range, scratch, withServer } from "./harness.mjs";
import { EXPERIENCE_FILES, largestTableFile } from "./largest-files.mjs";
import { SUBSCRIPTIONS } from "./stalls-subscriptions.mjs";
import { WORKBOOKS } from "./stalls-workbooks.mjs";

const aliases = (count, field) =>
  range(1, count)
    .map((n) => `a${n}: ${field}`)
    .join(" ");
const json = (query, variables) => JSON.stringify({ query, variables });
const many = (count, value) => Array(count).fill(value);
const POLICY = 'sex: MALE, age: 40, sumInsured: 1, interest: "0.03", premiumTerm: 20';
const GRID = `{kind: ENDOWMENT, table: {key: "sult", view: {ageShift: 20}}, interest: "0.03", fromAge: 0, toAge: 99, terms: [${range(1, 150)}]}`;

const margins = (uses) =>
  json(`query ($m: [Decimal!]!) { ${aliases(uses, "safetyLoading(input: {deviation: 0, margins: $m}) { total }")} }`, {
    m: many(199_000, "0.01"),
  });
const rows = (uses, count = 49_000) =>
  json(
    `query ($r: [ExperienceRow!]) { ${aliases(uses, "experienceStudy(input: {groupBy: AGE, rows: $r}) { deaths }")} }`,
    {
      r: range(1, count).map((n) => ({ age: n % 100, deaths: 1, exposure: 100 })),
    },
  );

/** The most cells that a forecast takes. */
const forecastFile = () => ({
  fileName: "population.csv",
  base64: Buffer.from(
    range(1601, 2000)
      .flatMap((year) =>
        range(0, 99).map((age) => `${year},${age},${3000 - year + age * age + ((age * year) % 7)},99999`),
      )
      .reduce((text, line) => `${text}\n${line}`, "year,age,deaths,exposure"),
  ).toString("base64"),
});

/** Each request, and the limit that must refuse it. One with no limit must be answered. */
const REQUESTS = [
  ["199,000 margins in 2,000 aliases", () => margins(2000), "MAX_COST"],
  ["199,000 margins in 4 aliases", () => margins(4)],
  ["49,000 rows in 500 aliases", () => rows(500), "MAX_COST"],
  ["49,000 rows once", () => rows(1)],
  ["700 rows in 8 aliases", () => rows(8, 700)],
  [
    "199,000 premium terms in 2,000 aliases",
    () =>
      json(
        `query ($t: [Int!]!) { ${aliases(2000, "wholeLifeTariff(input: {sex: MALE, interest: 0, fromAge: 1, toAge: 0, premiumTerms: $t}) { ages }")} }`,
        { t: many(199_000, 1) },
      ),
    "MAX_COST",
  ],
  [
    "60,000 riders in 2,000 aliases",
    () =>
      json(
        `query ($a: [AccidentInput!]) { ${aliases(2000, `wholeLifeQuote(input: {${POLICY}, accident: $a}) { instalment }`)} }`,
        { a: many(60_000, { risk: "DEATH", sumInsured: 1 }) },
      ),
    "MAX_COST",
  ],
  ["A body of 30 MB of `{}`", () => `[${"{},".repeat(10_400_000)}{}]`, "MAX_VARIABLE_VALUES"],
  [
    "One field 100 times, with long arguments",
    () => json(`{ ${`safetyLoading(input: {deviation: 0, margins: [${many(120, 0)}]}) { total } `.repeat(100)} }`),
  ],
  [
    "800,000 fields in the answer",
    () => json(`{ tables { nodes { cells { ${aliases(240, "value(round: 50)")} } } } }`),
  ],
  [
    "The largest grid, rounded 40 ways",
    () => json(`{ contractTariff(input: ${GRID}) { ${aliases(40, "netRates(round: 9)")} } }`),
  ],
  [
    "240 quotes with receipts",
    () => json(`{ ${aliases(240, `wholeLifeQuote(input: {${POLICY}}) { receipt explanation { value } }`)} }`),
  ],
  [
    "The schema 19 times",
    () =>
      json(
        `{ ${aliases(19, "__schema { types { fields { type { fields { name description args { name description type { name } } } } } } }")} }`,
      ),
  ],
  [
    "A forecast from 40,000 cells",
    () =>
      json(
        "query ($file: ExperienceFile) { forecast(input: {model: LEE_CARTER, horizon: 200, file: $file}) { aic } }",
        {
          file: forecastFile(),
        },
      ),
  ],
  ...Object.entries(EXPERIENCE_FILES).map(([name, make]) => [
    `Experience in the largest ${name}`,
    () =>
      json("query ($file: ExperienceFile) { experienceStudy(input: {groupBy: AGE, file: $file}) { deaths } }", {
        file: { fileName: name, base64: Buffer.from(make()).toString("base64") },
      }),
  ]),
  [
    "A table out of the largest CSV",
    () =>
      json("mutation ($input: TableImportInput!) { tableImport(input: $input) { created } }", {
        input: {
          key: "large",
          reason: "Benchmark",
          fileName: "large.csv",
          base64: largestTableFile(),
          filter: [{ column: "population", value: "region 7" }],
        },
      }),
  ],
];

/** Runs `strain` on a new server, and beside it a quote every 5 ms. `prepare` returns `strain`, which returns what happened. */
async function measure(name, prepare) {
  const run = async ({ url, pid }) => {
    const strain = await prepare(url);
    const probe = new Worker(new URL("./stalls-probe.mjs", import.meta.url), { workerData: url });
    await once(probe, "message");
    const start = performance.now();
    const outcome = await strain();
    const seconds = ((performance.now() - start) / 1000).toFixed(1);
    probe.postMessage("stop");
    const [longest] = await once(probe, "message");
    await probe.terminate();
    return `${outcome} in ${seconds} s, ${peakMegabytes(pid)} MB | ${Math.round(longest)} ms`;
  };
  const result = await withServer(run, scratch(), { NODE_OPTIONS: "--max-old-space-size=1024" });
  console.log(`| ${name} | ${result} | 1,024 MB, 250 ms |`);
}

async function sendOutsized(url, body, limit) {
  const headers = { "content-type": "application/json", authorization: `Bearer ${KEY}` };
  const reader = (await fetch(`${url}/graphql`, { method: "POST", headers, body })).body.getReader();
  const first = await reader.read();
  while (!(await reader.read()).done);
  const reply = Buffer.from(first.value).toString("utf8", 0, 600);
  if (limit ? !reply.includes(limit) : !reply.startsWith('{"data"')) throw new Error(reply);
  return limit ? "refused" : "answered";
}

export async function subscriptions() {
  for (const [name, prepare] of SUBSCRIPTIONS) await measure(name, prepare);
}

export async function workbooks() {
  for (const [name, prepare] of WORKBOOKS) await measure(name, prepare);
}

export async function stalls() {
  for (const [name, make, limit] of REQUESTS) {
    const body = Buffer.from(make());
    await measure(name, (url) => () => sendOutsized(url, body, limit));
  }
  await subscriptions();
  await workbooks();
}
