import type { GraphQLSchema } from "graphql";
import { METHODS } from "../pricing/methods.js";
import { builder } from "./builder.js";
import { guarded } from "./guards.js";
import "./scalars.js";
import "./subjects/audit.js";
import "./subjects/construction-steps.js";
import "./subjects/experience.js";
import "./subjects/graduation.js";
import "./subjects/interest.js";
import "./subjects/keys.js";
import "./subjects/life.js";
import "./subjects/loading-sets.js";
import "./subjects/products.js";
import "./subjects/recipes.js";
import "./subjects/storefront.js";
import "./subjects/table-comparison.js";
import "./subjects/proposals.js";
import "./subjects/signed-log.js";
import "./subjects/subscriptions.js";
import "./subjects/table-glance.js";
import "./subjects/table-import.js";
import "./subjects/table-publishing.js";
import "./subjects/tables.js";

for (const { name } of METHODS) await import(/* @vite-ignore */ new URL(`methods/${name}.js`, import.meta.url).href);

export const schema: GraphQLSchema = guarded(builder.toSchema());
