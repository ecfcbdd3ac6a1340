import type { AnyProducer, InputNames, Producers } from '../producers/definition.js';
import { type Callback, type OperationContext, ProducerCall, Resolver } from './resolver.js';

type ArgumentsOf<R> = R extends Resolver<infer Argument> ? Argument : never;
type Test = Resolver | Callback<never, never, never> | string | number | boolean | null | readonly unknown[];
type Branch = readonly [test: Test, result?: Resolver];
type Known<P> = P extends keyof Producers ? Producers[P] : P;
type Mapping<P> = { readonly [Name in InputNames<Known<P>>]?: Resolver };
type NoOthers<Given, Names> = string extends keyof Given
  ? unknown
  : Record<Exclude<keyof Given, Names>, never>;

/** Makes resolvers. It has no state: any builder's resolvers fit any registry. */
export class ResolverBuilder {
  /**
   * Calls a data producer, given by id or by definition. Inputs resolve against the same parent; if a
   * required one is null, the result is null and the producer does not run.
   *
   * @example
   * builder.produce('uppercase').map('string', builder.fromPath('title'));
   */
  produce<P extends keyof Producers | AnyProducer, Given extends Mapping<P> = Record<never, never>>(
    producer: P,
    inputs?: Given & NoOthers<Given, InputNames<Known<P>>>,
  ): ProducerCall<InputNames<Known<P>>, NoInfer<ArgumentsOf<Given[keyof Given]>>> {
    return new ProducerCall({
      kind: 'produce',
      producer,
      inputs: Object.freeze({ ...inputs }),
      cached: false,
    });
  }

  /** Runs resolvers in order, each taking the previous result as its parent. A null ends the chain. */
  compose<Steps extends readonly Resolver[]>(...steps: Steps): Resolver<ArgumentsOf<Steps[number]>> {
    return new Resolver({ kind: 'compose', steps: Object.freeze([...steps]) });
  }

  /** Runs a resolver for its effect, waits for it, and passes the parent on. */
  tap<Argument extends string>(resolver: Resolver<Argument>): Resolver<Argument> {
    return new Resolver({ kind: 'tap', resolver });
  }

  /** Runs a resolver on each item of the parent. A parent that is no list gives null. */
  map<Argument extends string>(resolver: Resolver<Argument>): Resolver<Argument> {
    return new Resolver({ kind: 'map', resolver });
  }

  /** Calls a function, which may be asynchronous. Prefer a producer for anything that loads: it can batch. */
  callback<Parent = unknown, Args = Record<string, unknown>, Context = OperationContext>(
    callback: Callback<Parent, Args, Context>,
  ): Resolver<never> {
    return new Resolver({ kind: 'callback', callback: callback as Callback });
  }

  /** Stores a value (by default the parent) for later steps and for the fields below, and passes the parent on. */
  context<Argument extends string = never>(
    name: string,
    source?: Resolver<Argument>,
  ): Resolver<NoInfer<Argument>> {
    return new Resolver({ kind: 'context', name, source: source ?? this.fromParent() });
  }

  /** The nearest stored value. `fallback` applies only if nothing was stored: a stored null counts. */
  fromContext(name: string, fallback: unknown = null): Resolver<never> {
    return new Resolver({ kind: 'fromContext', name, fallback });
  }

  /**
   * Takes the first branch whose test is truthy; without a result, the test's value is the result. A test is
   * a resolver, a callback or a literal. As in PHP, `"0"` and an empty list are falsy.
   *
   * @example
   * builder.cond([
   *   [builder.fromPath('featured'), builder.fromValue('big')],
   *   [true, builder.fromValue('small')],
   * ]);
   */
  cond<const Branches extends readonly Branch[]>(
    branches: Branches,
  ): Resolver<ArgumentsOf<Branches[number][number]>> {
    const toResolver = (test: Test): Resolver => {
      if (test instanceof Resolver) return test;
      return typeof test === 'function' ? this.callback(test) : this.fromValue(test);
    };
    return new Resolver({
      kind: 'cond',
      branches: Object.freeze(branches.map(([test, result]) => [toResolver(test), result] as const)),
    });
  }

  /** Runs `fallback` only where `resolver` gives null. */
  defaultValue<A extends string, B extends string>(
    resolver: Resolver<A>,
    fallback: Resolver<B>,
  ): Resolver<A | B> {
    return new Resolver({ kind: 'defaultValue', resolver, fallback });
  }

  fromValue(value: unknown): Resolver<never> {
    return new Resolver({ kind: 'value', value });
  }

  fromParent(): Resolver<never> {
    return new Resolver({ kind: 'parent' });
  }

  /** An argument of the field; null if the query leaves it out. */
  fromArgument<Name extends string>(name: Name): Resolver<Name> {
    return new Resolver({ kind: 'argument', name });
  }

  /**
   * Reads a dotted path from the parent, or from `value`: short for the `property_path` producer.
   *
   * @example
   * builder.fromPath('author.name');
   * builder.fromPath('entity:node', 'body.processed');
   */
  fromPath(path: string): Resolver<never>;
  fromPath<Argument extends string = never>(
    type: string,
    path: string,
    value?: Resolver<Argument>,
  ): Resolver<NoInfer<Argument>>;
  fromPath(typeOrPath: string, path?: string, value?: Resolver): Resolver {
    const call = this.produce('property_path')
      .map('path', this.fromValue(path ?? typeOrPath))
      .map('value', value ?? this.fromParent());
    return path === undefined ? call : call.map('type', this.fromValue(typeOrPath));
  }
}
