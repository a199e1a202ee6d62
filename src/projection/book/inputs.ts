import { Branch } from "../../base/branch.js";
import { parseInput } from "../../base/input.js";
import { refusalOf } from "../../base/refusal.js";
import { nested, readAnswers } from "../../pricing/answers.js";
import type { Method } from "../../pricing/method.js";
import type { PlanInput } from "../../pricing/plan/input.js";
import { PLAN } from "../../pricing/plan/method.js";
import type { PlanTerms } from "../../pricing/plan/terms.js";
import { shapeFor } from "../../pricing/storefront.js";
import { isDayColumn } from "./rows.js";

/** What one path of the answers has held so far. */
interface KnownAnswers {
  names: readonly string[];
  isDay: boolean;
  /** By cell. */
  values: Map<unknown, unknown>;
}

const VALUES_KEPT = 2000;

/** Changes one value of an input, and copies any group that holds it. */
function putValue(input: Record<string, unknown>, [name = "", inner]: readonly string[], value: unknown): void {
  if (inner === undefined) input[name] = value;
  else if (Object(input[name])[inner] !== value) input[name] = { ...Object(input[name]), [inner]: value };
}

/**
 * Reads the answers of a book's rows as a plan's input. A varied book has thousands of combinations of the same few
 * cells, and each answer is checked by itself. So a combination of cells that have all been read before needs no check.
 */
export class InputReader {
  /** By the paths that are answered: an input with those answers. */
  readonly #patterns = new Branch<object>();
  readonly #known = new Map<string, KnownAnswers>();

  constructor(private readonly terms: PlanTerms) {}

  #knownAt(path: string): KnownAnswers {
    let known = this.#known.get(path);
    if (!known) {
      known = { names: path.split("."), isDay: isDayColumn(path), values: new Map() };
      this.#known.set(path, known);
    }
    return known;
  }

  #fromKnown(pattern: object, given: Record<string, unknown>): PlanInput | undefined {
    const input: Record<string, unknown> = { ...pattern };
    for (const path in given) {
      const { names, isDay, values } = this.#knownAt(path);
      // An import has checked every day of a book.
      const value = isDay ? given[path] : values.get(given[path]);
      if (value === undefined) return undefined;
      putValue(input, names, value);
    }
    return input as object as PlanInput;
  }

  #checked(given: Record<string, unknown>): PlanInput {
    const shape = shapeFor(PLAN as Method, this.terms);
    const { answers, problems } = readAnswers(shape, given);
    if (problems.length > 0) throw refusalOf(problems);
    const input = parseInput(shape.schema, nested(answers)) as PlanInput;
    for (const [path, cell] of Object.entries(given)) {
      const { names, isDay, values } = this.#knownAt(path);
      if (!isDay && typeof cell === "string" && values.size < VALUES_KEPT)
        values.set(
          cell,
          names.reduce((own: unknown, name) => Object(own)[name], input),
        );
    }
    return input;
  }

  /** `given` has the answers by path. The input is yet to be completed. */
  read(given: Record<string, unknown>): PlanInput {
    let branch = this.#patterns;
    for (const path in given) branch = branch.to(path);
    const input = (branch.leaf && this.#fromKnown(branch.leaf, given)) ?? this.#checked(given);
    branch.leaf ??= input;
    return input;
  }
}
