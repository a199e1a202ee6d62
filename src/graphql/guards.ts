import {
  defaultFieldResolver,
  type GraphQLFieldResolver,
  type GraphQLSchema,
  getNullableType,
  isListType,
  isObjectType,
} from "graphql";
import { logPersonName } from "../catalog/access/people.js";
import type { Role } from "../catalog/access/roles.js";
import { requireOpen } from "../catalog/access/sealed.js";
import type { Context } from "./builder.js";
import { FIELD_COST } from "./query-cost.js";
import { showsBasis } from "./sealed.js";

type Resolver = GraphQLFieldResolver<unknown, Context>;

/** Charges a list field for its real length, times the cost of what the query selects from each item. */
const charged =
  (resolve: Resolver): Resolver =>
  (parent, args, context, info) => {
    const charge = (list: unknown): unknown => {
      if (!Array.isArray(list) || list.length === 0) return list;
      const { call } = context;
      const items = list.length * (Array.isArray(list[0]) ? list[0].length : 1);
      const each = info.fieldNodes.reduce((total, node) => total + (call.queryCost?.costOf(node.selectionSet) ?? 0), 0);
      call.chargeBlockingWork(items * Math.max(1, each));
      return call.spend(items * Math.max(FIELD_COST, each))?.then(() => list) ?? list;
    };
    const result = resolve(parent, args, context, info);
    return result instanceof Promise ? result.then(charge) : charge(result);
  };

const authorised =
  (resolve: Resolver, roles: Role[] | undefined): Resolver =>
  (parent, args, context, info) => {
    if (roles) context.call.requireRole(roles);
    else context.call.requireRead();
    return resolve(parent, args, context, info);
  };

/** A person's actor in the log is an opaque id, so the person's name is logged before their first write. */
const withPersonLogged =
  (resolve: Resolver, mutation: string): Resolver =>
  (parent, args, context, info) => {
    const { accepted, source } = context.call;
    // A proposal calls other mutations' resolvers on a draft, where nothing may be written.
    if (!accepted?.person || info.fieldName !== mutation) return resolve(parent, args, context, info);
    return logPersonName(source, accepted).then(() => resolve(parent, args, context, info));
  };

const unlessSealed =
  (resolve: Resolver): Resolver =>
  (parent, args, context, info) => {
    requireOpen(context.call.source, Object(parent).provenance ?? {});
    return resolve(parent, args, context, info);
  };

/** Applies access and cost to the whole schema, so that a new field cannot forget them. */
export function guarded(schema: GraphQLSchema): GraphQLSchema {
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || type.name.startsWith("__")) continue;
    for (const field of Object.values(type.getFields())) {
      const roles = field.extensions.roles as Role[] | undefined;
      if (type === schema.getMutationType() && !roles) throw new Error(`The mutation ${field.name} names no role`);
      if (isListType(getNullableType(field.type))) field.resolve = charged(field.resolve ?? defaultFieldResolver);
      if (showsBasis(type, field.name)) field.resolve = unlessSealed(field.resolve ?? defaultFieldResolver);
      if (type === schema.getMutationType())
        field.resolve = withPersonLogged(field.resolve ?? defaultFieldResolver, field.name);
      if (field.subscribe) field.subscribe = authorised(field.subscribe, roles);
      if (roles || type === schema.getQueryType())
        field.resolve = authorised(field.resolve ?? defaultFieldResolver, roles);
    }
  }
  return schema;
}
