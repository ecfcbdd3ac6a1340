import type { Token } from '../hook.js';
import type { MaybePromise } from '../maybe-promise.js';
import { decoratorFor } from '../modules/decorated.js';
import type { Field } from '../runtime/field.js';
import type { InputTypes } from './input-types.js';

export interface InputDefinition {
  readonly type: keyof InputTypes | `${keyof InputTypes}:${string}`;
  readonly description?: string;
  /** An input is required unless this is false or it has a default. */
  readonly required?: boolean;
  /** Used when the input is unmapped or null. */
  readonly default?: unknown;
  /** Takes a list. A single value becomes a list of one; nulls in it are left out. */
  readonly multiple?: boolean;
}

export type Consumes = Readonly<Record<string, InputDefinition>>;

type ItemOf<Type> = Type extends keyof InputTypes
  ? InputTypes[Type]
  : Type extends `${infer Base extends keyof InputTypes}:${string}`
    ? InputTypes[Base]
    : never;

type ValueOf<Input extends InputDefinition> =
  | (Input extends { multiple: true } ? readonly ItemOf<Input['type']>[] : ItemOf<Input['type']>)
  | (Input extends { default: NonNullable<unknown> }
      ? never
      : Input extends { required: false } | { default: null }
        ? null
        : never);

/** What a producer with these `consumes` receives. */
export type Inputs<C extends Consumes> = { -readonly [Name in keyof C]: ValueOf<C[Name]> };

type Tokens = Readonly<Record<string, Token>>;
type Services<T extends Tokens> = {
  readonly [Name in keyof T]: T[Name] extends abstract new (...args: never[]) => infer S ? S : unknown;
};

export interface ProducerDescription<C extends Consumes = Consumes> {
  readonly id: string;
  readonly name?: string;
  readonly description?: string;
  readonly consumes?: C;
  /** Documents the result. */
  readonly produces?: string;
}

export interface ProducerDefinition<
  C extends Consumes = Consumes,
  T extends Tokens = Tokens,
> extends ProducerDescription<C> {
  /** Services to receive as the third parameter, by name. A missing one is a start-up error. */
  readonly services?: T;
  /** Makes one value. Give either this or `batch`. */
  resolve?(inputs: Inputs<C>, field: Field, services: Services<T>): unknown;
  /**
   * Makes many values at once: distinct calls in, one result or Error per call out, in the same order.
   * Results are remembered for one operation, and forgotten after each mutation field.
   */
  batch?(calls: Inputs<C>[], field: Field, services: Services<T>): MaybePromise<readonly unknown[]>;
}

/** A class decorated with {@link DataProducer}. */
export type ProducerClass = new (
  ...args: never[]
) => { resolve(inputs: never, field: Field): unknown } | { batch(calls: never, field: Field): unknown };

/** Any producer, whatever its inputs. */
export type AnyProducer = ProducerDescription | ProducerClass;

/**
 * Producers that `builder.produce` accepts by id. Add your own:
 *
 * @example
 * declare module 'drupelet' {
 *   interface Producers { reading_time: typeof readingTime }
 * }
 */
export interface Producers {}

/** The entries of {@link Producers} for a list of definitions. */
export type ProducersOf<List extends readonly ProducerDescription[]> = {
  [Producer in List[number] as Producer['id']]: Producer;
};

export type InputNames<Producer> = string &
  (Producer extends ProducerClass
    ? InstanceType<Producer> extends
        | { resolve(inputs: infer I, field: Field): unknown }
        | { batch(calls: (infer I)[], field: Field): unknown }
      ? keyof I
      : never
    : Producer extends ProducerDescription<infer C>
      ? keyof C
      : never);

type Empty = Record<never, never>;

/**
 * @example
 * const readingTime = defineProducer({
 *   id: 'reading_time',
 *   consumes: { text: { type: 'string' }, pace: { type: 'integer', default: 200 } },
 *   resolve: ({ text, pace }) => Math.ceil(text.split(/\s+/).length / pace),
 * });
 */
export function defineProducer<Id extends string, const C extends Consumes = Empty, T extends Tokens = Empty>(
  definition: ProducerDefinition<C, T> & { readonly id: Id },
): ProducerDefinition<C, T> & { readonly id: Id } {
  return Object.freeze({ ...definition });
}

/**
 * The class form of {@link defineProducer}. The class has a `resolve` or a `batch` method, and receives
 * services through `@inject` in its constructor.
 */
export const DataProducer = decoratorFor<ProducerDescription, ProducerClass>('DataProducer');

export function isRequired(input: InputDefinition): boolean {
  return input.required !== false && input.default === undefined;
}
