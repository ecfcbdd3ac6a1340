import type { GraphQLResolveInfo } from 'graphql';
import type { Account } from '../account.js';
import type { AnyProducer } from '../producers/definition.js';
import type { Field } from '../runtime/field.js';

/** A callback's third parameter. Under another server, it is that server's context object. */
export interface OperationContext {
  readonly account?: Account;
  readonly language?: string;
}

export type Callback<Parent = unknown, Args = Record<string, unknown>, Context = OperationContext> = (
  parent: Parent,
  args: Args,
  context: Context,
  info: GraphQLResolveInfo,
  field: Field,
) => unknown;

/** What a resolver does, as plain data. */
export type ResolverNode =
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'parent' }
  | { readonly kind: 'argument'; readonly name: string }
  | { readonly kind: 'callback'; readonly callback: Callback }
  | { readonly kind: 'compose'; readonly steps: readonly Resolver[] }
  | { readonly kind: 'tap' | 'map'; readonly resolver: Resolver }
  | { readonly kind: 'context'; readonly name: string; readonly source: Resolver }
  | { readonly kind: 'fromContext'; readonly name: string; readonly fallback: unknown }
  | { readonly kind: 'cond'; readonly branches: readonly (readonly [Resolver, Resolver?])[] }
  | { readonly kind: 'defaultValue'; readonly resolver: Resolver; readonly fallback: Resolver }
  | ProduceNode;

export interface ProduceNode {
  readonly kind: 'produce';
  readonly producer: string | AnyProducer;
  readonly inputs: Readonly<Record<string, Resolver>>;
  readonly cached: boolean;
}

declare const argumentNames: unique symbol;

/**
 * An immutable tree that says how to resolve a field. `Argument` collects the names that it reads with
 * `fromArgument`, for the type checker alone.
 */
export class Resolver<out Argument extends string = string> {
  declare readonly [argumentNames]?: Argument;
  /** @internal */
  readonly node: ResolverNode;

  /** @internal */
  constructor(node: ResolverNode) {
    this.node = Object.freeze(node);
    Object.freeze(this);
  }
}

/** A call of a data producer. Each method returns a new call and leaves this one as it is. */
export class ProducerCall<
  Input extends string = string,
  out Argument extends string = string,
> extends Resolver<Argument> {
  /** Says where an input comes from. The resolver gets the same parent as the call. */
  map<Added extends string>(input: Input, resolver: Resolver<Added>): ProducerCall<Input, Argument | Added> {
    const node = this.node as ProduceNode;
    return new ProducerCall({ ...node, inputs: Object.freeze({ ...node.inputs, [input]: resolver }) });
  }

  /** Keeps the output between requests, by inputs and cache contexts, on servers with `caching` on. */
  cached(flag = true): ProducerCall<Input, Argument> {
    return new ProducerCall({ ...(this.node as ProduceNode), cached: flag });
  }
}
