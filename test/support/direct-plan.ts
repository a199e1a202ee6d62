import { csv } from "./data.js";
import { Exact } from "./matchers.js";

/** A plan by direct summation, payment by payment, from docs/plans.md. It shares nothing with src/. */

const [ZERO, ONE] = [new Exact(0), new Exact(1)];
const total = (values) => values.reduce((sum, value) => sum.plus(value), ZERO);
const upTo = (from, until) => Array.from({ length: Math.max(0, until - from) }, (_, index) => from + index);
const HORIZON = 115;

const ratesOf = (key) => new Map(csv(`seeds/tables/${key}.csv`).map((row) => [Number(row.age), row.qx]));
export const RATES = { A: ratesOf("sult"), B: ratesOf("pasem-2010-female") };
export const incidenceAt = (age) => new Exact(age * age).div(100_000);
export const LAPSES = ["0.1", "0.06", "0.03"];

/** Times are in ticks, of which a year has so many that every date here is whole. */
export const YEAR = 120;

function survivalOf({ age, group, mortalityFactor = 1, flatExtra = 0, flatExtraYears = HORIZON }) {
  const q = upTo(0, HORIZON + 1).map((year) => {
    const own = new Exact(RATES[group].get(age + year) ?? 1);
    return own.eq(1) ? own : Exact.min(1, own.times(mortalityFactor).plus(year < flatExtraYears ? flatExtra : 0));
  });
  const alive = [ONE];
  for (const rate of q) alive.push(alive.at(-1).times(ONE.minus(rate)));
  return (tick) => {
    const year = Math.floor(tick / YEAR);
    return alive[year].times(ONE.minus(q[year].times(tick - year * YEAR).div(YEAR)));
  };
}

export function directPlan(terms, loadings, input, { lapses = false, interest = terms.interest } = {}) {
  const lives = [input, input.second ?? input].map(survivalOf);
  const { term = HORIZON, frequency } = input;
  const premiumTerm = input.premiumTerm ?? term;
  const factor = premiumTerm > 0 && terms.frequencies.find((each) => each.frequency === frequency).factor;
  const perYear = factor || premiumTerm === 0 ? 1 : frequency;
  const costs = Object.fromEntries(Object.entries(loadings).map(([name, value]) => [name, new Exact(value)]));
  if (premiumTerm === 0) costs.premiumAdministration = ZERO;
  const force = new Exact(interest).plus(1).ln();
  const withinYear = upTo(0, YEAR).map((tick) => force.times(-tick).div(YEAR).exp());
  const wholeYears = upTo(0, HORIZON + 2).map((year) => new Exact(interest).plus(1).pow(-year));
  const v = (tick) => wholeYears[Math.floor(tick / YEAR)].times(withinYear[tick % YEAR]);

  /** All that is still to come at the tick `now`. */
  function from(now) {
    const holds = (rule, tick) => {
      const [a, b] = lives.map((alive) => (tick <= now ? ONE : alive(tick).div(alive(now))));
      return { FIRST: a, JOINT: a.times(b), LAST_SURVIVOR: a.plus(b).minus(a.times(b)), SURVIVOR: b.minus(a.times(b)) }[
        rule
      ];
    };
    const staying = [ONE];
    for (const k of upTo(1, HORIZON + 1)) {
      const leaves = lapses && k * YEAR > now && k < premiumTerm;
      staying.push(staying.at(-1).times(leaves ? ONE.minus(LAPSES[Math.min(k, 3) - 1]) : 1));
    }
    const worth = (year, due, expected) => (due < now ? ZERO : expected.times(staying[year]).times(v(due)).div(v(now)));
    const advance = (years, m) =>
      total(
        upTo(0, years * m).map((j) =>
          worth(Math.floor(j / m), (j * YEAR) / m, holds(terms.premiumsWhile, (j * YEAR) / m).div(m)),
        ),
      );

    /** −∫ v^t dP, where P is a parabola through three of its points. */
    function atOnce(rule, start, end) {
      const [p0, p1, p2] = [start, (start + end) / 2, end].map((tick) => holds(rule, tick));
      const d = force.times(end - start).div(YEAR);
      const bend = p0.plus(p2).minus(p1.times(2)).times(4);
      const slope = p2.minus(p0).minus(bend.div(2));
      if (d.isZero()) return p0.minus(p2);
      const atEnd = v(end).div(v(start));
      const flat = ONE.minus(atEnd).div(d);
      return slope
        .times(flat)
        .plus(bend.times(flat.minus(atEnd)).div(d))
        .neg();
    }

    function cover({ pays, lives: rule = "FIRST", period = "TERM", pattern = "LEVEL", frequency: m = 1, ...rest }) {
      const { share = 1, rate = 0, schedule, waitingYears = 0, guarantee = 0, timing, atDeath } = rest;
      const [first, last] = { TERM: [0, term], AFTER_TERM: [term, HORIZON], LIFE: [0, HORIZON] }[period];
      const g = new Exact(rate).div(m).plus(1);
      const size = (j) => {
        const k = Math.floor(j / m);
        const before = first * YEAR + ((j + 1) * YEAR) / m;
        return {
          LEVEL: () => ONE,
          INCREASING: () => new Exact(k + 1),
          DECREASING: () => new Exact(term - k).div(term),
          GROWTH: () => new Exact(rate).plus(1).pow(k),
          SCHEDULE: () => new Exact(schedule[Math.min(k, schedule.length - 1)]),
          LOAN: () =>
            g
              .pow(term * m)
              .minus(g.pow(j))
              .div(g.pow(term * m).minus(1)),
          PREMIUMS_PAID: () =>
            new Exact(
              upTo(0, Math.max(1, premiumTerm) * perYear).filter((each) => (each * YEAR) / perYear < before).length,
            ).div(perYear),
        }
          [pattern]()
          .times(share);
      };
      if (pays === "SURVIVAL") return worth(term - 1, term * YEAR, holds(rule, term * YEAR).times(size(term - 1)));
      return total(
        upTo(waitingYears * m, (last - first) * m).map((j) => {
          const year = first + Math.floor(j / m);
          const [start, end] = [j, j + 1].map((each) => first * YEAR + (each * YEAR) / m);
          if (pays === "INCIDENCE")
            return worth(
              year,
              end,
              holds(rule, start)
                .times(incidenceAt(input.age + year))
                .times(size(j)),
            );
          if (pays === "ANNUITY") {
            const due = timing === "ARREARS" ? end : start;
            return worth(
              year,
              due,
              holds(rule, j < guarantee * m ? first * YEAR : due)
                .times(size(j))
                .div(m),
            );
          }
          if (end <= now) return ZERO;
          const still = Math.max(start, now);
          return atDeath
            ? worth(year, still, atOnce(rule, still, end).times(size(j)))
            : worth(year, end, holds(rule, start).minus(holds(rule, end)).times(size(j)));
        }),
      );
    }

    const groups = [
      [input.amount, terms.covers.filter(({ optional }) => !optional)],
      ...Object.entries(input.riders ?? {}).map(([key, amount]) => [
        amount,
        terms.covers.filter((each) => each.key === key),
      ]),
    ];
    const parts = groups.map(([amount, covers]) => {
      const values = covers.map((each) => ({ ...each, value: cover(each) }));
      const of = (test) => total(values.filter(test).map(({ value }) => value));
      const fixed = (each) => each.pattern !== "PREMIUMS_PAID";
      return {
        amount: new Exact(amount),
        benefits: of(fixed).times(amount),
        annuities: of((each) => fixed(each) && each.pays === "ANNUITY").times(amount),
        returned: of((each) => !fixed(each)),
      };
    });
    return { parts, premiums: advance(Math.max(1, premiumTerm), perYear), inForce: advance(term, 1) };
  }

  const running = ({ annuities, amount }, { premiums, inForce }) =>
    annuities
      .times(costs.annuityPayment)
      .plus(amount.times(costs.administration.times(inForce).plus(costs.premiumAdministration.times(premiums))));
  const issue = from(0);
  const kept = ONE.minus(costs.collection);
  const gross = issue.parts.map((part) =>
    part.benefits
      .plus(running(part, issue))
      .plus(part.amount.times(costs.acquisition))
      .div(kept.times(issue.premiums).minus(costs.commission).minus(part.returned)),
  );
  const benefitsAt = ({ parts }) =>
    total(parts.map((part, index) => part.benefits.plus(part.returned.times(gross[index]))));
  const net = benefitsAt(issue).div(issue.premiums);
  const banded = issue.parts.map(({ amount }, index) =>
    gross[index].times(terms.bands.findLast((band) => amount.gte(band.from))?.factor ?? 1),
  );
  const instalments = [...banded, costs.policyFee].map((annual) =>
    (factor ? annual.times(factor) : annual.div(frequency)).toSignificantDigits(40).toDecimalPlaces(2),
  );
  const initial = total(
    issue.parts.map(({ amount }, index) => amount.times(costs.acquisition).plus(gross[index].times(costs.commission))),
  );

  return {
    priceable: gross.every((each) => each.gt(0)),
    netPremium: net,
    grossPremium: total([...banded, costs.policyFee]),
    instalment: total(instalments),
    /** For a tick after 0. Each comes with the size of the terms that it is a difference of. */
    reserves(now) {
      const future = from(now);
      const NET = benefitsAt(future).minus(net.times(future.premiums));
      const outgo = benefitsAt(future).plus(total(future.parts.map((part) => running(part, future))));
      return {
        NET,
        GROSS: outgo.minus(total(gross).times(kept).times(future.premiums)),
        ZILLMER: NET.minus(initial.times(future.premiums).div(issue.premiums)),
        size: outgo.plus(total(gross)),
      };
    },
  };
}
