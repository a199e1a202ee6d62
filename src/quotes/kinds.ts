import type { z } from "zod";
import type { ColumnCache } from "../actuarial/column-cache.js";
import { type Decimal, present } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { canonicalJson, sha256 } from "../catalog/canonical.js";
import type { Basis } from "../pricing/basis.js";
import { type ContractInput, type ContractQuote, contractInput, contractQuote } from "../pricing/contract/quote.js";
import { contractSchedule } from "../pricing/contract/schedule.js";
import { type FundInput, type FundQuote, fundInput, fundQuote, fundRoles } from "../pricing/fund/quote.js";
import type { FundTerms } from "../pricing/fund/terms.js";
import { pensionRoles } from "../pricing/pension/programmes.js";
import { type PensionInput, type PensionQuote, pensionInput, pensionQuote } from "../pricing/pension/quote.js";
import type { PensionTerms } from "../pricing/pension/terms.js";
import type { Explained } from "../pricing/trace.js";
import {
  type Cover,
  type WholeLifeInput,
  type WholeLifeQuote,
  wholeLifeInput,
  wholeLifeQuote,
} from "../pricing/whole-life/quote.js";
import { type WholeLifeTerms, wholeLifeRole } from "../pricing/whole-life/terms.js";
import type { BasisNeeds } from "./basis.js";

/** Add one with any change that alters a digit of a result. A receipt may name any of them. */
export const ENGINES: readonly string[] = ["graunt/1"];
export const ENGINE: string = at(ENGINES, -1);

export interface QuoteKind<Input = unknown, Terms = unknown, Result extends Explained = Explained>
  extends BasisNeeds<Input, Terms> {
  /** The GraphQL type, and the kind in a receipt. */
  name: string;
  input: z.ZodType<Input>;
  price(input: Input, basis: Basis<Terms>, cache: ColumnCache): Result;
  /** What a receipt vouches for. Old receipts are compared with these, so the list never changes. */
  figures(result: Result, input: Input, basis: Basis<Terms>, cache: ColumnCache): Record<string, string>;
  /** The frequencies that no term of a product bounds, by field. */
  frequencies?(input: Input): Record<string, number | undefined>;
  /** The figure that a customer sees. */
  headline: string;
  /** Rough counts of the decimal operations in `price` and in `figures`. */
  cost: number;
  figuresCost: number;
}

const cents = (amount: Decimal): string => amount.toFixed(2);

const coverFigures = (name: string, cover: Cover): Record<string, string> => ({
  [`${name}.netRate`]: present(cover.netRate),
  [`${name}.grossRate`]: present(cover.grossRate),
  [`${name}.instalment`]: cents(cover.instalment),
});

export const WHOLE_LIFE: QuoteKind<WholeLifeInput, WholeLifeTerms, WholeLifeQuote> = {
  name: "WholeLifeQuote",
  method: "WHOLE_LIFE",
  input: wholeLifeInput,
  roles: ({ sex }) => [wholeLifeRole(sex)],
  price: wholeLifeQuote,
  figures: ({ instalment, main, accident }) =>
    Object.assign(
      { instalment: cents(instalment) },
      coverFigures("main", main),
      ...accident.map((rider, index) => coverFigures(`accident.${index}`, rider)),
    ),
  headline: "instalment",
  cost: 700,
  figuresCost: 100,
};

export const PENSION: QuoteKind<PensionInput, PensionTerms, PensionQuote> = {
  name: "PensionQuote",
  method: "PENSION",
  input: pensionInput,
  roles: pensionRoles,
  price: pensionQuote,
  figures: ({ instalment, netRate, grossRate }) => ({
    instalment: cents(instalment),
    netRate: present(netRate),
    grossRate: present(grossRate),
  }),
  headline: "instalment",
  cost: 1500,
  figuresCost: 100,
};

export const FUND: QuoteKind<FundInput, FundTerms, FundQuote> = {
  name: "FundQuote",
  method: "FUND",
  fixedLoadings: true,
  input: fundInput,
  roles: fundRoles,
  price: fundQuote,
  figures: ({ annualPension }) => ({ annualPension: present(annualPension) }),
  headline: "annualPension",
  cost: 3000,
  figuresCost: 100,
};

export const CONTRACT: QuoteKind<ContractInput, null, ContractQuote> = {
  name: "ContractQuote",
  method: null,
  input: contractInput,
  roles: () => ["table"],
  price: contractQuote,
  frequencies: ({ frequency, annuityFrequency }) => ({ frequency, annuityFrequency }),
  figures({ instalment, netPremium, grossPremium }, input, basis, cache) {
    const schedule = contractSchedule(input, basis, cache).map((row) =>
      [
        row.netReserve,
        row.grossReserve,
        row.zillmerReserve,
        row.surrenderValue,
        row.paidUpSum,
        row.savingsPremium,
        row.riskPremium,
        row.expensePremium,
      ].map((value) => present(value, 2)),
    );
    return {
      instalment: cents(instalment),
      netPremium: present(netPremium),
      grossPremium: present(grossPremium),
      schedule: sha256(canonicalJson(schedule)),
    };
  },
  headline: "instalment",
  cost: 700,
  figuresCost: 4000,
};

/** A kind listed here has receipts, replay, records and impact. */
export const QUOTE_KINDS: readonly QuoteKind[] = [WHOLE_LIFE, PENSION, FUND, CONTRACT];
