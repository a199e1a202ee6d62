import type { JSX } from "preact";
import { go, Link, type Parameters } from "../../address";
import { useQuery } from "../../api";
import { TableList } from "../../generated/operations";
import { Field } from "../../parts/fields";
import { Empty, Loaded } from "../../parts/states";
import { Detail } from "./detail";

const FIRST_TABLE = "vitality-male";

export function Tables({ parameters }: { parameters: Parameters }): JSX.Element {
  const { search, key = FIRST_TABLE } = parameters;
  const list = useQuery(TableList, { search });
  return (
    <div class="split">
      <nav aria-label="Tables">
        <Field
          name="search"
          label="Search tables"
          type="search"
          value={search ?? ""}
          onInput={(text) => go({ ...parameters, view: "tables", search: text || undefined }, "replaceState")}
        />
        {/* Where a key is needed, the table beside the list asks for it. */}
        {list.outcome?.fault?.code !== "UNAUTHENTICATED" && (
          <Loaded query={list}>
            {({ tables }) =>
              !tables?.nodes.length ? (
                <Empty>No table has those words.</Empty>
              ) : (
                <>
                  <ul class="index">
                    {tables.nodes.map((table) => (
                      <li key={table.key}>
                        <Link to={{ view: "tables", key: table.key, search }} current={table.key === key}>
                          {table.title}
                          <span class="muted">{table.key}</span>
                        </Link>
                      </li>
                    ))}
                  </ul>
                  {tables.pageInfo.hasNextPage && <Empty>There are more. Search to find them.</Empty>}
                </>
              )
            }
          </Loaded>
        )}
      </nav>
      <Detail tableKey={key} parameters={parameters} />
    </div>
  );
}
