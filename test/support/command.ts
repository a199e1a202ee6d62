import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, inject } from "vitest";
import { packagePath } from "../../src/package.js";
import { ADMIN_KEY, client } from "./client.js";

const children = new Set();
const folders = [];

afterAll(async () => {
  await Promise.all([...children].map((child) => child.kill("SIGTERM") && once(child, "exit")));
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A folder of mode 0700 that goes when the file's tests end. */
export function scratch() {
  folders.push(mkdtempSync(join(tmpdir(), "graunt-scratch-")));
  return folders.at(-1);
}

export function launch(
  args,
  env,
  { main = packagePath("dist/cli/main.js"), node = process.execPath, ...options } = {},
) {
  const child = spawn(node, [main, ...args], { env: { PATH: process.env.PATH, ...env }, ...options });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].on("data", (chunk) => {
      output[stream] += chunk;
    });
  }
  children.add(child);
  child.on("exit", () => children.delete(child));
  return { child, output, ended: once(child, "close").then(([code]) => ({ code, ...output })) };
}

/** Runs the built command to its end. */
export const graunt = (args, env = {}, options = {}) => launch(args, env, options).ended;

/** `graunt serve` as a process of its own. */
export async function spawnServer(env, options = {}) {
  const { child, output, ended } = launch(
    ["serve"],
    { PORT: "0", ADMIN_KEY, ...(env?.DATABASE_URL && { DATA_DIR: inject("dataDir") }), ...env },
    options,
  );
  const url = await new Promise((resolve, reject) => {
    child.stdout.on("data", () => {
      const found = /ready at (\S+)\/graphql/.exec(output.stdout.slice(0, 2000));
      if (found) resolve(found[1]);
    });
    ended.then(({ stderr }) => reject(new Error(`The server ended: ${stderr}`)));
  });
  return Object.assign(
    client(() => url),
    { child, output, ended, stop: (signal = "SIGTERM") => child.kill(signal) && ended },
  );
}
