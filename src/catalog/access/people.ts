import { z } from "zod";
import { entriesOf } from "../log/entries.js";
import { write } from "../log/log.js";
import { PERSON_ACTION, subjectOf } from "../log/log-item.js";
import type { Reader } from "../reader.js";
import type { Caller, PersonName } from "./caller.js";

/** The names of the people who have written with a token. The log holds them, so they outlive an account and a restore. */

export interface Person extends PersonName {
  actor: string;
}

const nameSchema = z.object({
  displayName: z.string().nullable().catch(null),
  email: z.string().nullable().catch(null),
});

/** Each person's latest name, by actor. */
export async function readPeople(reader: Reader): Promise<Map<string, Person>> {
  const epoch = await reader.epoch();
  return epoch.once("people", async () => {
    const entries = await entriesOf(reader.catalog.db.prisma, [PERSON_ACTION], 0, epoch.position);
    return new Map(
      entries.map((entry) => [entry.actor, { actor: entry.actor, ...nameSchema.parse(subjectOf(entry)) }]),
    );
  });
}

/** Logs the name in a person's token, if it gives one that differs from the last in the log. */
export async function logPersonName(reader: Reader, { name: actor, person }: Caller): Promise<void> {
  if (!person?.displayName && !person?.email) return;
  const isLogged = async (): Promise<boolean> => {
    const logged = (await readPeople(reader)).get(actor);
    return logged?.displayName === person.displayName && logged.email === person.email;
  };
  if (await isLogged()) return;
  await write(reader, async ({ append }) => {
    if (await isLogged()) return;
    append({ actor, action: PERSON_ACTION, reason: "Name given by the identity provider", subject: person });
  });
}
