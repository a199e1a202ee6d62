import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { ColumnFilter } from "../formats/sheets.js";
import { SETTINGS, type Settings, SetupError, storageConfig } from "../server/config.js";
import type { Storage, StorageOptions } from "../server/storage/storage.js";

export const flagOf = (name: string): string => `--${name.replace(/(?<=[a-z])(?=[A-Z])|_/g, "-").toLowerCase()}`;

/** Adds settings as flags that fall back on the environment. */
export function withSettings(command: Command, names: readonly string[]): Command {
  for (const name of names) {
    const isSwitch = SETTINGS[name]?.startsWith("true or false");
    const option = new Option(`${flagOf(name)} ${isSwitch ? "[value]" : "<value>"}`, SETTINGS[name]).env(name);
    command.addOption(isSwitch ? option.preset("true") : option);
  }
  return command;
}

export function settingsOf(command: Command): Settings {
  const settings: Settings = Object.fromEntries(
    command.options.flatMap((option) =>
      option.envVar ? [[option.envVar, command.getOptionValue(option.attributeName())]] : [],
    ),
  );
  // A folder that is named on the command line wins over a database that only the environment names.
  if (command.getOptionValueSource("dataDir") === "cli" && command.getOptionValueSource("databaseUrl") === "env")
    settings.DATABASE_URL = undefined;
  return settings;
}

export const withDatabase = (command: Command): Command => withSettings(command, ["DATA_DIR", "DATABASE_URL"]);

/** Runs a command on the database. Only `create` may start one where there is none, so a mistyped folder is an error. */
export async function onDatabase<T>(
  command: Command,
  options: StorageOptions & { create?: boolean },
  work: (storage: Storage) => Promise<T>,
): Promise<T> {
  const config = storageConfig(settingsOf(command));
  if (!config.databaseUrl && !options.create && !existsSync(join(config.dataDir, "postgres"))) {
    throw new SetupError(
      `There is no database in ${config.dataDir}. Name the server's with --data-dir or --database-url.`,
    );
  }
  const storage = await (await import("../server/storage/storage.js")).openStorage(config, options);
  try {
    return await work(storage);
  } finally {
    await storage.close();
  }
}

export function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

export const enumValue = (text: string): string => text.toUpperCase().replaceAll("-", "_");

/** For an argument or a flag that may be repeated. */
export const morePairs = (text: string, earlier: [string, string][]): [string, string][] => [...earlier, pair(text)];

export function moreFilters(text: string, earlier: ColumnFilter[] = []): ColumnFilter[] {
  const [column, value] = pair(text);
  return [...earlier, { column, value }];
}

export function pair(text: string): [string, string] {
  const split = text.indexOf("=");
  if (split < 1) throw new InvalidArgumentError("Write it as NAME=VALUE.");
  return [text.slice(0, split), text.slice(split + 1)];
}
