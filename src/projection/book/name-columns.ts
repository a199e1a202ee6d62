import { answerNames } from "./contracts.js";
import { OWN_COLUMNS, type Products } from "./rows.js";

/** The columns that a book's products read. */
export const knownColumns = (products: Products): string[] => [
  ...new Set([
    ...OWN_COLUMNS,
    "amount",
    "age",
    "birthDate",
    "startDate",
    ...Object.values(products).flatMap(({ terms }) => answerNames(terms)),
  ]),
];

/** The columns that no product reads. They are kept, for totals. */
export const otherColumns = (names: readonly string[], products: Products): string[] =>
  names.filter((name) => !knownColumns(products).includes(name));
