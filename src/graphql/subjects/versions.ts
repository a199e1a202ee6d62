import type { FieldMap, ObjectRef } from "@pothos/core";
import { requireOpen } from "../../catalog/access/sealed.js";
import { canonicalOf, descriptorOf, pinsOf, sizeOf, type TypedContent } from "../../catalog/versions/content.js";
import { VERSION_TYPES, type Version, type Withdrawal } from "../../catalog/versions/version.js";
import { idOfVersion } from "../../catalog/versions/version-id.js";
import { builder, type Fields, type Types } from "../builder.js";
import { connectionOf } from "../pages.js";
import { AudienceEnum } from "./common.js";

const WithdrawalType = builder.objectRef<Withdrawal>("Withdrawal").implement({
  description: "Who took a version out of use, when and why.",
  fields: (t) => ({
    at: t.expose("at", { type: "DateTime", description: "When the version was withdrawn." }),
    by: t.exposeString("by", {
      description: "The key or person who withdrew the version, as the audit log names them.",
    }),
    reason: t.exposeString("reason", { description: "Why the version was withdrawn." }),
  }),
});

/** The cost of writing content as canonical JSON, and the number of values that small content is charged for. */
const [COST_PER_VALUE, USUAL_VALUES] = [10, 20];

export const VersionInterface = builder.interfaceRef<Version>("Version").implement({
  description:
    "One stored version of a table, loading set, product, assumption set or portfolio. A version never changes: a correction is the key's next version.",
  resolveType: (version) => version.type,
  fields: (t) => ({
    id: t.id({
      description:
        "Identifies this version among all versions, for a client's normalised cache. Each proposed or dry-run version has its own, although all of those are version 0. Treat it as opaque.",
      resolve: idOfVersion,
    }),
    key: t.exposeID("key", { description: "The name that this version shares with its earlier and later versions." }),
    version: t.exposeInt("version", {
      description:
        "The version's number, counted from 1 for each key. A dry run's or a proposed version has the number 0.",
    }),
    hash: t.exposeString("hash", {
      description: "The SHA-256 of `canonical`, in hexadecimal. Versions with the same content have the same hash.",
    }),
    canonical: t.string({
      description: "RFC 8785 JSON of everything in this version that can change a result, and of a product's texts.",
      async resolve(version, _, { call }) {
        const typed = { type: version.type, content: await call.source.content(version.type, version) } as TypedContent;
        requireOpen(call.source, { pins: pinsOf(typed) });
        await call.spend(COST_PER_VALUE * (sizeOf(typed) ?? USUAL_VALUES));
        return canonicalOf(typed);
      },
    }),
    title: t.exposeString("title", { description: "The version's name for people to read." }),
    source: t.exposeString("source", {
      nullable: true,
      description: "Where the version's figures come from. Null where the author gave no source.",
    }),
    author: t.exposeString("author", {
      description: "The key or person who published the version, as the audit log names them.",
    }),
    reason: t.exposeString("reason", { description: "Why the version was published, as its author gave it." }),
    createdAt: t.expose("createdAt", { type: "DateTime", description: "When the version was stored." }),
    audience: t.field({
      type: AudienceEnum,
      description: "Who may see the versions of this key.",
      async resolve(version, _, { call }) {
        call.source.mayChange();
        return (await call.source.epoch()).audiences.of(version);
      },
    }),
    withdrawal: t.field({
      type: WithdrawalType,
      nullable: true,
      description: "Who withdrew the version, when and why. Null for a version that is not withdrawn.",
      resolve: (version, _, { call }) => call.source.withdrawal(version),
    }),
  }),
});

export const Table = builder.objectRef<Version>("Table");
export const LoadingSet = builder.objectRef<Version>("LoadingSet");
export const Product = builder.objectRef<Version>("Product");
export const [TableConnection, LoadingSetConnection, ProductConnection] = [
  connectionOf(Table, { totalCount: "The number of tables that match, on all pages together." }),
  connectionOf(LoadingSet),
  connectionOf(Product),
];

export const versionsField = (t: Fields<Version>, type: ObjectRef<Types, Version>): FieldMap => ({
  versions: t.field({
    type: [type],
    description: "Every version of this key, oldest first, withdrawn ones included.",
    resolve: async (own, _, { call }) =>
      (await call.source.history(own.type, own.key)).map(({ version }) => call.source.note(version)),
  }),
});

export const VersionTypeEnum = builder.enumType("VersionType", {
  description: "The kinds of thing that are stored as versions.",
  values: Object.fromEntries(
    VERSION_TYPES.map((type) => [
      type.replace(/\B[A-Z]/g, "_$&").toUpperCase(),
      { value: type, description: descriptorOf(type).description },
    ]),
  ),
});
