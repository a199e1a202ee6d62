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
import { Answers, ask } from "../../parts/questions";
import { type Card, cardOf, RateCard } from "../../parts/rate-card";
import { Reserves } from "../../parts/reserves";
import { Loaded, Section } from "../../parts/states";
import { Pricing } from "./pricing";

/** Any stored product. All that it shows comes from the product's own questions. */

/** Asked for apart, as it can take far longer than the price. */
function PlanReserves({ variables }: { variables: ProductPriceQueryVariables }): JSX.Element | null {
  const query = useQuery(PlanSchedule, variables);
  if (needsKey(query.outcome?.fault)) return null;
  return (
    <Loaded query={query}>
      {({ quote }) =>
        quote?.__typename === "PlanQuote" && <Reserves schedule={quote.schedule} graphiql={query.graphiql} />
      }
    </Loaded>
  );
}

function Tariff({
  product,
  card,
  label,
}: {
  product: ProductPriceQueryVariables["product"];
  card: Card;
  label: string;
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
      <p class="muted">
        {label}, by age{card.across && ` and ${card.across}`}. A stronger shade is a higher figure, and a dash means
        that there is no price.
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
  const { view: _view, product: _product, version, ...entered } = parameters;
  const loaded = useLoaded(JSON.stringify(parameters), async () => {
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
  const card = loaded?.asked && cardOf(loaded.asked, 1);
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
          {variables && card && <Tariff product={variables.product} card={card} label={quote.headline.label} />}
        </>
      )}
    </Pricing>
  );
}
