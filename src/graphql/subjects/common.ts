import type { Notice } from "../../base/notice.js";
import { sexInput } from "../../pricing/inputs.js";
import { loadingsSchema } from "../../pricing/loadings.js";
import { builder, type Inputs, may, must } from "../builder.js";
import { enumOf, inputTypeOf } from "../zod-types.js";

/** The inputs and small types that many subjects share. */

export const NoticeType = builder.objectRef<Notice>("Notice").implement({
  description: "Something to know about a result that is otherwise valid, such as an assumption that Graunt made.",
  fields: (t) => ({
    code: t.exposeString("code", { description: "A stable code for programs, such as TABLE_CLOSED." }),
    message: t.exposeString("message", { description: "The notice in words, for a person to read." }),
  }),
});

/** Enum values with their descriptions. */
export function described<Value extends string>(
  descriptions: Record<Value, string>,
): { [Name in Value]: { value: Name; description: string } } {
  return Object.fromEntries(
    Object.entries(descriptions).map(([value, description]) => [value, { value, description }]),
  ) as ReturnType<typeof described<Value>>;
}

export const LoadingsInput = inputTypeOf("LoadingsInput", loadingsSchema);

export const AudienceEnum = builder.enumType("Audience", {
  description: "Who may see the versions of a key.",
  values: described({
    PUBLIC: "Everyone who may read from this server.",
    STAFF: "Only the roles ACTUARY, AUDITOR and ADMIN. To other callers the key does not exist.",
  }),
});

export const headingFields = (t: Inputs) => ({
  key: t.id(must("The name under which this version is stored, and which all its versions share.")),
  title: t.string(
    may("A name for people to read. Left out, the title of the version that this one replaces carries over."),
  ),
  source: t.string(
    may(
      "Where the figures come from. Left out, the source of the version that this one replaces carries over. Null clears the source.",
    ),
  ),
  reason: t.string(must("Why this version is published, for the audit log.")),
  expectedVersion: t.int(
    may(
      "The number of the key's newest version, or 0 for a new key. If another version is the newest, the write fails with CONFLICT.",
    ),
  ),
  audience: t.field({
    type: AudienceEnum,
    ...may(
      "Sets the key's audience in the same write. Left out, the audience stays as it is. A new key is PUBLIC, unless it holds a copy of a STAFF version.",
    ),
  }),
});

export const SexEnum = enumOf(sexInput);

export const aboutFields = (t: Inputs) => ({
  provider: t.string(may("Who published the table. This value overrides any provider that a file names.")),
  country: t.string(
    may("The country whose lives the table describes. This value overrides any country that a file names."),
  ),
  sex: t.field({
    type: SexEnum,
    ...may("The sex of the table's lives, where the title or the column's header does not name it."),
  }),
});
