import { type App, didYouMean, Resolver, ResolverBuilder } from 'drupelet';
import {
  type ASTNode,
  type ConstDirectiveNode,
  type GraphQLDirective,
  type GraphQLNamedType,
  type GraphQLSchema,
  Kind,
  print,
  valueFromAST,
} from 'graphql';
import type { Catalog } from '../catalog.js';
import type { DirectiveDefinition } from '../definition.js';

export const builder = new ResolverBuilder();

/** What compiling one server's schema works with. */
export interface Compilation {
  readonly app: App;
  readonly schema: GraphQLSchema;
  readonly catalog: Catalog;
  readonly modules: ReadonlySet<string>;
  readonly problems: string[];
}

/** Where a chain stands. */
export interface Place {
  /** `Type.field` or `Type` */
  readonly name: string;
  readonly type: GraphQLNamedType;
  readonly arguments: readonly string[];
}

/** One directive of a chain. */
export interface Link {
  readonly resolver: Resolver;
  readonly needsInput: boolean;
  readonly loads: boolean;
}

/** Starts a message with `file:line:column: `. */
export function at(node: ASTNode | null | undefined): string {
  const loc = node?.loc;
  return loc ? `${loc.source.name}:${loc.startToken.line}:${loc.startToken.column}: ` : '';
}

/** Markers, and directives that are only declared, take no part in a chain. */
export function isResolving({ name }: ConstDirectiveNode, { catalog }: Compilation): boolean {
  const definition = catalog.get(name.value);
  return definition !== undefined && (definition.build !== undefined || definition.resolve !== undefined);
}

export function linkFor(node: ConstDirectiveNode, place: Place, compilation: Compilation): Link {
  const { app, schema, catalog, modules, problems } = compilation;
  const definition = catalog.get(node.name.value)!;
  try {
    const missing = definition.requires?.find((module) => !modules.has(module));
    if (missing) throw new Error(`it needs the module "${missing}", which the app does not have.`);
    const { args, misfits } = readArguments(node, schema.getDirective(definition.id)!);
    const fieldArgument = (name: string): Resolver => {
      if (place.arguments.includes(name)) return builder.fromArgument(name);
      throw new Error(`${place.name} has no argument "${name}".${didYouMean(name, place.arguments)}`);
    };
    const argument = (name: string): Resolver => {
      const value = args[name];
      if (!isDynamic(value)) return builder.fromValue(value);
      misfits.delete(name);
      return value === '$' ? builder.fromParent() : fieldArgument(value.slice(1));
    };
    const plain = [...misfits].find(([name]) => !isDynamic(args[name]));
    if (plain) throw new Error(plain[1]);

    const resolver = definition.build
      ? definition.build({ args, argument, fieldArgument, type: place.type, app }, builder)
      : resolverOf(definition, args, argument);
    if (misfits.size > 0) throw new Error([...misfits.values()].join(' '));
    if (!(resolver instanceof Resolver))
      throw new Error('its "build" must return a resolver of the builder.');
    const { needsInput = false, loads = false } = definition;
    return { resolver, loads, needsInput: typeof needsInput === 'function' ? needsInput(args) : needsInput };
  } catch (error) {
    problems.push(`${at(node)}"@${definition.id}" on ${place.name}: ${(error as Error).message}`);
    return { resolver: builder.fromParent(), needsInput: true, loads: false };
  }
}

function isDynamic(value: unknown): value is string {
  return typeof value === 'string' && value.startsWith('$');
}

/** A `"$name"` fits no `Int`, but is right once the directive takes that argument as dynamic. */
function readArguments(
  node: ConstDirectiveNode,
  declared: GraphQLDirective,
): { args: Record<string, unknown>; misfits: Map<string, string> } {
  const args: Record<string, unknown> = {};
  const misfits = new Map<string, string>();
  for (const { name, type, defaultValue } of declared.args) {
    const given = node.arguments?.find((argument) => argument.name.value === name)?.value;
    const value = given ? valueFromAST(given, type) : (defaultValue ?? null);
    args[name] = value ?? (given?.kind === Kind.STRING ? given.value : null);
    if (value === undefined) misfits.set(name, `"${name}" takes ${String(type)}, not ${print(given!)}.`);
  }
  return { args, misfits };
}

function resolverOf(
  definition: DirectiveDefinition,
  written: Readonly<Record<string, unknown>>,
  check: (name: string) => unknown,
): Resolver {
  Object.keys(written).forEach(check);
  const dynamic = Object.entries(written).filter((entry): entry is [string, string] => isDynamic(entry[1]));
  return builder.callback((value, fieldArgs, context, _info, field) => {
    const args = { ...written };
    for (const [name, source] of dynamic)
      args[name] = source === '$' ? value : (fieldArgs[source.slice(1)] ?? null);
    return definition.resolve!({ value, args, context }, field);
  });
}
