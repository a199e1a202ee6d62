import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { isIPv6 } from "node:net";
import { ColumnCache } from "../actuarial/column-cache.js";
import { createFirstKey, type NewApiKey } from "../catalog/access/keys.js";
import { listenForChanges } from "../catalog/log/changes.js";
import { Reader } from "../catalog/reader.js";
import type { Services } from "../graphql/call.js";
import { repricedProducts } from "../quotes/repricing.js";
import { type Config, SetupError } from "./config.js";
import { createHandler } from "./http/handler.js";
import type { Logger } from "./log.js";
import { Metrics } from "./metrics.js";
import { settleSigningKeys } from "./signing-keys.js";
import { seed } from "./storage/seed.js";
import { openStorage, type Storage } from "./storage/storage.js";
import { workValuations } from "./valuation-work.js";
import { Workers } from "./workers.js";

export interface RunningServer {
  url: string;
  /** The first admin key. It is set only on the start that created the key. */
  firstKey?: NewApiKey;
  services: Services;
  /** Finishes the requests under way, then stops the workers and the database. */
  close(): Promise<void>;
}

type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Longer than a proxy's usual 60 s, so that the proxy closes an idle connection first. */
const KEEP_ALIVE_MS = 65_000;

async function listen(http: Server, { host, port }: Config): Promise<string> {
  try {
    await once(http.listen(port, host), "listening");
  } catch (error) {
    const { code } = Object(error);
    if (code === "EADDRINUSE")
      throw new SetupError(
        `Port ${port} on ${host} is already in use. Stop what uses it, or choose another with PORT.`,
      );
    throw new SetupError(`Cannot listen on ${host}, port ${port} (${code}). Check HOST and PORT.`);
  }
  const shown = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host;
  return `http://${isIPv6(shown) ? `[${shown}]` : shown}:${Object(http.address()).port}`;
}

async function drain(http: Server, underWay: Set<Promise<void>>, timeoutMs: number): Promise<void> {
  const closed = new Promise((resolve) => http.close(resolve));
  const sweep = setInterval(() => http.closeIdleConnections(), 20);
  const deadline = setTimeout(() => http.closeAllConnections(), timeoutMs);
  await closed;
  await Promise.all(underWay);
  clearInterval(sweep);
  clearTimeout(deadline);
}

export async function startServer(config: Config, log: Logger): Promise<RunningServer> {
  const { limits, publicRead, requireApproval } = config;
  const underWay = new Set<Promise<void>>();
  let begin: (handler: Handler) => void = () => {};
  const ready = new Promise<Handler>((resolve) => {
    begin = resolve;
  });

  // The port is taken first, so a clash shows before anything is stored. Early requests wait.
  const http = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) => {
    if (!http.listening) response.setHeader("connection", "close");
    const handled: Promise<void> = ready
      .then((handle) => handle(request, response))
      .then(() => void underWay.delete(handled));
    underWay.add(handled);
  });
  const url = await listen(http, config);

  let storage: Storage | undefined;
  try {
    storage = await openStorage(config, {
      exclusive: true,
      statementTimeoutMs: Math.max(limits.REQUEST_TIMEOUT_MS, 10_000),
      onRestart: (error) =>
        error
          ? log.error({ err: error }, "The embedded database does not restart")
          : log.warn("The embedded database went away, and is back"),
    });
    const { catalog, address, close } = storage;
    const cache = new ColumnCache({ keepsRates: true });
    const isNewLog = (await catalog.epoch()).position === 0;
    await seed(new Reader(catalog), cache);
    const signingKeys = await settleSigningKeys(new Reader(catalog), config, isNewLog, log);
    // A damaged product must not stop the server from starting. Requests for that product report the damage.
    for (const { message } of await repricedProducts(new Reader(catalog)).catch(() => [])) log.warn(message);
    const firstKey = config.adminKey ? undefined : await createFirstKey(new Reader(catalog));

    const settings = { limits, publicRead, requireApproval, signingKeys };
    const workers = new Workers({ address, ...settings });
    const closing = new AbortController();
    const stopListening = await listenForChanges(catalog);
    const stopValuing = workValuations(address, config.valuationThreads, log, () => catalog.nextPossibleChange());
    const services: Services = {
      catalog,
      cache,
      ...settings,
      shared: true,
      offload: (...job) => workers.runFor(...job),
    };
    begin(createHandler(config, services, log, new Metrics(services, workers), workers, closing.signal));
    return {
      url,
      firstKey,
      services,
      async close() {
        closing.abort();
        await drain(http, underWay, limits.REQUEST_TIMEOUT_MS);
        await Promise.all([workers.close(), stopValuing()]);
        await stopListening();
        await close();
      },
    };
  } catch (error) {
    http.close().closeAllConnections();
    await storage?.close();
    throw error;
  }
}
