import { Command } from "commander";
import type { Notice } from "../../base/notice.js";
import type { Change } from "../../publishing/proposal/differences.js";
import { ask, withServer } from "../client.js";
import { say, sayNotices } from "../output.js";
import { PRICE_CHANGES, type PriceChangesPage, sayPriceChanges } from "../price-changes.js";
import { changeLine, tableChangeLines } from "../version-changes.js";

const LIST = "{ proposals(status: OPEN, first: 500) { nodes { id author createdAt reason } } }";
const SHOW = `query ($id: ID!) { proposal(id: $id) { id status author createdAt reason conflicts audienceChanges
  changes { type key version before { version } settings { field before after } notices { code message }
    differences { field before after } } } }`;
const MOVES = `query ($id: ID!, $key: ID!, $version: Int, $skip: Int) { proposal(id: $id) {
  priceChanges(key: $key, version: $version, skip: $skip) { ${PRICE_CHANGES} } } }`;

interface Listed {
  id: string;
  author: string;
  createdAt: string;
  reason: string;
}

interface Shown extends Listed {
  status: string;
  conflicts: string[];
  audienceChanges: string[];
  changes: {
    type: string;
    key: string;
    version: number;
    before: { version: number } | null;
    settings: Change[];
    notices: Notice[];
    differences: Change[];
  }[];
}

const lineOf = ({ id, author, createdAt, reason }: Listed): string =>
  `${id}  ${createdAt.slice(0, 10)}  ${author}: ${JSON.stringify(reason)}`;

const list = withServer(new Command("list"))
  .description("list the open proposals")
  .action(async ({ url }: { url: string }) => {
    const { nodes } = (await ask<{ proposals: { nodes: Listed[] } }>(url, LIST, {})).proposals;
    say(...(nodes.length > 0 ? nodes.map(lineOf) : ["No proposal is open."]));
  });

const show = withServer(new Command("show"))
  .description("show what a proposal changes")
  .argument("<id>")
  .option("--all-cells", "list every changed cell of a large table, in place of a summary")
  .action(async (id: string, { url, allCells }: { url: string; allCells?: boolean }) => {
    const { proposal } = await ask<{ proposal: Shown }>(url, SHOW, { id });
    say(`${proposal.status} ${lineOf(proposal)}`);
    say(...proposal.audienceChanges, ...proposal.conflicts);
    for (const { type, key, version, before: replaced, settings, notices, differences } of proposal.changes) {
      const against = replaced ? `version ${replaced.version || "proposed above"}` : "no earlier version";
      say(`${type} ${key} version ${version}, against ${against}`);
      const values = type === "TABLE" && !allCells ? tableChangeLines(differences) : differences.map(changeLine);
      for (const setting of settings) say(`  ${changeLine(setting)}`);
      sayNotices(notices);
      for (const line of values) say(`  ${line}`);
      if (type === "PRODUCT" && replaced)
        await sayPriceChanges(async (skip) => {
          const page = await ask<{ proposal: { priceChanges: PriceChangesPage } }>(url, MOVES, {
            id,
            key,
            version,
            skip,
          });
          return page.proposal.priceChanges;
        });
    }
  });

const decision = (name: string, mutation: string, description: string): Command =>
  withServer(new Command(name))
    .description(description)
    .argument("<id>")
    .requiredOption("--reason <text>")
    .action(async (id: string, { url, reason }: { url: string; reason: string }) => {
      const query = `mutation ($input: ProposalDecisionInput!) { decided: ${mutation}(input: $input) { status } }`;
      const { decided } = await ask<{ decided: { status: string } }>(url, query, { input: { id, reason } });
      say(`Proposal ${id} is ${decided.status.toLowerCase()}.`);
    });

export const proposalsCommand: Command = new Command("proposals")
  .description("review proposed changes")
  .addCommand(list)
  .addCommand(show)
  .addCommand(decision("approve", "proposalApprove", "store all its changes"))
  .addCommand(decision("reject", "proposalReject", "close it for good"));
