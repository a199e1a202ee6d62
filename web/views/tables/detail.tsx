import type { JSX } from "preact";
import { go, Link, type Parameters, wholeOrNone } from "../../address";
import { useQuery } from "../../api";
import { asMoment, asWords } from "../../format";
import {
  TableCells,
  TableColumns,
  type TableColumnsQuery,
  TableDetail,
  type TableDetailQuery,
} from "../../generated/operations";
import { Cells } from "../../parts/cells";
import { Downloads } from "../../parts/download";
import { Field, Form, isAbout } from "../../parts/fields";
import { Loaded, Notices, Section } from "../../parts/states";
import { DataTable, Facts, Hash } from "../../parts/tables";
import { Curves } from "./curves";

type ColumnsRow = NonNullable<TableColumnsQuery["table"]>["commutation"][number];
type Table = NonNullable<TableDetailQuery["table"]>;

function Columns({ table: { key, version }, parameters }: { table: Table; parameters: Parameters }): JSX.Element {
  const interest = parameters.interest ?? "0.03";
  const query = useQuery(TableColumns, { key, version, interest });
  const fault = query.outcome?.fault;
  return (
    <Section title="Commutation columns" graphiql={query.graphiql}>
      <Form inRow onSubmit={(values) => go({ ...parameters, ...values })}>
        <Field key={interest} name="interest" label="Interest, as a fraction" value={interest} numeric fault={fault} />
        <button type="submit">Compute</button>
        {!fault && (
          <Downloads
            path={`commutation/${key}`}
            parameters={{ version: String(version), interest }}
            formats={["csv", "xlsx"]}
          />
        )}
      </Form>
      {!isAbout(fault, "interest") && (
        <Loaded query={query}>
          {({ table }) => (
            <DataTable
              label="Commutation columns by age"
              rows={table?.commutation ?? []}
              columns={(["age", "Dx", "Nx", "Sx", "Cx", "Mx", "Rx"] as const).map((name) => ({
                title: name === "age" ? "Age" : name,
                figure: (row: ColumnsRow) => row[name],
              }))}
            />
          )}
        </Loaded>
      )}
    </Section>
  );
}

function Values({ table: { key, version, kind, measure } }: { table: Table }): JSX.Element {
  const query = useQuery(TableCells, { key, version });
  return (
    <Section title="Values" graphiql={query.graphiql}>
      <Loaded query={query}>{({ table }) => <Cells cells={table?.cells ?? []} kind={kind} measure={measure} />}</Loaded>
    </Section>
  );
}

function History({ table: { key, versions }, graphiql }: { table: Table; graphiql: string }): JSX.Element {
  return (
    <Section title="History" graphiql={graphiql}>
      <DataTable
        label="Versions of this table"
        rows={versions.toReversed()}
        columns={[
          {
            title: "Version",
            cell: ({ version }) => (
              <Link to={{ view: "tables", key, version: String(version) }}>Version {version}</Link>
            ),
          },
          { title: "Stored", cell: (each) => asMoment(each.createdAt) },
          { title: "By", cell: (each) => each.author },
          {
            title: "Reason",
            cell: ({ reason, withdrawal }) => (withdrawal ? `${reason} (withdrawn: ${withdrawal.reason})` : reason),
          },
          { title: "Hash", cell: (each) => <Hash hash={each.hash} /> },
          {
            title: "Records",
            cell: ({ version }) => (
              <Link to={{ view: "audit", type: "table", key, version: String(version) }}>Who used it</Link>
            ),
          },
        ]}
      />
    </Section>
  );
}

export function Detail({ tableKey, parameters }: { tableKey: string; parameters: Parameters }): JSX.Element {
  const query = useQuery(TableDetail, { key: tableKey, version: wholeOrNone(parameters.version) });
  return (
    <Loaded query={query}>
      {({ table }) =>
        table && (
          <>
            <h1>{table.title}</h1>
            <Facts
              facts={{
                Table: `${table.key}, version ${table.version} of ${table.versions.length} · ${asWords(table.kind)}`,
                Source: table.source,
                Provider: [table.provider, table.country].filter(Boolean).join(", "),
                File: table.imported?.file.name,
                Built: table.lineage && (
                  <Link to={{ view: "import", built: table.key, version: String(table.version) }}>
                    See its crude, graduated and final rates
                  </Link>
                ),
                "SHA-256": <code>{table.hash}</code>,
                Download: (
                  <Downloads
                    path={`tables/${table.key}`}
                    parameters={{ version: String(table.version) }}
                    formats={["csv", "xlsx", "xml"]}
                  />
                ),
              }}
            />
            <Notices notices={table.notices} />
            {table.kind === "MORTALITY" && !table.generational ? (
              <>
                <Curves table={table} overlay={parameters.overlay ?? ""} />
                <Columns table={table} parameters={parameters} />
              </>
            ) : (
              <Values table={table} />
            )}
            <History table={table} graphiql={query.graphiql} />
          </>
        )
      }
    </Loaded>
  );
}
