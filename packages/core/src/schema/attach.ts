import {
  type GraphQLAbstractType,
  type GraphQLField,
  type GraphQLInterfaceType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  type GraphQLTypeResolver,
  isAbstractType,
  isInterfaceType,
  isObjectType,
} from 'graphql';
import { andThen } from '../maybe-promise.js';
import { didYouMean, type Problems } from '../problems.js';
import type { Catalog } from '../producers/catalog.js';
import type { Registration, ResolverRegistry } from '../resolvers/registry.js';
import { type Callback, Resolver } from '../resolvers/resolver.js';
import { visibleParameters } from '../runtime/parameters.js';
import { bindSource, bindStep, bindTypeStep, propertyBinding } from '../steps/binding.js';
import { compile } from '../steps/compile.js';
import { callbackStep, parentStep } from '../steps/sources.js';
import type { Step } from '../steps/step.js';
import { attachLeaves, registeredIn, typeNames } from './leaves.js';

type NameType = (value: unknown, context: unknown, info: GraphQLResolveInfo) => unknown;
type CompileEntry = (
  entry: Registration<unknown>,
  name: string,
  field?: GraphQLField<unknown, unknown>,
) => Step;

/** Checks a registry against a schema, compiles its resolvers, and puts them on the schema's fields and types. */
export function attachResolvers(
  schema: GraphQLSchema,
  registry: ResolverRegistry,
  catalog: Catalog,
  problems: Problems,
): void {
  const compileEntry: CompileEntry = (entry, name, field) =>
    compile(entry.value as Resolver, {
      name,
      arguments: field?.args.map((argument) => argument.name) ?? [],
      catalog,
      report: (problem) => problems.add(problem + registeredIn(entry)),
    });

  attachLeaves(schema, registry, problems);
  attachFields(schema, registry, compileFields(schema, registry, compileEntry, problems));
  attachTypes(schema, registry, compileEntry, problems);
}

/** The checks that need no schema. */
export function checkProducerCalls(registry: ResolverRegistry, catalog: Catalog, problems: Problems): void {
  for (const [type, entries] of registry.fields) {
    for (const [field, entry] of entries) {
      const report = (problem: string): void => problems.add(problem + registeredIn(entry));
      compile(entry.value, { name: `${type}.${field}`, arguments: undefined, catalog, report });
    }
  }
}

function hasFields(
  type: GraphQLNamedType | null | undefined,
): type is GraphQLObjectType | GraphQLInterfaceType {
  return (isObjectType(type) || isInterfaceType(type)) && !type.name.startsWith('__');
}

function compileFields(
  schema: GraphQLSchema,
  registry: ResolverRegistry,
  compileEntry: CompileEntry,
  problems: Problems,
): Map<Registration<Resolver>, Step> {
  const steps = new Map<Registration<Resolver>, Step>();
  for (const [typeName, entries] of registry.fields) {
    const type = schema.getType(typeName);
    for (const [fieldName, entry] of entries) {
      const name = `${typeName}.${fieldName}`;
      const field = hasFields(type) ? type.getFields()[fieldName] : undefined;
      if (field) {
        steps.set(entry, compileEntry(entry, name, field));
        continue;
      }
      const lack = hasFields(type)
        ? `no such field.${didYouMean(fieldName, Object.keys(type.getFields()))}`
        : `no object or interface type "${typeName}".${didYouMean(typeName, typeNames(schema, hasFields))}`;
      problems.add(`${name} has a resolver, but the schema has ${lack}${registeredIn(entry)}`);
    }
  }
  return steps;
}

function attachFields(
  schema: GraphQLSchema,
  registry: ResolverRegistry,
  steps: ReadonlyMap<Registration<Resolver>, Step>,
): void {
  const fallback = registry.defaultFieldResolver && callbackStep(registry.defaultFieldResolver as Callback);
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || !hasFields(type)) continue;
    for (const field of Object.values(type.getFields())) {
      const entry = registry.inherited(type, field.name);
      const step = (entry && steps.get(entry)) ?? fallback;
      // On the subscription type the resolver gives the stream, and each event is the field's value.
      const isSource = step && type === schema.getSubscriptionType();
      if (isSource) field.subscribe = bindSource(step);
      const binding = step ? bindStep(isSource ? parentStep : step) : propertyBinding;
      field.resolve = binding.resolve;
      field.extensions = { ...field.extensions, drupelet: binding };
    }
  }
}

function attachTypes(
  schema: GraphQLSchema,
  registry: ResolverRegistry,
  compileEntry: CompileEntry,
  problems: Problems,
): void {
  const names = typeNames(schema, isAbstractType);
  for (const [name, entry] of registry.types) {
    if (names.includes(name)) continue;
    problems.add(
      `"${name}" has a type resolver, but the schema has no such interface or union.${didYouMean(name, names)}${registeredIn(entry)}`,
    );
  }

  for (const name of names) {
    const entry = registry.types.get(name);
    const own =
      entry && (entry.value instanceof Resolver || typeof entry.value !== 'function')
        ? bindTypeStep(compileEntry(entry, `The type resolver of ${name}`))
        : entry?.value;
    const chain = [own, registry.defaultTypeResolver].filter((link) => link !== undefined) as NameType[];
    if (chain.length === 0) {
      problems.warnings.push(`"${name}" has no type resolver, so its values must carry "__typename".`);
    }
    (schema.getType(name) as GraphQLAbstractType).resolveType = typeResolverOf(chain);
  }
}

function typeResolverOf(chain: readonly NameType[]): GraphQLTypeResolver<unknown, unknown> {
  const resolveType = chain.reduceRight<NameType>(
    (next, link) => (value, context, info) =>
      andThen(link(value, context, info), (name) => name ?? next(value, context, info)),
    (value) => (value as { __typename?: unknown }).__typename,
  ) as (value: unknown, context: unknown, info?: GraphQLResolveInfo) => string;
  // The executor builds `info` only for a function that can see it.
  return chain.some((link) => visibleParameters(link) > 2)
    ? resolveType
    : (value, context) => resolveType(value, context);
}
