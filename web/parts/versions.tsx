import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Link, type Parameters } from "../address";
import { asMoment, asWords, labelOf } from "../format";
import type { StoredFragment } from "../generated/operations";
import { useActorNames } from "./people";
import { Empty } from "./status";
import { DataTable, Hash } from "./tables";

/** `type` is a version's GraphQL type. */
export function addressOfVersion(type: string, key: string, number: number): Parameters {
  const version = String(number);
  if (type === "Table") return { view: "tables", key, version };
  if (type === "Product" || type === "LoadingSet")
    return { view: "products", type: type === "Product" ? undefined : "loadingSet", key, version };
  return { view: "valuations", page: type === "AssumptionSet" ? "assumptions" : "books", key, version };
}

export const recordsOf = (type: string, key: string, version: number): Parameters => ({
  view: "audit",
  type: type.replace(/^./, (letter) => letter.toLowerCase()),
  key,
  version: String(version),
});

export function History({ type, versions }: { type: string; versions: readonly StoredFragment[] }): JSX.Element {
  const nameOf = useActorNames();
  return (
    <DataTable
      label="Versions"
      rows={versions.toReversed()}
      columns={[
        {
          title: "Version",
          text: ({ version }) => String(version),
          cell: ({ key, version }) => <Link to={addressOfVersion(type, key, version)}>Version {version}</Link>,
        },
        { title: "Stored", text: (each) => asMoment(each.createdAt) },
        { title: "By", text: (each) => nameOf(each.author) },
        ...(versions.some(({ approvedBy }) => approvedBy)
          ? [{ title: "Approved by", text: (each: StoredFragment) => nameOf(each.approvedBy) }]
          : []),
        {
          title: "Reason",
          text: ({ reason, withdrawal }) => (withdrawal ? `${reason} (withdrawn: ${withdrawal.reason})` : reason),
        },
        { title: "Hash", text: (each) => each.hash, cell: (each) => <Hash hash={each.hash} /> },
        ...(type === "AssumptionSet" || type === "Portfolio"
          ? []
          : [
              {
                title: "Records",
                cell: ({ key, version }: StoredFragment) => (
                  <Link to={recordsOf(type, key, version)} look="unbroken">
                    Who used it
                  </Link>
                ),
              },
            ]),
      ]}
    />
  );
}

export interface Pinned {
  __typename: string;
  key: string;
  version: number;
  hash: string;
  title: string;
  /** In place of its type. */
  part?: string;
}

const PARTS: Record<string, string> = { LoadingSet: "Loadings", AssumptionSet: "Assumptions", Portfolio: "Book" };

export function Pins({ label, pins }: { label: string; pins: readonly Pinned[] }): JSX.Element {
  return (
    <DataTable
      label={label}
      rows={pins}
      columns={[
        { title: "Part", text: ({ part, __typename: type }) => part ?? PARTS[type] ?? type },
        {
          title: "Title",
          text: ({ title }) => title,
          cell: ({ __typename, key, version, title }) => (
            <Link to={addressOfVersion(__typename, key, version)}>{title}</Link>
          ),
        },
        { title: "Key", text: (pin) => pin.key },
        { title: "Version", figure: (pin) => pin.version },
        { title: "Hash", text: (pin) => pin.hash, cell: (pin) => <Hash hash={pin.hash} /> },
        {
          title: "Records",
          cell: ({ __typename: type, key, version }) =>
            /Table|Product|LoadingSet/.test(type) && (
              <Link to={recordsOf(type, key, version)} look="unbroken">
                Who used it
              </Link>
            ),
        },
      ]}
    />
  );
}

export interface Difference {
  field: string;
  before: string | null;
  after: string | null;
}

/** terms.covers.0.share is "Terms › Covers › 1 › Share". Any other text, such as a cell's place, stays as it is. */
const pathInWords = (path: string): string =>
  /^[a-z][\w.]*$/i.test(path)
    ? path
        .split(".")
        .map((part) => (/^\d+$/.test(part) ? Number(part) + 1 : labelOf(part)))
        .join(" › ")
    : path;

const valueInWords = (value: string | null): string =>
  value && /^[A-Z]+(_[A-Z]+)+$/.test(value) ? asWords(value) : (value ?? "–");

const MOST_DIFFERENCES = 3000;

export function Differences({ differences }: { differences: readonly Difference[] }): JSX.Element {
  const [showsAll, setShowsAll] = useState(false);
  if (differences.length === 0) return <Empty>No value differs.</Empty>;
  return (
    <>
      {differences.length > MOST_DIFFERENCES && !showsAll && (
        <Empty>
          These are the first {MOST_DIFFERENCES} of {differences.length}.{" "}
          <button type="button" class="link" onClick={() => setShowsAll(true)}>
            Show them all
          </button>
        </Empty>
      )}
      <DataTable
        label="Differences"
        rows={showsAll ? differences : differences.slice(0, MOST_DIFFERENCES)}
        columns={[
          { title: "What", text: (each) => each.field, cell: (each) => pathInWords(each.field) },
          { title: "Before", text: (each) => each.before ?? "–", cell: (each) => valueInWords(each.before) },
          { title: "After", text: (each) => each.after ?? "–", cell: (each) => valueInWords(each.after) },
        ]}
      />
    </>
  );
}
