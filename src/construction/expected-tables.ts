import type { ColumnCache } from "../actuarial/column-cache.js";
import { forLife } from "../actuarial/entry.js";
import type { LifeTable } from "../actuarial/life-table.js";
import { indexOf } from "../actuarial/rate-line.js";
import { isSelect } from "../actuarial/table-content.js";
import type { TableSpec } from "../actuarial/view.js";
import { changedViews, hasSelectRates, isDated, setsPart, sidesOf } from "../actuarial/view.js";
import { groupBy } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { badInput, blaming, limitExceeded } from "../base/refusal.js";
import type { Dimension, ExperienceRow } from "./experience.js";

/** Which line of the expected table each row of experience is compared with. */

const MOST_LINES = 5000;

/** The dimensions that the rows must keep apart for this table. */
export const dimensionsRead = (spec: TableSpec): Dimension[] => [
  ...(hasSelectRates(spec) || setsPart(spec, "entryYear") ? (["DURATION"] as const) : []),
  ...(isDated(spec) ? (["YEAR"] as const) : []),
];

/** A row's own policy year and calendar year say more than a view does that names one life. */
export class ExpectedLines {
  readonly #tables = new Map<string, LifeTable>();
  readonly #overruled = new Set<string>();
  readonly #period: number;
  readonly #dated: boolean;
  readonly #byEntry: boolean;

  constructor(
    private readonly spec: TableSpec,
    private readonly cache: ColumnCache,
  ) {
    this.#period = Math.max(...sidesOf(spec).map(({ content }) => (isSelect(content) ? indexOf(content).period : 0)));
    this.#dated = isDated(spec);
    this.#byEntry = setsPart(spec, "entryYear");
  }

  readonly tableOf = (row: ExperienceRow): LifeTable => {
    const duration = this.#period > 0 || this.#byEntry ? row.duration : undefined;
    const year = this.#dated ? row.year : undefined;
    const ultimate = duration !== undefined && duration > this.#period && (year !== undefined || !this.#byEntry);
    if (row.andLater && duration !== undefined && !ultimate && this.spec.view?.selectAtEntry !== false)
      throw badInput(
        "expected",
        `The rows of duration ${duration}+ mix policy years whose rates differ. For the ultimate rates, set view.selectAtEntry to false.`,
      );
    const issueAge = duration === undefined || ultimate ? undefined : row.age - duration + 1;
    const key = `${ultimate || issueAge} ${year}`;
    const known = this.#tables.get(key);
    if (known) return known;
    if (this.#tables.size >= MOST_LINES)
      throw limitExceeded(
        "EXPECTED_LINES",
        `The rows need more than ${MOST_LINES} lines of the expected table`,
        "expected",
      );
    const table = blaming("expected", () => this.cache.table(this.#specFor(row, { issueAge, ultimate, year })));
    this.#tables.set(key, table);
    return table;
  };

  #specFor(
    row: ExperienceRow,
    { issueAge, ultimate, year }: { issueAge?: number; ultimate: boolean; year?: number },
  ): TableSpec {
    const byDuration = ultimate || issueAge !== undefined;
    if (!byDuration && year === undefined) return this.spec;
    if (!byDuration && setsPart(this.spec, "selectAtEntry"))
      throw badInput("expected", `selectAtEntry needs a duration in every row. One at age ${row.age} has none.`);
    const replaced = [
      ...(byDuration ? (["issueAge"] as const) : []),
      ...(year === undefined ? [] : (["birthYear", "entryYear"] as const)),
    ];
    for (const part of replaced) if (setsPart(this.spec, part)) this.#overruled.add(part);
    const spec = changedViews(this.spec, `${replaced} ${ultimate}`, (view) => ({
      ...view,
      ...Object.fromEntries(replaced.map((part) => [part, undefined])),
      ...(ultimate && { selectAtEntry: false }),
    }));
    return forLife(spec, { age: issueAge ?? 0, select: issueAge !== undefined, calendarYear: year });
  }

  /** Of the lines that have been read. */
  notices(): Notice[] {
    const own = [...this.#overruled].map((part) => ({
      code: "ROWS_BEFORE_VIEW",
      message: `Each row is compared at its own ${part === "issueAge" ? "duration" : "year"}, and not by the view's ${part}.`,
    }));
    // Each line would word the same matter with its own figures.
    const ofTables = groupBy(
      [...this.#tables.values()].flatMap(({ notices }) => notices),
      ({ code }) => code,
    );
    return [...own, ...[...ofTables.values()].flatMap((same) => (this.#tables.size > 1 ? same.slice(0, 1) : same))];
  }
}
