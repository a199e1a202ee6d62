import { expect, test } from "vitest";
import { read, refusal, valuesOf } from "./files.js";

const MODES = "Policy Year,Annual,Quarterly,Monthly\n1,9%,11%,15%\n2,8%,10%,14%";
const months = (count: number, first: number, value: number): string =>
  Array.from({ length: count }, (_, index) => `${first + index}=${value}`).join(" ");

test.each([
  [`Annual lapse rates by premium mode\n${MODES}`, { column: "Monthly" }, "RATE", "1=0.15 2=0.14"],
  [`Lapse rates by premium mode\n${MODES}`, { column: "Monthly" }, "RATE", "1=0.15 2=0.14"],
  [
    `Monthly lapse rates by premium mode\n${MODES}`,
    { column: "Annual", durationUnit: "YEAR" },
    "MONTHLY_RATE",
    "1=0.09 2=0.08",
  ],
  ["Policy Month,Annualised monthly lapse rate\n1,19%\n2,18%", {}, "RATE", "1=0.19 2=0.18"],
  ["Policy Month,Monthly lapse rate (annualised)\n1,19%\n2,18%", {}, "RATE", "1=0.19 2=0.18"],
  [
    "Policy Month,Annual lapse rate\n0-12,12%\n13-24,9%\n25+,4%",
    {},
    "RATE",
    `${months(12, 1, 0.12)} ${months(12, 13, 0.09)} 25=0.04`,
  ],
  ["Policy Month,Annual lapse rate\n0-11,12%\n12+,9%", {}, "RATE", `${months(12, 1, 0.12)} 13=0.09`],
  ["Policy Year,Lapse rate\n1,0.12\n2-3,0.09\nThereafter,0.02", {}, "RATE", "1=0.12 2=0.09 3=0.09 4=0.02"],
  ["Policy Year,Lapse rate\n<1,12%\n1,9%\n2-3,5%\n>3,2%", {}, "RATE", "1=0.12 2=0.09 3=0.05 4=0.05 5=0.02"],
  ["Age,CI rate per 10000\n18,8.33\n19,8.57", {}, "RATE", "18=0.000833 19=0.000857"],
  ['Age,"Critical illness rate per 10,000"\n18,0.83\n19,0.86', {}, "RATE", "18=0.000083 19=0.000086"],
  ["Critical illness rates per 1000\nAge,Male\n18,0.2\n19,0.21", {}, "RATE", "18=0.0002 19=0.00021"],
  ["Age group,nMx\n0,0.004\n1-4,0.0002", {}, "FORCE", `0=0.004 ${months(4, 1, 0.0002)}`],
  [
    "freq,indic_de,age\\TIME_PERIOD\t2022 \t2023 \nA,PROBDEATH,Y1\t0.1 \t0.00020 e\nA,PROBDEATH,Y2\t0.1 \t0.00021 e",
    { column: "2023" },
    "RATE",
    "1=0.0002 2=0.00021",
  ],
])("%j with %j holds the %s values %s", (file, options, measure, values) => {
  const table = read(file, options);
  expect([table.content.measure, valuesOf(table)]).toEqual([measure, values]);
});

test.each([
  ["Age,Critical illness rate\n18,0.2\n19,0.21", {}, "unit"],
  ["Age,Critical illness incidence\n18,0.083\n19,0.086", {}, "unit"],
  [`Lapse rates\n${MODES}`, { column: "Monthly", durationUnit: "YEAR" }, "measure"],
  ["Duration (months),Monthly termination rate\n1-3,0.2\n4+,0.1", {}, "kind"],
])("%j with %j is asked for %s", (file, options, field) => {
  expect(refusal(file, options)).toMatchObject({ code: "AMBIGUOUS", field });
});

test.each([
  ["Policy Year,Cumulative lapse rate\n1,12%\n2,20%", /cumulative rates/],
  ["Cumulative lapses\nPolicy Year,Lapse rate\n1,12%\n2,20%", /cumulative rates/],
  ["Policy Year,Persistency\n1,88%\n2,91%", /called persistency/],
])("%j is refused by name", (file, message) => {
  for (const options of [{}, { kind: "LAPSE", unit: "PERCENT" }])
    expect(refusal(file, options).message).toMatch(message);
});
