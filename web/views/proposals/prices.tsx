import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Link, type Parameters, under } from "../../address";
import { allPages, picked, request, useLatest, useLoaded, useQuery } from "../../api";
import { change } from "../../format";
import { ProductGrid, ProposalImpact, ProposedForms, type ProposedFormsQuery } from "../../generated/operations";
import { ask, type Question } from "../../parts/answers";
import { Answers, useTidyAnswers } from "../../parts/questions";
import { type Card, cardOf, cellsOf, columnsOf, RateCard } from "../../parts/rate-card";
import { Empty, GraphiqlLink, Loaded, Section } from "../../parts/status";
import { DataTable } from "../../parts/tables";
import { ChangeGrid, PriceChanges } from "./price-changes";

interface ProposedProduct {
  key: string;
  /** The number that it gets. */
  number: number;
  effectiveFrom: string;
  /** The version in force on its first day. It is 0 where that version is in the same proposal. */
  replaces?: number;
}

function Cards({ id, product, card }: { id: string; product: ProposedProduct; card: Card }): JSX.Element {
  const { key, effectiveFrom: on, replaces } = product;
  const after = useQuery(ProductGrid, { product: { key, on }, proposal: id, ...card.axes });
  const before = useLoaded(after.graphiql, async () =>
    replaces ? request(ProductGrid, { product: { key, version: replaces }, ...card.axes }) : null,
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
                Version {replaces} cannot price this card: {before.fault.message}
              </Empty>
            )}
            {old && <h3>Change from version {replaces}</h3>}
            {old && <ChangeGrid ages={card.ages} columns={columnsOf(card)} before={old} after={cellsOf(tariff)} />}
          </>
        )
      }
    </Loaded>
  );
}

interface PricesProps {
  id: string;
  product: ProposedProduct;
  parameters: Parameters;
}

function OwnPolicy({ id, product, parameters }: PricesProps): JSX.Element {
  const prefix = `${product.key}:`;
  const entered = under(prefix, parameters);
  const questionsIn = ({ proposal }: ProposedFormsQuery): Question[] | undefined =>
    proposal?.changes.flatMap(({ key, version, proposed }) =>
      key === product.key && version === product.number && proposed.__typename === "Product" ? proposed.questions : [],
    );
  const outcome = useLoaded(JSON.stringify([id, entered]), () =>
    ask((answers) => request(ProposedForms, { id, answers }), questionsIn, entered),
  );
  const asked = useLatest(outcome?.data);
  useTidyAnswers(outcome?.data, entered, prefix);
  return (
    <>
      {asked && (
        <div class="grid">
          <Answers asked={asked} prefix={prefix} />
        </div>
      )}
      <Loaded query={{ outcome }}>
        {(own) => {
          const card = cardOf(own, { stride: 5 });
          return card ? (
            <Cards id={id} product={product} card={card} />
          ) : (
            <Empty>This product asks for no age, so it has no rate card.</Empty>
          );
        }}
      </Loaded>
    </>
  );
}

export function MovedPrices(props: PricesProps): JSX.Element {
  const { id, product, parameters } = props;
  const { key, number, effectiveFrom, replaces } = product;
  const [trying, setTrying] = useState(Object.keys(under(`${key}:`, parameters)).length > 0);
  const against = replaces === 0 ? "the earlier version in this proposal" : replaces && `version ${replaces}`;
  return (
    <Section title={`Prices of ${key} from ${effectiveFrom}`}>
      <PriceChanges proposed={{ id, key, version: number }} against={against || undefined} />
      <details open={trying} onToggle={({ currentTarget }) => setTrying(currentTarget.open)}>
        <summary>Try a policy of your own</summary>
        {trying && <OwnPolicy {...props} />}
      </details>
    </Section>
  );
}

export function RecordedQuotes({ id, parameters }: { id: string; parameters: Parameters }): JSX.Element {
  const query = useQuery(ProposalImpact, { id, after: parameters.quotes });
  const allRows = () =>
    allPages(async (after) => picked(await request(ProposalImpact, { id, after }), ({ proposal }) => proposal?.impact));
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
                allRows={parameters.quotes || proposal.impact.pageInfo.hasNextPage ? allRows : undefined}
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
