import type { JSX } from "preact";
import { Link, type Parameters } from "../address";

export interface IndexItem {
  to: Parameters;
  title: string;
  note: string;
  current: boolean;
}

export function IndexList({ items }: { items: readonly IndexItem[] }): JSX.Element {
  return (
    <ul class="index">
      {items.map(({ to, title, note, current }) => (
        <li key={JSON.stringify(to)}>
          <Link to={to} current={current}>
            {title}
            <span class="muted">{note}</span>
          </Link>
        </li>
      ))}
    </ul>
  );
}

/** The pages of one view. The first has no name in the address. */
export function Tabs({
  label,
  view,
  pages,
  current,
}: {
  label: string;
  view: string;
  pages: readonly { page?: string; title: string }[];
  current: string | undefined;
}): JSX.Element {
  return (
    <nav class="views tabs" aria-label={label}>
      {pages.map(({ page, title }) => (
        <Link key={title} to={{ view, page }} current={page === current}>
          {title}
        </Link>
      ))}
    </nav>
  );
}

export function NextPage({
  pageInfo,
  parameters,
}: {
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
  parameters: Parameters;
}): JSX.Element {
  return (
    <p class="aside">
      {parameters.after && <Link to={{ ...parameters, after: undefined }}>First page</Link>}
      {pageInfo.hasNextPage && <Link to={{ ...parameters, after: pageInfo.endCursor ?? undefined }}>Next page</Link>}
    </p>
  );
}
