import { incidenceAt, RATES } from "./direct-plan.js";
import { Exact } from "./matchers.js";
import { TABLES } from "./state-plans.js";

/**
 * A plan with states by direct summation, from docs/states.md. It follows each cohort that enters a state forwards, and
 * shares nothing with src/. It has no loadings and no lapses.
 */

const [ZERO, ONE] = [new Exact(0), new Exact(1)];
const total = (values) => values.reduce((sum, value) => sum.plus(value), ZERO);
const remembered = (work) => {
  const known = new Map();
  return (...given) => known.get(String(given)) ?? known.set(String(given), work(...given)).get(String(given));
};
const forceOf = remembered((rate) => ONE.minus(rate).ln().neg());
const rootOf = remembered((value, m) => value.pow(ONE.div(m)));

const rateIn = remembered((role, entryAge, age, months) => {
  const { cells, durationUnit } = TABLES[role];
  const duration = 1 + (durationUnit ? months : Math.floor(months / 12));
  if (cells[0].age === undefined) return new Exact((cells[duration - 1] ?? cells.at(-1)).value);
  const cell =
    cells.find((each) => each.age === entryAge && each.duration === duration) ??
    cells.find((each) => each.age === age && !each.duration);
  return new Exact(cell?.value ?? 1);
});

export function directStates(terms, input) {
  const {
    age,
    term = Number.POSITIVE_INFINITY,
    frequency,
    premiumTerm = term,
    mortalityFactor = 1,
    flatExtra = 0,
  } = input;
  const m = terms.stepsPerYear;
  const living = ["active", ...terms.states.filter(({ endsPolicy }) => !endsPolicy).map(({ key }) => key)];
  const rated = (rate, year) =>
    rate.eq(1) ? rate : Exact.min(1, rate.times(mortalityFactor).plus(year < 3 ? flatExtra : 0));
  const mortality = (year) => rated(new Exact(RATES[input.group].get(age + year) ?? 1), year);
  let years = 1;
  while (mortality(years - 1).lt(1)) years++;
  if (terms.transitions.some(({ role }) => role === "impaired")) years = Math.max(years, 111 - age);
  const v = remembered((step) => rootOf(ONE.div(ONE.plus(terms.interest)), m).pow(step));

  const chancesOf = remembered((state, step, entered) => {
    const [year, since] = [Math.floor(step / m), state === "active" ? 0 : entered];
    const rates = { dead: mortality(year) };
    for (const { to, role } of terms.transitions.filter(({ from }) => from === state)) {
      const rate = rateIn(role, age + Math.floor(since / m), age + year, (12 * (step - since)) / m);
      rates[to] = to === "dead" ? rated(rate, year) : rate;
    }
    if (rates.dead.eq(1) || year >= years - 1) return { dead: ONE, [state]: ZERO };
    const dependent = terms.transitionRates === "DEPENDENT";
    const weights = Object.entries(rates).map(([to, rate]) => [to, dependent ? rate : forceOf(rate)]);
    const all = total(weights.map(([, weight]) => weight));
    const stay = dependent
      ? rootOf(ONE.minus(all), m)
      : Object.values(rates).reduce((own, rate) => own.times(rootOf(ONE.minus(rate), m)), ONE);
    return {
      ...Object.fromEntries(weights.map(([to, weight]) => [to, ONE.minus(stay).times(weight).div(all)])),
      [state]: stay,
    };
  });

  const periodOf = ({ period = "TERM" }) =>
    ({ TERM: [0, term], AFTER_TERM: [term, years + 5], LIFE: [0, years + 5] })[period];
  const last = m * Math.min(years + 5, Math.max(...terms.covers.map((cover) => periodOf(cover)[1])));

  /** For each step from `now` on: the cohorts at its start, and its moves. */
  function follow(now, state, entered) {
    const steps = { [now]: { cohorts: [{ state, entered, chance: ONE }] } };
    for (let step = now; step < last; step++) {
      const [staying, entering, moves] = [[], {}, []];
      for (const cohort of steps[step].cohorts) {
        const chances = living.includes(cohort.state)
          ? chancesOf(cohort.state, step, cohort.entered)
          : { [cohort.state]: ONE };
        for (const [to, share] of Object.entries(chances)) {
          const chance = cohort.chance.times(share);
          if (to !== cohort.state) {
            entering[to] = chance.plus(entering[to] ?? 0);
            moves.push({ from: cohort.state, to, chance });
          } else if (!chance.isZero()) staying.push({ ...cohort, chance });
        }
      }
      steps[step].moves = moves;
      steps[step + 1] = {
        cohorts: [
          ...staying,
          ...Object.entries(entering).map(([to, chance]) => ({ state: to, entered: step + 1, chance })),
        ],
      };
    }
    return steps;
  }

  function futureFrom(now, state, entered) {
    const steps = follow(now, state, entered);
    const chanceAt = (step, { states = living, deferredMonths = 0, maxBenefitMonths = 1e6 }) => {
      const past = [{ state: step >= entered ? state : "active", entered: step >= entered ? entered : 0, chance: ONE }];
      const pays = (cohort) => {
        const months = (12 * (step - cohort.entered)) / m;
        return states.includes(cohort.state) && months >= deferredMonths && months < deferredMonths + maxBenefitMonths;
      };
      return total((steps[step]?.cohorts ?? past).filter(pays).map(({ chance }) => chance));
    };
    function cover({ pays, pattern = "LEVEL", frequency: f = 1, share = 1, waitingYears = 0, guarantee = 0, ...rest }) {
      const [first, end] = periodOf(rest);
      const g = ONE.plus(new Exact(rest.rate ?? 0).div(f));
      const sizes = {
        LEVEL: () => ONE,
        INCREASING: (k) => new Exact(k + 1),
        DECREASING: (k) => new Exact(term - k).div(term),
        GROWTH: (k) => ONE.plus(rest.rate).pow(k),
        SCHEDULE: (k) => new Exact(rest.schedule[k] ?? rest.schedule.at(-1)),
        LOAN: (_, j) =>
          g
            .pow(term * f)
            .minus(g.pow(j))
            .div(g.pow(term * f).minus(1)),
        PREMIUMS_PAID: (_, j) =>
          premiumTerm === 0
            ? ONE
            : new Exact(Math.min(premiumTerm * frequency, Math.ceil(((first * f + j + 1) * frequency) / f))).div(
                frequency,
              ),
      };
      let value = ZERO;
      for (let j = waitingYears * f; j < (Math.min(end, last / m) - first) * f; j++) {
        const [opens, closes] = [j, j + 1].map((each) => first * m + (each * m) / f);
        const due = pays === "ANNUITY" && rest.timing !== "ARREARS" ? opens : closes;
        if (due < now) continue;
        const moved = (counts) =>
          total(
            Array.from({ length: closes - opens }, (_, index) => steps[opens + index]?.moves ?? [])
              .flat()
              .filter(counts)
              .map(({ chance }) => chance),
          );
        const chance = {
          ANNUITY: () => chanceAt(j < guarantee * f ? first * m : due, rest).div(f),
          SURVIVAL: () => (j === term - 1 ? chanceAt(due, rest) : ZERO),
          INCIDENCE: () => chanceAt(opens, rest).times(incidenceAt(age + opens / m)),
          DEATH: () => moved(({ from, to }) => to === "dead" && (rest.states ?? living).includes(from)),
          ENTRY: () => moved(({ to }) => rest.states.includes(to)),
        }[pays]();
        value = value.plus(chance.times(sizes[pattern](Math.floor(j / f), j)).times(v(due - now)));
      }
      return value.times(share);
    }
    const valued = terms.covers.map((each) => ({
      ...each,
      value: cover(each),
      amount: each.optional ? input.riders[each.key] : input.amount,
    }));
    const of = (picks) =>
      total(
        valued.filter(picks).map(({ value, amount, pattern }) => value.times(pattern === "PREMIUMS_PAID" ? 1 : amount)),
      );
    const premiums = total(
      Array.from({ length: Math.min(Math.max(1, premiumTerm), years) * frequency }, (_, j) => (j * m) / frequency)
        .filter((due) => due >= now)
        .map((due) =>
          chanceAt(due, { states: terms.premiumStates ?? ["active"] })
            .times(v(due - now))
            .div(frequency),
        ),
    );
    const returns = ({ pattern }) => pattern === "PREMIUMS_PAID";
    return {
      main: of((each) => !each.optional && !returns(each)),
      riders: of(({ optional }) => optional),
      returned: of(returns),
      premiums,
      chanceAt,
    };
  }

  const issue = futureFrom(0, "active", 0);
  const mainPremium = issue.main.div(issue.premiums.minus(issue.returned));
  const netPremium = mainPremium.plus(issue.riders.div(issue.premiums));
  return {
    netPremium,
    chanceOf: (state, year) => issue.chanceAt(year * m, { states: [state] }),
    /** At the start of a step, with the size of the terms that the reserve is a difference of. */
    reserve(step, state, stepsInState) {
      const { main, riders, returned, premiums } = futureFrom(step, state, step - stepsInState);
      const benefits = main.plus(riders).plus(returned.times(mainPremium));
      return { value: benefits.minus(netPremium.times(premiums)), size: benefits.plus(netPremium.times(premiums)) };
    },
  };
}
