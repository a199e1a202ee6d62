import type { FieldMap, FieldRef, InputFieldMap, InputShapeFromFields } from "@pothos/core";
import { type Decimal, present, roundedText } from "../base/decimal.js";
import { badInput } from "../base/refusal.js";
import { asDecimal } from "../projection/flows.js";
import type { Fields, Types } from "./builder.js";
import type { Call } from "./call.js";

/** Helpers that define the fields that return numbers. */

type KeysOf<Parent, Value> = { [Key in keyof Parent]-?: Parent[Key] extends Value ? Key : never }[keyof Parent] &
  string;
type Descriptions<Parent, Value> = Partial<Record<KeysOf<Parent, Value>, string>>;
type Figure = Decimal | string | null;

export const roundArgument = (t: { arg: Pick<PothosSchemaTypes.InputFieldBuilder<Types, "Arg">, "int"> }) => ({
  round: t.arg.int({
    description: "The decimal places to show, rounded half up and keeping trailing zeros. No calculation changes.",
  }),
});

function placesOf(call: Call, round: number | null | undefined): number | undefined {
  if (round == null) return undefined;
  if (round < 0) throw badInput("round", `round must be 0 or more, not ${round}.`);
  call.within("MAX_ROUND_PLACES", round, "round");
  return round;
}

function text(figure: Figure, places: number | undefined): string | null {
  if (typeof figure !== "string") return figure && present(figure, places);
  return places === undefined ? figure : roundedText(figure, places);
}

/** Makes the function that writes figures for one field's `round`. */
export function rounding(
  call: Call,
  round: number | null | undefined,
): { (figure: Decimal | string): string; (figure: Figure): string | null } {
  const places = placesOf(call, round);
  return ((figure: Figure) => text(figure, places)) as ReturnType<typeof rounding>;
}

export function roundedGrid(
  call: Call,
  grid: (string | null)[][],
  round: number | null | undefined,
): (string | null)[][] {
  const write = rounding(call, round);
  return round == null ? grid : grid.map((row) => row.map((cell) => write(cell)));
}

type Writer = (value: Decimal, places: number | undefined) => string;

const asMoney: Writer = (value, places = 2) => present(value, places);
const asStored: Writer = (value, places) =>
  places === undefined ? value.toString() : roundedText(value.toFixed(), places);

function figureFields<Parent>(
  t: Fields<Parent>,
  descriptions: object,
  write: Writer,
  nullable = false,
  part = (parent: Parent): unknown => parent,
): FieldMap {
  return Object.fromEntries(
    Object.entries(descriptions).map(([name, description]) => [
      name,
      t.field({
        type: "Decimal",
        nullable: nullable as true,
        description,
        args: roundArgument(t),
        resolve(parent, { round }, { call }) {
          const places = placesOf(call, round);
          const value: Decimal | null = Reflect.get(Object(part(parent)), name);
          return value && write(value, places);
        },
      }),
    ]),
  );
}

/** Fields for computed values, each named after a property of the parent. */
export const computed = <Parent>(t: Fields<Parent>, descriptions: Descriptions<Parent, Decimal>): FieldMap =>
  figureFields(t, descriptions, present);

export const computedOrNull = <Parent>(
  t: Fields<Parent>,
  descriptions: Descriptions<Parent, Decimal | null>,
): FieldMap => figureFields(t, descriptions, present, true);

/** Fields for amounts of money, which are written with their cents. */
export const amounts = <Parent>(t: Fields<Parent>, descriptions: Descriptions<Parent, Decimal>): FieldMap =>
  figureFields(t, descriptions, asMoney);

/** Fields for stored values, which are written with all their digits. */
export const stored = <Parent>(t: Fields<Parent>, descriptions: Descriptions<Parent, Decimal>): FieldMap =>
  figureFields(t, descriptions, asStored);

export const storedField = (
  t: Fields<object>,
  name: string,
  description: string | undefined,
  nullable: boolean,
): FieldMap => figureFields(t, { [name]: description }, asStored, nullable);

/** The fields for a list of rates by age, and for the first rate's age. */
export const ratesByAge = <Parent extends { minAge: number; rates: Decimal[] }>(t: Fields<Parent>): FieldMap => ({
  minAge: t.int({
    description: "The age of the first entry in `rates`.",
    resolve: ({ minAge }) => minAge,
  }),
  rates: t.field({
    type: ["Decimal"],
    description: "The yearly rates of death q, one for each age from `minAge` on.",
    args: roundArgument(t),
    resolve: ({ rates }, { round }, { call }) => rates.map((q) => rounding(call, round)(q)),
  }),
});

/** Fields for the computed values and the amounts of money in the parent's `result`. */
export function resultFields<Parent extends { result: object }>(
  t: Fields<Parent>,
  fields: Partial<Record<"computed" | "amounts", Descriptions<Parent["result"], Decimal>>>,
): FieldMap {
  const result = (parent: Parent): object => parent.result;
  return {
    ...figureFields(t, fields.computed ?? {}, present, false, result),
    ...figureFields(t, fields.amounts ?? {}, asMoney, false, result),
  };
}

/** A field for one computed value that takes arguments, or needs work of its own. */
export function calculation<Parent, Args extends InputFieldMap>(
  t: Fields<Parent>,
  description: string,
  args: Args,
  calculate: (parent: Parent, args: InputShapeFromFields<Args>, call: Call) => Decimal | Promise<Decimal>,
): FieldRef<Types, unknown> {
  const all: InputFieldMap = { ...args, ...roundArgument(t) };
  return t.field({
    type: "Decimal",
    description,
    args: all,
    async resolve(parent, given, { call }) {
      const write = rounding(call, Object(given).round);
      return write(await calculate(parent, given as InputShapeFromFields<Args>, call));
    },
  });
}

/** Fields for the results of a projection, which are doubles. */
export function projected<Parent>(
  t: Fields<Parent>,
  fields: Record<string, [description: string, read: (parent: Parent) => number]>,
): FieldMap {
  return Object.fromEntries(
    Object.entries(fields).map(([name, [description, read]]) => [
      name,
      calculation(t, description, {}, (parent) => asDecimal(read(parent))),
    ]),
  );
}

/** The same for results that may be missing, or that are yet to be read. */
export function projectedIfAny<Parent>(
  t: Fields<Parent>,
  fields: Record<
    string,
    [description: string, read: (parent: Parent, call: Call) => Promise<number | undefined> | number | undefined]
  >,
): FieldMap {
  return Object.fromEntries(
    Object.entries(fields).map(([name, [description, read]]) => [
      name,
      t.field({
        type: "Decimal",
        nullable: true,
        description,
        args: roundArgument(t),
        resolve(parent, { round }, { call }) {
          const show = (value: number | undefined): ReturnType<ReturnType<typeof rounding>> =>
            rounding(call, round)(value === undefined ? null : asDecimal(value));
          const value = read(parent, call);
          return value instanceof Promise ? value.then(show) : show(value);
        },
      }),
    ]),
  );
}
