import {
  type App,
  type Field,
  Hook,
  type OperationContext,
  type Resolver,
  type ResolverBuilder,
} from 'drupelet';
import type { DirectiveLocation, GraphQLNamedType } from 'graphql';

/** GraphQL types by argument name, such as `{ key: 'String!' }`. */
type ArgumentTypes = Readonly<Record<string, string>>;
type Values = Readonly<Record<string, unknown>>;

interface Scalars {
  String: string;
  ID: string;
  Int: number;
  Float: number;
  Boolean: boolean;
}
type Present<Type> = Type extends `[${infer Item}]`
  ? readonly ValueOf<Item>[]
  : Type extends keyof Scalars
    ? Scalars[Type]
    : unknown;
type ValueOf<Type> = Type extends `${infer Inner}!` ? Present<Inner> : Present<Type> | null;

/** The values of a directive with these `arguments`. One that is left out is null. */
export type DirectiveArguments<Types extends ArgumentTypes> = {
  readonly [Name in keyof Types]: ValueOf<Types[Name]>;
};

/** One place in the SDL where a directive stands. */
export interface DirectiveUse<Args = Values> {
  /** As they are written: `"$id"` is that text. */
  readonly args: Args;
  /** An argument as a resolver, for which `"$"` is the directive's input and `"$name"` an argument of the field. */
  readonly argument: (name: keyof Args & string) => Resolver;
  /** An argument of the field. An unknown name is an error. */
  readonly fieldArgument: (name: string) => Resolver;
  /** The type that the directive stands on, or whose field it stands on. */
  readonly type: GraphQLNamedType;
  readonly app: App;
}

/** With neither `build` nor `resolve` it is a marker: it is declared, and chains skip it. */
export interface DirectiveDefinition<Types extends ArgumentTypes = ArgumentTypes> {
  /** Its name, without `@`. */
  readonly id: string;
  readonly description?: string;
  /** Without this, a declaration in the schema says which arguments it has. */
  readonly arguments?: Types;
  /** By default, fields and every kind of output type. */
  readonly locations?: readonly `${DirectiveLocation}`[];
  /** Ids of the modules whose producers it uses. Using it without them is a start-up error. */
  readonly requires?: readonly string[];
  /** Says that null in means null out, so that it need not run after a step that gave null. */
  readonly needsInput?: boolean | ((args: Values) => boolean);
  /** Says that it loads something: when it gives null, the rest of the chain does not run. */
  readonly loads?: boolean;
  /** Says that it gives a list without nulls, whose item type therefore needs no `@default`. */
  readonly givesItems?: boolean;
  /** Makes the resolver at start-up. Its parent is the directive's input. What it throws is reported with file and line. */
  build?(use: DirectiveUse<DirectiveArguments<Types>>, builder: ResolverBuilder): Resolver;
  /** Makes one value, in place of `build`. Every argument is dynamic. */
  resolve?(
    call: {
      readonly value: unknown;
      readonly args: DirectiveArguments<Types>;
      readonly context: OperationContext;
    },
    field: Field,
  ): unknown;
}

/**
 * The directives of the `directable` schema. A module adds one by binding it; the last of a name wins.
 *
 * @example
 * container.bind(Directive).toConstantValue(defineDirective({ id: 'now', resolve: () => Date.now() }));
 */
export abstract class Directive extends Hook {
  abstract readonly definition: DirectiveDefinition;
}

/**
 * @example
 * const shout = defineDirective({
 *   id: 'shout',
 *   build: (_use, builder) => builder.produce('uppercase').map('string', builder.fromParent()),
 * });
 */
export function defineDirective<const Types extends ArgumentTypes = ArgumentTypes>(
  definition: DirectiveDefinition<Types>,
): Directive {
  return Object.freeze({ definition: Object.freeze({ ...definition }) });
}
