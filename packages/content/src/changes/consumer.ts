import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Hook, type Logger } from 'drupelet';
import type { Entities } from '../entities/entities.js';
import type { Change } from './change.js';
import type { ChangeLog } from './change-log.js';

/**
 * Follows the change log durably, to purge a CDN or call a webhook. Each entry is handled at least once, by one
 * server of all that share the database. After a failure or a restart it goes on where it stopped.
 */
export abstract class ChangeConsumer extends Hook {
  /** Its place in the log is stored under this name. A new name starts at the present. */
  abstract readonly name: string;
  /** Milliseconds without a change to wait for, so that a burst is handled as one. It waits ten times this at most. */
  readonly debounce?: number;
  /** What it throws is logged, and the same entries are offered again, at growing intervals. */
  abstract handle(changes: readonly Change[], signal: AbortSignal): Promise<void>;
}

const LEASE_MILLISECONDS = 6000;
const LONGEST_PAUSE_MILLISECONDS = 30_000;

interface Cursor {
  readonly position: number;
  readonly holder?: string | undefined;
  readonly until?: number | undefined;
}

/** Runs one consumer in this process. */
export class Consumption {
  readonly #key: string;
  readonly #self = randomUUID();
  readonly #stopping = new AbortController();
  #loop: Promise<void> | undefined;

  constructor(
    private readonly consumer: ChangeConsumer,
    private readonly log: ChangeLog,
    private readonly entities: Entities,
    private readonly logger: Logger,
  ) {
    this.#key = `consumer:${consumer.name}`;
  }

  async start(): Promise<void> {
    const position = this.log.position;
    if (!(await this.entities.state.get(this.#key))) await this.#change((cursor) => cursor ?? { position });
    this.#loop = this.#run();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#loop;
  }

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    for (let failures = 0; !signal.aborted;) {
      try {
        const { position } = (await this.entities.state.get<Cursor>(this.#key))!;
        if (!(await this.log.waitPast(position, signal))) return;
        await this.#settle();
        if (!signal.aborted && !(await this.#turn())) await this.#pause(500);
        failures = 0;
      } catch (error) {
        if (signal.aborted) return;
        this.logger.warn(
          { consumer: this.consumer.name, cause: (error as Error).message },
          'Handling changes failed; it will be tried again',
        );
        await this.#pause(Math.min(250 * 2 ** failures++, LONGEST_PAUSE_MILLISECONDS));
      }
    }
  }

  async #settle(): Promise<void> {
    const { debounce } = this.consumer;
    for (let round = 0, seen = -1; debounce && round < 10 && seen !== this.log.position; round++) {
      seen = this.log.position;
      await this.#pause(debounce);
    }
  }

  /** Handles one page, unless another server holds the lease. */
  async #turn(): Promise<boolean> {
    const lease = (cursor?: Cursor): Cursor | undefined => {
      const isFree = cursor!.holder === this.#self || (cursor!.until ?? 0) < Date.now();
      return isFree
        ? { position: cursor!.position, holder: this.#self, until: Date.now() + LEASE_MILLISECONDS }
        : undefined;
    };
    let position = (await this.#change(lease))?.position;
    if (position === undefined) return false;
    const renewal = setInterval(() => void this.#change(lease).catch(() => {}), LEASE_MILLISECONDS / 3);
    try {
      const changes = await this.log.after(position);
      if (changes.length > 0) await this.consumer.handle(changes, this.#stopping.signal);
      position = changes.at(-1)?.id ?? position;
      return true;
    } finally {
      clearInterval(renewal);
      await this.#change((cursor) => (cursor!.holder === this.#self ? { position: position! } : undefined));
    }
  }

  #change(next: (cursor?: Cursor) => Cursor | undefined): Promise<Cursor | undefined> {
    return this.entities.transaction(async ({ state }) => {
      const cursor = next(await state.get<Cursor>(this.#key));
      if (cursor) await state.set(this.#key, cursor);
      return cursor;
    });
  }

  #pause(milliseconds: number): Promise<void> {
    return sleep(milliseconds, undefined, { signal: this.#stopping.signal, ref: false }).catch(() => {});
  }
}
