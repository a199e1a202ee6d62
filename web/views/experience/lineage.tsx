import type { JSX } from "preact";
import { Link } from "../../address";
import { picked, request, useQuery } from "../../api";
import { StoredBuild, StoredFan, StoredForecast, TableLineage, type TableOrder } from "../../generated/operations";
import { OnBasis, stemOf, versionInWords } from "../../parts/basis";
import { Empty, Loaded } from "../../parts/status";
import { Facts } from "../../parts/tables";
import { addressOfVersion } from "../../parts/versions";
import { BuildResults } from "./build-results";
import { ForecastResults } from "./forecast-results";

/** How a stored table was made, from running its recipe or its forecast again. */

interface Named {
  key: string;
  version: number;
}

const Rebuilds = ({ matches }: { matches: boolean }): JSX.Element => (
  <p class={matches ? "callout" : "callout fault"} role="status">
    {matches
      ? "Made again from its experience, the table has the same hash."
      : "Made again from its experience, the table has another hash."}
  </p>
);

function Recipe({ named, order }: { named: Named; order: TableOrder }): JSX.Element {
  const query = useQuery(StoredBuild, named);
  return (
    <Loaded query={query}>
      {({ table }) =>
        table?.lineage && (
          <>
            <Rebuilds matches={table.lineage.rebuild.matches} />
            <BuildResults build={table.lineage.rebuild.build} order={order} graphiql={query.graphiql} />
          </>
        )
      }
    </Loaded>
  );
}

function Model({ named }: { named: Named }): JSX.Element {
  const query = useQuery(StoredForecast, named);
  const fanAt = async (age: number) =>
    picked(await request(StoredFan, { ...named, age }), ({ table }) => table?.lineage?.rebuild.forecast);
  return (
    <Loaded query={query}>
      {({ table }) =>
        table?.lineage?.rebuild.forecast && (
          <>
            <Rebuilds matches={table.lineage.rebuild.matches} />
            <ForecastResults
              forecast={table.lineage.rebuild.forecast}
              settings={Object(table.lineage.recipe)}
              fanAt={fanAt}
              graphiql={query.graphiql}
            />
          </>
        )
      }
    </Loaded>
  );
}

export function Lineage({ tableKey: key, version }: { tableKey: string; version?: number }): JSX.Element {
  return (
    <Loaded query={useQuery(TableLineage, { key, version })}>
      {({ table }) => {
        if (!table) return null;
        const { lineage } = table;
        const named = { key, version: table.version };
        return (
          <OnBasis stem={stemOf(table)} lines={[versionInWords(table)]}>
            <h1>How {table.title} was made</h1>
            <Facts
              facts={{
                Table: <Link to={addressOfVersion("Table", key, table.version)}>{versionInWords(named)}</Link>,
                File: lineage?.file?.name,
              }}
            />
            {!lineage && <Empty>This table was not built from experience.</Empty>}
            {lineage &&
              (lineage.method === "FORECAST" ? (
                <Model named={named} />
              ) : (
                <Recipe named={named} order={lineage.order} />
              ))}
          </OnBasis>
        );
      }}
    </Loaded>
  );
}
