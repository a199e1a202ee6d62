import { execFile } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect } from "vitest";
import { packagePath } from "../../src/package.js";
import { ADMIN_KEY } from "./client.js";
import { scratch } from "./command.js";

export const DOCS = readdirSync(packagePath("docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
export const PAGES = ["README.md", ...DOCS];
export const read = (page) => readFileSync(packagePath(page), "utf8");

/** A page's blocks of code. `file` is the name that the line before gives one, and `answer` the JSON after it. */
export const blocksOf = (page) =>
  [...read(page).matchAll(/(?: as `([\w.-]+)`:\n\n)?```(\w+)\n(.*?)```\s*(?:```json\n(.*?)```)?/gs)].map(
    ([, file, language, code, answer]) => ({ file, language, code, answer }),
  );

/** A text that ends in "…" stands for any that starts with it. */
const cutShort = (_, value) =>
  typeof value === "string" && value.endsWith("…")
    ? expect.toSatisfy((text) => typeof text === "string" && text.startsWith(value.slice(0, -1)))
    : value;

/** Someone who follows the manual, in a folder of their own. */
export function reader(api) {
  const folder = scratch();
  symlinkSync(packagePath("examples"), join(folder, "examples"));
  const kept = {};
  return {
    folder,
    save: ({ file, code }) => writeFileSync(join(folder, file), code),
    async type(commands) {
      const script = `graunt() { node "$MAIN" "$@"; }; npx() { "$@"; }\n${commands}`;
      const env = {
        PATH: `${dirname(process.execPath)}:${process.env.PATH}`,
        MAIN: packagePath("dist/cli/main.js"),
        GRAUNT_URL: api.url,
        GRAUNT_KEY: ADMIN_KEY,
        VERIFIER_KEY: kept.verifierKey,
      };
      return (await promisify(execFile)("bash", ["-ec", script], { cwd: folder, env })).stdout;
    },
    async ask({ code, answer }) {
      expect(answer, "Each query needs its answer after it").toBeDefined();
      const shown = JSON.parse(answer, cutShort);
      const reply = await api.send(
        code,
        Object.fromEntries(
          ["receipt", "token"].flatMap((name) => (code.includes(`$${name}`) ? [[name, kept[name]]] : [])),
        ),
      );
      for (const [, name, value] of JSON.stringify(reply).matchAll(/"(receipt|token|verifierKey)":"([^"]+)"/g))
        kept[name] = value;
      if (shown.errors) expect(reply).toMatchObject(shown);
      else expect(reply.errors ?? reply.data).toEqual(shown);
    },
  };
}
