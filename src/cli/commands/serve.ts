import { setFlagsFromString } from "node:v8";
import { Command } from "commander";
import { SETTINGS, serverConfig } from "../../server/config.js";
import { settingsOf, withSettings } from "../options.js";

const SHORT_KEY = 16;
const PARENT_CHECK_MS = 200;

function tuneRuntime(): void {
  // graphql-js runs slow checks of its own classes in any other mode.
  process.env.NODE_ENV ??= "production";
  // On a large machine V8 lets the heap grow to four times what is live before it collects.
  setFlagsFromString("--heap-growing-percent=30");
}

function whenStopAsked(): Promise<string> {
  return new Promise((resolve) => {
    // The handlers stay, because npm passes on a Ctrl-C that the terminal has already sent.
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => resolve(signal));
    // npm passes a signal to its shell alone, and Debian's dies of it without telling its child.
    if (["start", "npx"].includes(process.env.npm_lifecycle_event ?? "")) {
      const shell = process.ppid;
      setInterval(() => process.ppid === shell || resolve("the end of npm"), PARENT_CHECK_MS).unref();
    }
  });
}

async function serve(command: Command): Promise<void> {
  tuneRuntime();
  const config = serverConfig(settingsOf(command));
  const stopAsked = whenStopAsked();
  const [{ createLogger }, { startServer }] = await Promise.all([
    import("../../server/log.js"),
    import("../../server/server.js"),
  ]);
  const log = await createLogger(config.logLevel);
  const { url, firstKey, close } = await startServer(config, log);

  const always = log.child({}, { level: "info" });
  // On standard error, so that the key stays out of the log.
  if (firstKey)
    process.stderr.write(
      `\nYour admin key, shown only this once:\n\n  ${firstKey.secret}\n\nSend it as "Authorization: Bearer <key>". If it is lost, \`graunt keys create\` makes another.\n\n`,
    );
  if (config.adminKey && config.adminKey.length < SHORT_KEY)
    always.warn(
      `ADMIN_KEY has fewer than ${SHORT_KEY} characters, and could be guessed. \`openssl rand -hex 24\` makes a good one`,
    );
  if (process.stdout.isTTY)
    process.stdout.write(`Graunt is ready.\n  GraphiQL and API  ${url}/graphql\n  Explorer          ${url}/\n`);
  else always.info({ url }, `Graunt is ready at ${url}/graphql`);

  log.info(`Stopping on ${await stopAsked}`);
  await close();
  await new Promise((resolve) => log.flush(resolve));
}

export const serveCommand: Command = withSettings(new Command("serve"), Object.keys(SETTINGS))
  .description("run the server, with its own PostgreSQL unless DATABASE_URL names one")
  .action((_, command: Command) => serve(command));
