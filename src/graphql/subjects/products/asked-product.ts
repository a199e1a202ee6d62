import { contextOn } from "../../../audit/on-proposal.js";
import { requireUnused } from "../../../base/checks.js";
import { STAFF_ROLES } from "../../../catalog/access/roles.js";
import type { Selector } from "../../../catalog/versions/history.js";
import type { Version } from "../../../catalog/versions/version.js";
import { findProposal } from "../../../publishing/proposal/proposals.js";
import { whatIfOn } from "../../../publishing/what-if.js";
import type { PricingContext } from "../../../quotes/quote.js";
import { builder, may } from "../../builder.js";
import type { Call } from "../../call.js";
import { previewOn } from "../../proposal-preview.js";
import { ProductTableInput, Ref } from "../references.js";

export const WhatIfInput = builder.inputType("WhatIfInput", {
  description:
    "Changes to a product's basis that hold for one quote or tariff. Whatever is left out stays the product's own.",
  fields: (t) => ({
    interest: t.field({
      type: "Decimal",
      ...may(
        "An annual effective rate as a fraction, in place of the product's rate or curve and of any answer to `interest`.",
      ),
    }),
    tables: t.field({ type: [ProductTableInput], ...may("Tables in place of the product's own in these roles.") }),
    loadings: t.field({ type: Ref, ...may("A loading set in place of the product's own.") }),
  }),
});

interface Asked {
  product: Selector;
  answers?: unknown;
  proposal?: string | null;
  whatIf?: typeof WhatIfInput.$inferInput | null;
}

const WHAT_IF_COST = 20_000;

/** The product as it is stored, as a proposal would have it, or with the caller's own changes. */
export async function productAsked(
  call: Call,
  asked: Asked,
): Promise<{ context: PricingContext; version: Version; answers: unknown }> {
  const { product, answers, proposal, whatIf } = asked;
  if (proposal != null || whatIf) call.requireRole(STAFF_ROLES);
  if (proposal != null) requireUnused("whatIf", whatIf, "A price on a proposal");
  const context =
    proposal == null
      ? call
      : contextOn(call, await previewOn(call, await findProposal(call.source, proposal, "proposal")));
  const version = await context.source.find("Product", product, "product");
  if (!whatIf) return { context, version, answers };
  await call.spend(WHAT_IF_COST);
  const variant = await whatIfOn(call.source, call.cache, version, whatIf);
  // The what-if rate is the only rate that the changed product allows, so it is also the default answer.
  const { interest: answered, ...others } = Object(answers);
  return {
    context: contextOn(call, variant),
    version: variant.product,
    answers: whatIf.interest && answered !== undefined ? others : answers,
  };
}
