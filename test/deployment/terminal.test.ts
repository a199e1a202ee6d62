import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../src/package.js";
import { scratch } from "../support/command.js";
import { newDatabase } from "../support/database.js";

test("restore, verify and backup show their progress on a terminal", async () => {
  const env = { PATH: process.env.PATH, DATABASE_URL: await newDatabase() };
  // util-linux's script gives the command a terminal.
  const onTerminal = (command) =>
    execFileSync(
      "script",
      ["-qec", `"${process.execPath}" "${packagePath("dist/cli/main.js")}" ${command}`, "/dev/null"],
      { env, encoding: "utf8" },
    );
  expect(onTerminal(`restore "${packagePath("test/fixtures/releases/0.1.0/archive.jsonl.gz")}"`)).toMatch(
    /Restoring log entry \d+….*Restored/s,
  );
  expect(onTerminal("verify")).toMatch(/Checking log entry \d+….*is whole/s);
  expect(onTerminal(`backup "${join(scratch(), "history")}"`)).toMatch(/Saving log entry \d+….*Wrote/s);
});
