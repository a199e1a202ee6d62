import SchemaBuilder from "@pothos/core";
import type { Decimal } from "../base/decimal.js";
import type { Role } from "../catalog/access/roles.js";
import type { Paced } from "../catalog/log/events.js";
import type { Reader } from "../catalog/reader.js";
import type { Call } from "./call.js";

export interface Context {
  call: Call;
  subscriber?: {
    lastEventId?: number;
    /** Yields a fresh reader whenever the catalog may have changed, while the caller stays connected and authorised. */
    readers: AsyncIterable<Reader>;
    paced: Paced;
    /** Reports the log position that the subscription starts after. */
    startsAfter(position: number): void;
  };
}

export interface UserTypes {
  Context: Context;
  DefaultFieldNullability: false;
  Scalars: {
    ID: { Input: string; Output: string };
    Decimal: { Input: Decimal; Output: Decimal | string };
    Date: { Input: string; Output: string };
    DateTime: { Input: Date; Output: Date };
    File: { Input: File; Output: never };
    JSON: { Input: unknown; Output: unknown };
  };
}
export type Types = PothosSchemaTypes.ExtendDefaultTypes<UserTypes>;
export type Fields<Parent> = PothosSchemaTypes.ObjectFieldBuilder<Types, Parent>;
export type Inputs = PothosSchemaTypes.InputFieldBuilder<Types, "InputObject">;

export const builder = new SchemaBuilder<UserTypes>({ defaultFieldNullability: false });

builder.queryType({
  description:
    "Queries store nothing. Start with `products`, `quote` and `tariff` for prices, `tables` for life tables, and `auditLog` for the history. Each root field fails alone, so one bad field spares the others.",
});
builder.mutationType({
  description:
    "Every mutation needs a key or a token with the role that its description names. Each change is written to the audit log.",
});

/** Field options: the roles of which the caller needs one. ADMIN always passes. */
export const needs = (...roles: Role[]): { extensions: { roles: Role[] } } => ({ extensions: { roles } });

/** Options of an input field or argument that must be given. */
export const must = (description?: string): { required: true; description?: string } => ({
  required: true,
  description,
});

/** Options of an input field or argument that may be left out. */
export const may = (description: string): { description: string } => ({ description });

export const STAFF: ReturnType<typeof needs> = needs("ACTUARY", "AUDITOR");
