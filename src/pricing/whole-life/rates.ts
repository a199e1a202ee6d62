import { annuity } from "../../actuarial/annuity.js";
import type { Commutation } from "../../actuarial/commutation.js";
import { insurance } from "../../actuarial/insurance.js";
import { lifeAt } from "../../actuarial/life.js";
import { requireBetween, requireWhole } from "../../base/checks.js";
import { type Decimal, ZERO } from "../../base/decimal.js";
import { type Real, sumIn } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import { grossFormula, grossRate, loadingShare, type PresentValues, perMille } from "../equivalence.js";
import type { Loadings } from "../loadings.js";
import type { Trace } from "../trace.js";
import type { AccidentRisk, WholeLifeTerms } from "./terms.js";

/** One life and how it pays. `m` is the frequency inside the rates: 1 unless the method is EXACT. */
export interface Payer<N extends Real<N> = Decimal> {
  columns: Commutation<N>;
  age: number;
  premiumTerm: number;
  m: number;
}

/** Per mille, single or annual. */
export interface Rates<N = Decimal> {
  netRate: N;
  grossRate: N;
}

function premiumAnnuity<N extends Real<N>>({ columns, age, premiumTerm, m }: Payer<N>, trace: Trace): N | null {
  if (premiumTerm === 0) return null;
  const value = annuity(lifeAt(columns, age), { term: premiumTerm, frequency: m });
  return m === 1
    ? trace.step("ä", "Annuity over the premium term", value, "(N_x − N_x+t) / D_x")
    : trace.step("ä", "Annuity over the premium term, m times a year", value, "α(m)·ä_x:t − β(m)·(1 − tE_x)");
}

function loaded<N extends Real<N>>(
  { numbers }: Commutation<N>,
  values: PresentValues<N>,
  netFormula: string,
  loadings: Loadings,
  trace: Trace,
): Rates<N> {
  const netRate = trace.step("NP", "Net rate, per mille", perMille(values.net), netFormula);
  const gross = trace.step(
    "GP",
    "Gross rate, per mille",
    perMille(grossRate(values, loadings, numbers)),
    trace.wanted ? `1000 · ${grossFormula(!values.paying, "NP/1000")}` : null,
  );
  if (trace.wanted) trace.step("L", "Loading share", loadingShare(netRate, gross, numbers), "(GP − NP) / GP");
  return { netRate, grossRate: gross };
}

/** Sections 1 and 2. */
export function mainRates<N extends Real<N>>(payer: Payer<N>, loadings: Loadings, trace: Trace): Rates<N> {
  const { columns, age, premiumTerm } = payer;
  const life = lifeAt(columns, age);
  const yearsToOmega = columns.table.lastAge - age;
  requireWhole("premiumTerm", premiumTerm, 0, columns.table.reach + 1 - age, "premiums end with the table");

  const benefit = trace.step(
    "Ā",
    "Whole-life insurance, paid at death",
    insurance(life, { atDeath: true }),
    "i/δ · M_x / D_x",
  );
  const inForce = trace.step(
    "ä_cover",
    "Annuity to the table's last age",
    annuity(life, { term: yearsToOmega }),
    "(N_x − N_ω) / D_x",
  );
  const paying = premiumAnnuity(payer, trace);
  return loaded(
    columns,
    { net: paying ? benefit.div(paying) : benefit, paying, inForce },
    paying ? "1000 · Ā / ä" : "1000 · Ā",
    loadings,
    trace,
  );
}

export function riderRate(field: string, risk: AccidentRisk, { riders }: WholeLifeTerms): Decimal {
  const rider = riders.find((offered) => offered.risk === risk);
  if (rider) return rider.rate;
  throw badInput(
    field,
    `This product has no ${risk} rider. It offers: ${riders.map((offered) => offered.risk).join(", ") || "none"}.`,
  );
}

/** A rider's premiums stop with its cover. */
export function riderPayer<N extends Real<N>>(payer: Payer<N>, { riderEndAge }: WholeLifeTerms): Payer<N> {
  if (payer.age >= riderEndAge) {
    throw badInput(
      "age",
      `Accident riders end at age ${riderEndAge}, so with one, age must be ${riderEndAge - 1} at most.`,
    );
  }
  return { ...payer, premiumTerm: Math.min(payer.premiumTerm, riderEndAge - payer.age) };
}

/** Sections 3 and 4. */
export function riderRates<N extends Real<N>>(
  payer: Payer<N>,
  ratePerMille: Decimal,
  terms: WholeLifeTerms,
  loadings: Loadings,
  trace: Trace,
): Rates<N> {
  const yearly = payer.columns.numbers.of(trace.step("P_k", "Filed yearly rate, per mille", ratePerMille)).div(1000);
  const paying = premiumAnnuity(riderPayer(payer, terms), trace);
  // Section 4 charges β1 with each premium, and not over the whole cover.
  if (paying)
    return loaded(
      payer.columns,
      { net: yearly, paying, inForce: trace.step("ä_cover", "Years that bear β1", paying, "ä") },
      "P_k",
      loadings,
      trace,
    );

  const cover = annuity(lifeAt(payer.columns, payer.age), { term: terms.riderEndAge - payer.age });
  const inForce = trace.step("ä_cover", "Annuity to the rider's end age", cover, "(N_x − N_x+g) / D_x");
  return loaded(payer.columns, { net: yearly.times(inForce), paying, inForce }, "P_k · ä_cover", loadings, trace);
}

export function requireCommissionRates(field: string, rates: readonly Decimal[]): void {
  if (rates.length === 0) throw badInput(field, `${field} needs at least the rate of policy year 1.`);
  for (const rate of rates) requireBetween(field, rate, 0, 10);
}

/** Section 9: the present value of commission, as a share of that of the premiums. */
export function commissionShare<N extends Real<N>>(
  { columns, age, premiumTerm, m }: Payer<N>,
  rates: readonly Decimal[],
): N {
  if (premiumTerm === 0) return columns.numbers.of(rates[0] ?? ZERO);
  const life = lifeAt(columns, age);
  const commission = rates
    .slice(0, premiumTerm)
    .map((rate, year) => annuity(life, { deferral: year, term: 1, frequency: m }).times(rate));
  return sumIn(columns.numbers, commission).div(annuity(life, { term: premiumTerm, frequency: m }));
}
