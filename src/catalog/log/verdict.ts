import { z } from "zod";
import { Refusal } from "../../base/refusal.js";

/** Why a record can be off tariff. Log entries hold these codes, so none is ever renamed. */
export const OFF_TARIFF_REASONS = {
  NOT_IN_FORCE: "The product version was not the one in force for this sale.",
  OTHER_LOADINGS: "The price was not on the product's own loadings.",
  WITHDRAWN: "A version that the price rests on had been withdrawn.",
  START_OUTSIDE_WINDOW: "The policy's start lay outside the product's sales window.",
  UNDERWRITING_MISSING: "An underwriter's answer favoured the customer, and `underwriting` did not repeat that answer.",
  UNDERWRITING_DIFFERS: "The price was not the one that the answers in `underwriting` give.",
  NO_PREMIUM: "A cover's instalment rounded to nothing.",
  RIDER_OUTSIDE_LIMITS: "The amount of a rider was not one that the product sells beside the main cover.",
  EARLIER_ENGINE: "The price was that of an earlier engine, and the current engine gave another.",
  OFFER_EXPIRED: "The record came with an offer that had expired.",
} as const;
export type OffTariffCode = keyof typeof OFF_TARIFF_REASONS;

export interface OffTariffReason {
  code: OffTariffCode;
  message: string;
}

/** What was decided about the sale of a product as it was recorded. Later rules never change it. */
export const verdictSchema = z.object({
  /** Empty for a sale on tariff. */
  offTariff: z.array(z.enum(Object.keys(OFF_TARIFF_REASONS) as [OffTariffCode])),
  /** The answers that the backend vouched for, by path. */
  underwriting: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
  /** The token of the offer that the sale was judged on. An offer that had expired is not kept. */
  offer: z.string().optional(),
});
export type Verdict = z.output<typeof verdictSchema>;

export const reasonsIn = ({ offTariff }: Pick<Verdict, "offTariff">): OffTariffReason[] =>
  offTariff.map((code) => ({ code, message: OFF_TARIFF_REASONS[code] }));

export const offTariffRefusal = (reasons: readonly Pick<OffTariffReason, "message">[]): Refusal =>
  new Refusal(
    "CONFLICT",
    `The receipt is not on tariff. ${reasons.map(({ message }) => message).join(" ")}`,
    "receipt",
    { offTariffReasons: reasons },
  );
