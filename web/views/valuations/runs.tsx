import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Link } from "../../address";
import { useQuery } from "../../api";
import { asWords } from "../../format";
import { ValuationList } from "../../generated/operations";
import { NextPage } from "../../parts/index-list";
import { Empty, Loaded, Section } from "../../parts/states";
import { DataTable } from "../../parts/tables";
import { BookReading, type CheckedBook } from "./book-reading";
import { NewRun } from "./new-run";
import { NoAssumptions, type PageProps } from "./page";

export function Runs(page: PageProps): JSX.Element {
  const query = useQuery(ValuationList, { after: page.parameters.after });
  const [checked, setChecked] = useState<CheckedBook>();
  return (
    <>
      <h1>Valuations</h1>
      <div class="split wide">
        <Section title="New run">
          {page.sets.length > 0 ? <NewRun {...page} onChecked={setChecked} /> : <NoAssumptions />}
        </Section>
        <div>
          {checked && <BookReading book={checked} />}
          <Section title="Earlier runs" graphiql={query.graphiql}>
            <Loaded query={query}>
              {({ valuations }) =>
                !valuations?.nodes.length ? (
                  <Empty>No book has been valued yet. The file examples/made-up-book.csv is one to try.</Empty>
                ) : (
                  <>
                    <DataTable
                      label="Valuations"
                      rows={valuations.nodes}
                      columns={[
                        {
                          title: "Run",
                          text: ({ id }) => id,
                          cell: ({ id }) => <Link to={{ view: "valuations", id }}>{id}</Link>,
                        },
                        { title: "Book", text: ({ portfolio }) => `${portfolio.key}, version ${portfolio.version}` },
                        {
                          title: "Assumptions",
                          text: ({ assumptions }) => `${assumptions.key}, version ${assumptions.version}`,
                        },
                        { title: "Date", text: ({ date }) => date },
                        { title: "Status", text: ({ status }) => asWords(status) },
                      ]}
                    />
                    <NextPage pageInfo={valuations.pageInfo} parameters={page.parameters} />
                  </>
                )
              }
            </Loaded>
          </Section>
        </div>
      </div>
    </>
  );
}
