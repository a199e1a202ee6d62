import type { ObjectRef } from "@pothos/core";
import { requireText } from "../../catalog/text.js";
import { descriptorOf } from "../../catalog/versions/content.js";
import type { KeyFilter } from "../../catalog/versions/search.js";
import type { Version, VersionType } from "../../catalog/versions/version.js";
import { builder, may, must, STAFF, type Types } from "../builder.js";
import type { Call } from "../call.js";
import { type CountedPage, connectionOf, pageArguments, pageByKey, STATEMENT_COST } from "../pages.js";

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

/**
 * Adds the two root fields of a kind of version that is for staff alone: one finds a key, and the other lists the keys.
 */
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
