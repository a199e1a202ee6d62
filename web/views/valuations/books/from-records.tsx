import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Parameters } from "../../../address";
import { picked, request, useQuery } from "../../../api";
import { BookFromRecords, type PortfolioFromRecordsInput } from "../../../generated/operations";
import { Field, LiveField } from "../../../parts/fields";
import { Release } from "../../../parts/release";
import { Empty, Loaded, Section } from "../../../parts/status";
import { BookTotals } from "./reading";

export function BookOfSales({ parameters: { from, to } }: { parameters: Parameters }): JSX.Element {
  const [key, setKey] = useState("");
  const period = { from: from || undefined, to: to || undefined };
  const query = useQuery(BookFromRecords, { input: { ...period, key: "preview", reason: "Preview", dryRun: true } });
  return (
    <div>
      <h1>A book of recorded sales</h1>
      <Empty>
        Each policy number that was recorded for a plan becomes one row, with the answers and the instalment that were
        sold.
      </Empty>
      <div class="grid roomy">
        <LiveField name="from" label="First day of sales, in UTC" type="date" />
        <LiveField name="to" label="Last day of sales, in UTC" type="date" />
      </div>
      <Loaded query={query}>{({ book }) => book && <BookTotals book={book} />}</Loaded>
      <Section title="Store the book">
        <Release
          type="Portfolio"
          versionKey={query.outcome?.data ? key.trim() : ""}
          inputOf={(heading): PortfolioFromRecordsInput => ({ ...period, ...heading })}
          publish={async (input) => picked(await request(BookFromRecords, { input }), ({ book }) => book)}
        >
          <div class="grid roomy">
            <Field name="key" label="Book's key" hint="Such as sales-2026." value={key} onInput={setKey} required />
          </div>
        </Release>
      </Section>
    </div>
  );
}
