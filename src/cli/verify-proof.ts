import { readFile } from "node:fs/promises";
import { readOffer } from "../audit/offer-token.js";
import { checkProof, PROOF_FORMAT, type ProvedApproval } from "../audit/record-proof.js";
import { required } from "../base/checks.js";
import { present } from "../base/decimal.js";
import { badInput } from "../base/refusal.js";
import { parseJson } from "../catalog/canonical.js";
import { reasonsIn, type Verdict } from "../catalog/log/verdict.js";
import { nameOf, type Version } from "../catalog/versions/version.js";
import { decodeText, encodingOf } from "../formats/encoding.js";
import { headlineOf } from "../pricing/storefront.js";
import { versionsIn } from "../quotes/basis.js";
import { describeDifferences } from "../quotes/replay.js";
import { firstBytes } from "./first-bytes.js";
import { say } from "./output.js";

/** An editor or a shell may have saved it again, in another encoding or with its fields in another order. */
export async function proofIn(file: string): Promise<unknown> {
  const start = await firstBytes(file, 200);
  const text = decodeText(start, encodingOf(start));
  if (!/^\s*\{/.test(text) || text.includes("graunt-archive")) return undefined;
  const json = parseJson(decodeText(await readFile(file), encodingOf(start)));
  if (!json && text.includes(PROOF_FORMAT)) throw badInput("file", "The proof is damaged or cut short.");
  return Object(json).format === PROOF_FORMAT ? json : undefined;
}

function sayVersion(version: Version, approval: ProvedApproval | undefined): void {
  say(
    `  On ${nameOf(version)}: ${version.title}`,
    approval
      ? `    Proposed by ${version.author}, and approved by ${approval.approvedBy} at position ${approval.position} on ${approval.approvedAt}: ${approval.reason}`
      : `    Published by ${version.author} at position ${version.position}. The proof holds no approval of this version.`,
  );
}

function sayVerdict(verdict: Verdict): void {
  const answers = Object.entries(verdict.underwriting).map(([path, value]) => `${path} ${value}`);
  if (answers.length > 0) say(`  The underwriter's answers were: ${answers.join(", ")}.`);
  const offer = verdict.offer && readOffer(verdict.offer);
  if (offer)
    say(
      `  The log's key signed an offer of ${offer.issuedAt.toISOString()} for this price, which held until ${offer.expiresAt.toISOString()}.`,
    );
  say(`  The sale was recorded as ${verdict.offTariff.length === 0 ? "on" : "off"} tariff.`);
  for (const { message } of reasonsIn(verdict)) say(`  ${message}`);
}

export async function verifyProof(json: unknown, keys: readonly string[] | undefined): Promise<void> {
  const { size, records, approvals } = await checkProof(json, required("--key, the log's public key", keys, "A proof"));
  say(`The checkpoint of ${size} entries is signed by that key.`);
  for (const { reference, position, recordedAt, recordedBy, inForce, verdict, replay, notices } of records) {
    const { method, input, basis, result, provenance } = replay.quote;
    const { label, amount, places } = headlineOf(method, input, basis.terms, result);
    say(`Record ${JSON.stringify(reference)} is in it at position ${position}, by ${recordedBy} on ${recordedAt}.`);
    for (const version of versionsIn(provenance)) sayVersion(version, approvals.get(version.position));
    if (verdict) sayVerdict(verdict);
    else if (inForce === false) say("  That product version was not the one in force.");
    for (const { message } of notices) say(`  ${message}`);
    say(
      replay.matches
        ? `  It prices the same again. ${label}: ${present(amount, places)}`
        : `  It does not replay: ${describeDifferences(replay.differences)}.`,
    );
    if (!replay.matches) process.exitCode = 1;
  }
}
