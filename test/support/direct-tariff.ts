import { RATES } from "./direct-plan.js";
import { TABLES } from "./state-plans.js";
import { cardRateAt } from "./tariff-plans.js";

/**
 * A tariff with yearly payments by direct summation, from docs/tariffs.md. It works in money and on doubles, finds each
 * premium as the root of a balance, and shares nothing with src/. The life is active or sick.
 */

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const upTo = (from, until) => Array.from({ length: Math.max(0, until - from) }, (_, index) => from + index);
const inYear = (list = [], year) => Number(list[year] ?? list.at(-1) ?? 0);
const cents = (money) => Math.round(money * 100 + 1e-7) / 100;

export function directTariff({ terms, loadings, card, input }) {
  const { age, term, premiumTerm = term } = input;
  const { renewalYears, premiumGrowth = 0, surrender = {} } = terms;
  const loading = (name) => Number(loadings[name] ?? 0);
  const v = 1 / (1 + Number(terms.interest));
  const q = (year) => Number(RATES.A.get(age + year) ?? 1);
  const moving = (role, year) =>
    terms.states ? Number(TABLES[role].cells.find((cell) => cell.age === age + year).value) : 0;

  /** The sum of `due(year, chances)` over the years from `now` until `until`, discounted, for a life that is active now. */
  function valueAt(now, until, due) {
    let [active, sick, value] = [1, 0, 0];
    for (const year of upTo(now, until)) {
      value += v ** (year - now) * due(year, { active, sick, alive: active + sick });
      const [falls, recovers] = [active * moving("rising", year), sick * moving("flat", year)];
      [active, sick] = [active * (1 - q(year)) - falls + recovers, sick * (1 - q(year)) + falls - recovers];
    }
    return value;
  }

  function partOf(covers, amount, isMain, bearsExpenses = isMain) {
    const endOf = ({ years = term, endAge = age + term }) => Math.min(term, years, endAge - age);
    const end = Math.max(...covers.map(endOf));
    const years = Math.min(Math.max(1, premiumTerm), end);
    const starts = upTo(0, years).filter((year) => year % (renewalYears ?? years) === 0);
    const periodOf = (year) => starts.findLastIndex((start) => start <= year);
    const inYearOf = (firsts) => (year) =>
      year < years ? firsts[periodOf(year)] * (1 + Number(premiumGrowth)) ** year : 0;
    const fromCard = isMain && card && starts.map((start) => (amount * cardRateAt(age + start)) / 1000);
    const firstYears = starts[1] ?? years;

    const benefits = (now, firsts, picks = () => true) =>
      total(
        covers.filter(picks).map((cover) =>
          valueAt(now, endOf(cover), (year, { sick, alive }) => {
            const size = cover.pattern
              ? total(upTo(0, year + 1).map(inYearOf(fromCard || firsts)))
              : amount * (cover.share ?? 1);
            if (cover.pays === "ANNUITY") return sick * size;
            return alive * v * size * (cover.pays === "DEATH" ? q(year) : year === term - 1 ? 1 - q(year) : 0);
          }),
        ),
      ) + (now === term ? amount * covers.filter(({ pays }) => pays === "SURVIVAL").length : 0);
    const payingCosts = (now) =>
      loading("annuityPayment") * benefits(now, [], ({ pays }) => pays === "ANNUITY") * Number(now < term);
    const premiums = (now, firsts) => valueAt(now, years, (year, { active }) => active * inYearOf(firsts)(year));
    const premiumSum = (firsts) => total(upTo(0, firstYears).map(inYearOf(firsts)));
    const initial = (firsts) =>
      amount * loading("acquisition") +
      (bearsExpenses ? loading("initialExpense") : 0) +
      loading("commission") * firsts[0] +
      loading("premiumSumCommission") * premiumSum(firsts);
    const grossReserve = (now, firsts) =>
      benefits(now, firsts) +
      payingCosts(now) +
      valueAt(now, end, (year, { active, alive }) => {
        const rate = loading("administration") + (year >= premiumTerm ? loading("administrationAfterPremiums") : 0);
        const kept = inYearOf(firsts)(year) * (1 - loading("collection") - inYear(loadings.commissionByYear, year));
        const withPremium = year < premiumTerm ? amount * loading("premiumAdministration") : 0;
        return (
          alive * (amount * rate + (bearsExpenses ? loading("renewalExpense") : 0)) + active * (withPremium - kept)
        );
      });

    /** The first premium of each period that leaves no balance at the period's start. A balance is linear in its premium. */
    function solved(balance) {
      const firsts = starts.map(() => 0);
      for (const [period, start] of [...starts.entries()].reverse()) {
        const [without, withAll] = [0, amount].map((trial) => balance(start, firsts.with(period, trial)));
        firsts[period] = (amount * without) / (without - withAll);
      }
      return firsts;
    }
    const gross = solved((now, firsts) => grossReserve(now, firsts) + (now === 0 ? initial(firsts) : 0));
    const net = solved((now, firsts) => benefits(now, gross) - premiums(now, firsts));
    const firstOnly = starts.map((_, period) => Number(period === 0));
    const paidUpRate = Number(
      loadings.paidUpAdministration ?? loading("administration") + loading("administrationAfterPremiums"),
    );
    return {
      end,
      years,
      net: net[0],
      charged: (year) => inYearOf(fromCard || gross)(year) * (amount >= 100_000 ? 0.9 : 1),
      initial: initial(gross),
      premiumSum: premiumSum(gross),
      grossReserve: (now) => grossReserve(now, gross),
      netReserve: (now) => benefits(now, gross) - premiums(now, net),
      toPay: (now) => premiums(now, firstOnly) / premiums(0, firstOnly),
      paidUpCost: (now) =>
        benefits(now, gross) + payingCosts(now) + amount * paidUpRate * valueAt(now, end, (_, { alive }) => alive),
    };
  }

  const amount = Number(input.amount);
  const compulsory = terms.covers.filter(({ optional }) => !optional);
  // A paid-up policy refunds only the premium that goes by its amount.
  const [main, byAmount] = [true, false].map((bearsExpenses) => partOf(compulsory, amount, true, bearsExpenses));
  const parts = [
    main,
    ...terms.covers.filter(({ optional }) => optional).map((cover) => partOf([cover], Number(input.riders[cover.key]))),
  ];
  const all = (figure) => total(parts.map(figure));
  const [end, years] = ["end", "years"].map((name) => Math.max(...parts.map((part) => part[name])));
  const beforeTax = (year) => all((part) => cents(part.charged(year))) + loading("policyFee");
  const initial = all((part) => part.initial);
  const zillmerised = Math.min(initial, (terms.zillmerRate ?? 1e9) * all((part) => part.premiumSum));
  const toRepay = (now) => all((part) => part.initial * part.toPay(now)) / initial;

  function cashAt(now) {
    const { method, spreadBy, fee, freeFromAge, freeLastYears, afterYears = 0, minimumOfPremiums } = surrender;
    const saves = terms.surrender || terms.covers.some(({ pays }) => pays === "SURVIVAL");
    const matures = compulsory.some(({ pays }) => pays === "SURVIVAL");
    const fullSum = saves && now >= main.years && (now < main.end || matures) ? amount : 0;
    if (!saves || (now < afterYears && now < end)) return { surrenderValue: 0, paidUpSum: fullSum };
    const reserve = all((part) => part.grossReserve(now));
    const k = Math.min(surrender.spreadYears ?? 0, premiumTerm, years);
    const annuity = (from) => valueAt(from, k, (_, { active }) => active);
    const unspread = now >= k ? 0 : spreadBy === "LINEAR" ? 1 - now / k : annuity(now) / annuity(0);
    const base = Math.max(
      0,
      method === "NONFORFEITURE"
        ? all((part) => part.netReserve(now)) -
            (0.01 * amount + 1.25 * Math.min(main.net, 0.04 * amount)) * main.toPay(now)
        : reserve + (initial - zillmerised) * toRepay(now) + zillmerised * unspread,
    );
    const isFree =
      now === end ||
      ((freeFromAge || freeLastYears) && age + now >= (freeFromAge ?? 0) && now >= term - (freeLastYears ?? term));
    const charged = fee ? Math.min(fee.max ?? 1e9, Math.max(fee.min ?? 0, (fee.share ?? 0) * (amount - reserve))) : 0;
    const paid = total(upTo(0, Math.min(now, years)).map(beforeTax));
    const surrenderValue = Math.max(
      isFree ? base : base * (1 - inYear(terms.surrenderCharges, now - 1)) - charged,
      now < end ? inYear(minimumOfPremiums, now - 1) * paid : 0,
    );
    const buys =
      (amount * (surrender.paidUpBeforeCharges ? Math.max(base, surrenderValue) : surrenderValue)) /
      byAmount.paidUpCost(now);
    return { surrenderValue, paidUpSum: now >= main.years ? fullSum : terms.surrender ? Math.min(amount, buys) : buys };
  }

  return {
    netPremium: all((part) => part.net),
    instalment: (year) => (year < years ? beforeTax(year) + cents(beforeTax(year) * (terms.premiumTax ?? 0)) : null),
    /** At an anniversary after the start. */
    valuesAt: (now) => ({
      netReserve: all((part) => part.netReserve(now)),
      grossReserve: all((part) => part.grossReserve(now)),
      zillmerReserve: all((part) => part.netReserve(now)) - zillmerised * toRepay(now),
      ...cashAt(now),
    }),
  };
}
