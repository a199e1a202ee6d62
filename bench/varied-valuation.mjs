import { rmSync } from "node:fs";
import { madeUpBook } from "./bare-projection.mjs";
import { bookFile, DATE, publishBasis, timedRun, valueFile } from "./books.mjs";
import { compare, peakMegabytes, scratch, startServer, withServer } from "./harness.mjs";
import { variedBook } from "./varied-book.mjs";

/** A basis of its own, so that no value of the price can be used again. */
const RESERVE = { name: "Statutory", floor: "SURRENDER_VALUE", basis: { method: "ZILLMER", interest: "0.01" } };

/** The seconds of one `graunt value` on a new server with a new database. */
const fromColdStart = (file, ...flags) =>
  withServer(async ({ url }) => {
    await publishBasis(url);
    return (await valueFile(url, file, ...flags)).seconds;
  });

export async function varied() {
  const folder = scratch();
  const hundredThousand = bookFile(folder, "varied", variedBook(100_000, DATE));
  const uniform = bookFile(folder, "uniform", madeUpBook(100_000, true));
  await compare(
    "Importing and valuing 100,000 varied policies, beside 100,000 uniform ones, each from a cold start",
    "at most 3",
    "s",
    () => fromColdStart(hundredThousand),
    () => fromColdStart(uniform, "--product", "term"),
    3,
  );
  rmSync(folder, { recursive: true });
}

export async function variedMillion() {
  const dataDir = scratch();
  const onServer = async (work) => {
    const server = await startServer(dataDir);
    return work(server).finally(() => server.stop());
  };
  await onServer(async ({ url }) => {
    await publishBasis(url);
    await valueFile(url, bookFile(dataDir, "varied", variedBook(100_000, DATE)));
    const file = bookFile(dataDir, "varied-million", variedBook(1_000_000, DATE));
    const { importSeconds, megabytes } = await valueFile(url, file);
    console.log(
      `| The import of a million varied policies by \`graunt value\` | ${importSeconds.toFixed(1)} s, ${megabytes} MB | | |`,
    );
    const run = (book, more) => () => timedRun(url, book, more);
    await compare(
      "A million varied policies to DONE, beside 100,000",
      "at most 11",
      "ms",
      run("varied-million"),
      run("varied"),
      1,
    );
    await compare(
      "Valuing 100,000 varied policies with one reserve basis, beside none",
      "at most 1.5",
      "ms",
      run("varied", { reserves: [RESERVE] }),
      run("varied"),
      3,
    );
  });
  const peakOf = (book) => () => onServer(async ({ url, pid }) => (await timedRun(url, book)) && peakMegabytes(pid));
  const [million, tenth] = [await peakOf("varied-million")(), await peakOf("varied")()];
  console.log(
    `| A new server's peak memory through a million varied policies, beside 100,000 | ${million} beside ${tenth} MB | ${(million / tenth).toFixed(2)} | at most 1.3 |`,
  );
  rmSync(dataDir, { recursive: true });
}
