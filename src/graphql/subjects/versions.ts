import type { FieldMap, ObjectRef } from "@pothos/core";
import { requireOpen } from "../../catalog/access/sealed.js";
import { requireText } from "../../catalog/text.js";
import { canonicalOf, descriptorOf, pinsOf, sizeOf, type TypedContent } from "../../catalog/versions/content.js";
import type { KeyFilter } from "../../catalog/versions/search.js";
import { VERSION_TYPES, type Version, type VersionType, type Withdrawal } from "../../catalog/versions/version.js";
import { idOfVersion } from "../../catalog/versions/version-id.js";
import { setAudience, withdraw } from "../../publishing/publish.js";
import { builder, type Fields, may, must, needs, STAFF, type Types } from "../builder.js";
import type { Call } from "../call.js";
import { type CountedPage, connectionOf, pageArguments, pageByKey, STATEMENT_COST } from "../pages.js";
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

type Arguments = PothosSchemaTypes.QueryFieldBuilder<Types, unknown>["arg"];

export const selectorArguments = (arg: Arguments) => ({
  key: arg.id(must("The name that all the versions share.")),
  version: arg.int({
    description:
      "The number of the version to read, which may be a withdrawn one. Left out, the current version is read.",
  }),
  asOf: arg({
    type: "DateTime",
    ...may(
      "A past moment, to read what was stored and not yet withdrawn then. A plain date means the end of that day, in UTC.",
    ),
  }),
});

export const searchArgument = (arg: Arguments) => ({
  search: arg.string(
    may(
      "Words or their beginnings, in any order, from the key, the title, the source, and a table's provider, country, sex and identity. The best match is listed first.",
    ),
  ),
});

const SEARCH_COST = 10_000;

type ListRequest = { [Name in Exclude<keyof KeyFilter, "limit">]?: KeyFilter[Name] | null } & { first?: number | null };

export async function listVersions(call: Call, type: VersionType, request: ListRequest): Promise<CountedPage<Version>> {
  const search = request.search?.trim() || undefined;
  const country = request.country?.trim() || undefined;
  if (search) requireText("search", search, 300);
  if (country) requireText("country", country, 300);
  const filter = { search, country, kind: request.kind ?? undefined, sex: request.sex ?? undefined };
  const cost = search ? SEARCH_COST : 0;
  const page = await pageByKey<Version>(
    call,
    request,
    ({ key }) => key,
    async (after, limit) => {
      await call.spend(cost);
      return call.source.list(type, { ...filter, after, limit });
    },
  );
  for (const { node } of page.edges) call.source.note(node);
  const totalCount = async (): Promise<number> => {
    await call.spend(STATEMENT_COST + cost);
    return (await call.source.keys(type, filter)).length;
  };
  return { ...page, totalCount };
}

export const VersionTypeEnum = builder.enumType("VersionType", {
  description: "The kinds of thing that are stored as versions.",
  values: Object.fromEntries(
    VERSION_TYPES.map((type) => [
      type.replace(/\B[A-Z]/g, "_$&").toUpperCase(),
      { value: type, description: descriptorOf(type).description },
    ]),
  ),
});

const WithdrawInput = builder.inputType("VersionWithdrawInput", {
  description: "The version to withdraw, and the reason.",
  fields: (t) => ({
    type: t.field({
      type: VersionTypeEnum,
      ...must("What kind of thing the version is, such as a table or a product."),
    }),
    key: t.id(must("The key that the version belongs to.")),
    version: t.int(must("The number of the version to withdraw.")),
    reason: t.string(must("Why the version is withdrawn, for the audit log.")),
  }),
});

builder.mutationField("versionWithdraw", (t) =>
  t.field({
    type: VersionInterface,
    nullable: true,
    description:
      "Takes a version out of use for good. Receipts on the version still replay, and results that use it carry a notice. Use it when a version turns out to be wrong. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: WithdrawInput, ...must("The version to withdraw, and the reason.") }) },
    resolve: (_, { input }, { call }) => withdraw(call.source, call.actor, input, input.reason),
  }),
);

const AudienceInput = builder.inputType("AudienceInput", {
  description: "A key, and who may see its versions from now on.",
  fields: (t) => ({
    type: t.field({
      type: VersionTypeEnum,
      ...must("What kind of thing the key names, such as a table or a product."),
    }),
    key: t.id(must("The key whose audience is set. The key need not have a version yet.")),
    audience: t.field({ type: AudienceEnum, ...must("Who may see the key's versions.") }),
    reason: t.string(must("Why the audience is set, for the audit log.")),
  }),
});

builder.mutationField("audienceSet", (t) =>
  t.field({
    type: AudienceEnum,
    nullable: true,
    description:
      "Sets who may see all the versions of a key, earlier and later ones alike. Use it to make a basis confidential, or public. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: AudienceInput, ...must("The key, its audience and the reason.") }) },
    resolve: (_, { input }, { call }) => setAudience(call.source, call.actor, input),
  }),
);

/** The two root fields of a type that is for staff alone. */
export function staffQueries(name: string, type: VersionType, ref: ObjectRef<Types, Version>): void {
  const { noun } = descriptorOf(type);
  const connection = connectionOf(ref);
  builder.queryFields((t) => ({
    [name]: t.field({
      type: ref,
      nullable: true,
      description: `One ${noun} by key: the given version, or the newest that is not withdrawn. Use it to check what a valuation rests on. Needs ACTUARY or AUDITOR.`,
      ...STAFF,
      args: selectorArguments(t.arg),
      resolve: (_, selector, { call }) => call.source.find(type, selector, "key"),
    }),
    [`${name}s`]: t.field({
      type: connection,
      nullable: true,
      description: `The newest version of each ${noun}. Use it to find the key that \`valuationStart\` takes. Needs ACTUARY or AUDITOR.`,
      ...STAFF,
      args: { ...searchArgument(t.arg), ...pageArguments(t.arg) },
      resolve: (_, args, { call }) => listVersions(call, type, args),
    }),
  }));
}
