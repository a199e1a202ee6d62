import type { JSX } from "preact";
import { Link, type Parameters, wholeOrNone } from "../../../address";
import { useQuery } from "../../../api";
import { counted } from "../../../format";
import { BookDetail } from "../../../generated/operations";
import { Download } from "../../../parts/download";
import { IndexList } from "../../../parts/index-list";
import { Loaded, Notices, Section } from "../../../parts/status";
import { Stewardship, Withdrawn } from "../../../parts/stewardship";
import { Facts } from "../../../parts/tables";
import { History, Pins } from "../../../parts/versions";
import type { PageProps } from "../page";
import { BookOfSales } from "./from-records";
import { BookImport } from "./import";

function Book({ bookKey, version }: { bookKey: string; version?: number }): JSX.Element {
  const query = useQuery(BookDetail, { key: bookKey, version });
  return (
    <Loaded query={query}>
      {({ portfolio: book }) =>
        book && (
          <>
            <h1>{book.title}</h1>
            <Withdrawn version={book} />
            <Facts
              facts={{
                Book: `${book.key}, version ${book.version} of ${book.versions.length}`,
                Size: counted(book.policies, "row"),
                File: book.file.name,
                Columns: book.columns.join(", "),
                "Rows purged": book.purgedAt?.slice(0, 10),
                "SHA-256": <code>{book.hash}</code>,
              }}
            />
            {!book.purgedAt && (
              <p class="actions">
                <Link to={{ view: "valuations", book: book.key, bookVersion: String(book.version) }} look="button">
                  Value this book
                </Link>
                {book.columns.includes("status") && (
                  <Link
                    to={{ view: "experience", book: book.key, bookVersion: String(book.version) }}
                    look="button second"
                  >
                    Study its deaths and lapses
                  </Link>
                )}
                <Download address={`/export/portfolios/${book.key}.csv?version=${book.version}`}>
                  Download its rows
                </Download>
              </p>
            )}
            <Notices notices={book.notices} />
            <Section title="Products" graphiql={query.graphiql}>
              <Pins label="The products of its policies" pins={book.products} />
            </Section>
            <Section title="History">
              <History type="Portfolio" versions={book.versions} />
            </Section>
            <Stewardship version={book} />
          </>
        )
      }
    </Loaded>
  );
}

export function Books({ portfolios, plans, parameters }: PageProps): JSX.Element {
  const { key, version, of } = parameters;
  const to = (own?: string): Parameters => ({ view: "valuations", page: "books", key: own });
  return (
    <div class="split">
      <nav aria-label="Books">
        <p class="lead">
          <Link to={to()} look="button second">
            Import a book
          </Link>
        </p>
        <p>
          <Link to={{ ...to(), of: "sales" }}>Make one of recorded sales</Link>
        </p>
        {portfolios.length > 0 && (
          <IndexList
            items={portfolios.map(([own, title]) => ({ to: to(own), title, note: own, current: own === key }))}
          />
        )}
      </nav>
      {key ? (
        <Book bookKey={key} version={wholeOrNone(version)} />
      ) : of ? (
        <BookOfSales parameters={parameters} />
      ) : (
        <BookImport plans={plans} />
      )}
    </div>
  );
}
