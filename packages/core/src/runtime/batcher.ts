import { Dependencies } from '../cache/metadata.js';
import { afterMicrotasks, andThen, type MaybePromise } from '../maybe-promise.js';
import { type AnyLoader, Batch } from './batch.js';
import { callKey } from './call-key.js';
import { type Column, pick, repeated, scatter } from './column.js';
import type { Frame } from './frame.js';
import { Frames } from './frames.js';
import type { Scope } from './scope.js';

/** The caller's last word on a loaded column. Taking it along saves a promise. */
type Finish = (values: Column, callers: Frames) => Column;

interface Ticket {
  readonly batch: Batch;
  readonly index: number;
}

/** The calls of one loader that may share a batch and each other's results. */
interface Lane {
  /** What the callers have in common. */
  readonly id: unknown;
  readonly tickets: Map<unknown, Ticket>;
  open: Batch | undefined;
  /** Most loaders have one lane. The first holds any others, by id. */
  others: Map<unknown, Lane> | undefined;
}

function newLane(id: unknown): Lane {
  return { id, tickets: new Map(), open: undefined, others: undefined };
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
  #lanes: Map<AnyLoader, Lane> | undefined;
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
    let unfinished: Batch[] | undefined;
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
        if (!lastBatch.results && !unfinished?.includes(lastBatch))
          unfinished = unfinished ? [...unfinished, lastBatch] : [lastBatch];
      }
    }

    const collect = (): MaybePromise<Column> => {
      const values = this.#collect(loader, tickets, callers, producer);
      if (!finish) return values;
      return values instanceof Promise
        ? values.then((column) => finish(column, callers))
        : finish(values, callers);
    };
    return unfinished ? after(unfinished, collect) : collect();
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
    let again: number[] | undefined;
    for (let row = 0; row < tickets.length; row++) {
      const { batch, index } = tickets[row]!;
      if (batch.reads && !batch.suits(callers.scopeAt(row))) {
        this.#reads ??= new Map();
        this.#reads.set(loader, [...new Set([...(this.#reads.get(loader) ?? []), ...batch.reads])]);
        (again ??= []).push(row);
      } else {
        batch.credit(callers, row);
        column[row] = batch.results![index];
      }
    }
    if (!again) return column;
    const keys = pick(tickets, again).map(({ batch, index }) => batch.keys[index]);
    const reloaded = this.load(loader, keys, callers.pick(again), producer);
    return andThen(reloaded, (values) => scatter(values, again, column));
  }

  #laneFor(loader: AnyLoader, scope: Scope): Lane {
    const reads = this.#reads?.get(loader);
    const id = reads ? callKey([scope.language, ...reads.map((name) => scope.get(name))]) : scope.language;
    let first = (this.#lanes ??= new Map<AnyLoader, Lane>()).get(loader);
    if (!first) this.#lanes.set(loader, (first = newLane(id)));
    if (first.id === id) return first;
    let lane = (first.others ??= new Map<unknown, Lane>()).get(id);
    if (!lane) first.others.set(id, (lane = newLane(id)));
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

function after(batches: readonly Batch[], collect: () => MaybePromise<Column>): Promise<Column> {
  return new Promise((resolve, reject: (error: Error) => void) => {
    let left = batches.length;
    const arrive = (): void => {
      try {
        if (--left === 0) resolve(collect());
      } catch (error) {
        reject(error as Error);
      }
    };
    for (const batch of batches) batch.whenDone(arrive);
  });
}
