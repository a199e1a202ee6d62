// Adds up Vitest's JSON reports. A file that failed outside its tests counts as one failure.
import { readFileSync } from "node:fs";

const files = process.argv.slice(2).flatMap((report) => JSON.parse(readFileSync(report, "utf8")).testResults);
const count = (status, results) => results.filter((result) => result.status === status).length;
const tests = files.flatMap((file) => file.assertionResults);
const brokenFiles = count(
  "failed",
  files.filter((file) => count("failed", file.assertionResults) === 0),
);
// A log may keep only its end, so the failures are named once more.
const firstLines = (text) => String(text).split("\n").slice(0, 12).join("\n").slice(0, 1500);
for (const file of files.filter(({ status }) => status === "failed")) {
  const failed = file.assertionResults.filter(({ status }) => status === "failed");
  if (failed.length === 0) console.log(`FAILED ${file.name}\n${firstLines(file.message)}`);
  for (const test of failed)
    console.log(`FAILED ${file.name}: ${test.fullName}\n${firstLines(test.failureMessages[0])}`);
}
console.log(`${count("passed", tests)} passed, ${count("failed", tests) + brokenFiles} failed`);
