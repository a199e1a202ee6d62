import { asWords } from "../../../format";
import type {
  BookReserveInput,
  ReserveBasisFragment,
  ReserveFloor,
  ReserveMethod,
} from "../../../generated/operations";

/** A statutory reserve's basis, as a row of the form and in words. */

export type ReserveRow = Record<"name" | "method" | "interest" | "floor", string>;

export const METHODS: Record<ReserveMethod, string> = {
  NET: "Net premium",
  GROSS: "Gross premium",
  ZILLMER: "Zillmer",
  FULL_PRELIMINARY_TERM: "Full preliminary term",
  CRVM: "CRVM",
};

export const reserveOf = ({ name, method, interest, floor }: ReserveRow, index: number): BookReserveInput => ({
  name: name.trim() || `Reserve ${index + 1}`,
  basis: { method: method as ReserveMethod, interest: interest.trim() || undefined },
  floor: floor as ReserveFloor,
});

export const rowOf = ({ name, method, interest, floor }: ReserveBasisFragment): ReserveRow => ({
  name,
  method,
  interest: interest ?? "",
  floor,
});

export const basisInWords = ({ method, interest, floor, tableRoles }: ReserveBasisFragment): string =>
  [
    METHODS[method],
    interest ? `interest ${interest}` : tableRoles.includes("curve") ? "its own curve" : "each product's interest",
    floor === "NONE" ? "no floor" : `floor of ${asWords(floor).toLowerCase()}`,
    ...(tableRoles.length > 0 ? [`its own tables for ${tableRoles.join(" and ")}`] : []),
  ].join(", ");
