import type { JSX } from "preact";
import { needsKey, useQuery } from "../api";
import { ReceiptSteps } from "../generated/operations";
import { Explanation, QuoteWorkbook } from "./quote";
import { Empty, Loaded, Section } from "./status";

/** Asked for apart, as a confidential basis has a price and no steps. */
export function Steps({ receipt, graphiql }: { receipt: string; graphiql?: string }): JSX.Element {
  const query = useQuery(ReceiptSteps, { receipt });
  return (
    <Section
      title="How it is worked out"
      graphiql={graphiql ?? query.graphiql}
      downloads={<QuoteWorkbook receipt={receipt} />}
    >
      {needsKey(query.outcome?.fault) ? (
        <Empty>This product's basis is for staff alone.</Empty>
      ) : (
        <Loaded query={query}>
          {({ replay }) => (
            <Explanation steps={replay?.quote.explanation ?? []} currency={replay?.quote.headline.currency} />
          )}
        </Loaded>
      )}
    </Section>
  );
}
