import type { Dependencies } from '../cache/metadata.js';
import { isThenable } from '../maybe-promise.js';
import { callKey } from './call-key.js';
import { type Column, repeated, settle, toError } from './column.js';
import type { Loader } from './field.js';
import { type Frame, VALUE_CONTEXT } from './frame.js';
import type { Frames } from './frames.js';
import type { Scope } from './scope.js';

export type AnyLoader = Loader<never, unknown>;

interface Listener {
  /** Must not throw. */
  arrive(): void;
}

/** One call of a loader, for all the keys that were asked for before the event loop moved on. */
export class Batch {
  readonly keys: unknown[];
  readonly start: Scope;
  results: Column | undefined;
  /** The context values that the loader read, by name, if any. */
  reads: string[] | undefined;
  #listeners: Listener[] | undefined;
  #endSpan: (() => void) | undefined;
  #creditedTo: Dependencies | undefined;

  constructor(
    readonly loader: AnyLoader,
    firstKey: unknown,
    readonly frame: Frame,
    producer: string | undefined,
  ) {
    this.keys = [firstKey];
    frame.producer = producer;
    this.start = frame.scope;
  }

  /** Says whether the listener has one more batch to wait for: not if this one is done, or has it already. */
  enlist(listener: Listener): boolean {
    if (this.results || this.#listeners?.at(-1) === listener) return false;
    if (!this.#listeners?.push(listener)) this.#listeners = [listener];
    return true;
  }

  run(): void {
    const { operation, name } = this.frame.site;
    this.#endSpan = operation.tracer?.(this.loader.name, name, this.keys.length);
    if (operation.checkpoint()) return this.#fail(operation.halted);
    try {
      const loaded = this.loader.load(this.keys.slice() as never[], this.frame);
      if (!isThenable(loaded)) return this.#accept(loaded);
      Promise.resolve(loaded).then(
        (values) => this.#accept(values),
        (error) => this.#fail(error),
      );
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Gives a caller the dependencies that the loader recorded and the context values that it set. */
  credit(callers: Frames, row: number): void {
    const dependencies = callers.dependenciesAt(row);
    if (this.#creditedTo !== dependencies) {
      this.#creditedTo = dependencies;
      dependencies.merge(this.frame.dependencies);
    }
    if (this.frame.scope === this.start) return;
    const caller = callers.at(row);
    caller.scope = caller.scope.withAll(this.frame.scope.writesSince(this.start));
  }

  /** Whether the loader saw the same context values as a caller has. */
  suits(scope: Scope): boolean {
    return this.reads!.every((name) => callKey(scope.get(name)) === callKey(this.start.get(name)));
  }

  #accept(values: readonly unknown[]): void {
    if (!Array.isArray(values) || values.length !== this.keys.length) {
      const got = Array.isArray(values) ? `${values.length} results` : 'no list';
      const problem = `The batch of "${this.loader.name}" returned ${got} for ${this.keys.length} calls.`;
      return this.#fail(new Error(`${problem} It must return one result per call, in the same order.`));
    }
    try {
      const results = settle(values.slice() as Column);
      if (results instanceof Promise) void results.then((column) => this.#finish(column));
      else this.#finish(results);
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    this.#finish(repeated(toError(error), this.keys.length));
  }

  #finish(results: Column): void {
    this.#endSpan?.();
    this.results = results;
    if (this.frame.dependencies.hasContexts) {
      for (const context of this.frame.dependencies.contexts)
        if (context.startsWith(VALUE_CONTEXT)) (this.reads ??= []).push(context.slice(VALUE_CONTEXT.length));
    }
    if (this.#listeners) for (const listener of this.#listeners) listener.arrive();
    this.#listeners = undefined;
  }
}
