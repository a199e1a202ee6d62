import type { ComponentChildren, JSX } from "preact";
import { type Parameters, wholeOrNone } from "../../address";
import { graphiqlAddress, needsKey, request, useLatest, useLoaded, useQuery } from "../../api";
import {
  PlanSchedule,
  ProductForm,
  ProductGrid,
  ProductPrice,
  type ProductPriceQueryVariables,
} from "../../generated/operations";
import { Downloads } from "../../parts/download";
import { LiveField } from "../../parts/fields";
import { Answers, ask, type Question } from "../../parts/questions";
import { type Card, cardOf, optionsOf, RateCard } from "../../parts/rate-card";
import { Reserves } from "../../parts/reserves";
import { StateChances } from "../../parts/state-chances";
import { Loaded, Section } from "../../parts/states";
import { Pricing } from "./pricing";

/** Any stored product. All that it shows comes from the product's own questions. */

/** The parameter that names the rider whose columns the tariff shows. No question has such a name. */
const COMPARED = "tariff.columns";

/** Asked for apart, as it can take far longer than the price. */
function PlanReserves({ variables }: { variables: ProductPriceQueryVariables }): JSX.Element | null {
  const query = useQuery(PlanSchedule, variables);
  if (needsKey(query.outcome?.fault)) return null;
  return (
    <Loaded query={query}>
      {({ quote }) =>
        quote?.__typename === "PlanQuote" && (
          <>
            <Reserves schedule={quote.schedule} graphiql={query.graphiql} />
            <StateChances chances={quote.stateProbabilities} graphiql={query.graphiql} />
          </>
        )
      }
    </Loaded>
  );
}

function Tariff({
  product,
  card,
  label,
  options,
}: {
  product: ProductPriceQueryVariables["product"];
  card: Card;
  label: string;
  options: readonly Question[];
}): JSX.Element {
  const { answers, columns } = card.axes;
  const query = useQuery(ProductGrid, { product, ...card.axes });
  const parameters = {
    ...answers,
    version: String(product.version),
    rows: `age:${card.ages[0]}..${card.ages.at(-1)}`,
    ...(columns && { columns: `${columns.question}:${columns.values}` }),
  };
  return (
    <Section
      title="Tariff"
      graphiql={query.graphiql}
      downloads={<Downloads path={`grids/${product.key}`} parameters={parameters} formats={["csv", "xlsx"]} />}
    >
      {options.length > 0 && (
        <LiveField
          name={COMPARED}
          label="Columns"
          options={[["", "Terms"], ...options.map(({ name, label }) => [name, `Without and with: ${label}`] as const)]}
        />
      )}
      <p class="muted">
        {label}, by age{card.across && ` and ${card.across}`}
        {card.option && ", without and with the rider"}. A stronger shade is a higher figure, and a dash means that
        there is no price.
      </p>
      <Loaded query={query}>{({ tariff }) => tariff && <RateCard card={card} tariff={tariff} />}</Loaded>
    </Section>
  );
}

export function Product({
  productKey: key,
  parameters,
  picker,
}: {
  productKey: string;
  parameters: Parameters;
  picker: ComponentChildren;
}): JSX.Element {
  const { view: _view, product: _product, version, [COMPARED]: compared, ...entered } = parameters;
  const loaded = useLoaded(JSON.stringify([key, version, entered]), async () => {
    const asked = await ask(
      (answers) => request(ProductForm, { key, version: wholeOrNone(version), answers }),
      ({ product }) => product?.questions,
      entered,
    );
    if (asked.fault) return { outcome: asked };
    const variables = { product: { key, version: asked.data.form.product?.version }, answers: asked.data.answers };
    return { asked: asked.data, variables, outcome: await request(ProductPrice, variables) };
  });
  const asked = useLatest(loaded?.asked);
  const { variables, outcome } = loaded ?? {};
  const card = loaded?.asked && cardOf(loaded.asked, 1, compared);
  return (
    <Pricing
      title={asked?.form.product?.title ?? "Price"}
      form={[picker, asked && <Answers key="answers" asked={asked} fault={outcome?.fault} />]}
      fields={asked?.questions ?? []}
      query={{ outcome, graphiql: variables ? graphiqlAddress(ProductPrice, variables) : "" }}
    >
      {(quote) => (
        <>
          {variables && quote.__typename === "PlanQuote" && <PlanReserves variables={variables} />}
          {variables && card && asked && (
            <Tariff product={variables.product} card={card} label={quote.headline.label} options={optionsOf(asked)} />
          )}
        </>
      )}
    </Pricing>
  );
}
