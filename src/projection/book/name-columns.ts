import { answerNames } from "./contracts.js";
import { OWN_COLUMNS, type Products, STATE_COLUMNS } from "./rows.js";
import { savingsColumnsOf } from "./savings-columns.js";
import { knowsStates } from "./state-columns.js";

/** The columns that a book's products read. */
export const knownColumns = (products: Products): string[] => [
  ...new Set([
    ...OWN_COLUMNS,
    "amount",
    "age",
    "birthDate",
    "startDate",
    ...(knowsStates(products) ? STATE_COLUMNS : []),
    ...Object.values(products).flatMap(({ terms }) => [...answerNames(terms), ...savingsColumnsOf(terms)]),
  ]),
];

/** The columns that no product reads. They are kept, for totals. */
export const otherColumns = (names: readonly string[], products: Products): string[] =>
  names.filter((name) => !knownColumns(products).includes(name));
