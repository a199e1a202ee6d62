import type { ComponentChildren, JSX } from "preact";
import { Link } from "../../address";
import type { Query } from "../../api";
import { forPeople, grouped } from "../../format";
import type { QuoteDetailFragment } from "../../generated/operations";
import { OnBasis, stemOf, versionInWords } from "../../parts/basis";
import { isAbout } from "../../parts/fields";
import { Basis, Headline, pinsOf } from "../../parts/quote";
import { Empty, Loaded, Notices, Section } from "../../parts/status";
import { Steps } from "../../parts/steps";

interface PricingProps<Quote> {
  title: string;
  /** Stands under the title, and names the version. */
  intro?: ComponentChildren;
  /** The policy in words, for the tables that are saved. */
  policy: string;
  /** Stands above the price. */
  lead?(quote: Quote): ComponentChildren;
  /** Stands between the price and its steps. */
  first?(quote: Quote): ComponentChildren;
  form: ComponentChildren;
  /** Those of the form, to tell a fault that stands beside its field. */
  fields: readonly { name: string; label: string }[];
  query: Query<{ quote: Quote | null }>;
  children(quote: Quote): ComponentChildren;
}

/** A form beside its price. The price goes with the first keystroke, and comes back for the new entries. */
export function Pricing<Quote extends QuoteDetailFragment>({
  title,
  intro,
  policy,
  lead,
  first,
  form,
  fields,
  query,
  children,
}: PricingProps<Quote>): JSX.Element {
  const beside = fields.filter(({ name }) => isAbout(query.outcome?.fault, name));
  const headline = query.outcome?.data?.quote?.headline;
  const priced = (quote: Quote): JSX.Element => (
    <OnBasis
      stem={quote.provenance.product ? stemOf(quote.provenance.product) : "contract"}
      lines={[policy, ...pinsOf(quote).map(versionInWords)]}
    >
      <div class="headlines">
        {lead?.(quote)}
        <div>
          <Headline {...quote.headline} />
        </div>
      </div>
      <Notices notices={quote.notices} />
      {first?.(quote)}
      <Steps receipt={quote.receipt} graphiql={query.graphiql} />
      {children(quote)}
      <Section title="Basis" graphiql={query.graphiql}>
        <Basis quote={quote} />
        <p>
          <Link to={{ view: "audit", receipt: quote.receipt }}>Replay or record this quote</Link>
        </p>
      </Section>
    </OnBasis>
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
        {intro}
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
