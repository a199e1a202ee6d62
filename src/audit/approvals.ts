import { z } from "zod";
import { type Entry, subjectOf } from "../catalog/log/log-item.js";
import type { Reader } from "../catalog/reader.js";
import { nameOf, pinSchema, type Version } from "../catalog/versions/version.js";
import { allProposals } from "../publishing/proposal/proposals.js";

/**
 * Who approved a version. Approvals are read from the log, so they are known for the versions of every earlier release
 * too.
 */

const proposedSchema = z.object({ versions: z.array(pinSchema) });

/**
 * Each approval's entry, by the names of its versions. A proposal names each version by the number that the version
 * will get, and can be approved only while that number is still free.
 */
async function approvalsByName(reader: Reader): Promise<Map<string, Entry>> {
  reader.mayChange();
  return (await reader.epoch()).once("approvals", async () => {
    const approvals = new Map<string, Entry>();
    for (const { status, entry, decision } of await allProposals(reader))
      if (status === "APPROVED" && decision)
        for (const pin of proposedSchema.parse(subjectOf(entry)).versions) approvals.set(nameOf(pin), decision);
    return approvals;
  });
}

/** The log entry that approved a version. Undefined for a version that was published directly, and for a draft. */
export const approvalOf = async (reader: Reader, version: Version): Promise<Entry | undefined> =>
  version.position > 0 ? (await approvalsByName(reader)).get(nameOf(version)) : undefined;
