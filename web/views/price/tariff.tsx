import type { JSX } from "preact";
import { useQuery } from "../../api";
import { ProductGrid, type QuoteDetailFragment } from "../../generated/operations";
import type { Asked } from "../../parts/answers";
import { Downloads } from "../../parts/download";
import { LiveField } from "../../parts/fields";
import { type Card, optionsOf, RateCard } from "../../parts/rate-card";
import { Loaded, Section } from "../../parts/status";

/** The parameter that names the rider whose columns the tariff shows. No question has such a name. */
export const COMPARED = "tariff.columns";

interface TariffProps {
  product: { key: string; version: number };
  card: Card;
  asked: Asked;
  headline: QuoteDetailFragment["headline"];
}

export function Tariff({ product, card, asked, headline }: TariffProps): JSX.Element {
  const { answers, columns } = card.axes;
  const options = optionsOf(asked);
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
        <div class="row">
          <LiveField
            name={COMPARED}
            label="Columns"
            options={[
              ["", "Terms"],
              ...options.map(({ name, label }) => [name, `Without and with: ${label}`] as const),
            ]}
          />
        </div>
      )}
      <p class="muted">
        {headline.label}, by age{card.across && ` and ${card.across}`}
        {card.option && ", without and with the rider"}. The other answers are those of the form. A stronger shade is a
        higher figure, and a dash means that there is no price.
      </p>
      <Loaded query={query}>
        {({ tariff }) => tariff && <RateCard card={card} tariff={tariff} price={headline.amount} />}
      </Loaded>
    </Section>
  );
}
