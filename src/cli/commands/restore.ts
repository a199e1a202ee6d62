import { access } from "node:fs/promises";
import { Command } from "commander";
import { onDatabase, withDatabase } from "../options.js";
import { say } from "../output.js";

async function restoreFrom(file: string, _: object, command: Command): Promise<void> {
  await access(file);
  const [{ restore }, { itemsInFile, summaryOf }] = await Promise.all([
    import("../../audit/archive.js"),
    import("../archive-file.js"),
  ]);
  const verifier = await onDatabase(command, { create: true }, ({ catalog }) => restore(catalog.db, itemsInFile(file)));
  say(`Restored ${summaryOf(verifier)}`);
  say("An archive holds no keys. Start the server with ADMIN_KEY, or let it make one, and issue the others again.");
}

export const restoreCommand: Command = withDatabase(new Command("restore"))
  .description("fill an empty database from an archive, all or nothing")
  .argument("<file>")
  .action(restoreFrom);
