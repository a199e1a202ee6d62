import type { LifeTable } from "../actuarial/life-table.js";
import type { Decimal } from "../base/decimal.js";
import { shown } from "../base/decimal.js";
import { range } from "../base/lists.js";
import type { Worksheet } from "../formats/worksheet.js";
import type { Formula } from "./formula.js";
import { LiveSheet, NOTHING, RATE_FORMAT, UNIT } from "./formula.js";

const NAMES = ["age", "qx (input)", "lx", "dx", "Dx", "Nx", "Sx", "Cx", "Mx", "Rx"];
const FIGURE = "#,##0.000000";

export interface LiveColumns {
  sheets: Worksheet[];
  interest: Formula;
  /** By age: l and the six columns. */
  rows: Map<number, Formula[]>;
}

/** Every age of the table, as the sums run to its end. */
export function liveColumns(table: LifeTable, rate: Decimal): LiveColumns {
  const inputs = new LiveSheet("Inputs", ["input", "value"], [36, 16]);
  inputs.label(1, 0, "Interest, as a fraction");
  inputs.label(2, 0, "Lives at the first age");
  inputs.label(3, 0, "The rates of death are on the sheet Working.");
  const interest = inputs.put(1, 1, rate, "0.0000####");
  let lives = inputs.put(2, 1, table.l(table.minAge), "#,##0");

  const sheet = new LiveSheet("Working", NAMES, [6, 14, 20]);
  const forwards = range(table.minAge, table.lastAge).map((x, index) => {
    const row = index + 1;
    const [age, q] = [sheet.put(row, 0, x, "0"), sheet.put(row, 1, shown(table.q(x)), RATE_FORMAT)];
    const l = sheet.put(row, 2, lives, FIGURE);
    const d = sheet.put(row, 3, l.times(q), FIGURE);
    lives = l.times(UNIT.minus(q));
    const D = sheet.put(row, 4, l.div(UNIT.plus(interest).pow(age)), FIGURE);
    return { x, row, l, D, C: sheet.put(row, 7, d.div(UNIT.plus(interest).pow(age.plus(1))), FIGURE) };
  });
  const rows = new Map<number, Formula[]>();
  let [N, S, M, R] = [NOTHING, NOTHING, NOTHING, NOTHING];
  for (const { x, row, l, D, C } of forwards.reverse()) {
    N = sheet.put(row, 5, D.plus(N), FIGURE);
    S = sheet.put(row, 6, N.plus(S), FIGURE);
    M = sheet.put(row, 8, C.plus(M), FIGURE);
    R = sheet.put(row, 9, M.plus(R), FIGURE);
    rows.set(x, [l, D, N, S, C, M, R]);
  }
  return { sheets: [inputs.data, sheet.data], interest, rows };
}
