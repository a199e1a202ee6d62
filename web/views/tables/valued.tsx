import type { JSX } from "preact";
import { picked, request, useQuery } from "../../api";
import { TableInValuations } from "../../generated/operations";
import { RunList } from "../../parts/run-list";
import { Empty, Section } from "../../parts/status";
import { Pins } from "../../parts/versions";

/** The books and the valuations that rest on a table, or on a table built from it. Only staff see this. */
export function Valued({ table: { key, version } }: { table: { key: string; version: number } }): JSX.Element | null {
  const { outcome, graphiql } = useQuery(TableInValuations, { key, version });
  const { portfolios, valuations } = outcome?.data?.table ?? {};
  if (!portfolios?.length && !valuations?.nodes.length) return null;
  const pageAfter = async (after?: string) =>
    picked(await request(TableInValuations, { key, version, after }), ({ table }) => table?.valuations);
  const isPaged = valuations?.pageInfo.hasNextPage;
  return (
    <Section title="Books and valuations on it" graphiql={graphiql}>
      {portfolios?.[0] && <Pins label="Books" pins={portfolios} />}
      {isPaged && (
        <Empty>These are the newest {valuations.nodes.length} valuations. The saved table has them all.</Empty>
      )}
      {valuations?.nodes[0] && <RunList runs={valuations} pageAfter={isPaged ? pageAfter : undefined} />}
    </Section>
  );
}
