import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Decimal } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { DECIMALS } from "../../base/numbers.js";
import type { Basis } from "../../pricing/basis.js";
import type { ContractInput } from "../../pricing/contract/input.js";
import type { LoadingName } from "../../pricing/loadings.js";
import { LOADING_NAMES } from "../../pricing/loadings.js";
import { currencyOf } from "../../pricing/plan/currency.js";
import type { PlanInput } from "../../pricing/plan/input.js";
import { coverStream, coverYearsStream, premiumStream } from "../../pricing/plan/payments.js";
import type { Part, Policy } from "../../pricing/plan/policy.js";
import { policyOf } from "../../pricing/plan/policy.js";
import { bandFactor } from "../../pricing/plan/premium.js";
import { endOf, yearsLasting, yearsRunning } from "../../pricing/plan/reserves.js";
import type { PlanCover, PlanTerms } from "../../pricing/plan/terms.js";
import type { Worksheet } from "../worksheet.js";
import { moneyFormat } from "../worksheet.js";
import { contractAsPolicy } from "./contract-policy.js";
import { Formula, LiveSheet, NOTHING, RATE_FORMAT, UNIT } from "./formula.js";
import { livesSheet } from "./lives.js";
import type { LiveStream } from "./payments.js";
import { PaymentsSheet } from "./payments.js";
/** A plan's or a contract's policy, with formulas from its rates of death and its interest to its premium and reserves. */

export interface LivePolicy {
  sheets: Worksheet[];
  instalment: Formula;
  grossPremium: Formula;
  netPremium: Formula;
  /** From year 0. */
  reserves: { net: Formula; gross: Formula; zillmer: Formula }[];
}

const LOADING_WORDS: Record<LoadingName, string> = {
  acquisition: "α, acquisition",
  commission: "α1, commission",
  administration: "β1, administration",
  premiumAdministration: "β2, premium administration",
  collection: "γ, collection",
  annuityPayment: "f, annuity payment",
  policyFee: "Policy fee",
};

interface LiveCover {
  cover: PlanCover;
  stream: LiveStream;
  /** What its payments of 1 are multiplied by. */
  money: Formula;
}

interface Priced {
  covers: LiveCover[];
  amount: Formula;
  net: Formula;
  gross: Formula;
}

class PolicyBook {
  readonly #premium = new LiveSheet("Premium", ["what", "value"], [52, 20]);
  readonly #money: string;
  readonly #places: number;
  readonly #lasting: number[];
  readonly #loadings: Record<LoadingName, Formula>;
  readonly #lives: LiveSheet;
  readonly #payments: PaymentsSheet;
  readonly #premiums: LiveStream;
  readonly #coverYears: LiveStream | undefined;

  constructor(
    private readonly policy: Policy,
    private readonly cache: ColumnCache,
  ) {
    const { terms } = policy.basis;
    this.#places = currencyOf(terms).places;
    this.#money = moneyFormat(this.#places);
    this.#lasting = yearsLasting(policy, cache);
    const interest = terms.interest && this.#line("Interest (input)", terms.interest);
    const loadings = LOADING_NAMES.map((name) => [
      name,
      this.#line(`${LOADING_WORDS[name]} (input)`, policy.loadings[name]),
    ]);
    this.#loadings = Object.fromEntries(loadings);
    const { sheet, years } = livesSheet(policy, yearsRunning(policy, cache), interest, cache);
    this.#lives = sheet;
    this.#payments = new PaymentsSheet(years);
    this.#premiums = this.#payments.add("Premium", premiumStream(policy), this.#lasting);
    this.#coverYears = policy.loadings.administration.isZero()
      ? undefined
      : this.#payments.add("Administration", coverYearsStream(policy), this.#lasting);
  }

  #line(what: string, content: Formula | Decimal | number, format = RATE_FORMAT): Formula {
    const row = this.#premium.rows.length;
    this.#premium.label(row, 0, what);
    return this.#premium.put(row, 1, content, format);
  }

  #price({ rider, covers, amount: given }: Part, paying: Formula, inForce: Formula): Priced {
    const { acquisition, commission, administration, premiumAdministration, collection, annuityPayment } =
      this.#loadings;
    const named = (what: string): string => (rider ? `Rider ${rider.key}: ${what}` : what);
    const amount = this.#line(named("Amount (input)"), given, this.#money);
    const valued = covers.map((cover) => {
      const stream = this.#payments.add(
        cover.key,
        coverStream(cover, this.policy, this.cache, DECIMALS),
        this.#lasting,
      );
      const share = this.#line(`Share of ${cover.key} (input)`, cover.share);
      const returns = cover.pattern === "PREMIUMS_PAID";
      const value = this.#line(
        `${returns ? "R" : "B"} of ${cover.key}, for ${returns ? "a premium" : "an amount"} of 1`,
        share.times(stream.valueAt(0)),
      );
      return { cover, stream, share, returns, value };
    });
    const total = (picks: (each: (typeof valued)[number]) => boolean): Formula =>
      Formula.sum(valued.filter(picks).map(({ value }) => value));
    const [fixed, returned] = [total(({ returns }) => !returns), total(({ returns }) => returns)];
    const costs = annuityPayment
      .times(total(({ returns, cover }) => !returns && cover.pays === "ANNUITY"))
      .plus(acquisition)
      .plus(administration.times(inForce))
      .plus(this.policy.premiumTerm === 0 ? 0 : premiumAdministration.times(paying));
    const gross = this.#line(
      named("Gross rate"),
      fixed.plus(costs).div(UNIT.minus(collection).times(paying).minus(commission).minus(returned)),
    );
    return {
      amount,
      gross,
      net: this.#line(named("Net rate"), fixed.plus(returned.times(gross)).div(paying)),
      covers: valued.map(({ cover, stream, share, returns }) => ({
        cover,
        stream,
        money: amount.times(share).times(returns ? gross : 1),
      })),
    };
  }

  #reserves(
    covers: readonly LiveCover[],
    totals: Record<"amount" | "net" | "kept" | "initial" | "paying", Formula>,
  ): { sheet: LiveSheet; rows: LivePolicy["reserves"] } {
    const header = [
      "year",
      ...covers.map(({ cover }) => `future ${cover.key}`),
      "future costs",
      "premium annuity",
      "net reserve",
      "gross reserve",
      "Zillmer reserve",
    ];
    const sheet = new LiveSheet("Reserves", header, [6, 18]);
    const [end, lasting] = [endOf(this.policy), Math.min(...this.#lasting)];
    const rows = range(0, end < lasting ? end : lasting - 1).map((year) => {
      let column = 0;
      const put = (content: Formula | number, format = this.#money): Formula =>
        sheet.put(year + 1, column++, content, format);
      put(year, "0");
      const values = covers.map(({ stream, money }) => put(money.times(stream.valueAt(year))));
      const annuities = values.filter(
        (_, index) => at(covers, index).cover.pays === "ANNUITY" && at(covers, index).cover.pattern !== "PREMIUMS_PAID",
      );
      const upkeep = this.#loadings.administration.times(totals.amount).times(this.#coverYears?.valueAt(year) ?? 0);
      const costs = put(
        this.#loadings.annuityPayment
          .times(Formula.sum(annuities))
          .plus(upkeep)
          .plus(year === 0 ? totals.initial : 0),
      );
      const paying = put(this.#premiums.valueAt(year), RATE_FORMAT);
      const net = put(Formula.sum(values).minus(totals.net.times(paying)));
      const gross = put(Formula.sum(values).plus(costs).minus(totals.kept.times(paying)));
      return { net, gross, zillmer: put(net.minus(totals.initial.times(paying).div(totals.paying))) };
    });
    return { sheet, rows };
  }

  #cashFlows(covers: readonly LiveCover[], instalment: Formula): LiveSheet {
    const { policy } = this;
    const asPaid = { ...policy, valuedFrequency: policy.frequency };
    const paid = policy.frequencyFactor
      ? this.#payments.add("Premium as paid", premiumStream(asPaid), this.#lasting)
      : this.#premiums;
    const sheet = new LiveSheet(
      "Cash flows",
      ["year", "premiums", ...covers.map(({ cover }) => cover.key), "benefits"],
      [6, 18],
    );
    for (const year of range(0, yearsRunning(policy, this.cache) - 1)) {
      const row = year + 1;
      sheet.put(row, 0, row, "0");
      sheet.put(row, 1, instalment.times(policy.frequency).times(paid.expectedIn(year)), this.#money);
      const benefits = covers.map(({ stream, money }, index) =>
        sheet.put(row, index + 2, money.times(stream.expectedIn(year)), this.#money),
      );
      sheet.put(row, covers.length + 2, Formula.sum(benefits), this.#money);
    }
    return sheet;
  }

  /** A contract rounds its fee with its premium, and a plan each part by itself. */
  build(roundsOnce: boolean): LivePolicy {
    const { parts, basis, frequency, frequencyFactor, premiumTerm } = this.policy;
    const { policyFee, acquisition, commission, collection, premiumAdministration } = this.#loadings;
    const paying = this.#line("ä, the premiums' annuity", this.#premiums.valueAt(0));
    const inForce = this.#coverYears
      ? this.#line("ä_cover, the yearly annuity over the term", this.#coverYears.valueAt(0))
      : NOTHING;
    const priced = parts.map((part) => this.#price(part, paying, inForce));
    const money = (what: string, content: Formula): Formula => this.#line(what, content, this.#money);
    const amount = Formula.sum(priced.map((part) => part.amount));
    const base = money(
      "Gross premium before any band and the fee",
      Formula.sum(priced.map((part) => part.amount.times(part.gross))),
    );
    const kept = money(
      "What is left of it after γ and β2",
      base.times(UNIT.minus(collection)).minus(premiumTerm === 0 ? 0 : amount.times(premiumAdministration)),
    );
    const initial = money("Initial costs", amount.times(acquisition).plus(base.times(commission)));
    const banded = priced.map((part, index) => {
      const band = bandFactor(basis.terms, at(parts, index).amount);
      return part.amount.times(part.gross).times(band ? this.#line("Band factor (input)", band) : 1);
    });
    const share = frequencyFactor ? this.#line("Frequency factor (input)", frequencyFactor) : UNIT.div(frequency);
    const netPremium = money("Net premium", Formula.sum(priced.map((part) => part.amount.times(part.net))));
    const grossPremium = money("Gross premium", Formula.sum([...banded, policyFee]));
    const rounded = (roundsOnce ? [grossPremium] : [...banded, policyFee]).map((annual) =>
      annual.times(share).money(this.#places),
    );
    const instalment = money("Instalment", Formula.sum(rounded));

    const covers = priced.flatMap((part) => part.covers);
    const reserves = this.#reserves(covers, { amount, net: netPremium, kept, initial, paying });
    const sheets = [
      this.#premium,
      this.#cashFlows(covers, instalment),
      reserves.sheet,
      this.#lives,
      this.#payments.sheet,
    ];
    return { sheets: sheets.map(({ data }) => data), instalment, grossPremium, netPremium, reserves: reserves.rows };
  }
}

export const livePlan = (input: PlanInput, basis: Basis<PlanTerms>, cache: ColumnCache): LivePolicy =>
  new PolicyBook(policyOf(input, basis, cache), cache).build(false);

export const liveContract = (input: ContractInput, basis: Basis<null>, cache: ColumnCache): LivePolicy =>
  new PolicyBook(contractAsPolicy(input, basis, cache), cache).build(true);
