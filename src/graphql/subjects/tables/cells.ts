import type { Cell, CellChange } from "../../../actuarial/table-content.js";
import { builder, type Fields } from "../../builder.js";
import { roundArgument, rounding, stored } from "../../fields.js";
import { described } from "../common.js";

export const TableKindEnum = builder.enumType("TableKind", {
  description: "What a table's values are rates of.",
  values: described({
    MORTALITY: "Rates of death, or survivors: by age, select, or generational by age and calendar year.",
    INCIDENCE: "Rates of an event other than death, such as invalidity.",
    IMPROVEMENT: "Yearly falls in mortality, by age or by age and year.",
    LAPSE: "Rates of withdrawal, usually by policy year.",
    YIELD: "Annual effective spot rates, with the term in years in `duration`. The rates may be negative.",
    TRANSITION:
      "Rates of a move between two states, such as recovery, claim termination or retirement: by age, by duration, or by age on entering the state and duration. The table is never closed with a rate of 1.",
    PREMIUM:
      "An insurer's rate card: yearly gross premiums per 1,000 of amount, by entry age, with the term in `duration` where the rates differ by term. Ages and terms that are not on offer are left out.",
  }),
});

export const DurationUnitEnum = builder.enumType("DurationUnit", {
  description:
    "What a table's durations count. The table's `measure` says whether its values are yearly or monthly rates.",
  values: described({
    YEAR: "Years: duration 1 is the first year of the policy, or the first year in the state.",
    MONTH:
      "Months: duration 1 is the first month. With the measure RATE, a value is the yearly rate that applies during its month.",
  }),
});

export const MeasureEnum = builder.enumType("Measure", {
  description: "What a table's stored values are.",
  values: described({
    RATE: "Yearly rates, such as the probability of death q.",
    MONTHLY_RATE: "Monthly rates: a year's rate is 1 − (1 − value)^12.",
    SURVIVORS: "Survivors l: the number of lives alive at each age.",
    FORCE: "Constant forces: a year's rate is 1 − e^(−value).",
  }),
});

const placeFields = <Parent extends Omit<Cell, "value">>(t: Fields<Parent>) => ({
  age: t.int({
    nullable: true,
    description:
      "The cell's age, which in a select cell is the issue age or the age on entering the state. Null in a table that does not go by age.",
    resolve: (cell) => cell.age,
  }),
  duration: t.int({
    nullable: true,
    description:
      "The cell's policy year or time in a state, counted from 1 in the table's `durationUnit`, or a spot rate's term in years. Null for an ultimate rate, and in a table with no durations.",
    resolve: (cell) => cell.duration,
  }),
  year: t.int({
    nullable: true,
    description: "The cell's calendar year. Null in a table that does not go by year.",
    resolve: (cell) => cell.year,
  }),
});

export const CellType = builder.objectRef<Cell>("Cell").implement({
  description: "One value of a table, with its age, duration and year.",
  fields: (t) => ({
    ...placeFields(t),
    ...stored(t, { value: "The cell's value. Rates are fractions, and `Table.measure` says what a stored value is." }),
  }),
});

export const CellChangeType = builder.objectRef<CellChange>("CellChange").implement({
  description: "One cell that differs between two table versions.",
  fields: (t) => ({
    ...placeFields(t),
    before: t.expose("before", {
      type: "Decimal",
      nullable: true,
      description: "The cell's value in the version compared with. Null where the cell is new.",
    }),
    after: t.expose("after", {
      type: "Decimal",
      nullable: true,
      description: "The cell's value in this version. Null where the cell is gone.",
    }),
    change: t.field({
      type: "Decimal",
      nullable: true,
      description: "The new value less the old value. Null where the cell is new or gone.",
      args: roundArgument(t),
      resolve: ({ before, after }, { round }, { call }) =>
        rounding(call, round)(before && after ? after.minus(before) : null),
    }),
    ratio: t.field({
      type: "Decimal",
      nullable: true,
      description: "The new value divided by the old value. Null where the cell is new or gone, or the old value is 0.",
      args: roundArgument(t),
      resolve: ({ before, after }, { round }, { call }) =>
        rounding(call, round)(before && after && !before.isZero() ? after.div(before) : null),
    }),
  }),
});
