import type { Field } from 'drupelet';
import type { GraphQLResolveInfo } from 'graphql';

interface Typed {
  /** A GraphQL type such as `[String]!`, or a data type such as `string` or `entity:node:article`. */
  readonly type: string;
  /** Makes a list of it. */
  readonly multi?: boolean;
  /** False makes it non-null. */
  readonly nullable?: boolean;
  readonly description?: string;
}

/** An argument, or a field of an input type. Give an enum's default by its name. */
export type InputValue = string | (Typed & { readonly default?: unknown });

interface Operation extends Typed {
  readonly id: string;
  /** Its name in the schema. */
  readonly name: string;
  readonly deprecated?: string;
  readonly arguments?: Readonly<Record<string, InputValue>>;
  /** Unless this is true, it takes a trusted document or the permission `bypass graphql field security`. */
  readonly secure?: boolean;
  /** Of several with one name on one type, the highest wins. The schema's own fields have 0, as is the default. */
  readonly weight?: number;
}

export interface FieldDescription extends Operation {
  /** Types, interfaces or data types; `Type:alias` gives it another name there. By default, the query type. */
  readonly parents?: readonly string[];
  /** Attaches it to the items of all fields of these types. Its parent is then a `FieldItem`. */
  readonly fieldTypes?: readonly string[];
  /** Arguments that it hands down to, and takes from, other plugins. `language` is the field's language. */
  readonly contextualArguments?: readonly string[];
  readonly cacheTags?: readonly string[];
  /** By default, `user.permissions`. */
  readonly cacheContexts?: readonly string[];
  readonly cacheMaxAge?: number;
}

export interface MutationDescription extends Operation {
  /** For the create, update and delete bases. */
  readonly entityType?: string;
  readonly entityBundle?: string;
}

export interface InputTypeDefinition {
  readonly id: string;
  readonly name: string;
  readonly description?: string;
  readonly fields: Readonly<Record<string, InputValue>>;
}

export type Arguments = Record<string, unknown>;

export interface ResolvesValues<Parent = never, Args = never> {
  /** A generator, which may be asynchronous. A list field gets all that it yields; any other, the first. */
  resolveValues(
    parent: Parent,
    args: Args,
    field: Field,
    info: GraphQLResolveInfo,
  ): Iterable<unknown> | AsyncIterable<unknown>;
}

export interface Resolves<Args = never> {
  resolve(parent: unknown, args: Args, field: Field, info: GraphQLResolveInfo): unknown;
}

export type PluginClass<Body> = new (...args: never[]) => Body;
export type AnyField = (FieldDescription & ResolvesValues) | PluginClass<ResolvesValues>;
export type AnyMutation = (MutationDescription & Resolves) | PluginClass<Resolves>;

/**
 * @example
 * const greeting = defineField<unknown, { name: string }>({
 *   id: 'greeting',
 *   name: 'greeting',
 *   type: 'String',
 *   secure: true,
 *   arguments: { name: 'String!' },
 *   *resolveValues(_parent, { name }) {
 *     yield `Hello, ${name}`;
 *   },
 * });
 */
export function defineField<Parent = unknown, Args = Arguments>(
  definition: FieldDescription & ResolvesValues<Parent, Args>,
): FieldDescription & ResolvesValues<Parent, Args> {
  return Object.freeze({ ...definition });
}

export function defineMutation<Args = Arguments>(
  definition: MutationDescription & Resolves<Args>,
): MutationDescription & Resolves<Args> {
  return Object.freeze({ ...definition });
}

export function defineInputType(definition: InputTypeDefinition): InputTypeDefinition {
  return Object.freeze({ ...definition });
}

const NOTES = { field: Symbol.for('drupelet.fieldPlugin'), mutation: Symbol.for('drupelet.mutationPlugin') };

export type PluginKind = keyof typeof NOTES;

/** The class form of {@link defineField}. The class receives services through `@inject` in its constructor. */
export function FieldPlugin(
  description: FieldDescription,
): <T extends PluginClass<ResolvesValues>>(target: T) => T {
  return (target) => Object.defineProperty(target, NOTES.field, { value: description });
}

/** The class form of {@link defineMutation}. The class has a `resolve` method, or extends an entity base. */
export function MutationPlugin(
  description: MutationDescription,
): <T extends PluginClass<Resolves>>(target: T) => T {
  return (target) => Object.defineProperty(target, NOTES.mutation, { value: description });
}

/** The description of a plugin in either form: the definition itself, or what its decorator was given. */
export function descriptionOf(plugin: unknown, kind: PluginKind): unknown {
  return typeof plugin === 'function' ? Object.getOwnPropertyDescriptor(plugin, NOTES[kind])?.value : plugin;
}
