import fc from "fast-check";
import { expect, test } from "vitest";
import {
  contractInput,
  contractQuote,
  contractSchedule,
  Decimal,
  parseInput,
  planCashFlows,
  planReserve,
  planSchedule,
} from "../../src/core.js";
import { liveContract, livePlan } from "../../src/workbooks/policy-sheets.js";
import { bundled, cache, SEED } from "../support/data.js";
import { anyPlan, LOADINGS, pricedIfAny } from "../support/plans.js";
import { anyStatePlan } from "../support/state-plans.js";
import { anyTariff, tariffBasisOf } from "../support/tariff-plans.js";

function expectToFollow(live, quote, schedule) {
  expect(live.netPremium.value).toHaveDigits(10, quote.netPremium);
  expect(live.grossPremium.value).toHaveDigits(10, quote.grossPremium);
  expect(live.instalment.value).toBeWithin(1e-6, quote.instalment);
  expect(live.reserves.length).toBeGreaterThanOrEqual(schedule.length - 1);
  const size = Math.max(...schedule.map(({ netReserve }) => Math.abs(netReserve)), quote.grossPremium);
  for (const [year, reserves] of live.reserves.entries())
    for (const [name, { value }] of Object.entries(reserves))
      expect(value, `${name} ${year}`).toBeWithin(1e-9 * size, schedule[year][`${name}Reserve`]);
  for (const [year, values] of live.cashValues.entries())
    for (const [name, formula] of Object.entries(values))
      if (formula) expect(formula.value, `${name} ${year}`).toBeWithin(1e-8 * size + 1e-5, schedule[year][name]);
}

test("any plan's formulas come to its premium, its reserves and its cash flows", () => {
  fc.assert(
    fc.property(fc.oneof(anyPlan, anyStatePlan, anyTariff, anyTariff), (plan) => {
      const [{ input }, basis] = [plan, tariffBasisOf({ loadings: LOADINGS, ...plan })];
      const quote = pricedIfAny(input, basis);
      const live = livePlan(quote.input, basis, cache);
      expectToFollow(live, quote, planSchedule(quote.input, quote, basis, cache));
      const others = live.stateReserves;
      for (const { year, state, monthsInState, gross } of others.filter(
        (_, index) => index % Math.ceil(others.length / 4) === 1,
      )) {
        const request = { years: new Decimal(year), state, monthsInState, method: "GROSS", tables: {} };
        expect(gross.value, `${state} ${year}`).toBeWithin(
          1e-9 * input.amount,
          planReserve(quote.input, request, basis, cache),
        );
      }
      const { rows } = live.sheets.find(({ name }) => name === "Cash flows");
      for (const { year, premiums, benefits } of planCashFlows(quote.input, quote, basis, cache)) {
        expect(rows[year][1].value).toBeWithin(1e-6, premiums);
        expect(rows[year].at(-1).value).toBeWithin(1e-6, benefits);
      }
    }),
    { ...SEED, numRuns: Number(process.env.PLAN_RUNS ?? 70), endOnFailure: true },
  );
});

test.each([
  { kind: "WHOLE_LIFE", atDeath: true, frequency: 12 },
  { kind: "WHOLE_LIFE", premiumTerm: 0 },
  { kind: "TERM", term: 20, premiumTerm: 5, frequency: 4 },
  { kind: "ENDOWMENT", term: 25, interest: 0, atDeath: true },
  { kind: "PURE_ENDOWMENT", term: 10 },
  { kind: "DEFERRED_ANNUITY", term: 20, annuityFrequency: 12 },
  { kind: "DEFERRED_ANNUITY", term: 0 },
])("so do those of the contract %j", (design) => {
  const single = design.premiumTerm === 0 || design.term === 0;
  const customLoadings = {
    ...LOADINGS,
    annuityPayment: design.kind === "DEFERRED_ANNUITY" ? "0.01" : 0,
    ...(single && { premiumAdministration: 0 }),
  };
  const input = parseInput(contractInput, { age: 45, sumInsured: 80_000, interest: "0.04", customLoadings, ...design });
  const basis = { terms: null, tables: { table: bundled("sult") }, loadings: null };
  expectToFollow(
    liveContract(input, basis, cache),
    contractQuote(input, basis, cache),
    contractSchedule(input, basis, cache),
  );
});
