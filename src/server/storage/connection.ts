import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions } from "node:tls";
import type pg from "pg";
import { parseIntoClientConfig } from "pg-connection-string";
import { SetupError } from "../config.js";

/** pg takes every `sslmode` for `verify-full`. Here each means what it means to libpq. */

const VARIABLES = { sslmode: "PGSSLMODE", sslrootcert: "PGSSLROOTCERT", sslcert: "PGSSLCERT", sslkey: "PGSSLKEY" };
type TlsSettings = Partial<Record<keyof typeof VARIABLES, string>>;
type Tls = ConnectionOptions | false;

function fileOf(name: string, path: string | undefined): string | undefined {
  try {
    return path && readFileSync(path, "utf8");
  } catch (error) {
    throw new SetupError(`The ${name} file ${path} cannot be read (${Object(error).code}).`);
  }
}

function tlsToTry({ sslmode, sslrootcert, sslcert, sslkey }: TlsSettings): Tls[] {
  if (sslmode === "disable") return [false];
  const usual = join(homedir(), ".postgresql", "root.crt");
  const system = sslrootcert === "system";
  const ca = system ? undefined : fileOf("sslrootcert", sslrootcert ?? (existsSync(usual) ? usual : undefined));
  const full = { ca, cert: fileOf("sslcert", sslcert), key: fileOf("sslkey", sslkey), rejectUnauthorized: true };
  const unchecked = { ...full, rejectUnauthorized: false };
  // Any server can get a certificate from a public authority, so with no root of our own the name is checked too.
  const chainOnly = ca ? { ...full, checkServerIdentity: () => undefined } : full;
  const encrypted = ca || system ? chainOnly : unchecked;
  const modes: Record<string, Tls[]> = {
    allow: [false, encrypted],
    prefer: [encrypted, false],
    require: [encrypted],
    "verify-ca": [chainOnly],
    "verify-full": [full],
    "no-verify": [unchecked],
  };
  const mode = sslmode ?? "verify-full";
  const tries = Object.hasOwn(modes, mode) && modes[mode];
  if (tries) return tries;
  throw new SetupError(`sslmode must be one of disable, ${Object.keys(modes).join(", ")}, not "${mode}".`);
}

/** The ways to connect that a URL and the environment allow, in the order in which to try them. */
export function connectionsTo(url: string, environment: NodeJS.ProcessEnv): pg.ClientConfig[] {
  const [address = "", query = ""] = url.split(/\?(.*)/s);
  const parameters = new URLSearchParams(query);
  const inUrl = parameters.has("ssl") || Object.keys(VARIABLES).some((name) => parameters.has(name));
  const settings: TlsSettings = {};
  // `ssl` is pg's own parameter for what libpq calls `sslmode`.
  const ssl = parameters.get("ssl");
  const implied =
    ssl === null ? undefined : ({ 0: "disable", false: "disable", "no-verify": ssl }[ssl] ?? "verify-full");
  for (const [name, variable] of Object.entries(VARIABLES) as [keyof TlsSettings, string][]) {
    settings[name] = parameters.get(name) || (name === "sslmode" && implied) || environment[variable] || undefined;
    parameters.delete(name);
  }
  parameters.delete("ssl");
  const config = parseIntoClientConfig(`${address}?${parameters}`);
  return inUrl || settings.sslmode ? tlsToTry(settings).map((tls) => ({ ...config, ssl: tls })) : [config];
}
