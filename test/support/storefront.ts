const QUESTIONS = `query ($key: ID!, $answers: JSON) { product(key: $key) {
  questions(answers: $answers) { name label help type required default example choices { value label } min max } } }`;
const quoteQuery = (
  more = "",
) => `query ($key: ID!, $answers: JSON!, $budget: Decimal) { quote(product: {key: $key}, answers: $answers, budget: $budget) {
  headline { name label amount currency } amount input receipt ${more} } }`;
const TARIFF = `query ($key: ID!, $answers: JSON!, $rows: AxisInput!, $columns: AxisInput) {
  tariff(product: {key: $key}, answers: $answers, rows: $rows, columns: $columns) { amounts notices { code message } provenance { tables { key } } } }`;

/** The queries that serve every product. */
export function storefront(api) {
  const questions = async (key, answers?) => (await api.data(QUESTIONS, { key, answers })).product.questions;
  return {
    questions,
    examples: async (key, answers?) =>
      Object.fromEntries(
        (await questions(key, answers)).filter(({ required }) => required).map(({ name, example }) => [name, example]),
      ),
    quote: async (key, answers, budget?, more?) => (await api.data(quoteQuery(more), { key, answers, budget })).quote,
    refusal: (key, answers, budget?) => api.error(quoteQuery(), { key, answers, budget }),
    async tariff(key, answers, rows, columns?) {
      const { data, errors } = await api.send(TARIFF, { key, answers, rows, columns });
      if (errors) throw { message: errors[0].message, ...errors[0].extensions };
      return data.tariff;
    },
  };
}
