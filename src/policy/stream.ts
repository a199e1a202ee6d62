import { type Decimal, ONE } from "../base/decimal.js";
import { LEVEL, type Pattern } from "./pattern.js";
import type { Lives, StateSet } from "./states.js";

/** Premiums, costs and every kind of cover are streams of dated payments, for an amount of 1. */

export type CoverEvent = "DEATH" | "SURVIVAL" | "ANNUITY" | "INCIDENCE" | "ENTRY";

/** A stream pays for equal intervals, `frequency` to a year. Years count from 0 at the policy's start. */
export interface Stream {
  /** DEATH and ENTRY pay on a move. The others pay to a policy that is in one of `states`. */
  on: CoverEvent;
  states: StateSet;
  /** The policy year from which the pattern and the guarantee count. */
  start: number;
  /** The first policy year that is paid for, and the year after the last. Infinity is for life. */
  from: number;
  until: number;
  frequency: number;
  /** Whether the state counts at an interval's end. A SURVIVAL is the one payment in arrears of the term's last year. */
  arrears: boolean;
  atDeath: boolean;
  /** The years from `start` that are paid for certain, if the policy is in one of `states` at `start`. */
  guarantee: number;
  /** A payment needs this many months in the state, and fewer than `untilMonths`. */
  fromMonths: number;
  untilMonths: number;
  pattern: Pattern;
  /** An INCIDENCE's rate in each policy year. */
  incidence: ((year: number) => Decimal) | undefined;
  /** Set on premiums, and on the costs that fall due with them. */
  withPremiums?: true;
}

/** One benefit of a policy. */
export interface Cover extends Stream {
  /** The multiple of the amount that the cover pays. */
  share: Decimal;
  /** Set where the cover pays the bonuses on another, guaranteed cover. */
  bonus?: {
    on: Cover;
    /** The bonus attached at each anniversary, for an amount of 1. */
    attached: readonly Decimal[];
    /** Whether a policy year's bonus is attached as soon as that year has begun. */
    vestsAtStart: boolean;
  };
  /** What explanations and workbooks call the cover. */
  names: { key: string; title?: string; lives: Lives; period: string; states?: readonly string[] };
}

/** 1 a year from the policy's start, in advance, while the policy is in one of `states`. */
export const annuityDue = (states: StateSet, years: number, frequency: number): Stream => ({
  on: "ANNUITY",
  states,
  start: 0,
  from: 0,
  until: years,
  frequency,
  arrears: false,
  atDeath: false,
  guarantee: 0,
  fromMonths: 0,
  untilMonths: Number.POSITIVE_INFINITY,
  pattern: LEVEL,
  incidence: undefined,
});

/** A level cover of the whole amount, on a policy's first life. */
export const levelCover = (key: string, stream: Stream, period: string): Cover => ({
  ...stream,
  share: ONE,
  names: { key, lives: "FIRST", period },
});

export const paysOnMove = ({ on }: Stream): boolean => on === "DEATH" || on === "ENTRY";

/** Whether the cover gives back premiums, so that its size multiplies the gross premium and not the amount. */
export const returnsPremiums = ({ pattern }: Stream): boolean => pattern.shape === "PREMIUMS_PAID";

/** Whether a payment is made to a policy that has been in that state for so many months. */
export const paysIn = ({ states, fromMonths, untilMonths }: Stream, state: number, months: number): boolean =>
  states[state] === true && months >= fromMonths && months < untilMonths;

/** Whether the payments depend on the time that the policy has been in its state. */
export const goesByDuration = ({ fromMonths, untilMonths }: Stream): boolean =>
  fromMonths > 0 || Number.isFinite(untilMonths);

/** Whether a DEATH or an ENTRY pays on a move between two states of a chain. */
export const paysOn = ({ on, states }: Stream, from: number, to: number): boolean =>
  on === "ENTRY" ? states[to] === true : states[from] === true && to === states.length - 1;

/** The first policy year in which a payment depends on the policy's state. The guaranteed years come before it. */
export const firstContingentYear = ({ start, from, guarantee }: Stream): number => Math.max(from, start + guarantee);

/** One payment. Its times count intervals of the stream from the policy's start. */
export interface Payment {
  /** The policy year that is paid for, and the interval within that year. */
  year: number;
  interval: number;
  /** When the policy's state counts. For a DEATH or an ENTRY, when the interval starts. */
  held: number;
  due: number;
  /** Whether the payment is for the interval that ends when it is due. It then comes before that day's lapses. */
  atEnd: boolean;
  guaranteed: boolean;
}

/** A stream's payments in the order in which they fall due. After `years`, only a guarantee can still be paying. */
export function paymentsOf(stream: Stream, years: number): Payment[] {
  const { on, start, from, until, frequency, arrears, guarantee } = stream;
  const atEnd = arrears || on !== "ANNUITY";
  const payments: Payment[] = [];
  for (let year = from; year < Math.min(until, guarantee > 0 ? Math.max(years, start + guarantee) : years); year++)
    for (let interval = 0; interval < frequency; interval++) {
      const opens = year * frequency + interval;
      const guaranteed = year < start + guarantee;
      const held = guaranteed ? start * frequency : opens + Number(arrears);
      payments.push({ year, interval, held, due: opens + Number(atEnd), atEnd, guaranteed });
    }
  return payments;
}
