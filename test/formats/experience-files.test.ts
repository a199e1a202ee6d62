import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ADMIN_KEY, codesOf } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { text } from "../support/data.js";
import { useServer } from "../support/server.js";

const api = useServer();
const file = (content, more = {}) => ({
  fileName: "file.csv",
  base64: Buffer.from(content).toString("base64"),
  ...more,
});
const study = (input) =>
  api.query("experienceStudy", { groupBy: "AGE", ...input }, "label exposure deaths notices { code }");
const refusal = (input) => api.queryError("experienceStudy", { groupBy: "AGE", ...input });
const figures = (groups) => groups.map(({ label, deaths, exposure }) => `${label}: ${deaths}/${exposure}`).join(" ");

test.each([
  "idade;exposição;óbitos",
  "leeftijd;blootstelling;sterfgevallen",
  "wiek;ekspozycja;zgony",
  "年齢;経過契約;死亡数",
  "연령;위험노출;사망자수",
  "年龄;暴露数;死亡人数",
  "age;pop;dths",
])("cells headed %s are read", async (header) => {
  expect(figures(await study({ file: file(`${header}\n60;1000;11\n61;900;12`) }))).toBe("60: 11/1000 61: 12/900");
});

test.each([
  ["date_naissance,date_entree,date_sortie,cause_sortie", "deces"],
  ["data de nascimento,data de entrada,data de saída,causa", "óbito"],
  ["geboortedatum,ingangsdatum,einddatum,reden", "overlijden"],
  ["data urodzenia,data zawarcia,data zakończenia,przyczyna", "zgon"],
  ["生年月日,契約日,消滅日,消滅事由", "死亡"],
  ["생년월일,계약일,소멸일,소멸사유", "사망"],
  ["出生日期,投保日期,终止日期,终止原因", "身故"],
])("a census headed %s is read", async (header, death) => {
  const census = file(`${header}\n1950-01-01,2018-01-01,2018-06-15,${death}`, { from: "2018-01-01", to: "2018-12-31" });
  expect(figures(await study({ file: census }))).toBe("68: 1/0.5");
});

test.each([
  ["age,deaths,lives\n60,1,100", "no column for exposure"],
  ["birth,began,exit,cause\n1950-01-01,2018-01-01,,", "no column for issue"],
])("the column that %j lacks is named", async (content, words) => {
  expect((await refusal({ file: file(content) })).message).toContain(words);
});

test("a death with no exposure is left out at the last age, and is a fault before it", async () => {
  const rows = [
    { age: 107, exposure: 4, deaths: 2 },
    { age: 108, exposure: 1, deaths: 0 },
    { age: 109, exposure: 0, deaths: 1 },
  ];
  for (const given of [{ rows }, { file: file(text("test/fixtures/small-files/experience-death-no-exposure.csv")) }]) {
    const groups = await study(given);
    expect([figures(groups), codesOf(groups[0].notices)]).toEqual(["107: 2/4 108: 0/1", ["DEATHS_WITHOUT_EXPOSURE"]]);
  }
  expect((await refusal({ file: file("age,exposure,deaths\n60,0,1\n61,5,1") })).message).toContain("no exposure");
});

describe("deaths and exposures as two files", () => {
  const stacked = (title, scale, years = [2019, 2020]) =>
    [
      `Ours, ${title} (1x1)`,
      "",
      "Year  Age  Female  Male",
      ...years.flatMap((year) =>
        [60, 61, "62+"].map((age, k) => `${year}  ${age}  ${(k + 1) * scale}  ${(k + year - 2015) * scale}`),
      ),
    ].join("\n");
  const pair = (more = {}, exposures = stacked("Exposure to risk", 100)) => ({
    file: file(stacked("Deaths", 1), { exposures: file(exposures), ...more }),
  });

  test("are joined by year and age", async () => {
    expect(figures(await study(pair({ column: "Male" })))).toBe("60: 9/900 61: 11/1100 62+: 13/1300");
    expect(figures(await study({ ...pair({ column: "Male" }), groupBy: "YEAR" }))).toBe("2019: 15/1500 2020: 18/1800");
    expect(figures(await study(pair({ column: "Female", filter: [{ column: "Year", value: "2020" }] })))).toBe(
      "60: 1/100 61: 2/200 62+: 3/300",
    );
  });

  test("may have their years across", async () => {
    const given = {
      file: file("age,2019,2020\n60,1,2\n61,3,4", { exposures: file("age,2019,2020\n60,100,200\n61,300,400") }),
    };
    expect(figures(await study({ ...given, groupBy: "YEAR" }))).toBe("2019: 4/400 2020: 6/600");
  });

  test("never pool populations, leave a year unmatched, or take the two the wrong way round", async () => {
    expect((await refusal(pair())).candidates.map(({ column }) => column)).toEqual(["Female", "Male"]);
    expect((await refusal(pair({ column: "Male" }, stacked("Exposure", 100, [2019, 2021])))).message).toContain(
      "no exposures for age 60, year 2020",
    );
    const swapped = { file: file(stacked("Exposure", 100), { column: "Male", exposures: file(stacked("Deaths", 1)) }) };
    expect((await refusal(swapped)).message).toContain("Give the deaths as the file");
  });

  test("build the same table as one file does", async () => {
    const folder = scratch();
    const rows = Array.from({ length: 40 }, (_, index) => [
      40 + index,
      Math.round(20 * 1.09 ** index + (index % 3)),
      10_000,
    ]);
    const write = (name, lines) => writeFileSync(join(folder, name), lines.join("\n"));
    write("both.csv", ["age,deaths,exposure", ...rows]);
    write("d.csv", ["age,Men", ...rows.map(([age, deaths]) => [age, deaths])]);
    write("e.csv", ["age,Men", ...rows.map(([age, , exposure]) => [age, exposure])]);
    const hashes = [];
    for (const given of [{ path: "both.csv" }, { path: "d.csv", exposures: { path: "e.csv" } }]) {
      const recipe = { file: given, graduation: { fromAge: 40, toAge: 79, smoothing: 10 } };
      write("recipe.json", [
        JSON.stringify({ key: `built-${hashes.length}`, reason: "A test", order: "SECOND", recipe }),
      ]);
      const { stdout, stderr } = await graunt(["build", join(folder, "recipe.json"), "--url", api.url], { ADMIN_KEY });
      hashes.push(/Hash: (\w+)/.exec(stdout)?.[1] ?? stderr);
    }
    expect(hashes).toEqual([expect.stringMatching(/^\w{64}$/), hashes[0]]);
  });
});
