import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { picked, refresh, request, useQuery } from "../../../api";
import { ValuationList } from "../../../generated/operations";
import { NextPage } from "../../../parts/index-list";
import { RunList } from "../../../parts/run-list";
import { Empty, Loaded, Section } from "../../../parts/status";
import { isOpen, NoAssumptions, NoBook, type PageProps } from "../page";
import { NewRun } from "./new-run";

/** While a run is under way, the list is read again this often. */
const FOLLOW_MS = 1500;

const pageAfter = async (after?: string) =>
  picked(await request(ValuationList, { after }), ({ valuations }) => valuations);

export function Runs(page: PageProps): JSX.Element {
  const query = useQuery(ValuationList, { after: page.parameters.after });
  const runs = query.outcome?.data?.valuations?.nodes;
  useEffect(() => {
    const timer = runs?.some(({ status }) => isOpen(status)) ? setTimeout(refresh, FOLLOW_MS) : undefined;
    return () => clearTimeout(timer);
  }, [runs]);
  const isReady = page.sets.length > 0 && page.portfolios.length > 0;
  return (
    <>
      <h1>Valuations</h1>
      <Section title="New run">
        {page.portfolios.length === 0 && <NoBook />}
        {page.sets.length === 0 && <NoAssumptions />}
        {isReady && <NewRun {...page} />}
      </Section>
      <Section title="Earlier runs" graphiql={query.graphiql}>
        <Loaded query={query}>
          {({ valuations }) =>
            !valuations?.nodes.length ? (
              <Empty>No book has been valued yet.</Empty>
            ) : (
              <>
                <RunList
                  runs={valuations}
                  pageAfter={page.parameters.after || valuations.pageInfo.hasNextPage ? pageAfter : undefined}
                />
                <NextPage pageInfo={valuations.pageInfo} parameters={page.parameters} />
              </>
            )
          }
        </Loaded>
      </Section>
    </>
  );
}
