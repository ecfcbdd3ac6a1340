import { performance } from 'node:perf_hooks';
import { GraphQLError, type GraphQLResolveInfo } from 'graphql';
import type { Account } from '../account.js';
import { Dependencies } from '../cache/metadata.js';
import type { MaybePromise } from '../maybe-promise.js';
import { Alarm } from './alarm.js';
import { Batcher } from './batcher.js';
import type { Column } from './column.js';
import { Frame, type Site } from './frame.js';
import type { Frames } from './frames.js';
import { Scope } from './scope.js';

/** An error takes about as much time and memory as this many values. */
export const COST_OF_A_FAILURE = 50;

/** Told when a producer or loader starts on some calls; returns what to call when it has finished. */
export type Tracer = (producer: string, field: string, calls: number) => () => void;

/** Serves `.cached()` calls, and has `run` make the ones that it lacks. */
export interface ProducerCache {
  through(
    producer: string,
    run: (calls: Column, frames: Frames) => MaybePromise<Column>,
    calls: Column,
    frames: Frames,
  ): MaybePromise<Column>;
}

export interface OperationOptions {
  readonly account: Account;
  readonly language?: string | undefined;
  readonly origin?: string | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Whether the document came from the site's owner, not from the client. */
  readonly trusted?: boolean;
  /** In milliseconds. */
  readonly timeout?: number;
  readonly maxValues?: number;
  readonly tracer?: Tracer | undefined;
  readonly producerCache?: ProducerCache | undefined;
}

/** Everything that lives exactly as long as one execution, whichever executor runs it. */
export class Operation {
  readonly account: Account;
  readonly scope: Scope;
  readonly trusted: boolean;
  readonly dependencies = new Dependencies();
  readonly batcher = new Batcher();
  readonly tracer: Tracer | undefined;
  readonly producerCache: ProducerCache | undefined;
  /** Why the operation was stopped, once it has been. */
  halted: GraphQLError | undefined;
  /** Scopes for the items of lists that `builder.map` made, where the items set values of their own. */
  itemScopes: WeakMap<object, readonly Scope[]> | undefined;

  /** Calls of users' functions, as `callEach` counts and paces them. `unseen` promises have had no time to reject. */
  readonly calls = { made: 0, failed: 0, unseen: 0, pause: undefined as Promise<void> | undefined };
  readonly #options: OperationOptions;
  readonly #deadline: number;
  readonly #maxValues: number;
  #spent = 0;
  #nextClockCheck = 1000;
  #controller: AbortController | undefined;
  #onHalt: (() => void) | undefined;

  constructor(options: OperationOptions) {
    this.#options = options;
    this.account = options.account;
    this.scope = Scope.root(options.language, options.origin);
    this.trusted = options.trusted ?? false;
    this.tracer = options.tracer;
    this.producerCache = options.producerCache;
    this.#deadline = options.timeout ? performance.now() + options.timeout : Infinity;
    this.#maxValues = options.maxValues || Infinity;
  }

  get signal(): AbortSignal {
    const { signal, timeout, maxValues } = this.#options;
    // With no limit to add, as in a subscription's source, the caller's own signal says it all.
    if (signal && !timeout && !maxValues) return signal;
    this.#controller ??= new AbortController();
    if (this.checkpoint()) this.#controller.abort(this.halted);
    return this.#controller.signal;
  }

  /** Called between steps. Gives the reason if the operation should go no further. */
  checkpoint(): GraphQLError | undefined {
    if (this.#options.signal?.aborted) this.#abort();
    return this.halted;
  }

  /** Counts resolved values against the limit. Synchronous work lets no timer fire, so it checks the clock too. */
  spend(values: number): GraphQLError | undefined {
    this.#spent += values;
    if (this.#spent > this.#maxValues) {
      this.#halt(`The answer would hold more than ${this.#maxValues} values.`, 'TOO_MANY_VALUES');
    } else if (this.#spent > this.#nextClockCheck) {
      this.#nextClockCheck = this.#spent + 1000;
      if (performance.now() > this.#deadline) this.#timeOut();
    }
    return this.halted;
  }

  /** Halts if this many values, which are counted later, would not fit. */
  reserve(values: number): GraphQLError | undefined {
    return this.#spent + values > this.#maxValues ? this.spend(values) : undefined;
  }

  /** Halts if this many values, some of which may be counted already, would not fit by themselves. */
  foresee(values: number): GraphQLError | undefined {
    return values > this.#maxValues ? this.spend(values) : this.halted;
  }

  /**
   * Waits for `work`, but no longer than until the operation halts: then its value is undefined. Work reports to
   * callbacks, and `finish` is taken along, because each promise shows in the time of a small query.
   */
  race<Value, Result>(
    work: (done: (value?: Value) => void, fail: (error: unknown) => void) => void,
    finish: (value: Value | undefined) => Result,
  ): Promise<Result> {
    const { signal, timeout } = this.#options;
    return new Promise((resolve, reject: (error: Error) => void) => {
      const alarm = timeout ? new Alarm(this.#deadline, () => this.#timeOut()) : undefined;
      const abort = signal && ((): void => this.#abort());
      const stopWatching = (): void => {
        this.#onHalt = undefined;
        alarm?.cancel();
        signal?.removeEventListener('abort', abort!);
      };
      const fail = (error: unknown): void => {
        stopWatching();
        reject(error as Error);
      };
      const done = (value?: Value): void => {
        if (!this.#onHalt) return;
        stopWatching();
        try {
          resolve(finish(value));
        } catch (error) {
          fail(error);
        }
      };
      // Not a function literal: V8 puts one that is assigned to a property straight into the old generation,
      // where it would keep the whole operation alive until the next full collection.
      this.#onHalt = done;
      signal?.addEventListener('abort', abort!);
      work(done, fail);
      if (this.checkpoint()) done();
    });
  }

  /** Runs a mutation field's resolver, before and during which nothing that was loaded can be trusted. */
  mutate<T>(resolve: () => MaybePromise<T>): MaybePromise<T> {
    const resume = (): void => {
      this.batcher.forget();
      this.batcher.remembers = true;
    };
    this.batcher.forget();
    this.batcher.remembers = false;
    const result = resolve();
    if (result instanceof Promise) return result.finally(resume);
    resume();
    return result;
  }

  /** A `field` for work that belongs to no GraphQL field, and whose `info` is therefore empty. */
  detachedFrame(name: string): Frame {
    const info = (): GraphQLResolveInfo => ({}) as GraphQLResolveInfo;
    const site: Site = { operation: this, name, args: {}, context: {}, ownArgs: () => ({}), info };
    return new Frame(site, this.scope, this.dependencies);
  }

  #abort(): void {
    this.#halt('The operation was aborted.', 'ABORTED');
  }

  #timeOut(): void {
    this.#halt(`The operation timed out after ${this.#options.timeout} ms.`, 'TIMEOUT');
  }

  #halt(message: string, code: string): void {
    if (this.halted) return;
    this.halted = new GraphQLError(message, { extensions: { code, category: 'request' } });
    this.#controller?.abort(this.halted);
    this.#onHalt?.();
  }
}
