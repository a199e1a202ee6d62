import { requireUnused } from "../base/checks.js";
import { badInput } from "../base/refusal.js";
import type { Audience } from "../catalog/access/audiences.js";
import type { Reader } from "../catalog/reader.js";
import { currentVersion, type History } from "../catalog/versions/history.js";
import type { Ref } from "../catalog/versions/refs.js";
import { nameOf, type Version } from "../catalog/versions/version.js";
import { audienceOfCopy } from "./copies.js";
import type { Heading } from "./publish.js";

/** The version that a new product version starts from, and the title, source and audience that carry over from it. */

interface Starting {
  effectiveFrom: string;
  copyOf?: Ref;
  fresh: boolean;
  hiddenUntilEffective?: boolean;
}

/** The version in force on `day`. Where no version is in force yet, the result is the first that will be. */
export function versionToStartFrom(history: History, day: string): Version | undefined {
  const [firstDay = day] = history
    .flatMap(({ version, withdrawal }) => (withdrawal ? [] : (version.effectiveFrom ?? [])))
    .sort();
  return currentVersion("Product", history, { on: firstDay > day ? firstDay : day });
}

export async function startingVersion(
  reader: Reader,
  key: string,
  { copyOf, fresh, effectiveFrom }: Starting,
): Promise<Version | undefined> {
  if (fresh) {
    requireUnused("copyOf", copyOf, "A fresh product");
    return undefined;
  }
  const usual = versionToStartFrom(await reader.history("Product", copyOf?.key ?? key), effectiveFrom);
  return copyOf
    ? reader.find("Product", { key: copyOf.key, version: copyOf.version ?? usual?.version }, "copyOf")
    : usual;
}

async function secrecyOf(
  reader: Reader,
  { key, audience: named }: Heading,
  { effectiveFrom, hiddenUntilEffective }: Starting,
  start: Version | undefined,
): Promise<{ audience?: Audience | null; hidden?: boolean }> {
  const { audiences } = await reader.epoch();
  const asGiven = { audience: named, hidden: hiddenUntilEffective };
  if (!start || !audiences.hides(start)) return asGiven;

  const target = { type: "Product", key } as const;
  const audience =
    named ?? (audiences.of(start) === "STAFF" ? await audienceOfCopy(reader, target, start, "audience") : undefined);
  const until = reader.hiddenUntil(start);
  if (!until || hiddenUntilEffective !== undefined) return { ...asGiven, audience };
  if (effectiveFrom >= until) return { audience, hidden: true };
  // The new version takes effect while its original is still hidden, so hiding it until its first day would not do.
  if (audience || audiences.of(target) === "STAFF") return { audience, hidden: true };
  if ((await reader.history("Product", key)).length === 0) return { audience: "STAFF" };
  throw badInput(
    "hiddenUntilEffective",
    `This version starts from ${nameOf(start)}, which is hidden until ${until}, and would show its values from ${effectiveFrom}. Set hiddenUntilEffective to confirm that: true shows them on that day, and false shows them now.`,
  );
}

/** The heading with what its author left out: the title, the source, the audience, and the day until which it is hidden. */
export async function completedHeading(
  reader: Reader,
  given: Heading,
  changes: Starting,
  start: Version | undefined,
): Promise<Heading> {
  const history = await reader.history("Product", given.key);
  const replaced = currentVersion("Product", history, { on: changes.effectiveFrom });
  const replacesHidden = replaced !== undefined && reader.hiddenUntil(replaced) !== undefined;
  const secrecy = await secrecyOf(reader, given, changes, start);
  // A product file starts from no earlier version, but may still correct a hidden one.
  const [audience, hidden] = [secrecy.audience, secrecy.hidden ?? replacesHidden];
  // A hidden version's title is as secret as its terms.
  const titled = history.filter(({ version }) => hidden || !reader.hiddenUntil(version));
  const followed = versionToStartFrom(titled, changes.effectiveFrom) ?? titled.at(-1)?.version;
  // A copy takes its source from the original.
  const sourced = changes.copyOf ? start : followed;
  return {
    ...given,
    title: given.title ?? followed?.title ?? given.key,
    source: given.source === undefined ? (sourced?.source ?? null) : given.source,
    audience,
    hiddenUntil: hidden ? changes.effectiveFrom : undefined,
    // An embargo cannot be lifted, so making the same content public takes a new version.
    forceNewVersion: replacesHidden && !hidden,
  };
}
