import type { ColumnCache } from "../actuarial/column-cache.js";
import { DAY_MS } from "../base/days.js";
import { Decimal } from "../base/decimal.js";
import type { Notice } from "../base/notice.js";
import { badInput, refusalText } from "../base/refusal.js";
import { DEAD_KEY } from "../policy/states.js";
import { ageOn, dayAfter } from "../pricing/plan/dates.js";
import { BatchReader, Book, type BookTerms } from "../projection/book/book.js";
import { type Columns, columnOf, isFactor, type Products } from "../projection/book/rows.js";
import { isExit } from "../projection/book/status.js";
import { type AnyCensus, DAYS_TO_CLOSE, type Day, type Decrement, isLapse, type Policy } from "./census.js";
import { CoverPeriods } from "./cover-periods.js";

/** Reads the rows of a stored portfolio as the policies of a census. Each row's plan says when its cover ends. */

export interface BookStudy {
  decrement: Decrement;
  to: string;
  /** The day to which the rows' `monthsInForce` count. */
  monthsInForceOn?: string;
}

export const dayFrom = (text: string): Day => ({
  year: Number(text.slice(0, 4)),
  month: Number(text.slice(5, 7)),
  day: Number(text.slice(8)),
});

interface BatchAtHand {
  columns: Columns;
  reader: BatchReader;
  periodOf: ReturnType<CoverPeriods["finder"]>;
}

export class BookCensus {
  readonly #periods = new CoverPeriods();
  readonly #book: Book;
  readonly #sexes = new Set<string>();
  readonly #currencies = new Set<string>();
  #twoLives = 0;
  #withoutBirthDate = 0;
  #afterCover = 0;

  constructor(
    private readonly census: AnyCensus,
    private readonly study: BookStudy,
    products: Products,
    reads: Pick<BookTerms, "readsStatus" | "readsState">,
    cache: ColumnCache,
  ) {
    this.#book = new Book({ ...reads, products, date: study.monthsInForceOn ?? study.to }, [], cache);
  }

  /** Adds these rows of a batch. A row that cannot be placed in time is refused, as leaving it out would bend the rates. */
  add(columns: Columns, rows: readonly number[]): void {
    const reader = new BatchReader(this.#book, columns);
    const batch = { columns, reader, periodOf: this.#periods.finder(reader, columns) };
    for (const row of rows) {
      if (!columns.startDate?.[row] && !this.study.monthsInForceOn)
        throw badInput(
          "monthsInForceOn",
          "The portfolio has rows with monthsInForce and no startDate. Give the day to which those months count in monthsInForceOn.",
        );
      const fault = this.#addRow(batch, row);
      if (fault)
        throw badInput("portfolio", `The policy ${JSON.stringify(columns.id?.[row])} cannot be studied: ${fault}.`);
    }
  }

  #addRow(batch: BatchAtHand, row: number): string | undefined {
    try {
      const policy = this.#policyAt(batch, row);
      return typeof policy === "object" ? this.census.add(policy) : policy;
    } catch (error) {
      return refusalText(error);
    }
  }

  /** What is wrong with the row, or undefined for a row that is no part of the study. */
  #policyAt({ columns, reader, periodOf }: BatchAtHand, row: number): Policy | string | undefined {
    const cell = (name: string): string => columnOf(columns, name)?.[row] ?? "";
    const { decrement, to } = this.study;
    const count = Number(cell("count") || 1);
    if (count === 0 || cell("startDate") > to) return undefined;
    if (decrement === "DEATH" && (cell("second.age") || cell("second.birthDate"))) {
      this.#twoLives += count;
      return undefined;
    }
    const own = reader.rowAt(row);
    if (isFactor(own.product.terms, "status"))
      return "its plan has a rating factor named status, so the row cannot say how it ended";
    const { firstDay, stateCells } = own.time;
    // A guarantee keeps a policy in force after the death.
    const isDead = stateCells?.state === DEAD_KEY;
    const [status, left] = isDead ? ["DIED", stateCells.since] : [cell("status"), cell("exitDate")];
    if (!left && isExit(status) && status !== "MATURED")
      return `it has ended as ${status} with no exitDate, so its exposure is not known`;

    const age = cell("birthDate") ? ageOn(firstDay, cell("birthDate"), own.product.terms.ageRule) : Number(cell("age"));
    const { years, canLapseIn } = periodOf(row, own, age);
    const due = Number.isFinite(years) ? dayAfter(firstDay, 12 * years) : undefined;
    if (!left && !due && status === "MATURED") return "it is MATURED, with no term and no exitDate";
    const daysLate = due && left ? (Date.parse(left) - Date.parse(due)) / DAY_MS : Number.NEGATIVE_INFINITY;
    const [died, lapsed] = [status === "DIED" && daysLate <= DAYS_TO_CLOSE, isLapse(status) && daysLate < 0];
    if (decrement === "DEATH" ? status === "DIED" && !died : isLapse(status) && !lapsed) this.#afterCover += count;
    const exit = left && daysLate < 0 ? left : due;

    if (decrement === "DEATH") {
      if (!cell("birthDate")) this.#withoutBirthDate += count;
      this.#sexes.add(cell("sex") || cell("gender"));
    }
    this.#currencies.add(own.product.terms.currency ?? cell("currency").toUpperCase());
    const amount = cell("amount");
    return {
      birth: dayFrom(cell("birthDate") || dayAfter(firstDay, -12 * age)),
      entryAge: age,
      issue: dayFrom(firstDay),
      exit: exit ? dayFrom(exit) : undefined,
      died,
      lapsed,
      // Many systems set the amount of a policy that has ended to 0.
      sumInsured: Number(amount) > 0 ? new Decimal(amount) : null,
      count,
      canLapseIn,
    };
  }

  /** Why the rows cannot be weighted or banded by their amounts, if they cannot. */
  amountsFault(): string | undefined {
    const currencies = [...this.#currencies].filter(Boolean).sort();
    if (currencies.length > 1)
      return `The policies are in ${currencies.join(" and ")}, whose amounts cannot be added. Choose the products of one currency in filter.`;
    const { unweighted } = this.census;
    return unweighted > 0
      ? `Some policies that have ended have no amount, so the exits would weigh too little. Those policies number ${unweighted}.`
      : undefined;
  }

  notices(): Notice[] {
    const sexes = [...this.#sexes].filter(Boolean).sort();
    const notices: [applies: boolean, code: string, message: string][] = [
      [
        this.#twoLives > 0,
        "TWO_LIVES_LEFT_OUT",
        `The policies on two lives are left out, because a row does not say when each of its lives died. They number ${this.#twoLives}.`,
      ],
      [
        this.#withoutBirthDate > 0,
        "AGES_FROM_ISSUE_AGE",
        `A life with no date of birth has its entry age in the first policy year, and grows one year older at each anniversary. Such lives number ${this.#withoutBirthDate}.`,
      ],
      [
        this.#afterCover > 0,
        "EXITS_AFTER_TERM",
        `An exit that is dated after the policy's cover had ended is taken for a maturity. Such exits number ${this.#afterCover}.`,
      ],
      [
        sexes.length > 1,
        "ROWS_POOLED",
        `The sexes ${sexes.join(" and ")} are pooled, and compared with the same table. To study one of them, name it in filter.`,
      ],
    ];
    return notices.flatMap(([applies, code, message]) => (applies ? { code, message } : []));
  }
}
