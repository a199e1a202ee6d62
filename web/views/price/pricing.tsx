import type { ComponentChildren, JSX } from "preact";
import { Link } from "../../address";
import type { Query } from "../../api";
import { forPeople, grouped } from "../../format";
import type { QuoteDetailFragment } from "../../generated/operations";
import { isAbout } from "../../parts/fields";
import { Basis, Headline } from "../../parts/quote";
import { Empty, Loaded, Notices, Section } from "../../parts/states";
import { Steps } from "../../parts/steps";

interface PricingProps<Quote> {
  title: string;
  form: ComponentChildren;
  /** Those of the form, to tell a fault that stands beside its field. */
  fields: readonly { name: string; label: string }[];
  query: Query<{ quote: Quote | null }>;
  children(quote: Quote): ComponentChildren;
}

/** A form beside its price. The price goes with the first keystroke, and comes back for the new entries. */
export function Pricing<Quote extends QuoteDetailFragment>({
  title,
  form,
  fields,
  query,
  children,
}: PricingProps<Quote>): JSX.Element {
  const beside = fields.filter(({ name }) => isAbout(query.outcome?.fault, name));
  const headline = query.outcome?.data?.quote?.headline;
  const priced = (quote: Quote): JSX.Element => (
    <>
      <Headline {...quote.headline} />
      <Notices notices={quote.notices} />
      <Steps receipt={quote.receipt} graphiql={query.graphiql} />
      {children(quote)}
      <Section title="Basis" graphiql={query.graphiql}>
        <Basis quote={quote} />
        <p>
          <Link to={{ view: "audit", receipt: quote.receipt }}>Replay or record this quote</Link>
        </p>
      </Section>
    </>
  );
  return (
    <div class="split">
      <div>
        {form}
        {/* On a phone the price lies below the form, so it is repeated where the eye is. */}
        <p
          class="ticker"
          aria-hidden="true"
          data-price={
            headline
              ? `${headline.label}: ${grouped(forPeople(headline.amount, headline.rounded))} ${headline.currency ?? ""}`
              : "No price yet"
          }
        />
      </div>
      <div>
        <h1>{title}</h1>
        {beside.length > 0 ? (
          <Empty>
            There is no price for these entries. See the note under{" "}
            {beside.map(({ label }) => `“${label}”`).join(" and ")}.
          </Empty>
        ) : (
          <Loaded query={query}>{({ quote }) => quote && priced(quote)}</Loaded>
        )}
      </div>
    </div>
  );
}
