import type { Offer } from "../../../audit/offer-token.js";
import { makeOffer } from "../../../audit/offers.js";
import { builder, may, must } from "../../builder.js";

const SIGNING_COST = 5000;

export const OfferType = builder.objectRef<Offer>("Offer").implement({
  description: "A signed promise that one receipt stays on tariff until a given moment.",
  fields: (t) => ({
    token: t.exposeString("token", {
      description: "A URL-safe text. Keep it with the receipt, and give it to `quoteRecord` as `offer`.",
    }),
    issuedAt: t.expose("issuedAt", { type: "DateTime", description: "The moment at which the offer was made." }),
    expiresAt: t.expose("expiresAt", {
      type: "DateTime",
      description:
        "The first moment at which the offer no longer holds: `sales.offerDays` times 24 hours after `issuedAt`.",
    }),
  }),
});

builder.queryField("offer", (t) =>
  t.field({
    type: OfferType,
    nullable: true,
    description:
      "A signed token that holds a quote's price for some days. Use it after `quote`, while the customer decides. The receipt must be on tariff now, and its product must have `sales.offerDays`, or the request fails with CONFLICT. Nothing is stored, and the answer is never cached.",
    args: {
      receipt: t.arg.string(must("The receipt of the quote whose price is to be held.")),
      underwriting: t.arg({
        type: "JSON",
        ...may(
          "The answers that your underwriter gave, for a receipt that is on tariff only with those answers. `quoteRecord` needs them again. Needs QUOTER.",
        ),
      }),
    },
    async resolve(_, request, { call }) {
      call.confidential = true;
      if (request.underwriting != null) call.requireRole(["QUOTER"]);
      await call.spend(SIGNING_COST);
      return makeOffer(call, call.source, call.signingKeys, request);
    },
  }),
);
