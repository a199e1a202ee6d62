import type { Reader } from "../../catalog/reader.js";
import { findPinned, type History, numbered, replacedVersion } from "../../catalog/versions/history.js";
import type { Version } from "../../catalog/versions/version.js";
import type { ProposedVersion } from "./preview.js";

/**
 * A key's versions before a proposed one, as they stood when it was proposed, including earlier versions in the same
 * proposal.
 */
async function historyBefore(reader: Reader, { number, proposed, proposal }: ProposedVersion): Promise<History> {
  const { type, key, createdAt } = proposed;
  const history = await reader.history(type, key);
  const own = proposal.filter((each) => each.proposed.type === type && each.proposed.key === key);
  const stored = history
    .filter(({ version }) => version.version < (own[0]?.number ?? number))
    .map(({ version, withdrawal }) => ({
      version,
      withdrawal: withdrawal && withdrawal.at <= createdAt ? withdrawal : null,
    }));
  const alongside = own
    .filter((each) => each.number < number)
    .map((each) => {
      const landed = numbered(history, each.number)?.version;
      return { version: landed?.hash === each.proposed.hash ? landed : each.proposed, withdrawal: null };
    });
  return [...stored, ...alongside];
}

/**
 * The loading set that a proposed product used before it adopted this proposed set. The set's newest version is not the
 * one to compare with, since it may belong to a later tariff.
 */
async function loadingsGivenUp(reader: Reader, { proposed, proposal }: ProposedVersion): Promise<Version | undefined> {
  for (const change of proposal.filter((each) => each.proposed.type === "Product")) {
    const adopted = (await reader.content("Product", change.proposed)).loadings;
    const product =
      adopted.key === proposed.key && adopted.hash === proposed.hash && (await versionBefore(reader, change));
    const earlier = product && (await reader.content("Product", product)).loadings;
    if (earlier && earlier.key === proposed.key) return findPinned(reader, earlier, "loadings");
  }
  return undefined;
}

/** The version that an approver compares a proposed one with. */
export async function versionBefore(reader: Reader, change: ProposedVersion): Promise<Version | undefined> {
  const givenUp = change.proposed.type === "LoadingSet" ? await loadingsGivenUp(reader, change) : undefined;
  return givenUp ?? replacedVersion(await historyBefore(reader, change), change.proposed);
}
