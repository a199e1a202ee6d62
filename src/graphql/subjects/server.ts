import { VERSION } from "../../package.js";
import { ENGINE } from "../../quotes/engine.js";
import { builder } from "../builder.js";

const ServerType = builder
  .objectRef<{ version: string; engine: string; requiresApproval: boolean }>("Server")
  .implement({
    description: "The Graunt software that answered the request.",
    fields: (t) => ({
      version: t.exposeString("version", { description: "The release of Graunt, in the form major.minor.patch." }),
      engine: t.exposeString("engine", {
        description:
          "The pricing engine that new receipts name. It changes only when a release changes a result's digits.",
      }),
      requiresApproval: t.exposeBoolean("requiresApproval", {
        description:
          "Whether a new version must go through `proposalCreate` and be approved by a second key or person. Portfolios need no approval.",
      }),
    }),
  });

builder.queryField("server", (t) =>
  t.field({
    type: ServerType,
    description:
      "The server's release, pricing engine and rule of approval. Use it to check an upgrade, or in a report of a fault.",
    resolve(_, __, { call }) {
      // In a query that also pins versions, this answer would otherwise be cached as immutable, and outlive an upgrade.
      call.source.mayChange();
      return { version: VERSION, engine: ENGINE, requiresApproval: call.needsApproval };
    },
  }),
);
