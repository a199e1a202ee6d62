import fc from "fast-check";
import { zipSync } from "fflate";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { importOptions, lifeTable, readTable } from "../../src/core.js";
import { codesOf } from "../support/client.js";
import { csv, refusalOf, SEED } from "../support/data.js";
import { Exact } from "../support/matchers.js";
import { read, refusal, valuesOf, workbook } from "./files.js";

const MEN = "60=0.011 61=0.012 62=0.013";
const WOMEN = "60=0.006 61=0.007 62=0.008";

test.each([
  ["no header", "60,0.011\n61,0.012\n62,0.013"],
  [
    "titles, a footer, blank rows and bare CRs",
    '"Table 1. Life table, 2020",,\r,Probability of dying,Number surviving\rAge (years),qx, lx\r60-61,0.011,"100,000"\r\r61-62,0.012,"98,900"\r62 and over,0.013,"97,713"\r"SOURCE: us, 2021",,',
  ],
  ["R's row names", '"","age","qx"\n"1",60,0.011\n"2",61,1.2e-02\n"3",62,.013'],
  ["descending ages", "qx;Age\n0,013;62\n0,012;61\n0,011;60"],
  ["percent signs", "Âge\tQuotient de mortalité\n60 ans\t1,1 %\n61 ans\t1,2 %\n62 ans et plus\t1,3 %"],
  [
    "per mille in an Italian header",
    "Tavole 2020\nEtà;Sopravviventi;Probabilità di morte (per mille)\n60;100.000;11,000\n61;98.900;12,000\n62;97.713;13,000",
  ],
  ["per 100,000", "Age;Quotient pour 100 000\n60;1 100\n61;1 200\n62;1 300"],
  [
    "a rate of interest in the title",
    "Functions at 2.3 percent interest\nx,q(x),l(x),L(x),D(x)\n60,0.011,1000,994,255\n61,0.012,989,983,247\n62,0.013,977,971,238",
  ],
  [
    "Russian comments over aligned columns",
    "# Возраст, Числа доживающих, Вероятность умереть\n# x, lх, qх\n  60  1000  0.011\n\n  61   989  0.012\n  62+  977  0.013",
  ],
  ["full-width digits", "age,qx\n６０,０.０１１\n61,0.012\n62,0.013"],
  [
    "one stray byte in UTF-8",
    Buffer.concat([
      Buffer.from("Âge;Probabilité de décès\n60;1,1\u00a0%\n61;1,2\u00a0%\n62;1,3\u00a0%\nSource "),
      Buffer.of(0xa9, 0x0a),
    ]),
  ],
  ["numbered columns", "Edad,Supervivientes,Riesgo de muerte\n1,2,3\n60,1000,0.011\n61,989,0.012\n62,977,0.013"],
  ["Excel's separator line", "sep=;\nAlter;qx\n60 Jahre;0,011\n61 Jahre;0,012\n62 Jahre;0,013"],
  ["a header that repeats on each page", "age,qx\n60,0.011\nage,qx\n61,0.012\n62,0.013\nTotal,0.036"],
])("a file with %s is read", (_, file) => {
  expect(valuesOf(read(file))).toBe(MEN);
});

describe("several tables in a file", () => {
  const sideBySide = [
    ["Life tables"],
    [],
    ["Age", "Males", "", "", "Females"],
    ["x", "mx", "qx", "", "mx", "qx"],
    [60, 0.9, 0.011, "", 0.9, 0.006],
    [61, 0.9, 0.012, "", 0.9, 0.007],
    [62, 0.9, 0.013, "", 0.9, 0.008],
  ];
  const rows = (prefix, values, separator = ",") =>
    values
      .split(" ")
      .map((pair) => prefix + pair.replace("=", separator))
      .join("\n");

  test.each([
    [
      "the sexes side by side",
      workbook({ Notes: [["About these tables"]], "2017-2019": sideBySide }),
      ["2017-2019, Males, qx", "2017-2019, Females, qx"],
    ],
    ["the same in xls", workbook({ One: sideBySide }, "biff8"), ["Males, qx", "Females, qx"]],
    ["the same in ods", workbook({ One: sideBySide }, "ods"), ["Males, qx", "Females, qx"]],
    [
      "flags and no header over the ages",
      ";männlich;;weiblich;\n;Sterbewahrscheinlichkeit;;Sterbewahrscheinlichkeit;\n60 Jahre;0,011;e;0,006;e\n61 Jahre;0,012;p;0,007;e\n62 Jahre;0,013;e;0,008;e",
      ["männlich, Sterbewahrscheinlichkeit", "weiblich, Sterbewahrscheinlichkeit"],
    ],
    [
      "a column of ages for each",
      "Men,,Women,\nAge,qx,Age,qx\n60,0.011,60,0.006\n61,0.012,61,0.007\n62,0.013,62,0.008",
      ["Men, qx", "Women, qx"],
    ],
    [
      "blocks under their own titles",
      `Our tables\nMen\nage,qx\n${rows("", MEN)}\n\nWomen\nage,qx\n${rows("", WOMEN)}`,
      ["Men, qx", "Women, qx"],
    ],
    ["a column of sexes", `sex,age,qx\n${rows("m,", MEN)}\n${rows("f,", WOMEN)}`, ["m, qx", "f, qx"]],
    ["a label written once", `sex,age,qx\nMen${rows(",", MEN)}\nWomen${rows(",", WOMEN)}`, ["Men, qx", "Women, qx"]],
    [
      "years stacked in aligned text",
      `Period tables\tmodified 2020\n\n Year  Age  qx\n${rows(" 2019  ", MEN, "   ")}\n${rows(" 2020  ", WOMEN, "   ")}`,
      ["2019, qx", "2020, qx"],
    ],
    ["names alone", "edad,AB_95,CD_95\n60,0.011,0.006\n61,0.012,0.007\n62,0.013,0.008", ["AB_95", "CD_95"]],
  ])("%s: each candidate picks its own table", (_, file, labels) => {
    const { code, details } = refusal(file);
    expect([code, details.candidates.map(({ label }) => label)]).toEqual(["AMBIGUOUS", labels]);
    expect(details.candidates.map((candidate) => valuesOf(read(file, candidate)))).toEqual([MEN, WOMEN]);
  });

  test("an empty cell in aligned text does not move its neighbour", () => {
    const file = "age   male    female\n60    0.011   0.006\n61    0.012   0.007\n62            0.008";
    expect([valuesOf(read(file, { column: "male" })), valuesOf(read(file, { column: "female" }))]).toEqual([
      "60=0.011 61=0.012",
      WOMEN,
    ]);
  });

  test.each([
    [{ sheet: "2030" }, "sheet"],
    [{ column: "px" }, "column"],
    [{ filter: [{ column: "Year", value: "1" }] }, "filter"],
    [{ firstAge: 0 }, "firstAge"],
  ])("%j is refused at %s", (options, field) => {
    expect(refusal(workbook({ One: sideBySide }), options).field).toBe(field);
  });

  test("a generational file gives its base rates, or its factors as forces", () => {
    const file = workbook({
      One: [["Annuitants"], ["x+t", "qx+t, tabla base", "λx+t"], [60, 0.011, 0.02], [61, 0.012, 0.015], [62, 0.013, 0]],
    });
    expect([valuesOf(read(file)), codesOf(read(file).notices)]).toEqual([MEN, ["COLUMN_CHOSEN"]]);
    const { content } = read(file, { kind: "IMPROVEMENT" });
    expect(lifeTable(read(file).content, { improvement: content, baseYear: 2000, birthYear: 1950 }).q(60)).toHaveDigits(
      30,
      new Exact("-0.2").exp().times("0.011"),
    );
  });

  test("an improvement scale with its years across is one table", () => {
    expect(valuesOf(read("Mortality improvement rates\nAge,2020,2021+\n60,0.01,-0.002\n61,0.02,0.003"))).toBe(
      "60/2020=0.01 60/2021=-0.002 61/2020=0.02 61/2021=0.003",
    );
  });
});

test("the same table has the same content through every encoding, separator, line ending and unit", () => {
  const rates = csv("seeds/tables/vitality-male.csv").map(({ qx }) => new Exact(qx));
  const expected = rates.map((q, age) => `${age}=${q.toFixed()}`).join(" ");
  const saved = fc.record({
    language: fc.constantFrom(
      ["Âge", "Probabilité de décès", "win1252"],
      ["Возраст", "Вероятность умереть", "win1251"],
      ["Età", "qx", "utf8"],
      ["Alter", "Sterbewahrscheinlichkeit", "utf16le"],
      ["Edad", "qx", "utf16be"],
    ),
    bom: fc.boolean(),
    separator: fc.constantFrom(",", ";", "\t", "    ", "xlsx", "ods", "biff8"),
    ending: fc.constantFrom("\n", "\r\n", "\r"),
    comma: fc.boolean(),
    exponent: fc.boolean(),
    unit: fc.constantFrom(
      [1, "", ""],
      [100, " (%)", ""],
      [100, "", "%"],
      [100, "", ""],
      [1000, " (‰)", ""],
      [1000, "", ""],
    ),
  });
  fc.assert(
    fc.property(
      saved,
      ({ language: [age, q, encoding], bom, separator, ending, comma, exponent, unit: [scale, header, sign] }) => {
        if (/^[a-z]/.test(separator)) {
          const cell = (value) => (sign ? { t: "n", v: value.toNumber(), z: "0.00%" } : value.times(scale).toNumber());
          expect(
            valuesOf(
              read(
                workbook(
                  { Sheet: [[age, q + header], ...rates.map((value, index) => [index, cell(value)])] },
                  separator,
                ),
              ),
            ),
          ).toBe(expected);
          return;
        }
        const written = (value) =>
          (exponent ? value.times(scale).toExponential() : value.times(scale).toFixed()).replace(
            ".",
            comma ? "," : ".",
          ) + sign;
        const quoted = (cell) => (separator === "," && cell.includes(",") ? `"${cell}"` : cell);
        const text = [[age, q + header], ...rates.map((value, index) => [index, quoted(written(value))])]
          .map((row) => row.join(separator))
          .join(ending);
        expect(valuesOf(read(iconv.encode(text, encoding, { addBOM: bom })))).toBe(expected);
      },
    ),
    { ...SEED, numRuns: 300 },
  );
});

describe("inferences", () => {
  test.each([
    ["age;lx\n0;100.000\n1;99.500\n2;854", "0=100000 1=99500 2=854"],
    ["age;lx\n0;100 000,5\n1;99 500\n2;0", "0=100000.5 1=99500 2=0"],
    ['age,Men\n0,"100,000"\n1,"99,500"', "0=100000 1=99500"],
  ])("%j holds survivors, and says so", (file, expected) => {
    expect([valuesOf(read(file)), read(file).notices[0].code]).toEqual([expected, "READ_AS_SURVIVORS"]);
  });

  test("a float's last-digit noise in a workbook is not part of the table", () => {
    expect(
      valuesOf(
        read(
          workbook({
            One: [
              ["age", "qx"],
              [100, 0.1 + 0.2],
              [101, 1 / 3],
            ],
          }),
        ),
      ),
    ).toBe("100=0.3 101=0.3333333333333333");
  });

  test("where the unit cannot be told, it is asked for", () => {
    const young = `age,qx\n${Array.from({ length: 12 }, (_, index) => `${20 + index},0.${50 + index}`).join("\n")}`;
    for (const file of [young, "age,qx\n40,1.2\n41,1.3\n42,1.4"])
      expect(refusal(file)).toMatchObject({ code: "AMBIGUOUS", field: "unit" });
    expect(valuesOf(read(young, { unit: "PER_MILLE" }))).toContain("20=0.0005 ");
  });

  test("an option overrides each inference", () => {
    expect(valuesOf(read("age,qx (per mille)\n60,0.5\n61,0.6", { unit: "PERCENT", closing: "LAST_AGE" }))).toBe(
      "60=0.005 61=1",
    );
    expect(read("age,monthly qx\n60,0.001\n61,0.002", { measure: "RATE" }).content.measure).toBe("RATE");
  });

  test("an abridged table keeps each band's probability, at a constant force within it", () => {
    const result = read("Age group,nqx\n&lt;1 year,0.01\n1-4 years,0.002\n5-9 years,0.001\n10+ years,1");
    const table = lifeTable(result.content);
    expect([table.lastAge, `${table.q(0)}`, codesOf(result.notices)]).toEqual([10, "0.01", ["AGES_EXPANDED"]]);
    for (const age of [1, 2, 3, 4])
      expect(table.q(age)).toHaveDigits(19, new Exact(1).minus(new Exact("0.998").pow("0.25")));
    expect(table.l(10).div(table.l(5))).toHaveDigits(19, "0.999");
    expect(valuesOf(read("age,lx\n0,3200\n5,100\n10,0"))).toBe("0=3200 1=1600 2=800 3=400 4=200 5=100");
  });

  test("plain ages in steps of 5 could mean three things, so it asks", () => {
    const file = "age,qx\n22,0.001\n27,0.002\n32,0.003";
    expect(refusal(file)).toMatchObject({ code: "AMBIGUOUS", field: "ageSteps" });
    expect(valuesOf(read(file, { ageSteps: "CENTRAL" }))).toMatch(/^20=0.001 .* 24=0.001 25=0.002 .* 34=0.003$/);
  });
});

describe("faults", () => {
  test("all are reported at once, with sheet, row and age", () => {
    const { details } = refusal(
      workbook({
        Men: [
          ["age", "qx"],
          [60, 0.01],
          [61, "abc"],
          [62],
          [63, 0.01],
          [63, 0.02],
          [66, 0.02],
          [67, -0.1],
          [68, 0.03],
          ["6g", 0.04],
        ],
      }),
    );
    expect(
      details.problems.map(({ sheet, row, age, message }) => [
        sheet,
        row,
        age,
        /not a number|blank|twice|64 to 65 are missing|outside|not an age/.exec(message)?.[0],
      ]),
    ).toEqual([
      ["Men", 3, 61, "not a number"],
      ["Men", 4, 62, "blank"],
      ["Men", 6, 63, "twice"],
      ["Men", 7, 66, "64 to 65 are missing"],
      ["Men", 8, 67, "outside"],
      ["Men", 10, undefined, "not an age"],
    ]);
  });

  test.each([
    ["one typo among probabilities", "age,qx\n60,0.011\n61,12\n62,0.013", /age 61.*outside/],
    ["unquoted decimal commas", "age,qx\n60,0,011\n61,0,012", /more cells than the header|not a number/],
    ["rising survivors", "age,lx\n60,100\n61,101", /age 61.*rise/],
    ["a missing band", "age,nqx\n0-4,0.01\n5-9,0.01\n15-19,0.01", /10 to 14 are missing/],
    ["life expectancies alone", "age,ex\n60,21.5\n61,20.7", /set column and measure/],
    ["an empty file", "", /empty/],
    ["prose", "Dear colleague,\nplease find attached", /No table/],
    ["a PDF", "%PDF-1.7", /neither text nor a workbook/],
    ["a cut workbook", workbook({ One: [[1]] }).subarray(0, 900), /cannot be opened/],
    ["an open quote", 'age,qx\n60,0.01\n61,"0.02\n62,0.03', /cannot be split/],
  ])("%s is refused", (_, file, message) => {
    expect(refusal(file)).toMatchObject({ code: "BAD_USER_INPUT", message: expect.stringMatching(message) });
  });

  test("a workbook that unpacks past the limit is refused", () => {
    const bomb = zipSync({ "xl/workbook.xml": new Uint8Array(3_000_000) });
    expect(
      refusalOf(() => readTable(bomb, importOptions.parse({}), { maxFileBytes: 1e6, maxUnpackedBytes: 1e6 })),
    ).toMatchObject({ code: "LIMIT_EXCEEDED", details: { limit: "MAX_UNPACKED_BYTES" } });
  });
});
