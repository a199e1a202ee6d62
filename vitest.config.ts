import { createRequire } from "node:module";
import { defineConfig } from "vitest/config";

const project = (name: string, include: string[], exclude: string[] = []) => ({
  extends: true as const,
  test: { name, include, exclude },
});

/** These start, kill and restore whole servers and databases, which takes most of the tests' time. */
const OPERATIONS = ["test/{audit,server,storage}/*.test.ts", "test/valuation/queue*.test.ts"];

export default defineConfig({
  // graphql ships twice, as CommonJS and as a module. Its types compare by identity, so all must load the same one.
  resolve: { alias: [{ find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") }] },
  test: {
    globalSetup: "test/support/postgres.ts",
    setupFiles: "test/support/matchers.ts",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // What a test waits for comes soon or never, and a busy machine must not fail it.
    expect: { poll: { timeout: 60_000 } },
    maxWorkers: 2,
    projects: [
      project(
        "main",
        ["test/**/*.test.ts"],
        ["test/browser/**", "test/package/**", "test/deployment/**", ...OPERATIONS],
      ),
      project("operations", OPERATIONS),
      project("browser", ["test/browser/*.test.ts"]),
      project("deployment", ["test/deployment/*.test.ts"]),
      project("package", ["test/package/*.test.ts"]),
    ],
  },
});
