import type { ObjectRef } from "@pothos/core";
import { badInput } from "../base/refusal.js";
import { builder, type Types } from "./builder.js";
import type { Call } from "./call.js";

export interface Page<Node> {
  edges: { cursor: string; node: Node }[];
  pageInfo: { hasNextPage: boolean; hasPreviousPage: boolean; startCursor: string | null; endCursor: string | null };
}

const DEFAULT_PAGE_SIZE = 100;
export const STATEMENT_COST = 2000;

const PageInfo = builder.objectRef<Page<unknown>["pageInfo"]>("PageInfo").implement({
  fields: (t) => ({
    hasNextPage: t.exposeBoolean("hasNextPage"),
    hasPreviousPage: t.exposeBoolean("hasPreviousPage"),
    startCursor: t.exposeString("startCursor", { nullable: true }),
    endCursor: t.exposeString("endCursor", { nullable: true, description: "Send it as `after` for the next page." }),
  }),
});

/** A Relay connection that pages forwards. */
export function connectionOf<Node>(node: ObjectRef<Types, Node>): ObjectRef<Types, Page<Node>> {
  const anyNode = node as ObjectRef<Types, unknown>;
  const Edge = builder.objectRef<Page<unknown>["edges"][number]>(`${node.name}Edge`).implement({
    fields: (t) => ({
      cursor: t.exposeString("cursor"),
      node: t.field({ type: anyNode, resolve: (edge) => edge.node }),
    }),
  });
  return builder.objectRef<Page<unknown>>(`${node.name}Connection`).implement({
    fields: (t) => ({
      nodes: t.field({ type: [anyNode], resolve: (page) => page.edges.map((edge) => edge.node) }),
      edges: t.expose("edges", { type: [Edge] }),
      pageInfo: t.expose("pageInfo", { type: PageInfo }),
    }),
  }) as ObjectRef<Types, Page<Node>>;
}

export const pageArguments = (arg: Pick<PothosSchemaTypes.InputFieldBuilder<Types, "Arg">, "int" | "string">) => ({
  first: arg.int({ description: `The size of the page, ${DEFAULT_PAGE_SIZE} by default.` }),
  after: arg.string({ description: "The `endCursor` of the page before." }),
});

interface PageRequest {
  first?: number | null;
  after?: string | null;
}

const badCursor = (): Error => badInput("after", "after must be the endCursor of an earlier page of this list.");

export async function pageByKey<Node>(
  call: Call,
  { first, after }: PageRequest,
  keyOf: (node: Node) => string,
  fetch: (after: string | undefined, take: number) => Promise<Node[]>,
): Promise<Page<Node>> {
  const size = first ?? Math.min(DEFAULT_PAGE_SIZE, call.limits.MAX_PAGE_SIZE);
  if (size < 0) throw badInput("first", `first must be 0 or more, not ${size}.`);
  call.within("MAX_PAGE_SIZE", size, "first");
  const key = after == null ? undefined : /^after:([\w.-]+)$/.exec(Buffer.from(after, "base64url").toString())?.[1];
  if (after != null && key === undefined) throw badCursor();

  await call.spend(STATEMENT_COST + 20 * size);
  const nodes = await fetch(key, size + 1);
  const edges = nodes
    .slice(0, size)
    .map((node) => ({ node, cursor: Buffer.from(`after:${keyOf(node)}`).toString("base64url") }));
  return {
    edges,
    pageInfo: {
      hasNextPage: nodes.length > size,
      hasPreviousPage: after != null,
      startCursor: edges[0]?.cursor ?? null,
      endCursor: edges.at(-1)?.cursor ?? null,
    },
  };
}

export function pageByPosition<Node extends { position: number }>(
  call: Call,
  request: PageRequest,
  fetch: (after: number | undefined, take: number) => Promise<Node[]>,
): Promise<Page<Node>> {
  return pageByKey(
    call,
    request,
    (node) => String(node.position),
    (after, take) => {
      if (after !== undefined && !/^\d{1,9}$/.test(after)) throw badCursor();
      return fetch(after === undefined ? undefined : Number(after), take);
    },
  );
}

export async function mapPage<From, To>(page: Page<From>, change: (node: From) => Promise<To>): Promise<Page<To>> {
  return {
    ...page,
    edges: await Promise.all(page.edges.map(async ({ cursor, node }) => ({ cursor, node: await change(node) }))),
  };
}

/** A page of a list that is held in memory, oldest first. */
export const newestFirst = <Node extends { position: number }>(
  call: Call,
  request: PageRequest,
  all: readonly Node[],
): Promise<Page<Node>> =>
  pageByPosition(call, request, async (after = Number.POSITIVE_INFINITY, take) =>
    all
      .filter(({ position }) => position < after)
      .reverse()
      .slice(0, take),
  );
