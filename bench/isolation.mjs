import { compare, latencies, nextQuote, post, quantile, range, withServer } from "./harness.mjs";
import { largestTableFile } from "./largest-files.mjs";

const SECONDS = 5;
const bodyOf = (query, input) => Buffer.from(JSON.stringify({ query, variables: { input } }));

/** The largest of each kind that the default limits allow. Grids and graduations differ each time, so no cache helps. */
function heavyRequests() {
  let count = 0;
  const upload = bodyOf("mutation ($input: TableImportInput!) { tableImport(input: $input) { table { hash } } }", {
    key: "large",
    reason: "Benchmark",
    fileName: "large.csv",
    base64: largestTableFile(),
    filter: [{ column: "population", value: "region 7" }],
    dryRun: true,
  });
  return {
    grid: () =>
      bodyOf(
        "query ($input: ContractTariffInput!) { contractTariff(input: $input) { netRates grossRates maxLoadingShares } }",
        {
          kind: "ENDOWMENT",
          table: { key: "sult", view: { ageShift: 20 } },
          interest: `0.03${++count}`,
          fromAge: 0,
          toAge: 99,
          terms: range(1, 150),
          frequency: 12,
          loadings: { key: "vitality-minimum" },
        },
      ),
    import: () => upload,
    graduation: () =>
      bodyOf("query ($input: GraduationInput!) { graduation(input: $input) { rates } }", {
        minAge: 0,
        order: 4,
        rates: range(1, 1200).map((n) =>
          (0.01 + 0.005 * Math.sin(n / 50) + 0.001 * Math.sin(n * n + ++count)).toFixed(6),
        ),
      }),
  };
}

export const isolation = () =>
  withServer(async ({ url }) => {
    const p99 = async () => quantile(await latencies(() => post(url, nextQuote()), SECONDS), 0.99);
    for (const [name, heavy] of Object.entries(heavyRequests())) {
      const beside = async () => {
        let measuring = true;
        const load = (async () => {
          while (measuring) await post(url, heavy(), true);
        })();
        const result = await p99();
        measuring = false;
        await load;
        return result;
      };
      await compare(
        `A quote's 99th percentile during the largest ${name}, beside quiet`,
        "at most 5",
        "ms",
        beside,
        p99,
      );
    }
  });
