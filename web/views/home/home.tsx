import type { ComponentChildren, JSX } from "preact";
import { Link, type Parameters } from "../../address";
import { graphiqlAddress, useQuery } from "../../api";
import { counted } from "../../format";
import { FirstPrice, Holdings, ProductForm } from "../../generated/operations";
import { Headline } from "../../parts/quote";
import { Section } from "../../parts/status";
import { addressOfVersion } from "../../parts/versions";

/** The first page: what the server is and holds, and a first step for each kind of user. */

/** The policy of the query FirstPrice. */
const FIRST_POLICY = {
  product: "example-term",
  sex: "FEMALE",
  age: "40",
  amount: "200000",
  term: "20",
  frequency: "12",
};

const PLACES: [Parameters, string, string][] = [
  [{ view: "tables" }, "Tables", "Mortality and other rates, with annuities, insurances and commutation columns."],
  [{ view: "import" }, "Import", "Read a table from XTbML, CSV or a workbook, and see it before it is stored."],
  [
    { view: "experience" },
    "Experience",
    "Compare deaths with a table, graduate your own table, or forecast mortality.",
  ],
  [{ view: "products" }, "Products", "Each product's terms, basis and history, and an editor for your own plans."],
  [{ view: "price" }, "Price", "A policy's premium, with its steps, reserves and tariff."],
  [{ view: "proposals" }, "Proposals", "Changes that wait for a second person, with the prices that they move."],
  [{ view: "valuations" }, "Valuations", "Books of policies, assumptions, cash flows, reserves and profit tests."],
  [{ view: "audit" }, "Audit", "Receipts, recorded sales, proofs and the signed log."],
];

function FirstStep({ who, children }: { who: string; children: ComponentChildren }): JSX.Element {
  return (
    <section class="step">
      <h2>{who}</h2>
      {children}
    </section>
  );
}

export function Home(): JSX.Element {
  const held = useQuery(Holdings, {}).outcome?.data;
  // A server that is closed to visitors, or that has withdrawn the example, simply shows no price here.
  const quote = useQuery(FirstPrice, {}).outcome?.data?.quote;
  const { product, tables = [] } = quote?.provenance ?? {};
  return (
    <>
      <div class="welcome">
        <div>
          <h1>Life tables and premiums that can be traced</h1>
          <p class="standfirst">
            Graunt keeps mortality tables and insurance products as numbered versions that never change. Every price
            names the versions behind it, and can be worked out again years later.
          </p>
          {held && (
            <p class="muted">
              This server holds {counted(held.tables?.totalCount ?? 0, "table")} and{" "}
              {counted(held.products?.nodes.length ?? 0, "product")} that you may see, on Graunt {held.server.version}.
            </p>
          )}
        </div>
        {quote && product && (
          <aside class="specimen" aria-label="An example price">
            <p>Term cover of 200,000 for 20 years, for a woman aged 40</p>
            <Headline {...quote.headline} />
            <p class="muted">
              Priced on
              {[product, ...tables].map(({ __typename, key, version }, index) => [
                index > 0 ? " and " : " ",
                <Link key={key} to={addressOfVersion(__typename, key, version)}>
                  {key} version {version}
                </Link>,
              ])}
              .
            </p>
            <Link to={{ view: "price", ...FIRST_POLICY }}>See how it is worked out</Link>
          </aside>
        )}
      </div>
      <div class="steps">
        <FirstStep who="For actuaries">
          <p>Read a table at any age and rate of interest, and lay other tables over it. Then bring your own.</p>
          <Link to={{ view: "tables", key: "pasem-2010-male", overlay: "pasem-2010-female" }} look="button">
            Compare two tables
          </Link>
        </FirstStep>
        <FirstStep who="For web developers">
          <p>One query gives any product's form, and a second gives its price. This explorer uses the same API.</p>
          <a class="button" href={graphiqlAddress(ProductForm, { key: FIRST_POLICY.product, answers: {} })}>
            Fetch a form in GraphiQL
          </a>
        </FirstStep>
        <FirstStep who="For auditors">
          <p>Every price comes with a receipt. Replay one to see its basis, and that it still comes out the same.</p>
          <Link to={{ view: "audit", receipt: quote?.receipt }} look="button">
            Replay a receipt
          </Link>
        </FirstStep>
      </div>
      <Section title="What is here">
        <dl class="places">
          {PLACES.map(([to, title, about]) => (
            <div key={title}>
              <dt>
                <Link to={to}>{title}</Link>
              </dt>
              <dd>{about}</dd>
            </div>
          ))}
        </dl>
        <p class="muted">
          To store anything, or to see what is for staff alone, you need a key. The server prints an admin key when it
          first starts, and an admin makes further keys under <Link to={{ view: "keys" }}>Keys</Link>.
        </p>
      </Section>
    </>
  );
}
