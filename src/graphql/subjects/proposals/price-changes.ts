import { LRUCache } from "lru-cache";
import { badInput, isUnpriced, Refusal } from "../../../base/refusal.js";
import { replacedVersion } from "../../../catalog/versions/history.js";
import { unrestrictedBasis } from "../../../catalog/versions/product-basis.js";
import type { Version } from "../../../catalog/versions/version.js";
import type { PriceCase } from "../../../pricing/price-cases.js";
import {
  type Amounts,
  axesOf,
  casesOfBoth,
  gridRequestOf,
  type Movement,
  movementOf,
} from "../../../pricing/price-comparison.js";
import type { DatedBasis } from "../../../pricing/storefront.js";
import { versionBefore } from "../../../publishing/proposal/version-before.js";
import { openProduct } from "../../../quotes/product-quote.js";
import { builder, may, must, STAFF } from "../../builder.js";
import type { Call } from "../../call.js";
import { roundArgument, roundedGrid } from "../../fields.js";
import { gridCost } from "../../product-tariff.js";
import { previewOn } from "../../proposal-preview.js";
import { Product } from "../versions.js";
import { ProposalType } from "./proposals.js";

/** How a product version moves prices, for every choice that a customer has. */

const FORM_COST = 100;
/** A page ends once its grids have taken this share of what a request may cost. */
const PAGE_SHARE = 0.25;

/**
 * The cases to compare, by the hashes of the two versions. Finding a large plan's cases takes longer than pricing a
 * page of them.
 */
const knownCases = new LRUCache<string, PriceCase[]>({ max: 8 });

type Compared = PriceCase & Movement & { before: Amounts; after: Amounts };

interface PriceChanges {
  before?: Version;
  totalCount: number;
  cases: Compared[];
}

async function priceChanges(
  call: Call,
  before: Version | undefined,
  after: Version,
  skip: number,
): Promise<PriceChanges> {
  if (skip < 0) throw badInput("skip", "skip must be 0 or more.");
  const { method, content } = await openProduct(call.source, after);
  // Both versions price a policy that starts on the new one's first day.
  const basisOf = async (version: Version): Promise<DatedBasis> => ({
    ...(await unrestrictedBasis(call.source, await call.source.content("Product", version))),
    today: content.effectiveFrom,
  });
  const [now, old] = [await basisOf(after), before && (await basisOf(before))];
  const pair = `${before?.hash} ${after.hash}`;
  const all =
    knownCases.get(pair) ??
    (await casesOfBoth(method, old ? [now, old] : [now], call.cache, () => call.spend(FORM_COST)));
  knownCases.set(pair, all);

  const amountsOf = async (basis: DatedBasis | undefined, own: PriceCase): Promise<Amounts> => {
    const { ages, terms = [0] } = axesOf(own);
    const unpriced = ages.map(() => terms.map(() => null));
    if (!basis) return unpriced;
    const cost = gridCost(method, basis, ages.length * terms.length);
    return call.run("grid", cost, content.method, gridRequestOf(method, basis, own), basis).then(
      ({ amounts }) => amounts,
      (error: unknown) => (isUnpriced(error) ? unpriced : Promise.reject(error)),
    );
  };
  const lastCost = call.cost + PAGE_SHARE * call.limits.MAX_COST;
  const cases: Compared[] = [];
  for (const own of all.slice(skip)) {
    const amounts = { before: await amountsOf(old, own), after: await amountsOf(now, own) };
    cases.push({ ...own, ...amounts, ...movementOf(amounts.before, amounts.after) });
    if (call.cost > lastCost) break;
  }
  return { before, totalCount: all.length, cases };
}

const PriceCaseType = builder.objectRef<Compared>("PriceCase").implement({
  description: "One sample policy, priced by age and term on two versions of a product.",
  fields: (t) => {
    const grid = (side: "before" | "after", which: string) =>
      t.field({
        type: t.listRef(t.listRef("Decimal", { nullable: true })),
        description: `The headlines on the ${which} version, indexed [age][term]. A cell with no price is null.`,
        args: roundArgument(t),
        resolve: (own, { round }, { call }) => roundedGrid(call, own[side], round),
      });
    const change = (name: "lowestChange" | "highestChange", which: string) =>
      t.float({
        nullable: true,
        description: `The ${which} relative change of a price, where 0.37 is a rise of 37%. Null where no cell has a price on both versions.`,
        resolve: (own) => own[name]?.toNumber(),
      });
    return {
      label: t.exposeString("label", { description: 'What sets this policy apart, such as "Sex: Male, Smoker: Yes".' }),
      answers: t.field({
        type: "JSON",
        description: "All the answers of this policy, apart from its age and term.",
        resolve: ({ answers: { age: _age, term: _term, ...others } }) => others,
      }),
      ages: t.intList({ description: "The entry age of each row.", resolve: (own) => axesOf(own).ages }),
      terms: t.intList({
        nullable: true,
        description: "The term of each column. Null for a product with no term, whose grids have one column.",
        resolve: (own) => axesOf(own).terms,
      }),
      before: grid("before", "earlier"),
      after: grid("after", "new"),
      priced: t.exposeInt("priced", { description: "The number of cells that have a price on either version." }),
      moved: t.exposeInt("moved", {
        description: "The number of cells whose price differs, or that have a price on only one version.",
      }),
      lowestChange: change("lowestChange", "lowest"),
      highestChange: change("highestChange", "highest"),
    };
  },
});

const PriceChangesType = builder.objectRef<PriceChanges>("PriceChanges").implement({
  description:
    "How a product version moves prices. There is a case for each combination of the main choices, such as sex and smoking, and for each rider, frequency, second life, amount band and other answer.",
  fields: (t) => ({
    before: t.field({
      type: Product,
      nullable: true,
      description: "The version that was in force on the new version's first day, if there was one.",
      resolve: ({ before }) => before,
    }),
    totalCount: t.exposeInt("totalCount", { description: "The number of cases on all pages together." }),
    cases: t.expose("cases", {
      type: [PriceCaseType],
      description: "The sample policies, as many as one request can price. Ask again with `skip` for the rest.",
    }),
  }),
});

/**
 * The version that `own` replaced, as the key's history stood when `own` was published. A dry run's version has the
 * number 0, and counts as the latest.
 */
export async function replacedBy(call: Call, own: Version): Promise<Version | undefined> {
  const earlier = (await call.source.history("Product", own.key))
    .filter(({ version }) => own.version === 0 || version.version < own.version)
    .map(({ version, withdrawal }) => ({
      version,
      withdrawal: withdrawal && (own.version === 0 || withdrawal.at <= own.createdAt) ? withdrawal : null,
    }));
  return replacedVersion(earlier, own);
}

builder.objectField(Product, "replaces", (t) =>
  t.field({
    type: Product,
    nullable: true,
    description:
      "The earlier version that would have been in force on this version's first day, had this version not been published. Null where there is none.",
    resolve: (own, _, { call }) => replacedBy(call, own),
  }),
);

const SKIP = may("The number of sample policies to skip, because earlier requests gave them.");

builder.objectField(Product, "priceChanges", (t) =>
  t.field({
    type: PriceChangesType,
    nullable: true,
    description:
      "How this version, which may be a dry run's, moves prices against the earlier version in force on its first day. Needs ACTUARY or AUDITOR.",
    ...STAFF,
    args: { skip: t.arg.int(SKIP) },
    resolve: async (own, { skip }, { call }) => priceChanges(call, await replacedBy(call, own), own, skip ?? 0),
  }),
);

builder.objectField(ProposalType, "priceChanges", (t) =>
  t.field({
    type: PriceChangesType,
    nullable: true,
    description: "How one proposed product version moves prices against the version in force on its first day.",
    args: {
      key: t.arg.id(must("The product's key.")),
      version: t.arg.int(
        may("The number that the proposed version gets. Left out, the product's last version in the proposal."),
      ),
      skip: t.arg.int(SKIP),
    },
    async resolve(proposal, { key, version, skip }, { call }) {
      const change = (await previewOn(call, proposal)).versions.findLast(
        ({ number, proposed }) => proposed.type === "Product" && proposed.key === key && number === (version ?? number),
      );
      if (!change) throw new Refusal("NOT_FOUND", "This proposal holds no such version of a product.", "key");
      return priceChanges(call, await versionBefore(call.source, change), change.proposed, skip ?? 0);
    },
  }),
);
