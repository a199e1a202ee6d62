import { type Preview, previewProposal } from "../publishing/proposal/preview.js";
import type { Proposal } from "../publishing/proposal/proposals.js";
import type { Call } from "./call.js";

const PROPOSAL_COST = 20_000;

/** Works out the versions that a proposal would publish, and charges the request for that work. */
export async function previewOn(call: Call, proposal: Proposal): Promise<Preview> {
  await call.spend(PROPOSAL_COST);
  return previewProposal(call.source, proposal);
}
