import type { VersionSource } from "../catalog/versions/history.js";
import type { Version } from "../catalog/versions/version.js";
import { type Preview, previewProposal } from "../publishing/proposal/preview.js";
import { findProposal, type Proposal } from "../publishing/proposal/proposals.js";
import type { Call } from "./call.js";

const PROPOSAL_COST = 20_000;

/** Works out the versions that a proposal would publish, and charges the request for that work. */
export async function previewOn(call: Call, proposal: Proposal): Promise<Preview> {
  await call.spend(PROPOSAL_COST);
  return previewProposal(call.source, proposal);
}

/** Where to find the versions that `version` names. A proposed version may name others of its own proposal. */
export async function sourceAround(call: Call, version: Version): Promise<VersionSource> {
  const id = call.source.drafts.of(version)?.proposal;
  return id ? (await previewOn(call, await findProposal(call.source, id))).source : call.source;
}
