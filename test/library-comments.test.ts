import { readFileSync } from "node:fs";
import { compileFunction } from "node:vm";
import { expect, test } from "vitest";
import * as library from "../src/core.js";
import { packagePath } from "../src/package.js";

const ENTRY_POINTS = ["src/arithmetic.ts", "src/core.ts"];
const MAIN_EXPORTS = [
  "annuity",
  "insurance",
  "lifeTable",
  "ColumnCache",
  "planQuote",
  "planReserve",
  "contractQuote",
  "readTable",
  "experienceStudy",
  "graduate",
  "fitForecast",
];
const FEWEST_WORDS = 10;
/** An editor shows one comment at a time, so a comment cannot point at the declaration before it. */
const LEANS_ON_NEIGHBOUR = /^(It|Its|They|Their|Those|These|That|Likewise|The same|As above)\b/;
/** A line of an example whose comment gives the line's value. */
const SHOWN_VALUE = /^(.+); \/\/ (.+)$/gm;

interface Export {
  name: string;
  file: string;
}

interface Comment {
  name: string;
  description: string;
  examples: string[];
}

const source = (file: string): string => readFileSync(packagePath(file), "utf8");

/** Types leave no trace at run time, so the exports are read from the source. */
const exportsOf = (entryPoint: string): Export[] => [
  ...[...source(entryPoint).matchAll(/export (?:type )?\{([^}]+)\} from "\.\/(.+)\.js"/g)].flatMap(([, names, path]) =>
    [...names.matchAll(/(?:type )?(\w+)/g)].map(([, name]) => ({ name, file: `src/${path}.ts` })),
  ),
  ...[...source(entryPoint).matchAll(/^export \w+ (\w+)/gm)].map(([, name]) => ({ name, file: entryPoint })),
];

/** One comment for each declaration, since a name such as `Decimal` is both a value and a type. */
function commentsOf({ name, file }: Export): Comment[] {
  const declaration = new RegExp(String.raw`(?:/\*\*((?:(?!\*/).)*)\*/\n)?^export \w+ ${name}\b`, "gms");
  return [...source(file).matchAll(declaration)].map(([, comment = ""]) => {
    const [description, ...examples] = comment.replace(/^ \* ?/gm, "").split("@example");
    return { name, description: description.trim(), examples };
  });
}

const exported = ENTRY_POINTS.flatMap(exportsOf);
const comments = exported.flatMap(commentsOf);
const examples = comments.flatMap(({ name, examples }) => examples.map((code) => ({ name, code })));

test("every export of the library has a comment that stands alone", () => {
  const names = [...Object.keys(library), ...exported.map(({ name }) => name)];
  expect(new Set(comments.map(({ name }) => name))).toEqual(new Set(names));
  const weak = comments.filter(
    ({ description }) => description.split(/\s+/).length < FEWEST_WORDS || LEANS_ON_NEIGHBOUR.test(description),
  );
  expect(weak).toEqual([]);
});

test("the main exports have an example", () => {
  expect(examples.map(({ name }) => name)).toEqual(expect.arrayContaining(MAIN_EXPORTS));
});

test.each(examples)("the example of $name gives the values that it shows", ({ name, code }) => {
  const shown = [...code.matchAll(SHOWN_VALUE)].map(([, , value]) => value);
  const computed: string[] = [];
  const run = compileFunction(code.replace(SHOWN_VALUE, "computed.push($1);"), ["computed", ...Object.keys(library)]);
  run(computed, ...Object.values(library));
  expect(code).toContain(name);
  expect(shown).not.toEqual([]);
  expect(computed).toEqual(shown);
});
