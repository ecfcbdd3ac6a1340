import { Dependencies } from '../cache/metadata.js';
import { afterMicrotasks, type MaybePromise } from '../maybe-promise.js';
import { type AnyLoader, Batch } from './batch.js';
import { callKey } from './call-key.js';
import { type Column, repeated } from './column.js';
import type { Frame } from './frame.js';
import { Frames } from './frames.js';
import { type Finish, Load, Ticket } from './load.js';
import type { Scope } from './scope.js';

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
  #waiting: Lane[] | undefined;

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
    const load = new Load(this, loader, callers, producer, finish);
    let scope: Scope | undefined;
    let lane!: Lane;
    for (let row = 0; row < keys.length; row++) {
      const own = callers.scopeAt(row);
      if (own !== scope) lane = this.#laneFor(loader, (scope = own));
      const key = keys[row];
      const id = loader.key ? loader.key(key as never) : callKey(key);
      let ticket = lane.tickets.get(id);
      if (!ticket) {
        const index = lane.open ? lane.open.keys.push(key) - 1 : 0;
        const batch =
          lane.open ??
          this.#open(lane, new Batch(loader, key, callers.fork(row, new Dependencies()), producer));
        lane.tickets.set(id, (ticket = new Ticket(batch, index)));
      }
      load.hold(row, ticket);
    }
    return load.values();
  }

  /** From now on, callers of the loader share a batch only if they agree on these context values too. */
  groupBy(loader: AnyLoader, names: readonly string[]): void {
    this.#reads ??= new Map();
    this.#reads.set(loader, [...new Set([...(this.#reads.get(loader) ?? []), ...names])]);
  }

  forget(): void {
    this.#lanes = undefined;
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

  #open(lane: Lane, batch: Batch): Batch {
    if (!this.#waiting?.push(lane)) {
      this.#waiting = [lane];
      afterMicrotasks(() => this.#dispatch());
    }
    return (lane.open = batch);
  }

  #dispatch(): void {
    const lanes = this.#waiting!;
    this.#waiting = undefined;
    for (const lane of lanes) {
      const batch = lane.open!;
      lane.open = undefined;
      if (!this.remembers) lane.tickets.clear();
      batch.run();
    }
  }
}
