import { readFile, writeFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import { z } from "zod";
import type { SignedCheckpoint } from "../../audit/proofs.js";
import { hashesIn } from "../../audit/proofs.js";
import { openNote, readCheckpoint } from "../../audit/signed-note.js";
import { badInput, Refusal } from "../../base/refusal.js";
import { parseJson } from "../../catalog/canonical.js";
import type { TreeHead } from "../../catalog/log/merkle.js";
import { provesConsistency } from "../../catalog/log/merkle.js";
import { ask, isUnreachable, withServer } from "../client.js";
import { wholeNumber } from "../options.js";
import { replaceFile, say } from "../output.js";
import { withVerifierKey } from "../verifier-key.js";

interface Options {
  url: string;
  state: string;
  key?: string[];
  every?: number;
}

const stateSchema = z.object({ keys: z.array(z.string()).min(1), note: z.string().refine(readCheckpoint) });

async function readState(file: string): Promise<z.output<typeof stateSchema> | undefined> {
  const text = await readFile(file, "utf8").catch((error: unknown) =>
    Object(error).code === "ENOENT" ? undefined : Promise.reject(error),
  );
  const state = text === undefined ? undefined : stateSchema.safeParse(parseJson(text.trim()));
  if (state?.error) throw badInput("state", `${file} is not what \`graunt watch\` keeps.`);
  return state?.data;
}

async function faultSince(url: string, older: TreeHead, later: TreeHead): Promise<string | undefined> {
  if (later.size < older.size) return `it has ${later.size} entries, and had ${older.size}`;
  const query = "query ($from: Int!, $to: Int!) { consistencyProof(from: $from, to: $to) }";
  const { consistencyProof: proof } = await ask<{ consistencyProof: string[] }>(url, query, {
    from: older.size,
    to: later.size,
  });
  return provesConsistency(older, later, hashesIn(proof))
    ? undefined
    : `its first ${older.size} entries are not those that were signed before`;
}

async function check({ url, state: file, key }: Options): Promise<void> {
  const kept = await readState(file);
  const { note, verifierKey } = (
    await ask<{ checkpoint: SignedCheckpoint }>(url, "{ checkpoint { note verifierKey } }", {})
  ).checkpoint;
  if (!kept && !key) say(`No --key was given, so the server's own word is taken for it: ${verifierKey}`);
  const keys = key ?? kept?.keys ?? [verifierKey];
  const older = kept && readCheckpoint(kept.note);
  const later = readCheckpoint(openNote(note, keys) ?? "");
  const fault = later
    ? older && (await faultSince(url, older, later))
    : "its checkpoint is not signed by the key that is trusted";
  if (fault || !later) {
    await writeFile(`${file}.conflict`, note);
    throw new Refusal(
      "CONFLICT",
      `THE LOG CANNOT BE TRUSTED: ${fault}. Keep ${file} and ${file}.conflict: they are the evidence.`,
    );
  }
  await replaceFile(file, (draft) => writeFile(draft, `${JSON.stringify({ keys, note }, null, 2)}\n`, { flush: true }));
  say(
    older
      ? `The log is consistent: it has grown from ${older.size} to ${later.size} entries.`
      : `Kept a first checkpoint, of ${later.size} entries.`,
  );
}

/** A server that is away proves nothing either way, so a watch that repeats goes on. */
async function watch(options: Options): Promise<void> {
  if (!options.every) return check(options);
  for (; ; await sleep(1000 * options.every))
    await check(options).catch((error: unknown) =>
      isUnreachable(error) ? say(Object(error).message) : Promise.reject(error),
    );
}

export const watchCommand: Command = withVerifierKey(withServer(new Command("watch")))
  .description("keep the log's last checkpoint, and fail if a later log is not consistent with it")
  .option("--state <file>", "where the checkpoint is kept", "graunt-checkpoint.json")
  .option("--every <seconds>", "go on checking; left out, it checks once", wholeNumber)
  .action(watch);
