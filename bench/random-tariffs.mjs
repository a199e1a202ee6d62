/** Random contract tariffs, for the benchmark and the tests alike. `graunt` is the library, built or as source. */
export function randomTariffs({ cellsByAge, contractTariffInput, Decimal, parseInput, tableContent }, random) {
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const between = (from, to) => from + Math.floor(random() * (to - from + 1));
  const digits = (count) => Array.from({ length: count }, () => between(0, 9)).join("");
  const RATES = {
    human: (age) => Math.min(0.9, 0.0003 * (1 + random()) * 1.085 ** age).toPrecision(between(2, 15)),
    wild: () => pick("0", "0.5", `0.${digits(30)}`, `1e-${between(3, 40)}`, `0.99${digits(9)}`),
    // At no interest, a year's premium then lies exactly halfway between two 20-digit numbers.
    ties: () => `0.0${between(1, 9)}${digits(19)}5`,
    tiny: () => `${between(1, 9)}e-${between(150, 900)}`,
  };

  function table() {
    const style = pick(
      "human",
      "human",
      "human",
      "human",
      "human",
      "human",
      "survivors",
      "survivors",
      "wild",
      "ties",
      pick("human", "tiny"),
    );
    let living = 1e6;
    const values = Array.from({ length: 100 }, (_, age) => {
      if (style !== "survivors") return new Decimal(RATES[style](age));
      living *= 1 - RATES.human(age);
      return new Decimal(Math.ceil(living));
    });
    return {
      style,
      content: tableContent("MORTALITY", style === "survivors" ? "SURVIVORS" : "RATE", cellsByAge(0, values), "qx"),
    };
  }

  let count = 0;
  return () => {
    const { style, content } = table();
    const view = pick(
      {},
      {},
      { scale: new Decimal((random() * 2).toFixed(3)) },
      { ageShift: between(-9, 9) },
      { blend: { content: table().content, weight: new Decimal("0.35") } },
    );
    const kind = pick("WHOLE_LIFE", "TERM", "ENDOWMENT", "PURE_ENDOWMENT", "DEFERRED_ANNUITY");
    const fraction = (most) => (random() * most).toFixed(between(2, 6));
    const loadings = {
      acquisition: fraction(0.04),
      commission: fraction(1.2),
      administration: fraction(0.01),
      collection: fraction(0.3),
    };
    const plain = style === "ties" && random() < 0.7;
    const input = {
      kind: plain ? "TERM" : kind,
      interest: plain
        ? "0"
        : pick((random() * 1.48 - 0.49).toFixed(4), (random() * 0.08).toFixed(4), pick("-0.49", "0.99", "0", "1e-12")),
      fromAge: 10,
      toAge: 59,
      terms: Array.from({ length: 25 }, (_, index) => index + 1),
      ...(!plain && {
        frequency: pick(1, 2, 12, 365),
        atDeath: ["WHOLE_LIFE", "TERM", "ENDOWMENT"].includes(kind) && random() < 0.5,
        annuityFrequency: kind === "DEFERRED_ANNUITY" ? pick(1, 12) : undefined,
        customLoadings: pick(undefined, loadings),
      }),
    };
    const basis = {
      terms: null,
      loadings: null,
      tables: { table: { id: `table ${++count}`, content, view: plain ? {} : view } },
    };
    return { style, input: parseInput(contractTariffInput, input), basis };
  };
}
