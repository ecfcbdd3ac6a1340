import { Dependencies } from '../cache/metadata.js';
import { afterMicrotasks, andThen, type MaybePromise } from '../maybe-promise.js';
import { callKey } from './call-key.js';
import { type Column, pick, scatter, settle, toError } from './column.js';
import type { Loader } from './field.js';
import { type Frame, VALUE_CONTEXT } from './frame.js';
import type { Scope } from './scope.js';

type AnyLoader = Loader<never, unknown>;

/** One call of a loader, for all the keys that were asked for before the event loop moved on. */
class Batch {
  readonly keys: unknown[] = [];
  readonly frame: Frame;
  readonly start: Scope;
  readonly done: Promise<void>;
  results: Column | undefined;
  /** The context values that the loader read, by name. */
  reads: string[] = [];
  #finish!: () => void;
  #creditedTo: Dependencies | undefined;

  constructor(
    readonly loader: AnyLoader,
    firstCaller: Frame,
  ) {
    this.frame = firstCaller.fork(new Dependencies());
    this.start = firstCaller.scope;
    this.done = new Promise((resolve) => (this.#finish = resolve));
  }

  run(): void {
    const { operation, name } = this.frame.site;
    const endSpan = operation.tracer?.(this.loader.name, name, this.keys.length);
    const finish = (results: Column): void => {
      endSpan?.();
      this.results = results;
      for (const context of this.frame.dependencies.contexts) {
        if (context.startsWith(VALUE_CONTEXT)) this.reads.push(context.slice(VALUE_CONTEXT.length));
      }
      this.#finish();
    };
    const fail = (error: unknown): void => finish(new Array<unknown>(this.keys.length).fill(toError(error)));
    if (operation.checkpoint()) return fail(operation.halted);
    try {
      const loaded = this.loader.load(this.keys.slice() as never[], this.frame);
      const results = andThen(loaded, (values) => settle(this.#checked(values)));
      if (results instanceof Promise) results.then(finish, fail);
      else finish(results);
    } catch (error) {
      fail(error);
    }
  }

  /** Gives a caller the dependencies that the loader recorded and the context values that it set. */
  credit(caller: Frame): void {
    if (this.#creditedTo !== caller.dependencies) {
      this.#creditedTo = caller.dependencies;
      caller.dependencies.merge(this.frame.dependencies);
    }
    if (this.frame.scope !== this.start)
      caller.scope = caller.scope.withAll(this.frame.scope.writesSince(this.start));
  }

  /** Whether the loader saw the same context values as this caller has. */
  suits(caller: Frame): boolean {
    return this.reads.every((name) => callKey(caller.scope.get(name)) === callKey(this.start.get(name)));
  }

  #checked(values: readonly unknown[]): Column {
    if (Array.isArray(values) && values.length === this.keys.length) return values.slice() as Column;
    const got = Array.isArray(values) ? `${values.length} results` : 'no list';
    throw new Error(
      `The batch of "${this.loader.name}" returned ${got} for ${this.keys.length} calls. It must return one result per call, in the same order.`,
    );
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
  readonly #lanes = new Map<AnyLoader, Map<unknown, Lane>>();
  readonly #reads = new Map<AnyLoader, string[]>();
  #waiting: Lane[] = [];

  load(loader: AnyLoader, keys: readonly unknown[], callers: readonly Frame[]): MaybePromise<Column> {
    const tickets = new Array<Ticket>(keys.length);
    const unfinished: Promise<void>[] = [];
    let scope: Scope | undefined;
    let lane!: Lane;
    let lastBatch: Batch | undefined;

    for (let row = 0; row < keys.length; row++) {
      const caller = callers[row]!;
      if (caller.scope !== scope) lane = this.#laneFor(loader, (scope = caller.scope));
      const id = loader.key ? loader.key(keys[row] as never) : callKey(keys[row]);
      let ticket = lane.tickets.get(id);
      if (!ticket) {
        const batch = lane.open ?? this.#open(lane, loader, caller);
        lane.tickets.set(id, (ticket = { batch, index: batch.keys.push(keys[row]) - 1 }));
      }
      tickets[row] = ticket;
      if (ticket.batch !== lastBatch) {
        lastBatch = ticket.batch;
        if (!lastBatch.results && !unfinished.includes(lastBatch.done)) unfinished.push(lastBatch.done);
      }
    }

    const collect = (): MaybePromise<Column> => this.#collect(loader, tickets, keys, callers);
    if (unfinished.length === 0) return collect();
    return unfinished.length === 1 ? unfinished[0]!.then(collect) : Promise.all(unfinished).then(collect);
  }

  forget(): void {
    this.#lanes.clear();
  }

  #collect(
    loader: AnyLoader,
    tickets: readonly Ticket[],
    keys: readonly unknown[],
    callers: readonly Frame[],
  ): MaybePromise<Column> {
    const column = new Array<unknown>(tickets.length);
    const again: number[] = [];
    for (let row = 0; row < tickets.length; row++) {
      const { batch, index } = tickets[row]!;
      if (batch.reads.length > 0 && !batch.suits(callers[row]!)) {
        this.#reads.set(loader, [...new Set([...(this.#reads.get(loader) ?? []), ...batch.reads])]);
        again.push(row);
      } else {
        batch.credit(callers[row]!);
        column[row] = batch.results![index];
      }
    }
    if (again.length === 0) return column;
    const reloaded = this.load(loader, pick(keys, again), pick(callers, again));
    return andThen(reloaded, (values) => scatter(values, again, column));
  }

  #laneFor(loader: AnyLoader, scope: Scope): Lane {
    let lanes = this.#lanes.get(loader);
    if (!lanes) this.#lanes.set(loader, (lanes = new Map<unknown, Lane>()));
    const reads = this.#reads.get(loader);
    const id = reads ? callKey([scope.language, ...reads.map((name) => scope.get(name))]) : scope.language;
    let lane = lanes.get(id);
    if (!lane) lanes.set(id, (lane = { tickets: new Map(), open: undefined }));
    return lane;
  }

  #open(lane: Lane, loader: AnyLoader, caller: Frame): Batch {
    if (this.#waiting.push(lane) === 1) afterMicrotasks(() => this.#dispatch());
    return (lane.open = new Batch(loader, caller));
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
