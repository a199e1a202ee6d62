import { type Command, Option } from "commander";
import { Refusal, type RefusalCode } from "../base/refusal.js";
import { SetupError } from "../server/config.js";

/** Commands that talk to a running server. The key comes from the environment, where other users cannot list it. */

export const withServer = (command: Command): Command =>
  command
    .addOption(new Option("--url <url>", "the server's address").env("GRAUNT_URL").default("http://127.0.0.1:4000"))
    .addHelpText("after", "\nThe key or token is read from GRAUNT_KEY, or else from ADMIN_KEY.");

const secret = (): string | undefined => process.env.GRAUNT_KEY || process.env.ADMIN_KEY;

interface Reply<Data> {
  data?: Data;
  errors?: { message: string; extensions?: { code?: RefusalCode; field?: string } }[];
}

function refusalIn({ errors: [error] = [] }: Reply<unknown>): Refusal | undefined {
  if (!error) return undefined;
  const { code = "UNAVAILABLE", field, ...details } = error.extensions ?? {};
  return new Refusal(
    code,
    code === "UNAUTHENTICATED"
      ? `The server wants a valid key or token in GRAUNT_KEY.${secret() ? ` ${error.message}` : ""}`
      : error.message,
    field,
    details,
  );
}

async function replyOf<Data>(response: Response): Promise<Reply<Data>> {
  return response.json().catch(() => {
    throw new SetupError(`${response.url} answered ${response.status}, and not as Graunt does. Check --url.`);
  });
}

export async function fetchFrom(url: string, path: string, init: RequestInit = {}): Promise<Response> {
  const key = secret();
  const address = url.replace(/\/(graphql\/?)?$/, "") + path;
  const response = await fetch(address, {
    ...init,
    headers: { ...init.headers, ...(key && { authorization: `Bearer ${key.trim()}` }) },
  }).catch((error: unknown) => {
    throw new SetupError(
      `No server answers at ${url} (${Object(error).cause?.code ?? "bad address"}). Start one with \`graunt serve\`, or name it with --url.`,
    );
  });
  if (!response.ok)
    throw refusalIn(await replyOf(response)) ?? new SetupError(`${address} answered ${response.status}.`);
  return response;
}

export async function ask<Data>(url: string, query: string, variables: object): Promise<Data> {
  const reply = await replyOf<Data>(
    await fetchFrom(url, "/graphql", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ query, variables }),
    }),
  );
  const refusal = refusalIn(reply);
  if (refusal || !reply.data) throw refusal ?? new SetupError(`${url} gave no data.`);
  return reply.data;
}

export const isUnreachable = (error: unknown): boolean =>
  error instanceof SetupError || (error instanceof Refusal && error.code === "UNAVAILABLE");
