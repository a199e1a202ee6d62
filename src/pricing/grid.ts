import type { ColumnCache } from "../actuarial/column-cache.js";
import { oneLineNotices } from "../actuarial/entry.js";
import type { Notice } from "../base/notice.js";
import { DECIMALS, type Numbers } from "../base/numbers.js";
import { PAIRS } from "../base/pairs.js";
import { isUnpriced, type Refusal } from "../base/refusal.js";
import { Cells, type GridRequest } from "./grid-cells.js";
import { type Gap, gapNotices } from "./grid-gaps.js";
import type { Method } from "./method.js";
import type { AnswerProblem } from "./problems.js";
import { type DatedBasis, problemInForm, problemsOf, requireSaleable, shapeFor, withProblems } from "./storefront.js";
import { Trace } from "./trace.js";
import type { Text } from "./wording/texts.js";
import { Wording } from "./wording/wording.js";

/** Any product's headline over one or two of its questions. */

export interface Grid {
  /** Text, so that a large grid leaves a worker cheaply. */
  amounts: (string | null)[][];
  /** The tables that its prices read. */
  roles: string[];
  /** The days on which its priced policies start, where the method has a start date. */
  startDates: string[];
  notices: Notice[];
}

/** Keeps what is said of the basis, and nothing that holds for one cell alone. */
class BasisTrace extends Trace {
  override notice(): void {}

  override about(): Trace {
    return this;
  }
}

/** An axis takes the place of any answer to its question. A cell with no price is left empty, with a notice. */
export function productGrid(
  method: Method,
  request: GridRequest,
  basis: DatedBasis,
  cache: ColumnCache,
  texts: readonly Text[] = [],
): Grid {
  const wording = new Wording(request.language, texts);
  const shape = shapeFor(method, basis.terms);
  const cells = new Cells(shape, request, wording);
  const { rows, columns, problems } = cells;
  const isAxis = (field: string | undefined): boolean => field === rows.question || field === columns?.question;
  const problemsAt = ({ row, column }: Gap): AnswerProblem[] =>
    problemsOf(method, basis, cache, Object.fromEntries(cells.answersAt(row, column)), undefined, wording);
  /** With every fault that is not an axis's own. */
  const refused = (gap: Gap): Refusal => {
    const all = [...problems, ...problemsAt(gap)];
    const fixed = all.filter(
      ({ field }, index) => !isAxis(field) && all.findIndex((each) => each.field === field) === index,
    );
    return withProblems(gap.refusal, fixed, problemInForm(gap.refusal, shape, wording));
  };
  const unreadable = cells.unreadable();
  if (unreadable) throw refused(unreadable);

  const places = method.headline.currency?.(basis.terms).places;
  const { fastPrice } = method;
  const trace = new BasisTrace();
  const roles = new Set<string>();
  const startDates = new Set<string>();
  const gaps: Gap[] = [];
  const hasTable = (role: string): boolean => Object.hasOwn(basis.tables, role);
  const amountOf = (given: unknown): string => {
    const input = method.completed?.(given, basis, basis.today) ?? given;
    const own = method.roles(input, basis.terms, hasTable);
    const known = own.every((role) => roles.has(role));
    const written = <N>(numbers: Numbers<N>, result: unknown): string => {
      requireSaleable(method, input, basis.terms, result);
      return numbers.text(Object(result)[method.headline.name], places);
    };
    const exact = (): string => written(DECIMALS, method.price(input, basis, cache, known ? Trace.NONE : trace));
    const amount =
      known && fastPrice ? cache.settled(() => written(PAIRS, fastPrice(input, basis, cache)), exact) : exact();
    if (!known) for (const role of own) roles.add(role);
    const startDate = method.startDate?.(input);
    if (startDate) startDates.add(startDate);
    return amount;
  };

  const amounts = rows.values.map((row) => {
    const inputAt = cells.inputsOfRow(row);
    return (columns?.values ?? [undefined]).map((column) => {
      try {
        return amountOf(inputAt(column));
      } catch (refusal) {
        if (!isUnpriced(refusal)) throw refusal;
        gaps.push({ row, column, refusal });
        return null;
      }
    });
  });
  const general =
    roles.size === 0 && gaps.find(({ refusal }) => refusal.code === "BAD_USER_INPUT" && !isAxis(refusal.field));
  if (general) throw refused(general);
  if ([rows, columns].some((axis) => axis?.question.endsWith("age") && axis.values.length > 1))
    for (const role of roles) trace.pass(basis.tables[role] ? oneLineNotices(basis.tables[role]) : []);
  return {
    amounts,
    roles: [...roles],
    startDates: [...startDates],
    notices: [...trace.notices, ...gapNotices(gaps, cells, problemsAt)],
  };
}
