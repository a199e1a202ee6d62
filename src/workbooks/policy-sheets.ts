import type { ColumnCache } from "../actuarial/column-cache.js";
import { CENT_PLACES, type Decimal } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { moneyFormat, type Worksheet } from "../formats/worksheet.js";
import { instalmentsOf, type Part, yearsRunning } from "../policy/policy.js";
import type { Basis } from "../pricing/basis.js";
import type { ContractInput } from "../pricing/contract/input.js";
import { contractPolicy } from "../pricing/contract/policy.js";
import { LOADING_NAMES, type LoadingName } from "../pricing/loadings.js";
import { currencyOf } from "../pricing/plan/currency.js";
import type { PlanInput } from "../pricing/plan/input.js";
import { policyOf } from "../pricing/plan/policy.js";
import { bandFactor } from "../pricing/plan/premium.js";
import type { PlanTerms } from "../pricing/plan/terms.js";
import type { LoadedPolicy } from "../pricing/reserving/outgo.js";
import { LiveCourse } from "./course.js";
import { Formula, LiveSheet, RATE_FORMAT, UNIT } from "./formula.js";
import { livesSheet } from "./lives.js";
import { PaymentsSheet } from "./payments.js";
import { type LiveRates, RateFormulas, type ScaledStream } from "./rates.js";
import { ReserveSheets } from "./reserves.js";
import { SurrendersSheet } from "./surrenders.js";
import { ValuesSheet } from "./values.js";

/** A plan's or a contract's policy, with formulas from its rates of death and its interest to its premium and reserves. */

export interface LivePolicy {
  sheets: Worksheet[];
  instalment: Formula;
  grossPremium: Formula;
  netPremium: Formula;
  reserves: ReserveSheets["active"];
  stateReserves: ReserveSheets["others"];
}

/** How a policy's rates become the instalment that a customer pays. */
interface Charging {
  places: number;
  bandOf(amount: Decimal): Decimal | undefined;
  frequencyFactor?: Decimal;
  /** A contract rounds its fee with its premium, and a plan each part by itself. */
  roundsOnce: boolean;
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
  readonly #loadings: Record<LoadingName, Formula>;
  readonly #lives: LiveSheet;
  readonly #course: LiveCourse;
  readonly #payments: PaymentsSheet;
  readonly #formulas: RateFormulas;
  readonly #surrenders: SurrendersSheet | undefined;

  constructor(
    private readonly policy: LoadedPolicy,
    private readonly charging: Charging,
  ) {
    this.#money = moneyFormat(charging.places);
    const interest = policy.interest && this.#line("Interest (input)", policy.interest);
    const loadings = LOADING_NAMES.map((name) => [
      name,
      this.#line(`${LOADING_WORDS[name]} (input)`, policy.loadings[name]),
    ]);
    this.#loadings = Object.fromEntries(loadings);
    const { sheet, years } = livesSheet(policy, interest);
    this.#lives = sheet;
    this.#course = new LiveCourse(policy, years);
    this.#payments = new PaymentsSheet(this.#course);
    const formulasOn = (name: string, withLapses: boolean, prefix = ""): RateFormulas =>
      new RateFormulas(
        policy,
        this.#loadings,
        new ValuesSheet(name, this.#course, this.#payments, withLapses),
        (what, content) => this.#line(prefix + what, content),
      );
    this.#formulas = formulasOn("Values", true);
    this.#surrenders = policy.lapses?.paid
      ? new SurrendersSheet(policy, formulasOn("NoLapses", false, "With no lapses: "))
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
    const shared = covers.map((cover) => ({
      cover,
      share: this.#line(`Share of ${cover.names.key} (input)`, cover.share),
    }));
    const surrenders = this.#surrenders?.add(shared, named, this.#formulas.values);
    const { net, gross, benefits } = this.#formulas.rates(shared, named, surrenders);
    return { amount, net, gross, benefits: benefits.map((each) => ({ ...each, scale: amount.times(each.scale) })) };
  }

  #cashFlows(covers: readonly ScaledStream[], instalment: Formula): LiveSheet {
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
      sheet.put(row, 1, instalment.times(policy.frequency).times(paid.expectedIn(year)), this.#money);
      const benefits = covers.map(({ stream, scale }, index) =>
        sheet.put(row, index + 2, scale.times(stream.expectedIn(year)), this.#money),
      );
      sheet.put(row, covers.length + 2, Formula.sum(benefits), this.#money);
    }
    return sheet;
  }

  build(): LivePolicy {
    const { parts, frequency } = this.policy;
    const { places, bandOf, frequencyFactor, roundsOnce } = this.charging;
    const { policyFee, acquisition, commission } = this.#loadings;
    const { paying } = this.#formulas;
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
      const band = bandOf(at(parts, index).amount);
      return part.amount.times(part.gross).times(band ? this.#line("Band factor (input)", band) : 1);
    });
    const share = frequencyFactor ? this.#line("Frequency factor (input)", frequencyFactor) : UNIT.div(frequency);
    const netPremium = money("Net premium", Formula.sum(priced.map((part) => part.amount.times(part.net))));
    const grossPremium = money("Gross premium", Formula.sum([...banded, policyFee]));
    const rounded = (roundsOnce ? [grossPremium] : [...banded, policyFee]).map((annual) =>
      annual.times(share).money(places),
    );
    const instalment = money("Instalment", Formula.sum(rounded));

    const covers = priced.flatMap((part) => part.benefits);
    const totals = { amount, net: netPremium, kept, initial, paying };
    const reserves = new ReserveSheets(this.#course, this.#formulas, covers, totals, this.#money);
    const { moves, sums } = this.#course;
    const sheets = [
      this.#premium,
      this.#cashFlows(covers, instalment),
      ...reserves.sheets,
      this.#lives,
      ...(moves ? [moves.rates, moves.chances] : []),
      this.#course.sheet,
      this.#payments.sheet,
      this.#formulas.values.sheet,
      ...(this.#surrenders ? [this.#surrenders.sheet, this.#surrenders.staying.values.sheet] : []),
      ...(sums.rows.length > 1 ? [sums] : []),
    ].map(({ data }) => data);
    return { sheets, instalment, grossPremium, netPremium, reserves: reserves.active, stateReserves: reserves.others };
  }
}

export function livePlan(input: PlanInput, basis: Basis<PlanTerms>, cache: ColumnCache): LivePolicy {
  const [policy, { terms }] = [policyOf(input, basis, cache), basis];
  const bandOf = (amount: Decimal): Decimal | undefined => bandFactor(terms, amount);
  const { frequencyFactor } = policy;
  return new PolicyBook(policy, {
    places: currencyOf(terms).places,
    bandOf,
    frequencyFactor,
    roundsOnce: false,
  }).build();
}

export const liveContract = (input: ContractInput, basis: Basis<null>, cache: ColumnCache): LivePolicy =>
  new PolicyBook(contractPolicy(input, basis, cache), {
    places: CENT_PLACES,
    bandOf: () => undefined,
    roundsOnce: true,
  }).build();
