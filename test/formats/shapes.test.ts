import { readFileSync } from "node:fs";
import { unzipSync, zipSync } from "fflate";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { lifeTable } from "../../src/core.js";
import { workbookSheets } from "../../src/formats/workbook.js";
import { packagePath } from "../../src/package.js";
import { codesOf } from "../support/client.js";
import { read, refusal, valuesOf, workbook, xtbml, xtbmlTable } from "./files.js";

const small = (name) => readFileSync(packagePath(`test/fixtures/small-files/${name}`));
const whatOf = (result) => `${result.content.kind} ${result.content.measure} ${valuesOf(result)}`;
const lines = (...rows) => rows.map(String).join("\n");

test.each([
  ["lx-leading-zeros.csv", {}, "MORTALITY SURVIVORS 96=100000 97=70000 98=48000"],
  ["lx-leading-zeros-named.csv", {}, "MORTALITY SURVIVORS 36=100000 37=99960 38=99910"],
  ["select-grid-ult.csv", { column: "Ult." }, "MORTALITY RATE 62=0.0082 63=0.0091 64=0.0101 60/1=0.0031 60/2=0.0046"],
  ["select-grid-ult.csv", { column: "2" }, "MORTALITY RATE 62=0.0082"],
  [
    "select-cmi-durations.csv",
    { column: "Durations 2+" },
    "60=0.008 61=0.009 62=0.0101 59/2=0.007 60/1=0.005 60/2=0.0078",
  ],
  ["select-attained-stated.xml", {}, "60/1=0.0027 60/2=0.0038 61/1=0.003 61/2=0.0042 62/1=0.0033 62/2=0.0046"],
  ["kind-recovery.xml", {}, "TRANSITION RATE 40=0.03 41=0.028 42=0.026"],
  ["kind-from-footnote.csv", {}, "MORTALITY RATE 60=0.0061 61=0.0067 62=0.0074"],
  ["central-rates.txt", {}, "MORTALITY FORCE 98=0.28 99=0.31 100=0.35"],
  ["two-panels.csv", {}, "60=0.01 61=0.011 62=0.012 63=0.013 64=0.014 65=0.015"],
  ["two-panels.csv", { column: "E" }, "60=0.01 61=0.011 62=0.012 63=0.013"],
  ["abridged-in-parts.xml", {}, "MORTALITY RATE 0=0.1 1=0.015349"],
  ["abridged-in-parts.xml", { sheet: "2" }, "MORTALITY RATE 5=0.004032"],
  ["age-open-portuguese.csv", {}, "78=0.04707 79=0.05133 80=1"],
  ["age-suffix-korean.csv", {}, "0=0.00314 1=0.00035 2=1"],
  ["age-up-to-20.csv", {}, "IMPROVEMENT RATE 20/2030=0.012 20/2031=0.011 20/2032=0.01 21/2030=0.013"],
  ["scale-beside-rates.csv", { column: "G2x" }, "IMPROVEMENT RATE 0=0.01 1=0.01 2=0.01"],
  ["age-by-year.xml", {}, "MORTALITY RATE 60/2000=0.01 60/2001=0.009 61/2000=0.011 61/2001=0.0105"],
  ["age-by-year.xml", { column: "2001" }, "MORTALITY RATE 60=0.009 61=0.0105"],
  ["no-age-column.csv", { column: "PASEM_M", unit: "PER_MILLE", firstAge: 0 }, "0=0.00182 1=0.00013 2=0.00011"],
  ["percent-column.ods", {}, "60=0.0115 61=0.0125"],
])("%s with %j", (name, options, expected) => {
  expect(whatOf(read(small(name), options))).toContain(expected);
});

test.each([
  ["counts-as-rates.txt", /counts of deaths/],
  ["no-age-column.csv", /set firstAge/],
  ["formulas-stored-as-zero.xlsx", /age 66: the formula in B8 was never calculated.*age 69: the formula in B11/s],
  ["formulas-with-no-value.xlsx", /age 66: the formula in B8 was never calculated.*age 69: the formula in B11/s],
])("%s is refused", (name, message) => {
  expect(refusal(small(name)).message).toMatch(message);
});

describe("formulas in a workbook that asks to be calculated", () => {
  const withSheet = (change) => {
    const parts = unzipSync(small("formulas-stored-as-zero.xlsx"));
    const path = "xl/worksheets/sheet1.xml";
    return zipSync({ ...parts, [path]: Buffer.from(change(Buffer.from(parts[path]).toString())) });
  };

  test("are read where their results differ, as true ones do", () => {
    const file = withSheet((xml) =>
      xml.replace(/<f>B(\d+)\*1.1<\/f><v>0/g, (text, row) => `${text}.0${Number(row) + 10}`),
    );
    expect(valuesOf(read(file))).toContain("65=0.015 66=0.017 67=0.018");
  });

  test("are refused where they all hold one value, or where the ages are formulas too", () => {
    expect(refusal(withSheet((xml) => xml.replaceAll("</f><v>0<", "</f><v>0.01<"))).message).toContain("B8");
    expect(refusal(withSheet((xml) => xml.replace(/<v>6[6-9]</g, "<f>A7+1</f><v>0<"))).message).toContain("A8");
  });

  test.each(["formulas-stored-as-zero.xlsx", "formulas-with-no-value.xlsx"])("%s is the same when streamed", (name) => {
    expect(workbookSheets(small(name), 1e7, 0)).toEqual(workbookSheets(small(name), 1e7));
  });
});

describe("a select grid", () => {
  const SELECT = "60/1=0.003 60/2=0.0046 61/1=0.0034 61/2=0.0051";
  const rows = [
    [60, 0.003, 0.0046, 0.0082],
    [61, 0.0034, 0.0051, 0.0091],
  ];

  test.each([
    ["Issue age,1,2,Ultimate"],
    ["Issue age,1.0,2.0,Ultimate"],
    ["x,q[x],q[x]+1,qx+2"],
    ["Age at entry,Year 1,Year 2,Year 3+"],
    ["Issue age,0,1,2"],
  ])("headed %s is by issue age", (header) => {
    expect(valuesOf(read(lines(header, ...rows)))).toBe(`62=0.0082 63=0.0091 ${SELECT}`);
  });

  test("with ultimate rates below the last select ones has those at each row's own age", () => {
    expect(valuesOf(read(lines("Issue age,1,2,Ult", [60, 0.003, 0.0046, 0.0041], [61, 0.0034, 0.0051, 0.0047])))).toBe(
      `60=0.0041 61=0.0047 ${SELECT}`,
    );
  });

  test.each([["Attained age,1,2,Ult"], ["x,q[x],q[x-1]+1,qx"]])("headed %s is by attained age", (header) => {
    expect(valuesOf(read(lines(header, ...rows)))).toBe(
      "60=0.0082 61=0.0091 59/2=0.0046 60/1=0.003 60/2=0.0051 61/1=0.0034",
    );
  });

  test("that is not recognised still has its ultimate rates at their attained ages", () => {
    expect(
      valuesOf(read("Issue age,First,Ult.,Att. Age\n60,0.003,0.008,61\n61,0.004,0.009,62", { column: "Ult." })),
    ).toBe("61=0.008 62=0.009");
  });

  test("that could be either is asked about", () => {
    expect(refusal(lines("Age,1,2,Ult", ...rows))).toMatchObject({ code: "AMBIGUOUS", field: "selectAges" });
  });

  test("of one year can be two columns, or two lists", () => {
    const list = (values, description) => xtbmlTable(["Age"], values, { description });
    const lists = xtbml(
      "Annuitant Mortality",
      list({ 60: "0.005", 61: "0.006" }, "Minimum Select Age: 60"),
      list({ 61: "0.009", 62: "0.01" }, "Minimum Ultimate Age: 61"),
    );
    for (const file of [lists, "Age,Select,Ultimate\n60,0.005,\n61,0.006,0.009\n62,,0.01"])
      expect(valuesOf(read(file))).toBe("61=0.009 62=0.01 60/1=0.005 61/1=0.006");
  });
});

describe("a generational table", () => {
  const wholeOf = (file) => refusal(file).details.candidates.find(({ label }) => label.includes("all years"));
  const grid = (title, first) =>
    lines(title, `x,${first},${first + 1},${first + 2}`, "60,0.011,0.01,0.009", "61,0.012,0.011,0.01");

  test.each([
    [grid("Rates by calendar year", 1970), "60/1970=0.011 60/1971=0.01 60/1972=0.009 61/1970=0.012"],
    [grid("Rates by year of birth", 1970), "60/2030=0.011 60/2031=0.01 60/2032=0.009 61/2031=0.012"],
    [grid("Prognose", 2020), "60/2020=0.011"],
    [
      lines(
        "Year,Age,qx",
        ...[1970, 1971, 1972].flatMap((year, k) => [`${year},60,0.01${k}1`, `${year},61,0.02${k}1`]),
      ),
      "60/1970=0.0101 60/1971=0.0111",
    ],
  ])("%j is offered whole, beside each year", (file, expected) => {
    const { candidates, singleYears } = refusal(file).details;
    expect([candidates.length, singleYears.length]).toEqual([1, 3]);
    expect(valuesOf(read(file, wholeOf(file)))).toContain(expected);
    expect(valuesOf(read(file, singleYears[0]))).toMatch(/^60=0.01\d+ 61=/);
  });

  test("whose years could be either is not offered, and asks", () => {
    const file = grid("Rates", 1970);
    const [unread] = refusal(file).details.unread;
    expect([wholeOf(file), refusal(file, unread).field]).toEqual([undefined, "years"]);
    expect(valuesOf(read(file, { ...unread, years: "BIRTH" }))).toContain("60/2030=0.011");
  });

  test("of survivors with leading zeros is by year of birth, and each cohort is its own column", () => {
    const file = lines(
      "Age,1900,1901,1902",
      "94,0,0,1000",
      "95,0,1000,800",
      "96,1000,750,500",
      "97,600,300,250",
      "98,0,100,50",
      "99,0,0,0",
    );
    const { content } = read(file, wholeOf(file));
    for (const birthYear of [1900, 1901, 1902]) {
      const rates = (table) => table.rows().map(({ age, qx }) => `${age} ${qx.toSignificantDigits(18)}`);
      expect(rates(lifeTable(content, { birthYear }))).toEqual(
        rates(lifeTable(read(file, { column: String(birthYear) }).content)),
      );
    }
  });
});

const MEN = "60=0.011 61=0.012 62=0.013";

test.each([
  [
    "panels on two pages",
    "x,qx,x,qx\n58,0.009,59,0.01\nPage 2\nx,qx,x,qx\n60,0.011,62,0.013\n61,0.012",
    `58=0.009 59=0.01 ${MEN}`,
  ],
  [
    "panels with no header",
    "57,0.008,60,0.011\n58,0.009,61,0.012\n59,0.01,62,0.013",
    `57=0.008 58=0.009 59=0.01 ${MEN}`,
  ],
  ["words that are not known", "Ikä;qx\n60 vuotta;0,011\n61 vuotta;0,012\n62 tai enemmän;0,013\nTaulukko 1", MEN],
  [
    "weeks and months before the years",
    "年齢,死亡率\n0週,0.0007\n1,0.0001\n2月,0.0001\n0年,0.0018\n1,0.0003",
    "0=0.0018 1=0.0003",
  ],
  ["a footer with a number in it", "age,qx\n60,0.011\n61,0.012\n62,0.013\n\nLife expectancy at 65,19.2", MEN],
])("a file with %s is one table", (_, file, expected) => {
  expect(valuesOf(read(file))).toBe(expected);
});

test("tables side by side under different headers stay apart, though their ages follow on", () => {
  expect(
    refusal("Children,,Adults,\nx,qx,x,qx\n16,0.0003,18,0.0005\n17,0.0004,19,0.0006").details.candidates,
  ).toHaveLength(2);
});

test("with firstAge, a blank row is a fault and moves no age", () => {
  expect(refusal("qx\n0.011\n\n0.013", { firstAge: 60 }).message).toMatch(/age 61: the value is blank/);
});

test.each([
  ["Idade", "Sobreviventes", "Probabilidade de morte", "windows-1252"],
  ["Leeftijd", "Aantal levenden", "Sterftekans", "windows-1252"],
  ["Wiek", "Liczba dożywających", "Prawdopodobieństwo zgonu", "windows-1250"],
  ["年齢", "生存数", "死亡確率", "shift_jis"],
  ["年齢", "生存数", "死亡確率", "euc-jp"],
  ["연령", "생존자", "사망확률", "euc-kr"],
  ["年龄", "生存人数", "死亡概率", "gb18030"],
  ["年齡", "生存數", "死亡機率", "big5"],
])("the headers %s, %s and %s are known, in %s too", (age, survivors, q, encoding) => {
  const text = `${age};${survivors};${q}\n60;1000;0.011\n61;989;0.012\n62;977;0.013`;
  for (const file of [text, iconv.encode(text, encoding)]) {
    const result = read(file);
    expect([valuesOf(result), result.reading.label, codesOf(result.notices)]).toEqual([MEN, q, ["COLUMN_CHOSEN"]]);
  }
});

test.each(["mx", "Tasa de mortalidad", "Central death rate", "Taxa específica de mortalidade"])(
  "a column %s is a force, and yields to q",
  (header) => {
    expect(whatOf(read(`age,${header}\n60,0.011\n61,0.012\n62,0.013`))).toBe(`MORTALITY FORCE ${MEN}`);
    expect(whatOf(read(`age,${header},qx\n60,0.9,0.011\n61,0.9,0.012\n62,0.9,0.013`))).toBe(`MORTALITY RATE ${MEN}`);
  },
);

test.each([
  ["Term,Spot rate\n1,-0.002\n2,0.011", {}],
  ["Maturity,EUR (%)\n1,-0.2\n2,1.1", {}],
  [
    workbook({
      RFR_spot: [
        ["", "Euro"],
        ["LLP", 20],
        ["UFR", 3.3],
        [1, -0.002],
        [2, 0.011],
      ],
    }),
    {},
  ],
  [",EUR\n1,-0.002\n2,0.011", { kind: "YIELD" }],
])("a yield curve is read as one (case %#)", (file, options) => {
  expect(whatOf(read(file, options))).toBe("YIELD RATE 1=-0.002 2=0.011");
});

test("a curve's rates that could be percent are asked about", () => {
  expect(refusal("Term,Spot rate\n1,0.25\n2,0.4").field).toBe("unit");
});

describe("XTbML's content type decides the kind", () => {
  const file = (type, description = "") =>
    xtbml(type, xtbmlTable(["Age"], { 40: "0.03", 41: "0.028" }, { description }));

  test.each([
    ["Remarriage", "", "INCIDENCE RATE"],
    ["ADB, AD&amp;D", "", "INCIDENCE RATE"],
    ["Premium Persistency", "", "LAPSE RATE"],
    ["Termination Voluntary", "Whole life. Basis: Monthly Premium Mode", "LAPSE RATE"],
    ["Termination Voluntary", "Monthly lapse rates", "LAPSE MONTHLY_RATE"],
    ["Annuitant Mortality", "With improvement, and incidence of death", "MORTALITY RATE"],
  ])("%s, %j", (type, description, expected) => {
    expect(whatOf(read(file(type, description)))).toContain(expected);
  });

  test.each([
    ["Selection Factors", /selection factors/],
    ["Claim Cost (in Disability)", /claim costs/],
  ])("%s is refused by name, unless the options insist", (type, message) => {
    expect(refusal(file(type)).message).toMatch(message);
    expect(read(file(type), { kind: "INCIDENCE", unit: "PROBABILITY" }).content.kind).toBe("INCIDENCE");
  });

  test("a table by day is named, and not offered", () => {
    const { details } = refusal(
      xtbml(
        "Claim Termination",
        xtbmlTable(["Day", "Age"], { 1: { 40: "0.1" } }),
        xtbmlTable(["Duration"], { 1: "0.1" }),
      ),
    );
    expect([details.candidates.map(({ sheet }) => sheet), details.unread[0].reason]).toEqual([
      ["2"],
      expect.stringContaining('"Day"'),
    ]);
  });
});
