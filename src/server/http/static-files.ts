import { existsSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { packagePath } from "../../package.js";
import type { Answer } from "./exchange.js";
import { etagOf } from "./exchange.js";

/** The explorer and GraphiQL, as the build left them in dist/web. */

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

const explorerPolicy = (connect: string): string =>
  `default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src ${connect}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'`;
/** GraphiQL is one page of inline script. It still may reach no other origin than the identity provider's. */
const graphiqlPolicy = (connect: string): string =>
  `default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; connect-src ${connect} data: blob:; base-uri 'none'; frame-ancestors 'none'`;
export const GRAPHIQL = "graphiql.html";

const loaded = new Map<string, Answer>();

function load(name: string): Answer | undefined {
  const path = join(packagePath("dist/web"), name);
  const type = TYPES[extname(name)];
  if (loaded.has(name) || !type || !/^[\w-]+\.\w+$/.test(name) || !existsSync(path)) return loaded.get(name);

  const body = readFileSync(path);
  const headers = {
    "content-type": type,
    "cache-control": "no-cache",
    "referrer-policy": "no-referrer",
  };
  return loaded.set(name, { status: 200, headers, etag: `W/${etagOf(body)}`, body }).get(name);
}

/** `otherOrigins` are those that the page's scripts may call, beside this server. */
export function staticFile(name: string, otherOrigins: readonly string[]): Answer | undefined {
  const answer = load(name);
  const policy = name === GRAPHIQL ? graphiqlPolicy : explorerPolicy;
  // The cached answer is changed in place, because it also holds the compressed body.
  if (answer) answer.headers["content-security-policy"] = policy(["'self'", ...otherOrigins].join(" "));
  return answer;
}
