/** The kinds of `Refusal`, which are also the API's error codes. docs/frontends.md gives each code's meaning. */
export type RefusalCode =
  | "BAD_USER_INPUT"
  | "NOT_FOUND"
  | "NOT_PRICEABLE"
  | "AMBIGUOUS"
  | "CONFLICT"
  | "UNAUTHENTICATED"
  | "FORBIDDEN"
  | "LIMIT_EXCEEDED"
  | "UNAVAILABLE";

/**
 * An error that is meant for the caller, such as for bad input. Its `code` is the API's error code, and `field` names
 * the input at fault. Any other error is a fault of Graunt's, which the server masks.
 */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(
    readonly code: RefusalCode,
    message: string,
    readonly field?: string,
    readonly details: Record<string, unknown> = {},
  ) {
    // Nobody reads its stack, and a tariff may make thousands.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export const badInput = (field: string, message: string): Refusal => new Refusal("BAD_USER_INPUT", message, field);

export const notPriceable = (field: string, message: string): Refusal => new Refusal("NOT_PRICEABLE", message, field);

export const limitExceeded = (limit: string, message: string, field?: string): Refusal =>
  new Refusal("LIMIT_EXCEEDED", `${message} (${limit}).`, field, { limit });

export interface Problem {
  field?: string;
  message: string;
  /** What is wrong, for programs. Left out, it is the code of the whole refusal. */
  code?: string;
  sheet?: string;
  row?: number;
  age?: number;
}

const PROBLEMS_IN_MESSAGE = 20;
const PROBLEMS_IN_DETAILS = 1000;

export function problemsRefusal(code: RefusalCode, field: string | undefined, problems: readonly Problem[]): Refusal {
  const shown = problems.slice(0, PROBLEMS_IN_MESSAGE).map((problem) => problem.message);
  if (problems.length > shown.length) shown.push(`And ${problems.length - shown.length} more.`);
  const coded = problems.slice(0, PROBLEMS_IN_DETAILS).map((problem) => ({ ...problem, code: problem.code ?? code }));
  return new Refusal(code, shown.join("\n"), field, { problems: coded });
}

/** Reports every problem at once, so that a file is mended in one pass. */
export function refuseProblems(field: string, problems: readonly Problem[]): void {
  if (problems.length > 0) throw problemsRefusal("BAD_USER_INPUT", field, problems);
}

/** Whether an error says that an input has no price, as opposed to a limit or a fault. */
export const isUnpriced = (error: unknown): error is Refusal =>
  error instanceof Refusal && (error.code === "BAD_USER_INPUT" || error.code === "NOT_PRICEABLE");

export type FieldProblem = Required<Pick<Problem, "field" | "message">>;

/** All the faults of an input in one error, which names the field of the first. */
export function refusalOf(problems: readonly FieldProblem[], code: RefusalCode = "BAD_USER_INPUT"): Refusal {
  return problemsRefusal(code, problems[0]?.field, problems);
}

/** Runs `work`, and blames the input `field` for what it refuses. */
export function blaming<T>(field: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.code, error.message, field, error.details) : error;
  }
}

/** A refusal's message, to stand within a sentence. Any other error goes on. */
export function refusalText(error: unknown): string {
  if (error instanceof Refusal) return error.message.replace(/\.$/, "");
  throw error;
}

export const staffOnly = (): Refusal =>
  new Refusal("FORBIDDEN", "This would show a basis that is for staff alone. It needs the role ACTUARY or AUDITOR.");
