import type { JSX } from "preact";
import { Link, type Parameters, under } from "../../address";
import { request, useLatest, useLoaded, useQuery } from "../../api";
import { change } from "../../format";
import { ProductGrid, ProposalImpact, ProposedForms, type ProposedFormsQuery } from "../../generated/operations";
import { Answers, ask, type Question } from "../../parts/questions";
import { type Card, cardOf, cellsOf, columnsOf, RateCard } from "../../parts/rate-card";
import { Empty, GraphiqlLink, Loaded, Section } from "../../parts/states";
import { DataTable } from "../../parts/tables";

/** `version` is the one that the proposal replaces. */
interface Replaced {
  key: string;
  version?: number;
}

function Cards({ id, product, card }: { id: string; product: Replaced; card: Card }): JSX.Element {
  const after = useQuery(ProductGrid, { product: { key: product.key }, proposal: id, ...card.axes });
  const before = useLoaded(after.graphiql, async () =>
    product.version ? request(ProductGrid, { product, ...card.axes }) : null,
  );
  const old = before?.data?.tariff && cellsOf(before.data.tariff);
  return (
    <Loaded query={after}>
      {({ tariff }) =>
        tariff && (
          <>
            <h3>
              As proposed <GraphiqlLink address={after.graphiql} />
            </h3>
            <RateCard card={card} tariff={tariff} />
            {before?.fault && (
              <Empty>
                Version {product.version} cannot price this card: {before.fault.message}
              </Empty>
            )}
            {old && <h3>Change from version {product.version}</h3>}
            {old && (
              <DataTable
                label="Changes in price"
                rows={cellsOf(tariff).map((cells, row) => ({ cells, row }))}
                columns={[
                  { title: "Age", figure: ({ row }) => card.ages[row] },
                  ...columnsOf(card).map((title, column) => ({
                    title,
                    figure: ({ cells, row }: { cells: (string | null)[]; row: number }) =>
                      change(old[row]?.[column], cells[column]) ||
                      (cells[column] ? "new" : old[row]?.[column] && "gone"),
                  })),
                ]}
              />
            )}
          </>
        )
      }
    </Loaded>
  );
}

export function MovedPrices({
  id,
  product,
  parameters,
}: {
  id: string;
  product: Replaced;
  parameters: Parameters;
}): JSX.Element {
  const prefix = `${product.key}:`;
  const entered = under(prefix, parameters);
  const questionsIn = ({ proposal }: ProposedFormsQuery): Question[] | undefined =>
    proposal?.changes.flatMap(({ key, proposed }) =>
      key === product.key && proposed.__typename === "Product" ? proposed.questions : [],
    );
  const outcome = useLoaded(JSON.stringify([id, entered]), () =>
    ask((answers) => request(ProposedForms, { id, answers }), questionsIn, entered),
  );
  const asked = useLatest(outcome?.data);
  return (
    <Section title={`Prices of ${product.key}`}>
      {asked && (
        <details>
          <summary>
            For{" "}
            {Object.entries(asked.answers)
              .map((answer) => answer.join(" "))
              .join(", ")}
          </summary>
          <div class="grid">
            <Answers asked={asked} prefix={prefix} />
          </div>
        </details>
      )}
      <Loaded query={{ outcome }}>
        {(own) => {
          const card = cardOf(own, 5);
          return card ? (
            <Cards id={id} product={product} card={card} />
          ) : (
            <Empty>Give an age, to see a rate card.</Empty>
          );
        }}
      </Loaded>
    </Section>
  );
}

export function RecordedQuotes({ id, parameters }: { id: string; parameters: Parameters }): JSX.Element {
  const query = useQuery(ProposalImpact, { id, after: parameters.quotes });
  return (
    <Section title="Recorded quotes" graphiql={query.graphiql}>
      <Loaded query={query}>
        {({ proposal }) =>
          !proposal?.impact.nodes.length ? (
            <Empty>No recorded quote rests on these keys.</Empty>
          ) : (
            <>
              <DataTable
                label="What recorded quotes would come to"
                rows={proposal.impact.nodes}
                columns={[
                  {
                    title: "Reference",
                    text: ({ record, refusal }) => (refusal ? `${record.reference}: ${refusal}` : record.reference),
                  },
                  { title: "Recorded", figure: ({ before }) => before },
                  { title: "As proposed", figure: ({ after }) => after },
                  { title: "Change", figure: ({ before, after }) => change(before, after) },
                ]}
              />
              {proposal.impact.pageInfo.hasNextPage && (
                <Link to={{ ...parameters, id, quotes: proposal.impact.pageInfo.endCursor ?? undefined }}>
                  More quotes
                </Link>
              )}
            </>
          )
        }
      </Loaded>
    </Section>
  );
}
