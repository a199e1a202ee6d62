import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { codegen } from "@graphql-codegen/core";
import * as operations from "@graphql-codegen/typescript-operations";
import { renderGraphiQL } from "@graphql-yoga/render-graphiql";
import { build } from "esbuild";
import { buildSchema, getOperationAST, parse, print, separateOperations, validate } from "graphql";

const filesIn = (folder) =>
  readdirSync(folder)
    .sort()
    .map((name) => readFileSync(`${folder}/${name}`, "utf8"));

function graphiqlPage() {
  const defaultTabs = filesIn("web/graphiql").map((query) => ({ query }));
  // Headers hold keys, so they are not kept.
  const page = renderGraphiQL({ title: "Graunt", favicon: "/icon.svg", defaultTabs, shouldPersistHeaders: false });
  const before = '<script src="/graphiql-tabs.js"></script><script src="/graphiql-account.js"></script>';
  const after =
    '<link rel="stylesheet" href="/graphiql-mends.css"><script type="module" src="/graphiql-mends.js"></script>';
  return page
    .replace("</title>", `$&${before}`)
    .replace(/<\/body>\s*<\/html>\s*$/, `${after}$&`)
    .trim();
}

/** The explorer's operations, checked against schema.graphql, each with the types of its result and variables. */
async function typedOperations() {
  const schemaText = readFileSync("schema.graphql", "utf8");
  const document = parse(filesIn("web/queries").join("\n"));
  const errors = validate(buildSchema(schemaText), document);
  if (errors.length > 0) throw new Error(`web/queries does not fit schema.graphql:\n${errors.join("\n")}`);

  const types = await codegen({
    filename: "operations.ts",
    schema: parse(schemaText),
    documents: [{ document }],
    config: {
      scalars: { ID: "string", Decimal: "string", Date: "string", DateTime: "string", JSON: "unknown", File: "File" },
    },
    plugins: [{ operations: {} }],
    pluginMap: { operations },
  });
  const constants = Object.entries(separateOperations(document)).map(([name, own]) => {
    const type = name + (getOperationAST(own).operation === "query" ? "Query" : "Mutation");
    // GraphiQL opens on the first lines, so the operation goes before its fragments.
    const definitions = own.definitions.toSorted((a, b) => b.kind.localeCompare(a.kind));
    return `export const ${name}: Operation<${type}, ${type}Variables> = { text: ${JSON.stringify(print({ ...own, definitions }))} };`;
  });
  return ['import type { Operation } from "../api";', types, ...constants].join("\n");
}

export async function buildWeb() {
  for (const folder of ["dist/web", "web/generated"]) mkdirSync(folder, { recursive: true });
  writeFileSync("dist/web/graphiql.html", graphiqlPage());
  writeFileSync("web/generated/operations.ts", await typedOperations());
  for (const name of ["index.html", "sign-in.html", "icon.svg"]) copyFileSync(`web/${name}`, `dist/web/${name}`);
  const common = { outdir: "dist/web", bundle: true, minify: true, target: "es2022" };
  await build({
    ...common,
    entryPoints: [
      "web/main.tsx",
      "web/sign-in-page.tsx",
      "web/style.css",
      "web/graphiql-mends.ts",
      "web/graphiql-mends.css",
    ],
    format: "esm",
    // The code editor, the diagram's layout and the example files load only where a page asks for them.
    splitting: true,
    chunkNames: "chunk-[hash]",
    loader: { ".csv": "text" },
  });
  // These scripts must have run before GraphiQL starts and asks for the schema, so they cannot be modules.
  await build({
    ...common,
    entryPoints: ["web/graphiql-tabs.ts", "web/graphiql-account.tsx"],
    format: "iife",
    define: { EXAMPLE_QUERIES: JSON.stringify(filesIn("web/graphiql")) },
  });
}
