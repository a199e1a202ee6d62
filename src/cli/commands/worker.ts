import { Command } from "commander";
import { serverConfig } from "../../server/config.js";
import { tuneRuntime, whenStopAsked } from "../long-running.js";
import { onDatabase, settingsOf, withDatabase, withSettings } from "../options.js";

async function work(command: Command): Promise<void> {
  tuneRuntime();
  const { valuationThreads, logLevel } = serverConfig(settingsOf(command));
  const stopAsked = whenStopAsked();
  const [{ createLogger }, { workValuations }] = await Promise.all([
    import("../../server/log.js"),
    import("../../server/valuation-work.js"),
  ]);
  const log = await createLogger(logLevel);
  await onDatabase(command, {}, async ({ address }) => {
    const threads = Math.max(1, valuationThreads);
    const stop = workValuations(address, threads, log);
    log.info({ threads }, "The worker is ready");
    log.info(`Stopping on ${await stopAsked}`);
    await stop();
  });
  await new Promise((resolve) => log.flush(resolve));
}

export const workerCommand: Command = withSettings(withDatabase(new Command("worker")), [
  "VALUATION_THREADS",
  "LOG_LEVEL",
])
  .description("value portfolios for the servers that share this database")
  .action((_, command: Command) => work(command));
