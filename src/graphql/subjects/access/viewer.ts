import type { Caller } from "../../../catalog/access/caller.js";
import { type Person, readPeople } from "../../../catalog/access/people.js";
import type { Role } from "../../../catalog/access/roles.js";
import { builder, STAFF } from "../../builder.js";
import { described } from "../common.js";

export const RoleEnum = builder.enumType("Role", {
  description: "What a key or a person may do. Every role may read public tables and ask for quotes.",
  values: described<Role>({
    READER: "Reads public tables and asks for quotes, and nothing more.",
    QUOTER: "Records quotes as sales, through `quoteRecord`.",
    AUDITOR: "Reads the audit log and the records, lists keys, and takes backups.",
    ACTUARY: "Publishes, proposes, approves and withdraws versions, and runs valuations.",
    ADMIN: "Does everything that the other roles do, and creates, rotates and revokes keys.",
  }),
});

const ViewerType = builder.objectRef<Partial<Caller>>("Viewer").implement({
  description: "The caller of this request: a key, a person with an OpenID Connect token, or a visitor with neither.",
  fields: (t) => ({
    name: t.exposeString("name", {
      nullable: true,
      description:
        "The actor that the audit log gives to the caller's writes: a key's name, or `issuer#subject` for a person. Null for a visitor.",
    }),
    displayName: t.string({
      nullable: true,
      description: "The person's name or e-mail address, as their token gives it. Null for a key and for a visitor.",
      resolve: ({ person }) => person?.displayName ?? person?.email,
    }),
    roles: t.field({
      type: [RoleEnum],
      description: "The caller's roles. The list is empty for a visitor.",
      resolve: ({ roles }) => roles ?? [],
    }),
    expiresAt: t.expose("expiresAt", {
      type: "DateTime",
      nullable: true,
      description: "When the caller's key or token stops working. Null for a key with no expiry, and for a visitor.",
    }),
  }),
});

const PersonType = builder.objectRef<Person>("Person").implement({
  description: "A person who has sent a mutation with an OpenID Connect token, under the latest name in the audit log.",
  fields: (t) => ({
    actor: t.exposeString("actor", {
      description: "The person's lasting identity, as `issuer#subject`. Log entries, versions and records name it.",
    }),
    displayName: t.exposeString("displayName", {
      nullable: true,
      description: "The name that the identity provider gave. It can change, and two people can share it.",
    }),
    email: t.exposeString("email", {
      nullable: true,
      description: "The e-mail address that the identity provider gave.",
    }),
  }),
});

builder.queryFields((t) => ({
  viewer: t.field({
    type: ViewerType,
    description: "Who is calling. Use it to check a key or a token, and to learn its roles and its expiry.",
    resolve(_, __, { call }) {
      call.confidential = true;
      return call.accepted ?? {};
    },
  }),
  people: t.field({
    type: [PersonType],
    nullable: true,
    description:
      "The people whom the audit log names. Use it to put a name to an author, an approver or another actor. Needs ACTUARY or AUDITOR.",
    ...STAFF,
    resolve: async (_, __, { call }) => [...(await readPeople(call.source)).values()],
  }),
}));
