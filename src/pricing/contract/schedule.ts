import type { ColumnCache } from "../../actuarial/column-cache.js";
import { type Decimal, difference, ONE, ZERO } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import type { Basis } from "../basis.js";
import { type PolicyYear, surrenderValueOf, type YearValues } from "../policy-year.js";
import {
  annuityBenefits,
  benefits,
  contractRates,
  coverYears,
  deathBenefits,
  payoutFactor,
  paysAtMaturity,
  premiums,
} from "./contract.js";
import type { ContractInput } from "./input.js";
import { describedContract } from "./quote.js";

export function contractSchedule(input: ContractInput, basis: Basis<null>, cache: ColumnCache): PolicyYear[] {
  const { contract, loadings } = describedContract(input, basis, cache);
  const { columns, age, term, premiumTerm } = contract;
  const { kind, sumInsured } = input;
  const { net, gross } = contractRates(contract, loadings);
  const initialCosts = loadings.acquisition.plus(loadings.commission.times(gross));
  const keptPremium = gross
    .times(ONE.minus(loadings.collection))
    .minus(premiumTerm === 0 ? ZERO : loadings.premiumAdministration);
  const allPremiums = premiums(contract, 0);
  const forLife = kind === "WHOLE_LIFE" || kind === "DEFERRED_ANNUITY";
  const lastAlive = columns.table.lastAge - age;
  const lastYear = forLife || term > lastAlive + 1 ? lastAlive : term;

  const reservesAt = (year: number): YearValues => {
    if (!forLife && year === term) {
      const due = paysAtMaturity(kind) ? sumInsured : ZERO;
      return {
        netReserve: due,
        grossReserve: due,
        zillmerReserve: due,
        surrenderValue: due,
        paidUpSum: due,
        surrenderable: false,
      };
    }
    const perPolicy = sumInsured.div(columns.D(age + year));
    const [paidOut, paidIn] = [benefits(contract, year), premiums(contract, year)];
    const paidUpCost = paidOut
      .times(payoutFactor(contract, loadings))
      .plus(loadings.administration.times(coverYears(contract, year)));
    const outgo = year === 0 ? paidUpCost.plus(initialCosts.times(columns.D(age))) : paidUpCost;
    const netReserve = difference(paidOut, net.times(paidIn)).times(perPolicy);
    const grossReserve = difference(outgo, keptPremium.times(paidIn)).times(perPolicy);
    const unamortised = initialCosts.times(columns.D(age)).times(paidIn).div(allPremiums).times(perPolicy);
    const surrenderValue = surrenderValueOf(grossReserve, input.surrenderCharge);
    const bought = paidUpCost.isZero() ? ZERO : surrenderValue.times(columns.D(age + year)).div(paidUpCost);
    return {
      netReserve,
      grossReserve,
      zillmerReserve: netReserve.minus(unamortised),
      surrenderValue,
      surrenderable: surrenderValue.gt(ZERO) && (kind !== "DEFERRED_ANNUITY" || year < term),
      paidUpSum: paidIn.isZero() ? sumInsured : bought,
    };
  };

  const reserves = range(0, lastYear).map(reservesAt);
  return reserves.map((now, year) => {
    const row = { year, age: age + year, ...now };
    if (!forLife && year === term) return { ...row, savingsPremium: ZERO, riskPremium: ZERO, expensePremium: ZERO };
    const D = columns.D(age + year);
    const thisYear = (commuted: Decimal): Decimal => commuted.times(sumInsured).div(D);
    const nextReserve = year === lastYear ? ZERO : at(reserves, year + 1).netReserve.times(columns.interest.v);
    return {
      ...row,
      savingsPremium: difference(nextReserve.plus(thisYear(annuityBenefits(contract, year, 1))), now.netReserve),
      riskPremium: difference(
        thisYear(deathBenefits(contract, year, 1)),
        nextReserve.times(columns.table.q(age + year)),
      ),
      expensePremium: gross
        .minus(net)
        .times(sumInsured)
        .plus(loadings.policyFee)
        .times(premiums(contract, year, 1))
        .div(D),
    };
  });
}
