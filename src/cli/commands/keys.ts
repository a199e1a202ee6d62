import { Command, InvalidArgumentError } from "commander";
import { z } from "zod";
import { newSigningKey, verifierKeyOf } from "../../audit/signed-note.js";
import { DAY_MS } from "../../base/days.js";
import type * as Keys from "../../catalog/access/keys.js";
import { ROLES, type Role } from "../../catalog/access/roles.js";
import { ACTORS } from "../../catalog/actors.js";
import type { Reader } from "../../catalog/reader.js";
import { enumValue, onDatabase, withDatabase } from "../options.js";
import { say } from "../output.js";
import { replaceSigningCommand } from "./replace-signing.js";

/** These go straight to the database, so whoever runs the server's machine needs no key. */
async function onKeys(command: Command, work: (keys: typeof Keys, reader: Reader) => Promise<void>): Promise<void> {
  const [keys, { Reader }] = await Promise.all([
    import("../../catalog/access/keys.js"),
    import("../../catalog/reader.js"),
  ]);
  await onDatabase(command, {}, ({ catalog }) => work(keys, new Reader(catalog)));
}

function addRoles(text: string, earlier: Role[] = []): Role[] {
  return [
    ...earlier,
    ...text.split(",").map((name) => {
      const role = ROLES.find((each) => each === enumValue(name.trim()));
      if (!role) throw new InvalidArgumentError(`The roles are ${ROLES.join(", ")}.`);
      return role;
    }),
  ];
}

/** A day alone means its start in UTC. A time with no offset is refused, as it could be meant in any zone. */
function expiry(text: string): Date | "never" {
  if (text === "never") return text;
  if (/^\d{1,5}d$/.test(text)) return new Date(Date.now() + Number.parseInt(text, 10) * DAY_MS);
  if (z.union([z.iso.date(), z.iso.datetime({ offset: true })]).safeParse(text).success) return new Date(text);
  throw new InvalidArgumentError("Write it as 90d, 2027-01-31, 2027-01-31T09:30:00Z or never.");
}

interface SecretOptions {
  expiresAt?: Date | "never";
  reason?: string;
}

const requestOf = (name: string, { expiresAt, reason }: SecretOptions): Keys.SecretRequest => ({
  name,
  reason,
  expiresAt: expiresAt === "never" ? null : expiresAt,
});

const EXPIRY_FORMS = "90d, 2027-01-31 (at 00:00 UTC), 2027-01-31T09:30:00Z or never";

const create = withDatabase(new Command("create"))
  .description("make a key, and print its secret once")
  .argument("<name>")
  .requiredOption("--role <role>", `one of ${ROLES.join(", ")}; may be repeated`, addRoles)
  .option("--expires-at <when>", `${EXPIRY_FORMS} (default: never)`, expiry)
  .option("--reason <text>")
  .action((name: string, options: SecretOptions & { role: Role[] }, command: Command) =>
    onKeys(command, async ({ createKey }, reader) =>
      say((await createKey(reader, ACTORS.commandLine, { ...requestOf(name, options), roles: options.role })).secret),
    ),
  );

const rotate = withDatabase(new Command("rotate"))
  .description("give a key a new secret, and print it once; the old secret stops working at once")
  .argument("<name>")
  .option("--expires-at <when>", `${EXPIRY_FORMS} (default: the key keeps its expiry)`, expiry)
  .option("--reason <text>")
  .action((name: string, options: SecretOptions, command: Command) =>
    onKeys(command, async ({ rotateKey }, reader) =>
      say((await rotateKey(reader, ACTORS.commandLine, requestOf(name, options))).secret),
    ),
  );

const revoke = withDatabase(new Command("revoke"))
  .description("stop a key from working, at once")
  .argument("<name>")
  .option("--reason <text>")
  .action((name: string, { reason }: { reason?: string }, command: Command) =>
    onKeys(command, async ({ revokeKey }, reader) =>
      say(`The key "${(await revokeKey(reader, ACTORS.commandLine, { name, reason })).name}" is revoked.`),
    ),
  );

function stateOf({ status, expiresAt, revokedAt }: Keys.ApiKey): string {
  if (status === "REVOKED") return `revoked ${revokedAt?.toISOString()}`;
  if (status === "EXPIRED") return `expired ${expiresAt?.toISOString()}`;
  if (status === "NEEDS_ROTATION") return "needs rotation";
  return expiresAt ? `active until ${expiresAt.toISOString()}` : "active";
}

const list = withDatabase(new Command("list"))
  .description("list the keys, with their roles and expiry")
  .action((_: object, command: Command) =>
    onKeys(command, async ({ listKeys }, reader) => {
      const keys = await listKeys(reader, true);
      for (const key of keys) say(`${key.name.padEnd(24)} ${key.roles.join(",").padEnd(24)} ${stateOf(key)}`);
      if (keys.length === 0) say("There are no stored keys.");
    }),
  );

const signing = new Command("signing")
  .description("print a new key for LOG_SIGNING_KEY, and its public half")
  .argument("<name>", "the log's name, such as example.com/tariffs")
  .action((name: string) => {
    const key = newSigningKey(name);
    say(`LOG_SIGNING_KEY=${key}`, `Public key: ${verifierKeyOf(key)}`);
  });

export const keysCommand: Command = new Command("keys")
  .description("manage keys from the server's own machine")
  .addCommand(create)
  .addCommand(list)
  .addCommand(rotate)
  .addCommand(revoke)
  .addCommand(signing)
  .addCommand(replaceSigningCommand);
