import type { JSX } from "preact";
import { Link } from "../address";
import { allPages, type Outcome } from "../api";
import { asWords } from "../format";
import type { RunsFragment } from "../generated/operations";
import { versionInWords } from "./basis";
import { DataTable } from "./tables";

interface RunListProps {
  runs: RunsFragment;
  /** Given where `runs` are one page of several. */
  pageAfter?(after?: string): Promise<Outcome<RunsFragment | null | undefined>>;
}

export function RunList({ runs, pageAfter }: RunListProps): JSX.Element {
  return (
    <DataTable
      whole
      label="Valuations"
      rows={runs.nodes}
      allRows={pageAfter && (() => allPages(pageAfter))}
      columns={[
        { title: "Run", text: ({ id }) => id, cell: ({ id }) => <Link to={{ view: "valuations", id }}>{id}</Link> },
        { title: "Book", text: ({ portfolio }) => versionInWords(portfolio) },
        { title: "Assumptions", text: ({ assumptions }) => versionInWords(assumptions) },
        { title: "Date", text: ({ date }) => date },
        { title: "Status", text: ({ status }) => asWords(status) },
      ]}
    />
  );
}
