import { readFile, writeFile } from "node:fs/promises";
import { Command } from "commander";
import { proofFileName, type RecordProof } from "../../audit/record-proof.js";
import { badInput } from "../../base/refusal.js";
import { parseJson } from "../../catalog/canonical.js";
import { fetchFrom, withServer } from "../client.js";
import { replaceFile, say, shellWord } from "../output.js";

/** Two references can come to the same file name, as P/7 and P_7 do. */
async function provesAnother(file: string, reference: string): Promise<boolean> {
  const { records }: Partial<RecordProof> = Object(parseJson(await readFile(file, "utf8").catch(() => "{}")));
  const earlier = Object(parseJson(records?.[0]?.canonical ?? "{}")).subject?.reference;
  return earlier !== undefined && earlier !== reference;
}

async function prove(reference: string, { url, output }: { url: string; output?: string }): Promise<void> {
  const file = output ?? proofFileName(reference);
  const text = await (await fetchFrom(url, `/proof?${new URLSearchParams({ reference })}`)).text();
  if (!output && (await provesAnother(file, reference)))
    throw badInput("output", `${file} holds the proof of another reference. Name a file for this proof with -o.`);
  await replaceFile(file, (draft) => writeFile(draft, `${text}\n`, { mode: 0o600, flush: true }));
  const { records, versions }: RecordProof = JSON.parse(text);
  const held = records.length === 1 ? "1 record" : `${records.length} records`;
  say(`Wrote ${file}: ${held}, with ${versions.length} versions in full.`);
  say(`Check it anywhere with: graunt verify ${shellWord(file)} --key <the log's public key>`);
}

export const proveCommand: Command = withServer(new Command("prove"))
  .description("write one file that proves a reference's records; needs an AUDITOR's key")
  .argument("<reference>")
  .option("-o, --output <file>", "by default REFERENCE.proof.json")
  .action(prove);
