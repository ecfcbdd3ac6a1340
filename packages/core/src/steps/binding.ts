import {
  defaultFieldResolver,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  OperationTypeNode,
  type ResponsePath,
} from 'graphql';
import { Account, anonymous } from '../account.js';
import { andThen } from '../maybe-promise.js';
import type { OperationContext } from '../resolvers/resolver.js';
import { type Column, isFailure } from '../runtime/column.js';
import { Frame, type Site } from '../runtime/frame.js';
import { Frames } from '../runtime/frames.js';
import { Operation } from '../runtime/operation.js';
import { RequestContext } from '../runtime/request-context.js';
import type { Scope } from '../runtime/scope.js';
import type { Step } from './step.js';

/*
 * A field carries its step twice: as is, for our executor, and wrapped in an ordinary `resolve` function, with
 * a column of one, for any other. This file is that wrapper.
 */

type Resolve = GraphQLFieldResolver<unknown, unknown>;

export interface Binding {
  /** None for a field that reads its parent's property. */
  readonly step: Step | undefined;
  readonly resolve: Resolve;
}

/** What a schema of ours keeps under `extensions.drupelet`. */
export interface SchemaBinding {
  withRolePermissions(account: Account): Account;
}

/** The field's binding, unless a plugin has replaced or wrapped its resolver. */
export function bindingOf(field: GraphQLField<unknown, unknown>): Binding | undefined {
  const binding = field.extensions.drupelet as Binding | undefined;
  return binding?.resolve === field.resolve ? binding : undefined;
}

export const framesByInfo = new WeakMap<GraphQLResolveInfo, Frames>();

/** Servers may reuse a context object, but each execution coerces its variables into a new one. */
const operations = new WeakMap<object, { operation: Operation; rootValue: unknown }>();

/** Scopes that differ from the one above, by the path of the field or list item that they hold for. */
const scopes = new WeakMap<Operation, Map<ResponsePath, { scope: Scope; value: unknown }>>();

/** An operation for a request of another server, whose context may name an `account` and a `language`. */
export function operationForContext(
  schema: GraphQLSchema,
  context: unknown,
  signal?: AbortSignal,
): Operation {
  const { account, language } = (context ?? {}) as OperationContext;
  const given = account instanceof Account ? account : anonymous;
  return new Operation({
    account: (schema.extensions.drupelet as SchemaBinding | undefined)?.withRolePermissions(given) ?? given,
    language: typeof language === 'string' ? language : undefined,
    signal,
  });
}

export function adoptOperation(
  context: unknown,
  variables: object,
  rootValue: unknown,
  operation: Operation,
): void {
  if (!RequestContext.operationOf(context)) operations.set(variables, { operation, rootValue });
}

function operationFor(context: unknown, info: GraphQLResolveInfo): Operation {
  const own = RequestContext.operationOf(context);
  if (own) return own;
  // Some servers keep the variables across the events of a subscription; the root value is the event.
  const known = operations.get(info.variableValues);
  if (known && known.rootValue === info.rootValue) return known.operation;
  const operation = operationForContext(info.schema, context);
  adoptOperation(context, info.variableValues, info.rootValue, operation);
  return operation;
}

function scopeAt(operation: Operation, path: ResponsePath | undefined): Scope {
  const stored = scopes.get(operation);
  const indexes: number[] = [];
  for (let at = path; stored && at; at = at.prev) {
    if (typeof at.key === 'number') {
      indexes.unshift(at.key);
      continue;
    }
    const entry = stored.get(at);
    if (entry) {
      let { scope, value } = entry;
      for (const index of indexes) {
        scope = operation.itemScopes?.get(value as object)?.[index] ?? scope;
        value = (value as unknown[] | undefined)?.[index];
      }
      return scope;
    }
    indexes.length = 0;
  }
  return operation.scope;
}

function frameFor(args: Record<string, unknown>, context: unknown, info: GraphQLResolveInfo): Frame {
  const operation = operationFor(context, info);
  const name = `${info.parentType.name}.${info.fieldName}`;
  const site: Site = { operation, name, args, context, ownArgs: () => args, info: () => info };
  return new Frame(site, scopeAt(operation, info.path.prev), operation.dependencies);
}

function valueOf([value]: Column): unknown {
  if (isFailure(value)) throw value;
  return value;
}

/** Counts a field against the limits, and records what its parent depends on. */
function enter(operation: Operation, parent: unknown): void {
  const halted = operation.spend(1) ?? operation.checkpoint();
  if (halted) throw halted;
  operation.dependencies.observe(parent);
}

export function bindStep(step: Step): Binding {
  const resolve: Resolve = (parent, args: Record<string, unknown>, context, info) => {
    const adopted = framesByInfo.get(info);
    if (adopted) return andThen(step([parent ?? null], adopted), valueOf);

    const frame = frameFor(args, context, info);
    const { operation } = frame.site;
    const start = frame.scope;
    enter(operation, parent);
    const run = (): ReturnType<Step> => step([parent ?? null], Frames.of([frame]));
    const isMutation = !info.path.prev && info.operation.operation === OperationTypeNode.MUTATION;
    return andThen(isMutation ? operation.mutate(run) : run(), (column) => {
      const value = valueOf(column);
      if (Array.isArray(value)) operation.spend(value.length);
      if (frame.scope !== start || operation.itemScopes) {
        if (!scopes.has(operation)) scopes.set(operation, new Map());
        scopes.get(operation)!.set(info.path, { scope: frame.scope, value });
      }
      return value;
    });
  };
  return { step, resolve };
}

export const propertyBinding: Binding = {
  step: undefined,
  resolve: (parent, args, context, info) => {
    if (framesByInfo.has(info)) return defaultFieldResolver(parent, args, context, info);
    const operation = operationFor(context, info);
    enter(operation, parent);
    const read = (): unknown => defaultFieldResolver(parent, args, context, info);
    const isMutation = !info.path.prev && info.operation.operation === OperationTypeNode.MUTATION;
    return isMutation ? operation.mutate(read) : read();
  },
};

/** A subscription's source lives on, so it remembers none of its loads. */
export function bindSource(step: Step): Resolve {
  return (parent, args: Record<string, unknown>, context, info) => {
    const frame = frameFor(args, context, info);
    frame.site.operation.batcher.remembers = false;
    return andThen(step([parent ?? null], Frames.of([frame])), valueOf);
  };
}

/** Runs a step on a value of an abstract type, to name its object type. */
export function bindTypeStep(
  step: Step,
): (value: unknown, context: unknown, info: GraphQLResolveInfo) => unknown {
  return (value, context, info) => andThen(step([value], Frames.of([frameFor({}, context, info)])), valueOf);
}
