import { distance } from "fastest-levenshtein";
import { badInput, Refusal } from "../../base/refusal.js";
import { dayOf } from "../text.js";
import { type Contents, descriptorOf } from "./content.js";
import type { VersionName } from "./version.js";
import { nameOf, type Pin, type Version, type VersionType, type Withdrawal } from "./version.js";

/** Every version of one key, oldest first. */
export type History = readonly { version: Version; withdrawal: Withdrawal | null }[];

/** The version with this number. A damaged history may have gaps, so a version's index does not prove its number. */
export function numbered(history: History, number: number): History[number] | undefined {
  const inPlace = history[number - 1];
  return inPlace?.version.version === number ? inPlace : history.find(({ version }) => version.version === number);
}

export const lastNumber = (history: History): number => history.at(-1)?.version.version ?? 0;

export interface Selector {
  key: string;
  version?: number | null;
  on?: string | null;
  asOf?: Date | null;
  /** Tells drafts of one key apart. */
  hash?: string;
}

/** Where versions come from: the database, or an archive. `field` is the input to blame for a missing one. */
export interface VersionSource {
  find(type: VersionType, selector: Selector, field: string): Promise<Version>;
  content<T extends VersionType>(type: T, version: Version): Promise<Contents[T]>;
  /**
   * Notes that the answer depends on something that can change, such as today's date, and must not be cached as
   * immutable.
   */
  mayChange?(): void;
  /** Adds a version to the answer's provenance, where the version came from a cache and not from `find`. */
  note?(version: Version): unknown;
  /** Whether the viewer may see a version. A source without this method shows every version. */
  sees?(version: VersionName): boolean;
  /** Whether the version is for staff alone, whoever the viewer is. Left out, no version is. */
  isConfidential?(version: VersionName): boolean;
  /**
   * The same source with nothing hidden, for following a product's own pins. What it returns must not be shown to the
   * viewer.
   */
  readonly unrestricted?: VersionSource;
}

export const unrestricted = (source: VersionSource): VersionSource => source.unrestricted ?? source;

/** The version that a pin names. A version whose hash is not the pin's is refused. */
export async function findPinned(source: VersionSource, pin: Pin, field: string): Promise<Version> {
  const version = await source.find(pin.type, pin, field);
  if (version.hash === pin.hash) return version;
  throw new Refusal(
    "CONFLICT",
    `${nameOf(pin)} holds other content here: its hash is ${version.hash}, not ${pin.hash}.`,
    field,
  );
}

/** The newest version, or for a product the one in force, among those known and not withdrawn at `asOf`. */
export function currentVersion(
  type: VersionType,
  history: History,
  { on, asOf }: Omit<Selector, "key"> = {},
): Version | undefined {
  const usable = ({ version, withdrawal }: History[number]): boolean =>
    asOf ? version.createdAt <= asOf && !(withdrawal && withdrawal.at <= asOf) : !withdrawal;
  if (!descriptorOf(type).effectiveDated) return history.findLast(usable)?.version;

  const day = on ?? dayOf(new Date());
  let inForce: Version | undefined;
  for (const entry of history) {
    const from = entry.version.effectiveFrom ?? "";
    if (usable(entry) && from <= day && from >= (inForce?.effectiveFrom ?? "")) inForce = entry.version;
  }
  return inForce;
}

/** The newest version that is not withdrawn, whatever its effective date. */
export const newestVersion = (history: History): Version | undefined =>
  history.findLast(({ withdrawal }) => !withdrawal)?.version;

/** The version that a new one takes over from: for a product, the one in force on the new version's first day. */
export const replacedVersion = (
  history: History,
  { type, effectiveFrom }: Pick<Version, "type" | "effectiveFrom">,
): Version | undefined => currentVersion(type, history, { on: effectiveFrom });

export function selectVersion(type: VersionType, history: History, selector: Selector, field: string): Version {
  const { key, version, on, asOf } = selector;
  if (version != null && on != null) throw badInput(field, "Give version or on, not both.");
  const found = version == null ? currentVersion(type, history, selector) : numbered(history, version)?.version;
  if (found && !(asOf && found.createdAt > asOf)) return found;

  const first = (found ?? history[0]?.version)?.createdAt;
  if (asOf && first && first > asOf)
    throw new Refusal(
      "NOT_FOUND",
      `${found ? nameOf(found) : `${type} "${key}"`} did not exist as of ${asOf.toISOString()}. It was stored on ${first.toISOString()}.`,
      field,
    );
  const known = asOf ? ` as of ${asOf.toISOString()}` : "";
  const wanted = descriptorOf(type).effectiveDated
    ? `version in force ${on ? `on ${on}` : "that day"}`
    : "version that is not withdrawn";
  throw new Refusal(
    "NOT_FOUND",
    `${type} "${key}" has no ${version == null ? wanted : `version ${version}`}${known}. Its versions run from 1 to ${lastNumber(history)}.`,
    field,
  );
}

export function unknownKey(type: VersionType, key: string, keys: readonly string[], field: string): Refusal {
  const wanted = key.slice(0, 100).toLowerCase();
  const nearness = (other: string): number => distance(wanted, other) / (other.includes(wanted) ? 10 : 1);
  const nearest = keys
    .map((other) => ({ other, score: nearness(other.toLowerCase()) }))
    .sort((a, b) => a.score - b.score)
    .slice(0, 3)
    .map(({ other }) => other);
  const hint = nearest.length > 0 ? ` The nearest keys are ${nearest.map((other) => `"${other}"`).join(", ")}.` : "";
  return new Refusal("NOT_FOUND", `There is no ${type} "${key.slice(0, 100)}".${hint}`, field, { nearest });
}
