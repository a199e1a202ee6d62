import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../src/package.js";
import { ADMIN_KEY } from "../support/client.js";
import { scratch, spawnServer } from "../support/command.js";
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

test("import asks before it follows a very different table, and shows a library's progress", async () => {
  const api = await spawnServer({ DATABASE_URL: await newDatabase() });
  const folder = scratch();
  writeFileSync(join(folder, "short.csv"), "age,qx\n60,0.5\n61,1");
  const answering = (input, command) =>
    spawnSync(
      "script",
      [
        "-qec",
        `"${process.execPath}" "${packagePath("dist/cli/main.js")}" import ${command} --reason test --url ${api.url}`,
        "/dev/null",
      ],
      {
        env: { PATH: process.env.PATH, ADMIN_KEY },
        encoding: "utf8",
        input,
      },
    ).stdout;
  const over = `"${join(folder, "short.csv")}" --key sult`;
  expect(answering("n\n", over)).toMatch(/very different table.*Nothing was stored/s);
  expect(answering("y\n", over)).toContain("Published sult version 2");
  expect(answering("", `"${folder}"`)).toMatch(/Read 1 of 1 files….*Imported 1 tables/s);
  await api.stop();
});
