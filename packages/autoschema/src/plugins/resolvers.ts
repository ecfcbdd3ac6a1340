import {
  allOf,
  andThen,
  type App,
  type CacheableDependency,
  type Callback,
  type Field,
  type MaybePromise,
  type Resolver,
  ResolverBuilder,
} from 'drupelet';
import { Access } from 'drupelet/content';
import { GraphQLError } from 'graphql';
import { EntityCrudOutput } from './crud-output.js';
import type { Arguments } from './definition.js';
import type { Plugin } from './plugin-set.js';

const BYPASS = 'bypass graphql field security';
const builder = new ResolverBuilder();

export function pluginResolver(plugin: Plugin, isList: boolean, app: App): Resolver {
  const { id, secure } = plugin.description;
  const resolve: Callback<never> = (parent, args, _context, info, field) => {
    if (!secure && !field.isTrustedDocument && !field.hasPermission(BYPASS))
      throw new GraphQLError(`Unable to resolve insecure field '${info.fieldName}'.`);
    if (plugin.kind === 'mutation') {
      const result = plugin.body.resolve(parent, args as never, field, info);
      return andThen(result, (output) => withViewableEntity(output, field, app));
    }
    const {
      contextualArguments = [],
      cacheTags,
      cacheContexts = ['user.permissions'],
      cacheMaxAge,
    } = plugin.description;
    field.addCacheableDependency({ cacheTags, cacheContexts, cacheMaxAge });
    const yields = plugin.body.resolveValues(
      parent,
      inContext(args, contextualArguments, field) as never,
      field,
      info,
    );
    return andThen(collect(yields, plugin.label), (values) => {
      for (const value of values) if (isCacheable(value)) field.addCacheableDependency(value);
      return isList ? values : (values[0] ?? null);
    });
  };
  // `drupelet explain` shows a callback by its name.
  return builder.callback(Object.defineProperty(resolve, 'name', { value: id }));
}

/** Hands the contextual arguments that are given down, and takes the others from above. */
function inContext(args: Arguments, names: readonly string[], field: Field): Arguments {
  if (names.length === 0) return args;
  const all = { ...args };
  for (const name of names) {
    const given = args[name] ?? undefined;
    if (given === undefined) all[name] = name === 'language' ? field.language : field.getContextValue(name);
    else if (name === 'language') field.setContextLanguage(given as string);
    else field.setContextValue(name, given);
  }
  return all;
}

function collect(yields: Iterable<unknown> | AsyncIterable<unknown>, label: string): MaybePromise<unknown[]> {
  if (typeof yields === 'object' && yields !== null) {
    if (Symbol.iterator in yields) return allOf([...yields]);
    if (Symbol.asyncIterator in yields) return drain(yields);
  }
  throw new TypeError(
    `${label}: "resolveValues" must be a generator. Write *resolveValues() and yield the values.`,
  );
}

async function drain(yields: AsyncIterable<unknown>): Promise<unknown[]> {
  const values = [];
  for await (const value of yields) values.push(value);
  return values;
}

function isCacheable(value: unknown): value is CacheableDependency {
  return Array.isArray((value as CacheableDependency | null | undefined)?.cacheTags);
}

function withViewableEntity(output: unknown, field: Field, app: App): unknown {
  if (!(output instanceof EntityCrudOutput) || !output.entity) return output;
  return andThen(app.get(Access).allows(output.entity, 'view', field), (allowed) =>
    allowed ? output : new EntityCrudOutput(null, output.violations, output.errors),
  );
}
