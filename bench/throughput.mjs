import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import {
  ColumnCache,
  cellsByAge,
  contractTariff,
  contractTariffInput,
  Decimal,
  parseInput,
  tableContent,
} from "../dist/core.js";
import { compare, medianTime, nextQuote, post, range, rate, withServer } from "./harness.mjs";

const GRID = { kind: "ENDOWMENT", interest: "0.03", fromAge: 20, toAge: 65, terms: range(5, 40) };

export const besideTypename = (name, url, next) =>
  compare(
    `${name}, beside \`{ __typename }\``,
    "above 0.5",
    "a second",
    () => rate(url, next),
    () => rate(url, () => '{"query":"{ __typename }"}'),
  );

export const quotes = () => withServer(({ url }) => besideTypename("Whole-life quotes", url, nextQuote));

export const milliseconds = (work) => medianTime(work, 40);

/** The yardstick for arithmetic: 1,656 decimal divisions, each written as text. */
export function divisions() {
  const operands = range(1, 1657).map((n) => new Decimal(n + 0.5).sqrt());
  return () => operands.slice(1).map((divisor, index) => operands[index].div(divisor).toString());
}

export function besideDivisions(name, target, work) {
  const divide = divisions();
  return compare(
    `${name} with nothing cached, beside as many divisions`,
    target,
    "ms",
    () => milliseconds(work),
    () => milliseconds(divide),
  );
}

export function grid() {
  const rows = readFileSync(new URL("../seeds/tables/sult.csv", import.meta.url), "utf8")
    .trim()
    .split("\n")
    .slice(1);
  const content = tableContent(
    "MORTALITY",
    "RATE",
    cellsByAge(
      20,
      rows.map((row) => new Decimal(row.split(",")[1].trim())),
    ),
    "qx",
  );
  const basis = { terms: null, loadings: null, tables: { table: { id: "sult", content } } };
  return besideDivisions("A grid of 1,656 cells", "at most 0.15", () =>
    contractTariff(parseInput(contractTariffInput, GRID), basis, new ColumnCache()),
  );
}

const BARE_SERVER = `process.stdin.toArray().then((chunks) => {
  const body = Buffer.concat(chunks);
  const server = require("node:http").createServer((request, response) => request.resume().on("end", () => response.setHeader("content-type", "application/json").end(body)));
  server.listen(0, "127.0.0.1", () => console.log(String(server.address().port)));
});`;

export const cached = () =>
  withServer(async ({ url }) => {
    const body = JSON.stringify({
      query: "query ($input: ContractTariffInput!) { contractTariff(input: $input) { ages terms netRates } }",
      variables: { input: { ...GRID, table: { key: "sult" } } },
    });
    const bare = spawn(process.execPath, ["-e", BARE_SERVER]);
    bare.stdin.end(await post(url, body));
    const bareUrl = `http://127.0.0.1:${Number(await once(bare.stdout, "data"))}`;
    await compare(
      "That grid again over HTTP, beside a bare Node server",
      "at least 0.5",
      "a second",
      () => rate(url, () => body),
      () => rate(bareUrl, () => body),
    ).finally(() => bare.kill());
  });
