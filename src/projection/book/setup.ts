import type { Assumptions } from "../assumptions.js";
import type { Simulation } from "../savings/paths.js";
import type { BookTerms } from "./book.js";
import type { BookReserveBasis } from "./reserves.js";

/** The earlier valuation from which an analysis of change starts. */
export interface Opening extends BookTerms {
  assumptions: Assumptions;
}

/** All that a valuation's batches are valued with. */
export interface Setup extends BookTerms {
  /** The base first. */
  scenarios: Assumptions[];
  lifeCapital: boolean;
  reserves?: BookReserveBasis[];
  opening?: Opening;
  simulation?: Simulation;
}
