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
