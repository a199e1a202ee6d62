import type { ColumnCache } from "../actuarial/column-cache.js";
import { oneLineNotices } from "../actuarial/entry.js";
import { at, describeSpans, groupBy } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { DECIMALS, type Numbers } from "../base/numbers.js";
import { PAIRS } from "../base/pairs.js";
import { badInput, type FieldProblem, isUnpriced, type Refusal, refusalOf } from "../base/refusal.js";
import type { Answers } from "./answers.js";
import {
  isBlankAnswer,
  leafAt,
  nested,
  readAnswers,
  readLeaf,
  typeProblem,
  unknownQuestion,
  withAnswer,
} from "./answers.js";
import type { Method } from "./method.js";
import type { Shape } from "./shape.js";
import { type DatedBasis, problemsOf, requirePaidFor, shapeFor, withProblems } from "./storefront.js";
import { Trace } from "./trace.js";

/** Any product's headline over one or two of its questions. */

export interface GridAxis {
  question: string;
  values: unknown[];
}

export interface GridRequest {
  answers?: unknown;
  rows: GridAxis;
  columns?: GridAxis | null;
}

export interface Grid {
  /** Text, so that a large grid leaves a worker cheaply. */
  amounts: (string | null)[][];
  /** The tables that its prices read. */
  roles: string[];
  notices: Notice[];
}

/** Keeps what is said of the basis, and nothing that holds for one cell alone. */
class BasisTrace extends Trace {
  override notice(): void {}

  override about(): Trace {
    return this;
  }
}

function readAxis(shape: Shape, side: string, { question, values }: GridAxis, problems: FieldProblem[]): GridAxis {
  const leaf = leafAt(shape, question);
  if (!leaf) problems.push({ field: `${side}.question`, message: unknownQuestion(question).message });
  else if (values.length === 0)
    problems.push({ field: `${side}.values`, message: `${side} needs at least one value.` });
  const read = values.map((value, index) => {
    const own = leaf && !isBlankAnswer(value) ? readLeaf(leaf, value) : undefined;
    if (leaf && own === undefined) problems.push({ ...typeProblem(question, leaf), field: `${side}.values.${index}` });
    return own;
  });
  return { question, values: read };
}

interface Gap {
  row: unknown;
  column: unknown;
  refusal: Refusal;
}

function gapNotices(gaps: readonly Gap[], rows: GridAxis, columns: GridAxis | undefined): Notice[] {
  return [...groupBy(gaps, ({ column, refusal }) => `${column} ${refusal.code} ${refusal.field}`).values()].map(
    (group) => {
      const { row, column, refusal } = at(group, 0);
      const values = group.map((gap) => gap.row);
      const where = values.every((value) => typeof value === "number")
        ? describeSpans(values.toSorted((a, b) => a - b))
        : values.join(", ");
      const within = columns ? `${columns.question} ${column} at ` : "";
      return {
        code: "NOT_PRICEABLE",
        message: `No price for ${within}${rows.question} ${where}. At ${rows.question} ${row}: ${refusal.message}`,
      };
    },
  );
}

function readRequest(
  shape: Shape,
  request: GridRequest,
): { answers: Answers; rows: GridAxis; columns?: GridAxis; problems: FieldProblem[] } {
  const { answers, problems } = readAnswers(shape, request.answers);
  const faults: FieldProblem[] = [];
  const rows = readAxis(shape, "rows", request.rows, faults);
  const columns = request.columns ? readAxis(shape, "columns", request.columns, faults) : undefined;
  if (columns?.question === rows.question)
    faults.push({ field: "columns.question", message: "The rows and the columns must be different questions." });
  if (faults.length > 0) throw refusalOf([...faults, ...problems]);
  return { answers, rows, columns, problems };
}

/** An axis takes the place of any answer to its question. A cell with no price is left empty, with a notice. */
export function productGrid(method: Method, request: GridRequest, basis: DatedBasis, cache: ColumnCache): Grid {
  const shape = shapeFor(method, basis.terms);
  const { answers, rows, columns, problems } = readRequest(shape, request);
  const answersAt = (row: unknown, column: unknown): Answers =>
    new Map([...answers, [rows.question, row], ...(columns ? [[columns.question, column] as const] : [])]);
  /** With every fault that is not an axis's own. */
  const refused = ({ row, column, refusal }: Gap): Refusal => {
    const all = [...problems, ...problemsOf(method, basis, cache, Object.fromEntries(answersAt(row, column)))];
    const fixed = all.filter(
      ({ field }, index) => !isAxis(field) && all.findIndex((each) => each.field === field) === index,
    );
    return withProblems(refusal, fixed);
  };
  const isAxis = (field: string | undefined): boolean => field === rows.question || field === columns?.question;

  // Read once. A cell is a copy with two values changed.
  const corner = { row: rows.values[0], column: columns?.values[0] };
  const first = shape.schema.safeParse(nested(answersAt(corner.row, corner.column)));
  if (!first.success || problems.length > 0)
    throw refused({
      ...corner,
      refusal: badInput(problems[0]?.field ?? first.error?.issues[0]?.path.join(".") ?? "", "An answer is missing."),
    });

  const [rowPath, columnPath] = [rows.question.split("."), columns?.question.split(".")];
  const places = method.headline.currency?.(basis.terms).places;
  const { fastPrice } = method;
  const trace = new BasisTrace();
  const roles = new Set<string>();
  const gaps: Gap[] = [];
  const amountOf = (given: unknown): string => {
    const input = method.completed?.(given, basis, basis.today) ?? given;
    const own = method.roles(input, basis.terms);
    const known = own.every((role) => roles.has(role));
    const written = <N>(numbers: Numbers<N>, result: unknown): string => {
      requirePaidFor(method, result);
      return numbers.text(Object(result)[method.headline.name], places);
    };
    const exact = (): string => written(DECIMALS, method.price(input, basis, cache, known ? Trace.NONE : trace));
    const amount =
      known && fastPrice ? cache.settled(() => written(PAIRS, fastPrice(input, basis, cache)), exact) : exact();
    if (!known) for (const role of own) roles.add(role);
    return amount;
  };

  const amounts = rows.values.map((row) => {
    const line = withAnswer(first.data, rowPath, row);
    return (columns?.values ?? [undefined]).map((column) => {
      try {
        return amountOf(columnPath ? withAnswer(line, columnPath, column) : line);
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
  return { amounts, roles: [...roles], notices: [...trace.notices, ...gapNotices(gaps, rows, columns)] };
}
