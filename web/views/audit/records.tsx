import type { JSX } from "preact";
import { Link, type Parameters, wholeOrNone } from "../../address";
import { allPages, type Operation, type Outcome, picked, request, useQuery } from "../../api";
import { asMoment, counted, forPeople } from "../../format";
import {
  FoundRecords,
  type KeptFragment,
  LoadingSetUse,
  type PinFragment,
  ProductUse,
  type RecordsFragment,
  TableUse,
} from "../../generated/operations";
import { OnBasis, stemOf, versionInWords } from "../../parts/basis";
import { Download } from "../../parts/download";
import { NextPage } from "../../parts/index-list";
import { useActorNames } from "../../parts/people";
import { Empty, Loaded, Section } from "../../parts/status";
import { Stewardship, Withdrawn } from "../../parts/stewardship";
import { DataTable } from "../../parts/tables";
import { addressOfVersion, Pins } from "../../parts/versions";
import { Valued } from "../tables/valued";

type RecordRow = RecordsFragment["nodes"][number];

function verdictInWords({ onTariff, offTariffReasons, offer }: RecordRow): string {
  if (onTariff === null) return "No product";
  if (onTariff && offer) return `Yes, by an offer of ${asMoment(offer.issuedAt)}`;
  return onTariff ? "Yes" : ["No.", ...offTariffReasons.map(({ message }) => message)].join(" ");
}

const productOf = ({ provenance: { product } }: RecordRow): string =>
  product ? `${product.key}, version ${product.version}` : "Standard contract";

function Records({
  records,
  parameters,
  pageAfter,
}: {
  pageAfter(after?: string): Promise<Outcome<RecordsFragment | null | undefined>>;
  records: RecordsFragment | null | undefined;
  parameters: Parameters;
}): JSX.Element {
  const nameOf = useActorNames();
  if (!records?.nodes.length) return <Empty>No quote has been recorded for this.</Empty>;
  const isPaged = records.nodes.length < records.totalCount;
  return (
    <>
      <p>
        {counted(records.totalCount, "record")}, oldest first.
        {isPaged && ` This page shows ${records.nodes.length} of them.`}
      </p>
      <DataTable
        whole
        allRows={isPaged ? () => allPages(pageAfter) : undefined}
        label="Recorded quotes"
        rows={records.nodes}
        columns={[
          { title: "Reference", text: (record) => record.reference },
          { title: "Recorded", text: (record) => asMoment(record.recordedAt) },
          { title: "By", text: (record) => nameOf(record.recordedBy) },
          {
            title: "Product",
            text: productOf,
            cell(record) {
              const { product } = record.provenance;
              const name = productOf(record);
              return product ? (
                <Link to={addressOfVersion("Product", product.key, product.version)}>{name}</Link>
              ) : (
                name
              );
            },
          },
          {
            title: "Headline",
            figure: ({ headline }) => forPeople(headline.amount, headline.rounded),
            text: ({ headline }) => headline.amount,
          },
          { title: "Currency", text: ({ headline }) => headline.currency, needs: 0 },
          { title: "On tariff", text: verdictInWords },
          {
            title: "Replays",
            text: ({ replay }) => (replay.matches ? "Yes" : "No"),
            marks: ({ replay }) => ({ class: replay.matches ? undefined : "fault" }),
          },
          {
            title: "Receipt",
            text: ({ receipt }) => receipt,
            cell: ({ receipt }) => <Link to={{ view: "audit", receipt }}>See its basis</Link>,
          },
          {
            title: "Proof",
            cell: ({ reference }) => (
              <Download address={`/proof?${new URLSearchParams({ reference })}`}>Download</Download>
            ),
          },
        ]}
      />
      <NextPage pageInfo={records.pageInfo} parameters={parameters} />
    </>
  );
}

export const RECORD_FILTERS = ["reference", "product", "onTariff", "from", "to"];

export function ByFilters({ parameters }: { parameters: Parameters }): JSX.Element {
  const filters = Object.fromEntries(
    RECORD_FILTERS.flatMap((name) => (parameters[name] ? [[name, parameters[name]]] : [])),
  );
  const onTariff = filters.onTariff ? filters.onTariff === "true" : undefined;
  const query = useQuery(FoundRecords, { ...filters, onTariff, after: parameters.after });
  const pageAfter = async (after?: string) =>
    picked(await request(FoundRecords, { ...filters, onTariff, after }), ({ quoteRecords }) => quoteRecords);
  return (
    <Section
      title={filters.reference ? `Records for ${filters.reference}` : "Recorded quotes"}
      graphiql={query.graphiql}
      downloads={
        query.outcome?.data?.quoteRecords && (
          <Download address={`/export/records.csv?${new URLSearchParams(filters)}`}>All pages as CSV</Download>
        )
      }
    >
      <Loaded query={query}>
        {({ quoteRecords }) => <Records records={quoteRecords} parameters={parameters} pageAfter={pageAfter} />}
      </Loaded>
    </Section>
  );
}

const USES = { table: TableUse, loadingSet: LoadingSetUse, product: ProductUse };

type Used = KeptFragment & { descendants?: PinFragment[]; quoteRecords: RecordsFragment };

export function ByVersion({ versionKey, parameters }: { versionKey: string; parameters: Parameters }): JSX.Element {
  const variables = { key: versionKey, version: wholeOrNone(parameters.version), after: parameters.after };
  const type = parameters.type === "product" || parameters.type === "loadingSet" ? parameters.type : "table";
  const operation: Operation<{ used: Used | null }, typeof variables> = USES[type];
  const query = useQuery(operation, variables);
  const used = query.outcome?.data?.used;
  const pageAfter = async (after?: string) =>
    picked(
      await request(operation, { ...variables, version: used?.version, after }),
      (data) => data.used?.quoteRecords,
    );
  return (
    <OnBasis stem={used ? stemOf(used) : undefined} lines={used ? [`Policies on ${versionInWords(used)}`] : []}>
      <Section title={`Who used ${versionKey}${used ? `, version ${used.version}` : ""}`} graphiql={query.graphiql}>
        {used && <Withdrawn version={used} />}
        {used?.descendants?.[0] && <Empty>These include the policies on the tables that were built from it.</Empty>}
        {used && type !== "table" && (
          <Empty>
            This list has recorded quotes alone. To find books and valuations, ask who used one of the product's tables.
          </Empty>
        )}
        <Loaded query={query}>
          {() => <Records records={used?.quoteRecords} parameters={parameters} pageAfter={pageAfter} />}
        </Loaded>
      </Section>
      {used && type === "table" && <Valued table={used} />}
      {used?.descendants?.[0] && (
        <Section title="Tables built from it">
          <Pins label="Tables built from it" pins={used.descendants} />
        </Section>
      )}
      {used && <Stewardship version={used} />}
    </OnBasis>
  );
}
