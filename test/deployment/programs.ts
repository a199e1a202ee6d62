import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { afterAll, vi } from "vitest";
import { unprivilegedAccount } from "../../src/server/storage/postgres-binaries.js";
import { scratch } from "../support/command.js";

const started = [];
afterAll(() => Promise.all(started.map((stop) => stop())));

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** Runs a server program until it is stopped, or the file's tests end. */
export async function listening(port, program, args, options = {}) {
  const child = spawn(program, args, { stdio: "ignore", env: { PATH: `${process.env.PATH}:/usr/sbin` }, ...options });
  await once(child, "spawn");
  const ended = once(child, "exit");
  const stop = () => [child.kill(), ended][1];
  started.push(stop);
  const accepts = () =>
    new Promise((resolve) => {
      const socket = connect(port, "127.0.0.1", () => resolve(Boolean(socket.end()))).on("error", () => resolve(false));
    });
  await vi.waitUntil(accepts, { timeout: 20_000 });
  return stop;
}

/** A self-signed certificate for a name that is not this machine's. */
export function certificate() {
  const folder = scratch();
  chmodSync(folder, 0o755);
  const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")];
  execFileSync(
    "openssl",
    ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=db.example", "-keyout", key, "-out", cert],
    { stdio: "ignore" },
  );
  chmodSync(key, 0o644);
  return { key, cert };
}

/** PgBouncer in transaction mode before a database. It gives the URL to use in its place. */
export async function behindPgBouncer(databaseUrl, settings = "") {
  const { hostname, port: target, username, password, pathname } = new URL(databaseUrl);
  const [folder, port] = [scratch(), await freePort()];
  chmodSync(folder, 0o755);
  writeFileSync(join(folder, "users"), `"${username}" "${password}"\n`);
  writeFileSync(
    join(folder, "pgbouncer.ini"),
    `[databases]
* = host=${hostname} port=${target}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = ${join(folder, "users")}
pool_mode = transaction
default_pool_size = 5
server_round_robin = 1
${settings}
`,
  );
  await listening(port, "pgbouncer", [join(folder, "pgbouncer.ini")], unprivilegedAccount());
  return `postgresql://${username}:${password}@127.0.0.1:${port}${pathname}`;
}
