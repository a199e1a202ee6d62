import type { JSX } from "preact";
import type { Parameters } from "../../address";
import { useQuery } from "../../api";
import { ValuationChoices } from "../../generated/operations";
import { titleOptions } from "../../parts/fields";
import { Tabs } from "../../parts/index-list";
import { Loaded } from "../../parts/status";
import { Assumptions } from "./assumptions/assumptions";
import { Books } from "./books/books";
import { ProfitTest } from "./profit-test";
import { Run } from "./runs/run";
import { Runs } from "./runs/runs";

const PAGES = [
  { page: undefined, title: "Runs", Page: Runs },
  { page: "books", title: "Books", Page: Books },
  { page: "assumptions", title: "Assumptions", Page: Assumptions },
  { page: "profit", title: "Profit test", Page: ProfitTest },
];

export function Valuations({ parameters }: { parameters: Parameters }): JSX.Element {
  const query = useQuery(ValuationChoices, {});
  const { Page = Runs } = PAGES.find(({ page }) => page === parameters.page) ?? {};
  return (
    <>
      <Tabs label="Valuations" view="valuations" pages={PAGES} current={parameters.page} />
      {query.outcome?.fault && <h1>Valuations</h1>}
      <Loaded query={query}>
        {({ assumptionSets, portfolios, products }) => {
          if (parameters.id) return <Run key={parameters.id} id={parameters.id} parameters={parameters} />;
          const plans = titleOptions({ nodes: products?.nodes.filter(({ method }) => method === "PLAN") ?? [] });
          return (
            <Page
              parameters={parameters}
              sets={titleOptions(assumptionSets)}
              portfolios={titleOptions(portfolios)}
              plans={plans}
            />
          );
        }}
      </Loaded>
    </>
  );
}
