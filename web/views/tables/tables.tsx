import type { JSX } from "preact";
import type { Parameters } from "../../address";
import { useQuery } from "../../api";
import { type Sex, type TableKind, TableList } from "../../generated/operations";
import { LiveField, wordOptions } from "../../parts/fields";
import { IndexList, NextPage } from "../../parts/index-list";
import { Empty, Loaded } from "../../parts/status";
import { Detail } from "./detail";

const FIRST_TABLE = "vitality-male";
const KINDS: TableKind[] = ["MORTALITY", "INCIDENCE", "IMPROVEMENT", "LAPSE", "YIELD", "TRANSITION", "PREMIUM"];
const SEXES: Sex[] = ["MALE", "FEMALE"];
const FROM_THE_START = { after: undefined };

export function Tables({ parameters }: { parameters: Parameters }): JSX.Element {
  const { search, kind, country, sex, after, key = FIRST_TABLE } = parameters;
  const list = useQuery(TableList, {
    search,
    country,
    after,
    kind: KINDS.find((each) => each === kind),
    sex: SEXES.find((each) => each === sex),
  });
  return (
    <div class="split">
      <nav aria-label="Tables">
        <LiveField name="search" label="Search tables" type="search" resets={FROM_THE_START} />
        <div class="halves">
          <LiveField name="kind" label="Kind" options={[["", "Any"], ...wordOptions(KINDS)]} resets={FROM_THE_START} />
          <LiveField name="sex" label="Sex" options={[["", "Any"], ...wordOptions(SEXES)]} resets={FROM_THE_START} />
        </div>
        <LiveField name="country" label="Country" resets={FROM_THE_START} />
        {/* Where a key is needed, the table beside the list asks for it. */}
        {list.outcome?.fault?.code !== "UNAUTHENTICATED" && (
          <Loaded query={list}>
            {({ tables }) =>
              !tables?.nodes.length ? (
                <Empty>No table has those words.</Empty>
              ) : (
                <>
                  <IndexList
                    items={tables.nodes.map((table) => ({
                      to: { view: "tables", key: table.key, search, kind, country, sex, after },
                      title: table.title,
                      note: table.key,
                      current: table.key === key,
                    }))}
                  />
                  <NextPage pageInfo={tables.pageInfo} parameters={parameters} />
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
