import { type ComponentChildren, Fragment, type JSX } from "preact";
import { useState } from "preact/hooks";
import type { Outcome } from "../api";
import { grouped, rounded, significant } from "../format";
import { useBasis } from "./basis";
import { saveCsv } from "./save";
import { useWidth } from "./width";

/** A column of figures is aligned right, with its thousands grouped. A number, such as a year, is not grouped. */
export interface Column<Row> {
  title: string;
  figure?(row: Row): string | number | null | undefined;
  /** The decimal places, or else the significant digits, that a figure shows. A saved table has every digit. */
  places?: number;
  digits?: number;
  /** What is saved, and what is shown unless there is a `cell`. */
  text?(row: Row): string | null | undefined;
  cell?(row: Row): ComponentChildren;
  /** The pixels that a column of words needs, where that is more than usual. */
  needs?: number;
  marks?(row: Row): { class?: string; style?: Record<string, string> };
}

function figureText<Row>({ figure, places, digits }: Column<Row>, row: Row): string {
  const value = figure?.(row);
  if (typeof value !== "string") return String(value ?? "–");
  return grouped(places !== undefined ? rounded(value, places) : digits ? significant(value, digits) : value);
}

const ROWS_IN_VIEW = 18;
const [DIGIT_PX, PADDING_PX, SCROLLBAR_PX, WORDS_PX] = [8, 20, 18, 96];

/** The columns after the first, in pages that fit the box. So no figure is ever cut by its edge. */
function pagesOf<Row>(
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  width: number,
): { pages: Column<Row>[][]; fits: boolean } {
  const widths = columns.map((column) => {
    const least = Math.max(...column.title.split(" ").map(({ length }) => length));
    const longest = rows.reduce(
      (most, row) => Math.max(most, column.figure ? figureText(column, row).length : 0),
      least,
    );
    return Math.max(column.figure ? 0 : (column.needs ?? WORDS_PX), longest * DIGIT_PX + PADDING_PX);
  });
  const room = width - SCROLLBAR_PX - (widths[0] ?? 0);
  const pages: Column<Row>[][] = [];
  let used = Number.POSITIVE_INFINITY;
  for (const [index, column] of columns.slice(1).entries()) {
    const own = widths[index + 1] ?? 0;
    if (used + own > room) [used, pages[pages.length]] = [0, []];
    used += own;
    pages.at(-1)?.push(column);
  }
  return { pages, fits: pages.length <= 1 };
}

interface TableProps<Row> {
  label: string;
  rows: readonly Row[];
  columns: readonly Column<NoInfer<Row>>[];
  /** Every row shows, however many there are. */
  whole?: boolean;
  heat?: boolean;
  /** Where `rows` are one page of a longer list, this loads the whole list for saving. */
  allRows?(): Promise<Outcome<readonly Row[]>>;
}

function SaveTable<Row>({ label, rows, columns, allRows }: TableProps<Row>): JSX.Element {
  const { stem, lines } = useBasis();
  const [state, setState] = useState<{ busy?: boolean; fault?: string }>({});
  const saveAll = async (): Promise<void> => {
    setState({ busy: true });
    const { data, fault } = (await allRows?.()) ?? { data: rows };
    setState({ fault: fault?.message });
    const saved = columns.filter(({ figure, text }) => figure ?? text);
    if (lines.length > 0) saved.push({ title: "Basis", text: () => lines.join("; ") });
    if (data)
      saveCsv([stem, label].filter(Boolean).join(" "), [
        saved.map(({ title }) => title),
        ...data.map((row) => saved.map(({ figure, text }) => String(text?.(row) ?? figure?.(row) ?? ""))),
      ]);
  };
  return (
    <>
      {state.busy && <progress aria-label="Saving" />}
      {state.fault && (
        <span class="fault" role="alert">
          {state.fault}
        </span>
      )}
      <button type="button" class="link" disabled={state.busy} onClick={saveAll}>
        {allRows ? "Save all pages" : "Save table"}
      </button>
    </>
  );
}

/** Where it is too wide, a table of figures pages its columns, and one with words stacks each row. */
export function DataTable<Row>(props: TableProps<Row>): JSX.Element {
  const { label, rows, columns, whole, heat } = props;
  const [box, width] = useWidth();
  const [wanted, setPage] = useState<number>();
  const { pages, fits } = pagesOf(columns, rows, width || Number.MAX_SAFE_INTEGER);
  const paged = !fits && columns.slice(1).every(({ figure }) => figure);
  const chosen = pages.findIndex((own) => own.some(({ marks }) => marks && rows.some((row) => marks(row).class)));
  const page = Math.min(wanted ?? Math.max(0, chosen), pages.length - 1);
  const shown = paged ? [...columns.slice(0, 1), ...(pages[page] ?? [])] : columns;
  const scrolls = !whole && rows.length > ROWS_IN_VIEW && (fits || paged);
  return (
    <div ref={box} class={columns.length > 2 || whole ? "table" : "table slim"}>
      <section class={scrolls ? "scroll" : undefined} aria-label={label} tabIndex={scrolls ? 0 : undefined}>
        <table class={[heat && "heat", !fits && !paged && "stacked"].filter(Boolean).join(" ")}>
          <thead>
            <tr>
              {shown.map(({ title, figure }) => (
                <th key={title} scope="col" class={figure && "figure"}>
                  {title}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={index}>
                {shown.map((column) => {
                  const marks = column.marks?.(row);
                  return (
                    <td
                      key={column.title}
                      data-label={column.title}
                      class={[
                        column.figure ? "figure" : /[^\s-]{22}/.test(column.text?.(row) ?? "") && "long",
                        marks?.class,
                      ]
                        .filter(Boolean)
                        .join(" ")}
                      style={marks?.style}
                    >
                      {column.cell?.(row) ?? (column.figure ? figureText(column, row) : column.text?.(row))}
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </section>
      <div class="foot">
        {scrolls && <span>{grouped(String(rows.length))} rows. Scroll for more.</span>}
        {paged && (
          <span class="pager">
            <button
              type="button"
              class="quiet"
              aria-label="Earlier columns"
              disabled={page === 0}
              onClick={() => setPage(page - 1)}
            >
              ‹
            </button>
            Columns {page + 1} of {pages.length}
            <button
              type="button"
              class="quiet"
              aria-label="Further columns"
              disabled={page === pages.length - 1}
              onClick={() => setPage(page + 1)}
            >
              ›
            </button>
          </span>
        )}
        <SaveTable {...props} />
      </div>
    </div>
  );
}

export function Facts({ facts }: { facts: Record<string, ComponentChildren> }): JSX.Element {
  return (
    <dl class="facts">
      {Object.entries(facts)
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <Fragment key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
    </dl>
  );
}

export const Hash = ({ hash }: { hash: string }): JSX.Element => <code title={hash}>{hash.slice(0, 12)}</code>;
