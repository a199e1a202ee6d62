import { required } from "../../../base/checks.js";
import type { VersionEvent } from "../../../catalog/log/events.js";
import { EventCursor } from "../../../catalog/log/events.js";
import { builder, may } from "../../builder.js";
import { described } from "../common.js";
import { VersionTypeEnum } from "../versions.js";

const ActionEnum = builder.enumType("VersionAction", {
  description: "What happened to a version.",
  values: described({
    PUBLISHED: "The version was published, or has just become visible to the subscriber.",
    WITHDRAWN: "The version was withdrawn, and is no longer picked as the newest or the one in force.",
  }),
});

const EventType = builder.objectRef<VersionEvent>("VersionEvent").implement({
  description: "The publication or withdrawal of one version.",
  fields: (t) => ({
    position: t.exposeInt("position", {
      description: "The event's position in the audit log, which is also the event's id in the stream.",
    }),
    action: t.expose("action", { type: ActionEnum, description: "Whether the version was published or withdrawn." }),
    type: t.field({
      type: VersionTypeEnum,
      description: "What kind of thing the version is, such as a table or a product.",
      resolve: ({ version }) => version.type,
    }),
    key: t.id({
      description: "The key that the version belongs to.",
      resolve: ({ version }) => version.key,
    }),
    version: t.int({
      description: "The version's number under its key, from 1.",
      resolve: ({ version }) => version.version,
    }),
    hash: t.string({
      description: "The SHA-256 of the version's content, in hexadecimal.",
      resolve: ({ version }) => version.hash,
    }),
    effectiveFrom: t.field({
      type: "Date",
      nullable: true,
      description: "The first day on which a product version is in force. Null for any other kind of version.",
      resolve: ({ version }) => version.effectiveFrom,
    }),
  }),
});

builder.subscriptionType({
  description:
    "Subscriptions run over server-sent events: send the request to /graphql with `Accept: text/event-stream`.",
  fields: (t) => ({
    versionEvents: t.field({
      type: EventType,
      description:
        "An event for each version that the caller may see, as the version is published or withdrawn through any replica. Use it to refresh a cache without polling.",
      args: {
        after: t.arg.int(
          may(
            "The log position to resume after. The header Last-Event-ID takes precedence. With neither, the stream starts now.",
          ),
        ),
      },
      async subscribe(_, { after }, { call, subscriber }) {
        const { lastEventId, readers, paced, startsAfter } = required(
          "Accept: text/event-stream",
          subscriber,
          "A subscription",
        );
        const cursor = await EventCursor.after(call.source, lastEventId ?? after ?? undefined);
        startsAfter(cursor.position);
        return (async function* () {
          for await (const reader of readers) yield* cursor.advance(reader, paced);
        })();
      },
      resolve: (event) => event as VersionEvent,
    }),
  }),
});
