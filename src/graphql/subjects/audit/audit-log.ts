import { approvalOf } from "../../../audit/approvals.js";
import { checkLogFilter, logPage } from "../../../catalog/log/log.js";
import type { Entry } from "../../../catalog/log/log-item.js";
import { subjectOf } from "../../../catalog/log/log-item.js";
import { builder, may, needs } from "../../builder.js";
import { connectionOf, cursorAfter, pageArguments, pageByPosition } from "../../pages.js";
import { VersionInterface } from "../versions.js";

/** The log's entries, and what they say of each version. */

const EntryType = builder.objectRef<Entry>("AuditEntry").implement({
  description: "One write in the audit log. Each entry holds the hash of the entry before it.",
  fields: (t) => ({
    position: t.exposeInt("position", { description: "The entry's place in the log, counted from 1 with no gap." }),
    at: t.expose("at", { type: "DateTime", description: "When the write was made, by the database's clock." }),
    actor: t.exposeString("actor", {
      description: "Who made the write: a key's name, or `issuer#subject` for a person.",
    }),
    action: t.exposeString("action", {
      description: 'The kind of write, such as "product.publish" or "quote.record".',
    }),
    reason: t.exposeString("reason", { description: "Why the write was made, in words." }),
    subject: t.field({
      type: "JSON",
      description: "What was written, such as a version's key, number and hash. The fields depend on `action`.",
      resolve: subjectOf,
    }),
    canonical: t.exposeString("canonical", {
      description: "The entry as canonical JSON (RFC 8785), which is the text that is hashed.",
    }),
    hash: t.exposeString("hash", { description: "The SHA-256 of `canonical`, in hexadecimal." }),
    previousHash: t.exposeString("previousHash", {
      nullable: true,
      description: "The `hash` of the entry before this one. Null at position 1.",
    }),
  }),
});
const EntryConnection = connectionOf(EntryType);

builder.interfaceFields(VersionInterface, (t) => ({
  position: t.int({
    nullable: true,
    description:
      "The position of this version's entry in the audit log. Null for a version that is only proposed, or that comes from a dry run.",
    resolve: ({ position }) => (position > 0 ? position : null),
  }),
  approvedBy: t.string({
    nullable: true,
    description:
      "The key or person that approved the proposal of this version, as the audit log names them. Null for a version that was published without a proposal, or is not yet stored.",
    resolve: async (version, _, { call }) => (await approvalOf(call.source, version))?.actor,
  }),
}));

builder.queryFields((t) => ({
  auditLog: t.field({
    type: EntryConnection,
    nullable: true,
    description:
      "Reads or follows the log of every write, oldest first. Use it to learn who changed what, when and why. An entry must pass every filter that is given. Needs AUDITOR.",
    ...needs("AUDITOR"),
    args: {
      ...pageArguments(t.arg),
      newestFirst: t.arg.boolean({
        defaultValue: false,
        description: "Whether the list starts with the newest entry.",
      }),
      afterPosition: t.arg.int(
        may(
          "Only the entries at later positions. To follow the log, give the position of the last entry that you have read.",
        ),
      ),
      action: t.arg.string(may('Only the entries with this action, such as "product.publish" or "quote.record".')),
      actor: t.arg.string(may("Only the entries with exactly this `actor`: a key's name, or a person's identity.")),
    },
    resolve(_, args, { call }) {
      checkLogFilter(args);
      // An empty page still gets a cursor for `afterPosition`, so that a client which polls by cursor keeps its place.
      const start = args.afterPosition && !args.newestFirst ? cursorAfter(args.afterPosition) : null;
      return pageByPosition(call, { first: args.first, after: args.after ?? start }, (after, take) =>
        logPage(call.source, args, after, take),
      );
    },
  }),
}));
