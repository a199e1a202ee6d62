import type { Decimal } from "../base/decimal.js";
import type { Notice } from "../base/notice.js";
import type { Assumptions } from "../projection/assumptions.js";
import type { BookReserveBasis } from "../projection/book/reserves.js";

/** Figures that are allowed, but that look like a percentage which was written for a fraction. */

const HIGHEST_LIKELY_FACTOR = 10;
const HIGHEST_LIKELY_INTEREST = 0.2;

const slip = (what: string, value: Decimal | null | undefined, highest: number): Notice[] =>
  value?.gt(highest)
    ? [
        {
          code: "LOOKS_LIKE_PERCENTAGE",
          message: `${what} is ${value}, which means ${value.times(100)}%. For ${value}%, write ${value.div(100)}.`,
        },
      ]
    : [];

export const slipNotices = (sets: readonly Assumptions[], reserves: readonly BookReserveBasis[] = []): Notice[] => [
  ...sets.flatMap((set) => [
    ...[set, ...(set.overrides ?? [])].flatMap(({ mortalityFactor }) =>
      slip("A mortalityFactor", mortalityFactor, HIGHEST_LIKELY_FACTOR),
    ),
    ...slip("The assumed interest", set.interest, HIGHEST_LIKELY_INTEREST),
  ]),
  ...reserves.flatMap(({ name, interest }) =>
    slip(`The interest of the reserve "${name}"`, interest, HIGHEST_LIKELY_INTEREST),
  ),
];
