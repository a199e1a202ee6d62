import { impactOn } from "../../../audit/impact.js";
import { contextOn, onProposal } from "../../../audit/on-proposal.js";
import { recordsOnKeys } from "../../../catalog/records/records.js";
import { audienceChangesOf } from "../../../publishing/proposal/audience-changes.js";
import type { Proposal } from "../../../publishing/proposal/proposals.js";
import {
  allProposals,
  conflictsOf,
  createProposal,
  decideProposal,
  findProposal,
} from "../../../publishing/proposal/proposals.js";
import { builder, must, needs, STAFF } from "../../builder.js";
import { connectionOf, mapPage, newestFirst, pageArguments, pageByPosition, STATEMENT_COST } from "../../pages.js";
import { previewOn } from "../../proposal-preview.js";
import { ImpactConnection } from "../audit/impact.js";
import { described } from "../common.js";
import { ChangeInput, publishAll } from "./changes.js";
import { ProposedType } from "./proposed-versions.js";

const StatusEnum = builder.enumType("ProposalStatus", {
  description: "Whether a proposal has been decided, and how.",
  values: described({
    OPEN: "The proposal waits for a decision.",
    APPROVED: "The proposal was approved, and its changes are stored.",
    REJECTED: "The proposal was rejected, and none of its changes is stored.",
  }),
});

export const ProposalType = builder.objectRef<Proposal>("Proposal").implement({
  description:
    "A set of changes that waits for approval by a second key or person. `quote` and `tariff` take a proposal's id, to price as if the proposal were approved.",
  fields: (t) => ({
    id: t.exposeID("id", {
      description: "The proposal's identifier, for `proposal`, `proposalApprove` and `proposalReject`.",
    }),
    status: t.expose("status", {
      type: StatusEnum,
      description: "Whether the proposal is open, approved or rejected.",
    }),
    author: t.string({
      description: "The key or person who made the proposal, as the audit log names them.",
      resolve: ({ entry }) => entry.actor,
    }),
    reason: t.string({
      description: "Why the changes are proposed, as the author gave it.",
      resolve: ({ entry }) => entry.reason,
    }),
    createdAt: t.field({
      type: "DateTime",
      description: "When the proposal was made.",
      resolve: ({ entry }) => entry.at,
    }),
    decidedBy: t.string({
      nullable: true,
      description: "The key or person who approved or rejected the proposal. Null while the proposal is open.",
      resolve: ({ decision }) => decision?.actor,
    }),
    decidedAt: t.field({
      type: "DateTime",
      nullable: true,
      description: "When the proposal was approved or rejected. Null while the proposal is open.",
      resolve: ({ decision }) => decision?.at,
    }),
    decisionReason: t.string({
      nullable: true,
      description: "The reason given for the approval or rejection. Null while the proposal is open.",
      resolve: ({ decision }) => decision?.reason,
    }),
    changes: t.field({
      type: [ProposedType],
      description: "The versions that the proposal stores when approved.",
      resolve: async (proposal, _, { call }) => (await previewOn(call, proposal)).versions,
    }),
    audienceChanges: t.stringList({
      description:
        "Sentences that say which audiences the proposal sets, which versions it hides until a day, and which hidden versions it replaces with public ones.",
      resolve: async (proposal, _, { call }) => audienceChangesOf(call.source, await previewOn(call, proposal)),
    }),
    conflicts: t.stringList({
      description:
        "Why an open proposal can no longer be approved. The list is empty where nothing stands in the way, and once the proposal is decided.",
      resolve: async (proposal, _, { call }) =>
        proposal.decision ? [] : conflictsOf(call.source, (await previewOn(call, proposal)).body),
    }),
    impact: t.field({
      type: ImpactConnection,
      description:
        "What recorded quotes would come to under the proposal. The list has the records on any version of a product that the proposal changes, and the standard contracts on a table or loading set that it changes.",
      args: pageArguments(t.arg),
      async resolve(proposal, args, { call }) {
        const preview = await previewOn(call, proposal);
        const keys = preview.versions.map(({ proposed }) => proposed);
        await call.spend(STATEMENT_COST * keys.length);
        const page = await pageByPosition(call, args, (after, take) => recordsOnKeys(call.source, keys, after, take));
        return mapPage(page, (record) =>
          impactOn(contextOn(call, preview), record, (input) => onProposal(input, preview)),
        );
      },
    }),
  }),
});
const ProposalConnection = connectionOf(ProposalType);

const ProposalInput = builder.inputType("ProposalInput", {
  description: "A set of changes to put up for review.",
  fields: (t) => ({
    reason: t.string(must("Why the changes are proposed, for the reviewer and the audit log.")),
    changes: t.field({
      type: [ChangeInput],
      ...must(
        "The changes, which may refer to one another: a key that is named with no version means the proposed version, if there is one.",
      ),
    }),
  }),
});

const DecisionInput = builder.inputType("ProposalDecisionInput", {
  description: "The proposal to approve or reject, and the reason.",
  fields: (t) => ({
    id: t.id(must("The proposal's `id`, as `proposalCreate` returned it.")),
    reason: t.string(must("Why the proposal is approved or rejected, for the audit log.")),
  }),
});

builder.queryFields((t) => ({
  proposal: t.field({
    type: ProposalType,
    nullable: true,
    description:
      "One proposal by its id. Use it to review the changes and their effect on prices before deciding. Needs ACTUARY or AUDITOR.",
    ...STAFF,
    args: { id: t.arg.id(must("The proposal's `id`, as `proposalCreate` returned it.")) },
    resolve: (_, { id }, { call }) => findProposal(call.source, id),
  }),
  proposals: t.field({
    type: ProposalConnection,
    nullable: true,
    description:
      "All proposals, newest first. Use it with the status OPEN to find what waits for review. Needs ACTUARY or AUDITOR.",
    ...STAFF,
    args: {
      status: t.arg({
        type: StatusEnum,
        description: "The status to list. Left out, proposals of every status are listed.",
      }),
      ...pageArguments(t.arg),
    },
    async resolve(_, args, { call }) {
      const all = await allProposals(call.source);
      return newestFirst(
        call,
        args,
        all.filter(({ status }) => status === (args.status ?? status)),
      );
    },
  }),
}));

builder.mutationFields((t) => {
  const decision = (status: "APPROVED" | "REJECTED", description: string) =>
    t.field({
      type: ProposalType,
      nullable: true,
      description,
      ...needs("ACTUARY"),
      args: { input: t.arg({ type: DecisionInput, ...must("The proposal, and the reason for the decision.") }) },
      resolve: (_, { input }, { call }) => decideProposal(call.source, call.actor, status, input),
    });
  return {
    proposalCreate: t.field({
      type: ProposalType,
      nullable: true,
      description:
        "Checks a set of changes in full, and keeps them for review. No price moves. Use it where a second key or person must approve what is published. Needs ACTUARY.",
      ...needs("ACTUARY"),
      args: { input: t.arg({ type: ProposalInput, ...must("The changes, and the reason for them.") }) },
      resolve: (_, { input }, context, info) =>
        createProposal(context.call.source, context.call.actor, input.reason, () =>
          publishAll(input.changes, context, info),
        ),
    }),
    proposalApprove: decision(
      "APPROVED",
      "Approves a proposal, and stores all its changes or none. Fails with CONFLICT if a key that the proposal changes or reads has had a version published or withdrawn since. Use it after a review. Needs ACTUARY, and another key or person than the author.",
    ),
    proposalReject: decision(
      "REJECTED",
      "Rejects a proposal for good, and stores none of its changes. Use it for a proposal that is wrong or no longer wanted. Needs ACTUARY.",
    ),
  };
});
