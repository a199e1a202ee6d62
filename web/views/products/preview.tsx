import type { JSX } from "preact";
import { picked, request, useQuery } from "../../api";
import { DraftCard, DraftIllustration, DraftQuote } from "../../generated/operations";
import { type Asked, answersInWords } from "../../parts/answers";
import { OnBasis } from "../../parts/basis";
import { hasSavings, Illustration } from "../../parts/illustration";
import { Headline } from "../../parts/quote";
import { type Card, cardOf, RateCard } from "../../parts/rate-card";
import { Reserves, SurrenderValues } from "../../parts/reserves";
import { StateChances } from "../../parts/state-chances";
import { Loaded, Section } from "../../parts/status";

function DraftRates({ file, card }: { file: string; card: Card }): JSX.Element {
  const query = useQuery(DraftCard, { file, ...card.axes });
  return (
    <Section title="Rate card" graphiql={query.graphiql}>
      <Loaded query={query}>
        {({ productDraft }) =>
          productDraft?.product.tariff && <RateCard card={card} tariff={productDraft.product.tariff} />
        }
      </Loaded>
    </Section>
  );
}

/** What a product file comes to for one sample policy. */
export function Preview({ file, asked }: { file: string; asked: Asked }): JSX.Element {
  const query = useQuery(DraftQuote, { file, answers: asked.answers });
  const { graphiql } = query;
  const card = cardOf(asked, { stride: 5 });
  return (
    <Loaded query={query}>
      {({ productDraft }) => {
        const { quote, planTerms } = productDraft?.product ?? {};
        const currency = quote?.headline.currency;
        return (
          <OnBasis stem="draft" lines={["An unpublished draft", answersInWords(asked)]}>
            {quote && <Headline {...quote.headline} />}
            {hasSavings(planTerms) && (
              <Illustration
                terms={planTerms}
                currency={currency}
                load={async (returns) =>
                  picked(
                    await request(DraftIllustration, { file, answers: asked.answers, returns }),
                    (data) => data.productDraft?.product.quote,
                  )
                }
              />
            )}
            {card && !planTerms?.account && <DraftRates file={file} card={card} />}
            {quote?.__typename === "PlanQuote" && (
              <>
                <StateChances terms={planTerms} chances={quote.stateProbabilities} graphiql={graphiql} />
                <Reserves schedule={quote.schedule} currency={currency} graphiql={graphiql} />
                <SurrenderValues schedule={quote.schedule} currency={currency} graphiql={graphiql} />
              </>
            )}
          </OnBasis>
        );
      }}
    </Loaded>
  );
}
