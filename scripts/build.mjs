// Builds dist/. With --schema it also rewrites schema.graphql and product.schema.json from the code.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { printSchema } from "graphql";
import { buildWeb } from "./build-web.mjs";
import { BUILD_STAMP, sourceDigest } from "./source-digest.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function run(packageName, command, args, env = {}) {
  const { bin } = JSON.parse(readFileSync(`node_modules/${packageName}/package.json`, "utf8"));
  try {
    execFileSync(process.execPath, [`node_modules/${packageName}/${bin[command]}`, ...args], {
      env: { ...process.env, ...env },
      stdio: "pipe",
    });
  } catch (error) {
    console.error(`${command} failed:\n${error.stdout}${error.stderr}`);
    process.exit(1);
  }
}

rmSync("dist", { recursive: true, force: true });
// `generate` never runs the schema engine, but downloads it unless this names some file.
run("prisma", "prisma", ["generate"], { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: "1" });
run("typescript", "tsc", []);
chmodSync("dist/cli/main.js", 0o755);

if (process.argv.includes("--schema")) {
  const { schema } = await import("../dist/graphql/schema.js");
  writeFileSync("schema.graphql", `${printSchema(schema)}\n`);
  const { productJsonSchema } = await import("../dist/publishing/product-file/json-schema.js");
  writeFileSync("product.schema.json", `${JSON.stringify(productJsonSchema(), null, 2)}\n`);
}
await buildWeb();
writeFileSync(BUILD_STAMP, sourceDigest());
