import {
  type ApiKey,
  createKey,
  type KeyStatus,
  listKeys,
  type NewApiKey,
  revokeKey,
  rotateKey,
} from "../../../catalog/access/keys.js";
import { builder, may, must, needs } from "../../builder.js";
import { described } from "../common.js";
import { RoleEnum } from "./viewer.js";

const StatusEnum = builder.enumType("ApiKeyStatus", {
  description: "Whether an API key works now.",
  values: described<KeyStatus>({
    ACTIVE: "The key is accepted now.",
    EXPIRED: "The key's expiry has passed. `apiKeyRotate` with a new expiry brings it back.",
    REVOKED: "The key was revoked, and can never work again.",
    NEEDS_ROTATION:
      "No secret works for the key, because it came from a backup or its row differs from the audit log. `apiKeyRotate` gives it one.",
  }),
});

const KeyType = builder.objectRef<ApiKey>("ApiKey").implement({
  description: "An API key, without its secret.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "The key's name, which is the actor of its writes in the audit log." }),
    roles: t.expose("roles", { type: [RoleEnum], description: "The roles that the key was created with." }),
    status: t.expose("status", { type: StatusEnum, description: "Whether the key works now." }),
    createdAt: t.expose("createdAt", { type: "DateTime", description: "When the key was created." }),
    rotatedAt: t.expose("rotatedAt", {
      type: "DateTime",
      nullable: true,
      description: "When the key last got a new secret. Null if it has never been rotated.",
    }),
    expiresAt: t.expose("expiresAt", {
      type: "DateTime",
      nullable: true,
      description: "When the key stops working. Null if it never expires.",
    }),
    revokedAt: t.expose("revokedAt", {
      type: "DateTime",
      nullable: true,
      description: "When the key was revoked. Null if it has not been.",
    }),
  }),
});

const NewKeyType = builder.objectRef<NewApiKey>("NewApiKey").implement({
  description: "An API key that has just been created or rotated, with its secret.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "The key's name." }),
    secret: t.exposeString("secret", {
      description: "The key's secret, which is shown only this once. Send it as `Authorization: Bearer …`.",
    }),
    expiresAt: t.expose("expiresAt", {
      type: "DateTime",
      nullable: true,
      description: "When the secret stops working. Null if it never expires.",
    }),
  }),
});

const KeyInput = builder.inputType("ApiKeyInput", {
  description: "An API key to create.",
  fields: (t) => ({
    name: t.string(must("The name that the audit log gives to the key's writes. No other key can ever have it.")),
    roles: t.field({ type: [RoleEnum], ...must("What the key may do. Give at least one role.") }),
    expiresAt: t.field({ type: "DateTime", ...may("When the key stops working. Left out, it never expires.") }),
    reason: t.string(may("Why the key is created, for the audit log.")),
  }),
});

const RotateInput = builder.inputType("ApiKeyRotateInput", {
  description: "An API key to give a new secret.",
  fields: (t) => ({
    name: t.string(must("The name of the key to rotate.")),
    expiresAt: t.field({
      type: "DateTime",
      ...may("When the new secret stops working. Left out, the key keeps its expiry. With null, it never expires."),
    }),
    reason: t.string(may("Why the key is rotated, for the audit log.")),
  }),
});

const RevokeInput = builder.inputType("ApiKeyRevokeInput", {
  description: "An API key to revoke.",
  fields: (t) => ({
    name: t.string(must("The name of the key to revoke.")),
    reason: t.string(may("Why the key is revoked, for the audit log.")),
  }),
});

builder.queryField("apiKeys", (t) =>
  t.field({
    type: [KeyType],
    nullable: true,
    description: "The API keys by name, without their secrets. Use it to review who has access. Needs AUDITOR.",
    ...needs("AUDITOR"),
    args: {
      includeRestored: t.arg.boolean(
        may("Whether to add the keys that came from a backup, which have no secret until they are rotated."),
      ),
    },
    resolve: (_, { includeRestored }, { call }) => listKeys(call.source, includeRestored ?? false),
  }),
);

builder.mutationFields((t) => ({
  apiKeyCreate: t.field({
    type: NewKeyType,
    nullable: true,
    description:
      "Creates an API key, and shows its secret once. Use it to give a program or a person access. Needs ADMIN.",
    ...needs("ADMIN"),
    args: { input: t.arg({ type: KeyInput, ...must("The key's name, roles and expiry.") }) },
    resolve: (_, { input }, { call }) => createKey(call.source, call.actor, input),
  }),
  apiKeyRotate: t.field({
    type: NewKeyType,
    nullable: true,
    description:
      "Gives an API key a new secret. The key keeps its name and roles, and so remains the same actor. The old secret fails from the next request on, on every replica. Use it when a secret has leaked or is about to expire. Needs ADMIN.",
    ...needs("ADMIN"),
    args: { input: t.arg({ type: RotateInput, ...must("The key's name, and its new expiry.") }) },
    resolve: (_, { input }, { call }) => rotateKey(call.source, call.actor, input),
  }),
  apiKeyRevoke: t.field({
    type: KeyType,
    nullable: true,
    description:
      "Ends an API key for good, from the next request on and on every replica. Use it when the key's holder should have no more access. Needs ADMIN.",
    ...needs("ADMIN"),
    args: { input: t.arg({ type: RevokeInput, ...must("The key's name.") }) },
    resolve: (_, { input }, { call }) => revokeKey(call.source, call.actor, input),
  }),
}));
