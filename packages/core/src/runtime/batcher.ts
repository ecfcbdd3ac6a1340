import { Dependencies } from '../cache/metadata.js';
import { afterMicrotasks, andThen, isThenable, type MaybePromise } from '../maybe-promise.js';
import { callKey } from './call-key.js';
import { type Column, pick, repeated, scatter, settle, toError } from './column.js';
import type { Loader } from './field.js';
import { type Frame, VALUE_CONTEXT } from './frame.js';
import { Frames } from './frames.js';
import type { Scope } from './scope.js';

type AnyLoader = Loader<never, unknown>;

/** The caller's last word on a loaded column. Taking it along saves a promise. */
type Finish = (values: Column, callers: Frames) => Column;

/** One call of a loader, for all the keys that were asked for before the event loop moved on. */
class Batch {
  readonly keys: unknown[] = [];
  readonly start: Scope;
  readonly done: Promise<void>;
  results: Column | undefined;
  /** The context values that the loader read, by name. */
  reads: string[] = [];
  #resolve!: () => void;
  #endSpan: (() => void) | undefined;
  #creditedTo: Dependencies | undefined;

  constructor(
    readonly loader: AnyLoader,
    readonly frame: Frame,
  ) {
    this.start = frame.scope;
    this.done = new Promise((resolve) => (this.#resolve = resolve));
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
    return this.reads.every((name) => callKey(scope.get(name)) === callKey(this.start.get(name)));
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
    this.#finish(new Array<unknown>(this.keys.length).fill(toError(error)));
  }

  #finish(results: Column): void {
    this.#endSpan?.();
    this.results = results;
    for (const context of this.frame.dependencies.listContexts()) {
      if (context.startsWith(VALUE_CONTEXT)) this.reads.push(context.slice(VALUE_CONTEXT.length));
    }
    this.#resolve();
  }
}

interface Ticket {
  readonly batch: Batch;
  readonly index: number;
}

/** The calls of one loader that may share a batch and each other's results. */
interface Lane {
  readonly tickets: Map<unknown, Ticket>;
  open: Batch | undefined;
}

/**
 * Gathers one operation's loads into batches, and remembers their results.
 *
 * A batch has a single `field`, so its callers must agree on what the loader reads from it. They are grouped
 * by language from the start. Which context values a loader reads shows only when it runs: callers that turn
 * out to differ in one are loaded again, and from then on that value is part of the grouping.
 */
export class Batcher {
  /** Off while a mutation field or a subscription's source runs, since the data may change between loads. */
  remembers = true;
  /** By what the callers have in common, then by loader. */
  #lanes: Map<unknown, Map<AnyLoader, Lane>> | undefined;
  #reads: Map<AnyLoader, string[]> | undefined;
  #waiting: Lane[] = [];

  loadFor(caller: Frame, loader: AnyLoader, keys: readonly unknown[]): MaybePromise<Column> {
    return keys.length === 0
      ? []
      : this.load(loader, keys, Frames.of(repeated(caller, keys.length)), caller.producer);
  }

  /** Loads a key for each caller, in the name of a producer. */
  load(
    loader: AnyLoader,
    keys: readonly unknown[],
    callers: Frames,
    producer: string | undefined,
    finish?: Finish,
  ): MaybePromise<Column> {
    const tickets = new Array<Ticket>(keys.length);
    let unfinished: Promise<void>[] | undefined;
    let scope: Scope | undefined;
    let lane!: Lane;
    let lastBatch: Batch | undefined;

    for (let row = 0; row < keys.length; row++) {
      const own = callers.scopeAt(row);
      if (own !== scope) lane = this.#laneFor(loader, (scope = own));
      const id = loader.key ? loader.key(keys[row] as never) : callKey(keys[row]);
      let ticket = lane.tickets.get(id);
      if (!ticket) {
        const batch = lane.open ?? this.#open(lane, loader, callers.fork(row, new Dependencies()), producer);
        lane.tickets.set(id, (ticket = { batch, index: batch.keys.push(keys[row]) - 1 }));
      }
      tickets[row] = ticket;
      if (ticket.batch !== lastBatch) {
        lastBatch = ticket.batch;
        const { results, done } = lastBatch;
        if (!results && !unfinished?.includes(done)) unfinished = unfinished ? [...unfinished, done] : [done];
      }
    }

    const collect = (): MaybePromise<Column> => {
      const values = this.#collect(loader, tickets, callers, producer);
      if (!finish) return values;
      return values instanceof Promise
        ? values.then((column) => finish(column, callers))
        : finish(values, callers);
    };
    if (!unfinished) return collect();
    return unfinished.length === 1 ? unfinished[0]!.then(collect) : Promise.all(unfinished).then(collect);
  }

  forget(): void {
    this.#lanes = undefined;
  }

  #collect(
    loader: AnyLoader,
    tickets: readonly Ticket[],
    callers: Frames,
    producer: string | undefined,
  ): MaybePromise<Column> {
    const column = new Array<unknown>(tickets.length);
    const again: number[] = [];
    for (let row = 0; row < tickets.length; row++) {
      const { batch, index } = tickets[row]!;
      if (batch.reads.length > 0 && !batch.suits(callers.scopeAt(row))) {
        this.#reads ??= new Map();
        this.#reads.set(loader, [...new Set([...(this.#reads.get(loader) ?? []), ...batch.reads])]);
        again.push(row);
      } else {
        batch.credit(callers, row);
        column[row] = batch.results![index];
      }
    }
    if (again.length === 0) return column;
    const keys = pick(tickets, again).map(({ batch, index }) => batch.keys[index]);
    const reloaded = this.load(loader, keys, callers.pick(again), producer);
    return andThen(reloaded, (values) => scatter(values, again, column));
  }

  #laneFor(loader: AnyLoader, scope: Scope): Lane {
    const reads = this.#reads?.get(loader);
    const id = reads ? callKey([scope.language, ...reads.map((name) => scope.get(name))]) : scope.language;
    let lanes = (this.#lanes ??= new Map<unknown, Map<AnyLoader, Lane>>()).get(id);
    if (!lanes) this.#lanes.set(id, (lanes = new Map<AnyLoader, Lane>()));
    let lane = lanes.get(loader);
    if (!lane) lanes.set(loader, (lane = { tickets: new Map(), open: undefined }));
    return lane;
  }

  #open(lane: Lane, loader: AnyLoader, frame: Frame, producer: string | undefined): Batch {
    frame.producer = producer;
    if (this.#waiting.push(lane) === 1) afterMicrotasks(() => this.#dispatch());
    return (lane.open = new Batch(loader, frame));
  }

  #dispatch(): void {
    const lanes = this.#waiting;
    this.#waiting = [];
    for (const lane of lanes) {
      const batch = lane.open!;
      lane.open = undefined;
      if (!this.remembers) lane.tickets.clear();
      batch.run();
    }
  }
}
