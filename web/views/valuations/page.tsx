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
    First <Link to={{ view: "valuations", page: "assumptions" }}>publish a set of assumptions</Link>.
  </p>
);
