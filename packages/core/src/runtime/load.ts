import { andThen, type MaybePromise } from '../maybe-promise.js';
import type { AnyLoader, Batch } from './batch.js';
import { type Column, pick, scatter } from './column.js';
import type { Frames } from './frames.js';

/**
 * Where a key's value will be. After one large batch V8 would allocate object literals in the old generation, where
 * a ticket would keep its batch's values alive long after the answer.
 */
export class Ticket {
  constructor(
    readonly batch: Batch,
    readonly index: number,
  ) {}
}

/** The caller's last word on a loaded column. Taking it along saves a promise. */
export type Finish = (values: Column, callers: Frames) => Column;

/** What a load needs of the batcher if a batch turns out not to suit some of its callers. */
interface Regrouping {
  groupBy(loader: AnyLoader, names: readonly string[]): void;
  load(loader: AnyLoader, keys: Column, callers: Frames, producer: string | undefined): MaybePromise<Column>;
}

/** One column's wait for the batches that hold its keys. */
export class Load {
  readonly #tickets: Ticket[];
  #lastBatch: Batch | undefined;
  #awaited = 0;
  #resolve!: (values: MaybePromise<Column>) => void;
  #reject!: (error: unknown) => void;

  constructor(
    private readonly batcher: Regrouping,
    private readonly loader: AnyLoader,
    private readonly callers: Frames,
    private readonly producer: string | undefined,
    private readonly finish: Finish | undefined,
  ) {
    this.#tickets = new Array<Ticket>(callers.length);
  }

  hold(row: number, ticket: Ticket): void {
    this.#tickets[row] = ticket;
    if (ticket.batch === this.#lastBatch) return;
    this.#lastBatch = ticket.batch;
    if (ticket.batch.enlist(this)) this.#awaited++;
  }

  /** Call it once, when every row holds its ticket. */
  values(): MaybePromise<Column> {
    if (this.#awaited === 0) return this.#collect();
    return new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  arrive(): void {
    // Without a promise, a loader's `key` threw and the caller has left.
    if (--this.#awaited > 0 || !this.#resolve) return;
    try {
      this.#resolve(this.#collect());
    } catch (error) {
      this.#reject(error);
    }
  }

  #collect(): MaybePromise<Column> {
    const { callers, finish } = this;
    const tickets = this.#tickets;
    const column = new Array<unknown>(tickets.length);
    let again: number[] | undefined;
    for (let row = 0; row < tickets.length; row++) {
      const { batch, index } = tickets[row]!;
      if (batch.reads && !batch.suits(callers.scopeAt(row))) {
        this.batcher.groupBy(this.loader, batch.reads);
        (again ??= []).push(row);
      } else {
        batch.credit(callers, row);
        column[row] = batch.results![index];
      }
    }
    if (again) return this.#reload(again, column);
    return finish ? finish(column, callers) : column;
  }

  #reload(rows: readonly number[], column: Column): MaybePromise<Column> {
    const { callers, finish } = this;
    const keys = pick(this.#tickets, rows).map(({ batch, index }) => batch.keys[index]);
    return andThen(this.batcher.load(this.loader, keys, callers.pick(rows), this.producer), (values) => {
      scatter(values, rows, column);
      return finish ? finish(column, callers) : column;
    });
  }
}
