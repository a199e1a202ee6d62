import type { JSX } from "preact";
import { Link, type Parameters } from "../../address";
import type { Options } from "../../parts/fields";

export interface PageProps {
  parameters: Parameters;
  sets: Options;
  portfolios: Options;
  plans: Options;
}

export const NoAssumptions = (): JSX.Element => (
  <p class="callout">
    This needs assumptions. <Link to={{ view: "valuations", page: "assumptions" }}>Write a set of assumptions</Link>.
  </p>
);

export const NoBook = (): JSX.Element => (
  <p class="callout">
    A run needs a book of policies. <Link to={{ view: "valuations", page: "books" }}>Import a book</Link>.
  </p>
);

export const isOpen = (status: string | undefined): boolean => status === "QUEUED" || status === "RUNNING";
