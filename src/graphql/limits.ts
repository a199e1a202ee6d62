/** Each limit's setting, its default, and what it bounds. The command line's flags are derived from this table. */
export const LIMITS = {
  MAX_BODY_BYTES: [30 * 2 ** 20, "bytes in a request's body"],
  MAX_FILE_BYTES: [20 * 2 ** 20, "bytes in a file to read"],
  MAX_UNPACKED_BYTES: [100 * 2 ** 20, "bytes that a workbook may unpack to"],
  MAX_TOKENS: [100_000, "tokens in a query"],
  MAX_VARIABLE_VALUES: [200_000, "values in a request's variables"],
  MAX_DEPTH: [20, "levels of nesting in a query"],
  MAX_ALIASES: [2000, "aliases in a query"],
  MAX_PAGE_SIZE: [1000, "items in a page"],
  MAX_GRID_CELLS: [15_000, "cells in a tariff"],
  MAX_FREQUENCY: [365, "payments a year"],
  MAX_ROUND_PLACES: [50, "places to round to"],
  MAX_COST: [5_000_000, "units of work in a request; one is about a decimal operation"],
  MAX_SUBSCRIPTIONS: [1000, "subscriptions that are open at once"],
  MAX_REQUESTS_PER_SECOND: [2000, "requests a second for each key or address"],
  REQUEST_TIMEOUT_MS: [30_000, "milliseconds that a request may take"],
} as const satisfies Record<string, readonly [number, string]>;

export type LimitName = keyof typeof LIMITS;
export type Limits = Record<LimitName, number>;
export const LIMIT_NAMES = Object.keys(LIMITS) as LimitName[];
