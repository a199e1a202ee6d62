import type { ColumnCache } from "../actuarial/column-cache.js";
import type { Decimal } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import type { Worksheet } from "../formats/worksheet.js";
import { moneyFormat } from "../formats/worksheet.js";
import type { Basis } from "../pricing/basis.js";
import type { ContractInput } from "../pricing/contract/input.js";
import type { LoadingName } from "../pricing/loadings.js";
import { LOADING_NAMES } from "../pricing/loadings.js";
import { currencyOf } from "../pricing/plan/currency.js";
import type { PlanInput } from "../pricing/plan/input.js";
import { paysLeavers, pricedLapses } from "../pricing/plan/lapses.js";
import { yearsLasting } from "../pricing/plan/lives.js";
import { premiumStream } from "../pricing/plan/payments.js";
import type { Part, Policy } from "../pricing/plan/policy.js";
import { policyOf } from "../pricing/plan/policy.js";
import { bandFactor } from "../pricing/plan/premium.js";
import { endOf, yearsRunning } from "../pricing/plan/reserves.js";
import type { PlanTerms } from "../pricing/plan/terms.js";
import { contractAsPolicy } from "./contract-policy.js";
import { Formula, LiveSheet, RATE_FORMAT, UNIT } from "./formula.js";
import { type LiveYear, livesSheet, yearsWithoutLapses } from "./lives.js";
import { PaymentsSheet } from "./payments.js";
import { type LiveRates, RateFormulas, type ScaledStream } from "./rates.js";
import { SurrendersSheet } from "./surrenders.js";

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

interface Priced extends LiveRates {
  amount: Formula;
}

class PolicyBook {
  readonly #premium = new LiveSheet("Premium", ["what", "value"], [52, 20]);
  readonly #money: string;
  readonly #places: number;
  readonly #lasting: number[];
  readonly #loadings: Record<LoadingName, Formula>;
  readonly #lives: LiveSheet;
  readonly #formulas: RateFormulas;
  readonly #surrenders: SurrendersSheet | undefined;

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
    const formulasOn = (name: string, own: readonly LiveYear[], prefix = ""): RateFormulas =>
      new RateFormulas(policy, cache, this.#loadings, new PaymentsSheet(name, own, this.#lasting), (what, content) =>
        this.#line(prefix + what, content),
      );
    this.#formulas = formulasOn("Payments", years);
    const lapses = pricedLapses(policy, cache);
    this.#surrenders = paysLeavers(policy, lapses)
      ? new SurrendersSheet(
          policy,
          lapses,
          years,
          formulasOn("NoLapses", yearsWithoutLapses(years), "With no lapses: "),
        )
      : undefined;
  }

  #line(what: string, content: Formula | Decimal | number, format = RATE_FORMAT): Formula {
    const row = this.#premium.rows.length;
    this.#premium.label(row, 0, what);
    return this.#premium.put(row, 1, content, format);
  }

  /** Its benefits are in money. */
  #price({ rider, covers, amount: given }: Part): Priced {
    const named = (what: string): string => (rider ? `Rider ${rider.key}: ${what}` : what);
    const amount = this.#line(named("Amount (input)"), given, this.#money);
    const shared = covers.map((cover) => ({ cover, share: this.#line(`Share of ${cover.key} (input)`, cover.share) }));
    const surrenders = this.#surrenders?.add(shared, named, this.#formulas.payments);
    const { net, gross, benefits } = this.#formulas.rates(shared, named, surrenders);
    return { amount, net, gross, benefits: benefits.map((each) => ({ ...each, scale: amount.times(each.scale) })) };
  }

  #reserves(
    covers: readonly ScaledStream[],
    totals: Record<"amount" | "net" | "kept" | "initial" | "paying", Formula>,
  ): { sheet: LiveSheet; rows: LivePolicy["reserves"] } {
    const header = [
      "year",
      ...covers.map(({ name }) => `future ${name}`),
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
      const values = covers.map(({ stream, scale }) => put(scale.times(stream.valueAt(year))));
      const costs = put(
        this.#formulas.runningCosts(covers, values, totals.amount, year).plus(year === 0 ? totals.initial : 0),
      );
      const paying = put(this.#formulas.premiums.valueAt(year), RATE_FORMAT);
      const net = put(Formula.sum(values).minus(totals.net.times(paying)));
      const gross = put(Formula.sum(values).plus(costs).minus(totals.kept.times(paying)));
      return { net, gross, zillmer: put(net.minus(totals.initial.times(paying).div(totals.paying))) };
    });
    return { sheet, rows };
  }

  #cashFlows(covers: readonly ScaledStream[], instalment: Formula): LiveSheet {
    const { policy } = this;
    const asPaid = { ...policy, valuedFrequency: policy.frequency };
    const paid = policy.frequencyFactor
      ? this.#formulas.payments.add("Premium as paid", premiumStream(asPaid))
      : this.#formulas.premiums;
    const sheet = new LiveSheet(
      "Cash flows",
      ["year", "premiums", ...covers.map(({ name }) => name), "benefits"],
      [6, 18],
    );
    for (const year of range(0, yearsRunning(policy, this.cache) - 1)) {
      const row = year + 1;
      sheet.put(row, 0, row, "0");
      sheet.put(row, 1, instalment.times(policy.frequency).times(paid.expectedIn(year)), this.#money);
      const benefits = covers.map(({ stream, scale }, index) =>
        sheet.put(row, index + 2, scale.times(stream.expectedIn(year)), this.#money),
      );
      sheet.put(row, covers.length + 2, Formula.sum(benefits), this.#money);
    }
    return sheet;
  }

  /** A contract rounds its fee with its premium, and a plan each part by itself. */
  build(roundsOnce: boolean): LivePolicy {
    const { parts, basis, frequency, frequencyFactor } = this.policy;
    const { policyFee, acquisition, commission } = this.#loadings;
    const { paying, payments } = this.#formulas;
    const priced = parts.map((part) => this.#price(part));
    const money = (what: string, content: Formula): Formula => this.#line(what, content, this.#money);
    const amount = Formula.sum(priced.map((part) => part.amount));
    const base = money(
      "Gross premium before any band and the fee",
      Formula.sum(priced.map((part) => part.amount.times(part.gross))),
    );
    const kept = money("What is left of it after γ and β2", this.#formulas.kept(base, amount));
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

    const covers = priced.flatMap((part) => part.benefits);
    const reserves = this.#reserves(covers, { amount, net: netPremium, kept, initial, paying });
    const sheets = [
      this.#premium,
      this.#cashFlows(covers, instalment),
      reserves.sheet,
      this.#lives,
      payments.sheet,
      ...(this.#surrenders ? [this.#surrenders.sheet, this.#surrenders.staying.payments.sheet] : []),
    ];
    return { sheets: sheets.map(({ data }) => data), instalment, grossPremium, netPremium, reserves: reserves.rows };
  }
}

export const livePlan = (input: PlanInput, basis: Basis<PlanTerms>, cache: ColumnCache): LivePolicy =>
  new PolicyBook(policyOf(input, basis, cache), cache).build(false);

export const liveContract = (input: ContractInput, basis: Basis<null>, cache: ColumnCache): LivePolicy =>
  new PolicyBook(contractAsPolicy(input, basis, cache), cache).build(true);
