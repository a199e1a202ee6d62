import { type Command, Option } from "commander";
import { Refusal } from "../base/refusal.js";
import { ask } from "./client.js";
import { enumValue } from "./options.js";
import { say } from "./output.js";

/** What the commands that publish have in common. */

export const withReview = (command: Command): Command =>
  command
    .option("--propose", "make a proposal, for another key to approve")
    .addOption(new Option("--audience <audience>", "public or staff: who may see the key").argParser(enumValue));

const CREATE = `mutation ($input: ProposalInput!) {
  proposalCreate(input: $input) { id audienceChanges changes { type key version } } }`;

interface Proposed {
  id: string;
  audienceChanges: string[];
  changes: { type: string; key: string; version: number }[];
}

/** `changes` are ChangeInputs. */
export async function propose(url: string, reason: string, changes: readonly object[]): Promise<void> {
  const { proposalCreate } = await ask<{ proposalCreate: Proposed }>(url, CREATE, { input: { reason, changes } }).catch(
    (error: unknown) => {
      // The command's own words for a field are those of the one change.
      throw error instanceof Refusal
        ? new Refusal(error.code, error.message, error.field?.replace(/^changes\.\d+\.\w+\./, ""), error.details)
        : error;
    },
  );
  const { id, audienceChanges, changes: versions } = proposalCreate;
  say(`Proposal ${id} is open, and no price has moved.`);
  for (const { type, key, version } of versions) say(`  ${type} ${key} version ${version}`);
  for (const change of audienceChanges) say(`  ${change}`);
  say(`Another key approves it with: graunt proposals approve ${id} --reason …`);
}
