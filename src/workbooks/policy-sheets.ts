import type { ColumnCache } from "../actuarial/column-cache.js";
import { CENT_PLACES, type Decimal } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { DECIMALS } from "../base/numbers.js";
import { moneyFormat, type Worksheet } from "../formats/worksheet.js";
import { instalmentsOf, yearsRunning } from "../policy/policy.js";
import type { Cover } from "../policy/stream.js";
import { hasSurrenderRules } from "../policy/surrender.js";
import type { Basis } from "../pricing/basis.js";
import type { ContractInput } from "../pricing/contract/input.js";
import { contractPolicy } from "../pricing/contract/policy.js";
import {
  FURTHER_LOADING_NAMES,
  type FurtherLoadingName,
  isCharged,
  LOADING_NAMES,
  type LoadingName,
} from "../pricing/loadings.js";
import { currencyOf } from "../pricing/plan/currency.js";
import { returnsOf } from "../pricing/plan/illustration.js";
import type { PlanInput } from "../pricing/plan/input.js";
import { policyOf } from "../pricing/plan/policy.js";
import { bandFactor } from "../pricing/plan/premium.js";
import { type PlanTerms, savingsTermOf } from "../pricing/plan/terms.js";
import { premiumsPaidBy, zillmerisedShare } from "../pricing/reserving/cash-value.js";
import {
  costsPerPolicy,
  hasLevelPremiums,
  type LoadedPart,
  type LoadedPolicy,
  periodIn,
  sizeIn,
} from "../pricing/reserving/funding.js";
import { LiveCourse } from "./course.js";
import { FORMULA_ARITHMETIC, Formula, LiveSheet, NOTHING, RATE_FORMAT, UNIT } from "./formula.js";
import { livesSheet } from "./lives.js";
import { PaymentsSheet } from "./payments.js";
import { benefitsInMoney, type LivePart, type PartInputs, RateFormulas, type ScaledStream } from "./rates.js";
import { ReserveSheets } from "./reserves.js";
import { type LiveCashValues, SurrenderSheets } from "./surrenders.js";
import { ValuesSheet } from "./values.js";
import { WithProfitsSheets } from "./with-profits.js";

/** A plan's or a contract's policy, with formulas from its rates of death and its interest to its premium and reserves. */

export interface LivePolicy {
  sheets: Worksheet[];
  instalment: Formula;
  grossPremium: Formula;
  netPremium: Formula;
  reserves: ReserveSheets["active"];
  stateReserves: ReserveSheets["others"];
  /** By year, where the plan has rules of its own for them. */
  cashValues: LiveCashValues[];
}

/** How a policy's rates become the instalment that a customer pays. */
interface Charging {
  places: number;
  bandOf(amount: Decimal): Decimal | undefined;
  frequencyFactor?: Decimal;
  premiumTax?: Decimal;
  /** A contract rounds its fee with its premium, and a plan each part by itself. */
  roundsOnce: boolean;
}

const LOADING_WORDS: Record<LoadingName | FurtherLoadingName, string> = {
  acquisition: "α, acquisition",
  commission: "α1, commission",
  administration: "β1, administration",
  premiumAdministration: "β2, premium administration",
  collection: "γ, collection",
  annuityPayment: "f, annuity payment",
  policyFee: "Policy fee",
  premiumSumCommission: "α2, commission on the sum of the premiums",
  administrationAfterPremiums: "β3, administration after premiums",
  paidUpAdministration: "β4, administration when paid-up",
  initialExpense: "E0, initial expense for each policy",
  renewalExpense: "E, yearly expense for each policy",
};

/** One policy year's premiums. */
type YearPremiums = Record<"grossPremium" | "beforeTax" | "instalment", Formula>;

class PolicyBook {
  readonly #premium = new LiveSheet("Premium", ["what", "value"], [52, 20]);
  readonly #money: string;
  readonly #loadings: Record<LoadingName, Formula> & Partial<Record<FurtherLoadingName, Formula>>;
  readonly #lives: LiveSheet;
  readonly #course: LiveCourse;
  readonly #payments: PaymentsSheet;
  readonly #formulas: RateFormulas;
  /** Those of the policy without lapses, where its surrender values are needed. */
  readonly #staying: RateFormulas;
  readonly #surrenders: SurrenderSheets;

  constructor(
    private readonly policy: LoadedPolicy,
    private readonly charging: Charging,
    private readonly withProfits?: WithProfitsSheets,
  ) {
    this.#money = moneyFormat(charging.places);
    const interest = policy.interest && this.#line("Interest (input)", policy.interest);
    const loadings = [...LOADING_NAMES, ...FURTHER_LOADING_NAMES].flatMap((name) => {
      const value = policy.loadings[name];
      return value ? [[name, this.#line(`${LOADING_WORDS[name]} (input)`, value)]] : [];
    });
    this.#loadings = Object.fromEntries(loadings);
    const { sheet, years } = livesSheet(policy, interest);
    this.#lives = sheet;
    this.#course = new LiveCourse(policy, years);
    this.#payments = new PaymentsSheet(this.#course, withProfits?.bonusIn);
    const formulasOn = (name: string, withLapses: boolean, prefix = ""): RateFormulas =>
      new RateFormulas(policy, new ValuesSheet(name, this.#course, this.#payments, withLapses), (what, content) =>
        this.#line(prefix + what, content),
      );
    this.#formulas = formulasOn("Values", true);
    const needsStaying = policy.lapses && (policy.lapses.paid || hasSurrenderRules(policy));
    this.#staying = needsStaying ? formulasOn("NoLapses", false, "With no lapses: ") : this.#formulas;
    this.#surrenders = new SurrenderSheets(policy, this.#staying);
  }

  #line(what: string, content: Formula | Decimal | number, format = RATE_FORMAT): Formula {
    const row = this.#premium.rows.length;
    this.#premium.label(row, 0, what);
    return this.#premium.put(row, 1, content, format);
  }

  #inputsOf(part: LoadedPart, main: PartInputs | undefined): PartInputs {
    const { rider, perPolicy, funding } = part;
    const named = (what: string): string =>
      rider ? `Rider ${rider.key}: ${what}` : perPolicy ? `For each policy: ${what}` : what;
    if (perPolicy && main) {
      const covers = main.covers.filter(({ cover }) => part.covers.includes(cover));
      const costs = costsPerPolicy(main.costs, this.#loadings, NOTHING);
      return { part, named, amount: UNIT, covers, costs, cardRates: main.cardRates?.map(() => NOTHING) };
    }
    const amount = this.#line(named("Amount (input)"), part.amount, this.#money);
    const covers: { cover: Cover; share: Formula }[] = [];
    for (const cover of part.covers) {
      const guaranteed = covers.find((each) => each.cover === cover.bonus?.on);
      covers.push({
        cover,
        share: guaranteed?.share ?? this.#line(`Share of ${cover.names.key} (input)`, cover.share),
      });
    }
    const needsSum = isCharged(funding.costs.premiumSumCommission) || hasSurrenderRules(this.policy);
    const premiumSum = needsSum
      ? this.#line(named("Sum of the premiums, for a first premium of 1 (input)"), funding.costs.premiumSum)
      : NOTHING;
    const cardRates = funding.cardRates?.map((rate, period) =>
      this.#line(
        `Rate card per 1,000, from year ${at(funding.periods, period).premiums.from + 1} (input)`,
        rate.times(1000),
      ).div(1000),
    );
    return { part, named, amount, covers, costs: { ...this.#loadings, premiumSum }, cardRates };
  }

  /** Each part as it is priced, and the same without lapses. */
  #price(): { priced: LivePart[]; staying: LivePart[] } {
    const [priced, staying]: [LivePart[], LivePart[]] = [[], []];
    let main: PartInputs | undefined;
    for (const part of this.policy.parts) {
      const inputs = this.#inputsOf(part, main);
      main ??= inputs;
      const own = this.#staying.rates(inputs);
      const onLapse = this.policy.lapses?.paid
        ? this.#surrenders.addLapses(own, inputs.named("surrenders"), this.#formulas.values)
        : undefined;
      staying.push(own);
      priced.push(this.#staying === this.#formulas ? own : this.#formulas.rates(inputs, onLapse));
    }
    return { priced, staying };
  }

  /** Makes the function that gives each policy year's premiums. */
  #premiums(priced: readonly LivePart[]): (year: number) => YearPremiums {
    const { policy } = this;
    const { places, bandOf, frequencyFactor, premiumTax, roundsOnce } = this.charging;
    const { policyFee } = this.#loadings;
    const perPolicy = priced.find(({ part }) => part.perPolicy);
    const bought = priced.filter((each) => each !== perPolicy);
    const bands = bought.map(({ part }) => {
      const band = bandOf(part.amount);
      return band ? this.#line("Band factor (input)", band) : UNIT;
    });
    const share = frequencyFactor
      ? this.#line("Frequency factor (input)", frequencyFactor)
      : UNIT.div(policy.frequency);
    const taxRate = premiumTax && this.#line("Rate of premium tax (input)", premiumTax);
    const premiumsOf = (year: number): YearPremiums => {
      const money = (what: string, content: Formula): Formula =>
        this.#line(year === 0 ? what : `${what} in year ${year + 1}`, content, this.#money);
      const charged = ({ amount, rates }: LivePart): Formula => {
        const period = periodIn(rates.funding, year);
        if (period < 0) return NOTHING;
        return amount
          .times(at(rates.charged, period))
          .times(sizeIn(at(rates.funding.periods, period).premiums, year, DECIMALS).toNumber());
      };
      const banded = bought.map((part, index) =>
        charged(part)
          .plus(index === 0 && perPolicy ? charged(perPolicy) : 0)
          .times(at(bands, index)),
      );
      const grossPremium = money("Gross premium", Formula.sum([...banded, policyFee]));
      const rounded = (roundsOnce ? [grossPremium] : [...banded, policyFee]).map((annual) =>
        annual.times(share).money(places),
      );
      const beforeTax = money(taxRate ? "Instalment before tax" : "Instalment", Formula.sum(rounded));
      const tax = taxRate && money("Premium tax", beforeTax.times(taxRate).money(places));
      return { grossPremium, beforeTax, instalment: tax ? money("Instalment", beforeTax.plus(tax)) : beforeTax };
    };
    const years = range(
      0,
      hasLevelPremiums(policy) ? 0 : Math.min(policy.premiums.until, yearsRunning(policy)) - 1,
    ).map(premiumsOf);
    return (year) => years[year] ?? at(years, 0);
  }

  #cashFlows(covers: readonly ScaledStream[], premiumsIn: (year: number) => YearPremiums): LiveSheet {
    const { policy } = this;
    const paid = this.#payments.of("Premium as paid", instalmentsOf(policy));
    const sheet = new LiveSheet(
      "Cash flows",
      ["year", "premiums", ...covers.map(({ name }) => name), "benefits"],
      [6, 18],
    );
    for (const year of range(0, yearsRunning(policy) - 1)) {
      const row = year + 1;
      sheet.put(row, 0, row, "0");
      sheet.put(row, 1, premiumsIn(year).beforeTax.times(policy.frequency).times(paid.expectedIn(year)), this.#money);
      const benefits = covers.map(({ stream, scale }, index) =>
        sheet.put(row, index + 2, scale.times(stream.expectedIn(year)), this.#money),
      );
      sheet.put(row, covers.length + 2, Formula.sum(benefits), this.#money);
    }
    return sheet;
  }

  /** Riders take no part in profits, so a dividend rests on these. */
  #reservesWithoutRiders(main: readonly LivePart[], zillmerRate: Formula | undefined): ReserveSheets {
    const total = (figure: (part: LivePart) => Formula): Formula =>
      Formula.sum(main.map((part) => part.amount.times(figure(part))));
    const initial = this.#line(
      "Initial costs without riders",
      total(({ costs, rates }) => costs.initial(rates.gross)),
      this.#money,
    );
    const premiumSum = total(({ costs, rates }) => costs.premiumSum(at(rates.gross, 0)));
    const zillmerised = zillmerisedShare({ initial, premiumSum }, zillmerRate, FORMULA_ARITHMETIC);
    return new ReserveSheets(
      this.#course,
      this.#formulas,
      main,
      { initial, zillmerised },
      this.#money,
      undefined,
      "NoRiders",
    );
  }

  build(): LivePolicy {
    const { policy } = this;
    const { priced, staying } = this.#price();
    const total = (figure: (part: LivePart) => Formula): Formula =>
      Formula.sum(priced.map((part) => part.amount.times(figure(part))));
    const money = (what: string, content: Formula): Formula => this.#line(what, content, this.#money);
    money(
      "Gross premium before any band and the fee",
      total(({ rates }) => at(rates.charged, 0)),
    );
    const initial = money(
      "Initial costs",
      total(({ costs, rates }) => costs.initial(rates.gross)),
    );
    const premiumSum = total(({ costs, rates }) => costs.premiumSum(at(rates.gross, 0)));
    const zillmerRate = policy.zillmerRate && this.#line("Zillmer rate (input)", policy.zillmerRate);
    const share = zillmerisedShare({ initial, premiumSum }, zillmerRate, FORMULA_ARITHMETIC);
    const zillmerised = zillmerRate ? this.#line("Share of the initial costs that is zillmerised", share) : share;
    const netPremium = money(
      "Net premium",
      total(({ rates }) => at(rates.net, 0)),
    );
    const premiumsIn = this.#premiums(priced);
    const { instalment, grossPremium } = premiumsIn(0);

    const { withProfits } = this;
    const reserves = new ReserveSheets(
      this.#course,
      this.#formulas,
      priced,
      { initial, zillmerised },
      this.#money,
      withProfits?.attached,
    );
    const paidBy = (year: number): Formula =>
      premiumsPaidBy(policy, 12 * year, (own) => premiumsIn(own).beforeTax, FORMULA_ARITHMETIC);
    const cashValues =
      hasSurrenderRules(policy) || withProfits ? this.#surrenders.addCashValues(staying, paidBy, this.#money) : [];
    const reserveSheets = [...reserves.sheets];
    const mainReserves = (): ReserveSheets["active"] => {
      const main = priced.filter(({ part }) => !part.rider);
      if (main.length === priced.length) return reserves.active;
      const own = this.#reservesWithoutRiders(main, zillmerRate);
      reserveSheets.push(at(own.sheets, 0));
      return own.active;
    };
    const savings = withProfits?.sheets({ parts: priced, years: this.#course.years, cashValues, paidBy, mainReserves });
    const { moves, sums } = this.#course;
    const sheets = [
      this.#premium,
      this.#cashFlows(priced.flatMap(benefitsInMoney), premiumsIn),
      ...reserveSheets,
      this.#lives,
      ...(moves ? [moves.rates, moves.chances] : []),
      this.#course.sheet,
      this.#payments.sheet,
      this.#formulas.values.sheet,
      ...this.#surrenders.sheets,
      ...(this.#staying === this.#formulas ? [] : [this.#staying.values.sheet]),
      ...(sums.rows.length > 1 ? [sums] : []),
    ].map(({ data }) => data);
    return {
      sheets: [...(savings ?? []), ...sheets],
      instalment,
      grossPremium,
      netPremium,
      reserves: reserves.active,
      stateReserves: reserves.others,
      cashValues,
    };
  }
}

/** For a plan without an account. `returns` are those of the illustration of a plan with dividends. */
export function livePlan(
  input: PlanInput,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
  returns?: readonly Decimal[],
): LivePolicy {
  const [policy, { terms }] = [policyOf(input, basis, cache), basis];
  const bandOf = (amount: Decimal): Decimal | undefined => bandFactor(terms, amount);
  const { frequencyFactor } = policy;
  return new PolicyBook(
    policy,
    {
      places: currencyOf(terms).places,
      bandOf,
      frequencyFactor,
      premiumTax: terms.premiumTax,
      roundsOnce: false,
    },
    savingsTermOf(terms) &&
      new WithProfitsSheets(policy, returnsOf(terms, returns), moneyFormat(currencyOf(terms).places)),
  ).build();
}

export const liveContract = (input: ContractInput, basis: Basis<null>, cache: ColumnCache): LivePolicy =>
  new PolicyBook(contractPolicy(input, basis, cache), {
    places: CENT_PLACES,
    bandOf: () => undefined,
    roundsOnce: true,
  }).build();
