import type { JSX } from "preact";
import { Link, type Parameters, wholeOrNone } from "../../address";
import { useQuery } from "../../api";
import { asWords, percent, significant } from "../../format";
import { TableCells, TableDetail, TableDifferences } from "../../generated/operations";
import { OnBasis, stemOf, versionInWords } from "../../parts/basis";
import { CellGrid, Cells } from "../../parts/cells";
import { Downloads } from "../../parts/download";
import { LiveField } from "../../parts/fields";
import { Empty, Loaded, Notices, Section } from "../../parts/status";
import { Stewardship, Withdrawn } from "../../parts/stewardship";
import { DataTable, Facts } from "../../parts/tables";
import { History } from "../../parts/versions";
import { Mortality } from "./mortality";
import { Valued } from "./valued";
import type { Table } from "./view";

function Stored({ table: { key, version, kind, measure, select, durationUnit } }: { table: Table }): JSX.Element {
  const query = useQuery(TableCells, { key, version });
  return (
    <Section
      title={kind !== "MORTALITY" ? "Values" : select ? "Select rates" : "Rates by year"}
      graphiql={query.graphiql}
    >
      <Loaded query={query}>
        {({ table }) =>
          kind === "MORTALITY" ? (
            <CellGrid cells={table?.cells ?? []} />
          ) : (
            <Cells cells={table?.cells ?? []} kind={kind} measure={measure} durationUnit={durationUnit} />
          )
        }
      </Loaded>
    </Section>
  );
}

function Changes({
  table: { key, version, versions, durationUnit },
  parameters,
}: {
  table: Table;
  parameters: Parameters;
}): JSX.Element {
  const others = versions.map((each) => each.version).filter((each) => each !== version);
  const from = wholeOrNone(parameters.from) ?? others.findLast((each) => each < version) ?? others[0];
  const query = useQuery(TableDifferences, { key, version, from: { key, version: from } });
  return (
    <Section title="Differences" graphiql={query.graphiql}>
      <div class="grid">
        <LiveField
          name="from"
          label="From"
          value={String(from)}
          options={others.map((each) => [String(each), `Version ${each}`])}
        />
      </div>
      <Loaded query={query}>
        {({ table }) =>
          !table?.diff.length ? (
            <Empty>No value differs.</Empty>
          ) : (
            <DataTable
              label="Values that differ"
              rows={table.diff}
              columns={[
                {
                  title: "Cell",
                  text: ({ age, duration, year }) =>
                    [age !== null && `Age ${age}`, duration && `${durationUnit?.toLowerCase()} ${duration}`, year]
                      .filter(Boolean)
                      .join(", "),
                },
                {
                  title: `Version ${from}`,
                  text: ({ before }) => before ?? "",
                  figure: ({ before }) => before && significant(before, 9),
                },
                {
                  title: `Version ${version}`,
                  text: ({ after }) => after ?? "",
                  figure: ({ after }) => after && significant(after, 9),
                },
                { title: "Change", figure: ({ ratio }) => ratio && percent(Number(ratio) - 1) },
              ]}
            />
          )
        }
      </Loaded>
    </Section>
  );
}

function About({ table }: { table: Table }): JSX.Element {
  const { key, version, source, citation } = table;
  return (
    <Facts
      facts={{
        Table: `${key}, version ${version} of ${table.versions.length} · ${asWords(table.kind)}${table.audience === "STAFF" ? " · For staff alone" : ""}`,
        Source: source,
        Citation: citation !== source && citation,
        Provider: [table.provider, table.country, table.identity && `table ${table.identity}`]
          .filter(Boolean)
          .join(", "),
        Sex: table.sex && asWords(table.sex),
        "Used by":
          table.products.length > 0 &&
          table.products.map((product, index) => [
            index > 0 && ", ",
            <Link key={index} to={{ view: "products", key: product.key, version: String(product.version) }}>
              {product.key} version {product.version}
            </Link>,
          ]),
        File: table.imported?.file.name,
        Built: table.lineage && (
          <Link to={{ view: "experience", built: key, version: String(version) }}>
            {table.lineage.method === "FORECAST"
              ? "See its model, fit and forecast"
              : "See its crude, graduated and final rates"}
          </Link>
        ),
        "SHA-256": <code>{table.hash}</code>,
        Download: (
          <Downloads
            path={`tables/${key}`}
            parameters={{ version: String(version) }}
            formats={["csv", "xlsx", "xml"]}
          />
        ),
      }}
    />
  );
}

export function Detail({ tableKey, parameters }: { tableKey: string; parameters: Parameters }): JSX.Element {
  const query = useQuery(TableDetail, { key: tableKey, version: wholeOrNone(parameters.version) });
  return (
    <Loaded query={query}>
      {({ table }) =>
        table && (
          <OnBasis stem={stemOf(table)} lines={[versionInWords(table)]}>
            <h1>{table.title}</h1>
            <Withdrawn version={table} />
            <About table={table} />
            {table.kind === "MORTALITY" ? (
              <Mortality table={table} parameters={parameters} />
            ) : (
              <Notices notices={table.notices} />
            )}
            {(table.kind !== "MORTALITY" || table.select || table.generational) && <Stored table={table} />}
            <Section title="History" graphiql={query.graphiql}>
              <History type="Table" versions={table.versions} />
            </Section>
            {table.versions.length > 1 && <Changes table={table} parameters={parameters} />}
            <Valued table={table} />
            <Stewardship version={table} />
          </OnBasis>
        )
      }
    </Loaded>
  );
}
