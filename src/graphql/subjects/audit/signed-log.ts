import type { SignedCheckpoint } from "../../../audit/proofs.js";
import { checkpointOf, consistencyProof, inclusionProof } from "../../../audit/proofs.js";
import type { Catalog } from "../../../catalog/catalog.js";
import { builder, must } from "../../builder.js";
import type { Call } from "../../call.js";

const PROOF_COST = 5000;

/**
 * Reads the log, and marks the answer as not cacheable: a recorded quote extends the log without starting a new epoch.
 */
async function onLog<T>(call: Call, work: (catalog: Catalog) => Promise<T>): Promise<T> {
  call.confidential = true;
  await call.spend(PROOF_COST);
  return work(call.source.catalog);
}

const CheckpointType = builder.objectRef<SignedCheckpoint>("Checkpoint").implement({
  description: "The signed head of the Merkle tree (RFC 6962) over the audit log's entries.",
  fields: (t) => ({
    size: t.exposeInt("size", { description: "The number of log entries that the checkpoint covers." }),
    note: t.exposeString("note", {
      description:
        "The checkpoint as a C2SP signed note: the log's origin, the tree's size and its root hash, with the signature.",
    }),
    verifierKey: t.exposeString("verifierKey", {
      description: "The newest public key that signs the log. Get the key once, by a way that you trust, and keep it.",
    }),
  }),
});

builder.queryFields((t) => ({
  checkpoint: t.field({
    type: CheckpointType,
    nullable: true,
    description:
      "The audit log's current size and root hash, signed. Use it to keep evidence against which a later change to the history would show.",
    resolve: (_, __, { call }) => onLog(call, (catalog) => checkpointOf(catalog, call.signingKeys)),
  }),
  inclusionProof: t.stringList({
    nullable: true,
    description:
      "The hashes, in hexadecimal and from leaf to root, that link one log entry to a checkpoint. Use it to prove that the entry is in the log. The leaf is the entry's `canonical`, at index `position` − 1.",
    args: {
      position: t.arg.int(must("The entry's position in the audit log, from 1.")),
      size: t.arg.int(must("The `size` of the checkpoint to prove the entry against.")),
    },
    resolve: (_, { position, size }, { call }) => onLog(call, (catalog) => inclusionProof(catalog, position, size)),
  }),
  consistencyProof: t.stringList({
    nullable: true,
    description:
      "The hashes, in hexadecimal, which show that the log of size `to` starts with the log of size `from`. Use it to check that no entry changed between two checkpoints.",
    args: {
      from: t.arg.int(must("The `size` of the earlier checkpoint.")),
      to: t.arg.int(must("The `size` of the later checkpoint.")),
    },
    resolve: (_, { from, to }, { call }) => onLog(call, (catalog) => consistencyProof(catalog, from, to)),
  }),
}));
