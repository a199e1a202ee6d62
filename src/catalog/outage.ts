const DISK_FULL = "The database's disk is full. Nothing was stored. Its operator must make room.";
export const LOCK_HELD = "Another writer has held the log's lock for too long. Nothing was stored. Try again shortly.";
const AWAY = "The database is not answering. Try again shortly.";

/** The causes of an outage, by SQLSTATE or by the error codes of Node and Prisma. */
const CAUSES: readonly [RegExp, string][] = [
  [/^53100/, DISK_FULL],
  [/^25006/, "The database is read-only, as a standby is. Nothing was stored."],
  [/^42501/, "The database's role lacks a privilege that Graunt needs. Nothing was stored."],
  [/^55P03/, LOCK_HELD],
  [/^57014/, "The database took too long over a statement, and gave it up. Try again shortly."],
  [/^53200/, "The database is out of memory. Try again shortly."],
  [/^(53300|P2037)/, "The database has no connection to spare. Try again shortly."],
  [/^(28P01|28000)/, "The database refuses Graunt's user or password."],
  [/^3D000/, "The database no longer exists."],
  [
    /^(ECONN|ETIMEDOUT|EPIPE|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|08|25P03|53|55000|57P0|P100[1-8]|P1017|P2024|P2028)/,
    AWAY,
  ],
];
const AWAY_TEXT =
  /connection (terminated|timeout|error)|timeout exceeded when trying to connect|query read timeout|not queryable|database system is|terminating connection/i;

/** The error, and those that it wraps. */
function layersOf(error: unknown, depth = 0): Record<string, unknown>[] {
  if (typeof error !== "object" || error === null || depth > 4) return [];
  const own: Record<string, unknown> = Object(error);
  return [own, ...["cause", "meta", "driverAdapterError"].flatMap((name) => layersOf(own[name], depth + 1))];
}

const codesOf = (error: unknown): string[] =>
  layersOf(error)
    .flatMap(({ code, originalCode }) => [code, originalCode])
    .map(String);

/** Whether the database refused a write because it is a standby, or because the role may only read. */
export const isReadOnly = (error: unknown): boolean => codesOf(error).some((code) => /^(25006|42501)/.test(code));

/** Why the database cannot do its work, in words that name no host. Undefined where the error is no outage. */
export function outageOf(error: unknown, diskIsFull?: () => boolean): string | undefined {
  const layers = layersOf(error);
  const codes = codesOf(error);
  const cause =
    CAUSES.find(([pattern]) => codes.some((code) => pattern.test(code)))?.[1] ??
    (layers.some(({ message }) => AWAY_TEXT.test(String(message))) ? AWAY : undefined);
  return cause === AWAY && diskIsFull?.() ? DISK_FULL : cause;
}
