import type { CacheStore, Logger, MaybePromise } from 'drupelet';
import { CHANGE_COUNTER } from '../entities/ledger.js';
import type { Database } from '../storage/database.js';
import { StateReader } from '../storage/state.js';
import type { Change, ChangeData } from './change.js';

const POLL_MILLISECONDS = 250;
/** A server answers from its cache only if it has read the log this recently. */
const TRUST_MILLISECONDS = 900;
const PRUNE_MILLISECONDS = 60 * 60 * 1000;
const PAGE = 500;

/** The log of every write, and this process's place in it. Caches, subscriptions and webhooks all follow it. */
export class ChangeLog {
  /** The last entry that this process's cache has heard of. */
  position = 0;
  /** @internal The id that the database was given when it was made. */
  site = '';
  readonly #database: Database;
  readonly #store: CacheStore;
  readonly #logger: Logger;
  readonly #waiters = new Set<() => void>();
  #running: Promise<boolean> = Promise.resolve(true);
  #queued: Promise<boolean> | undefined;
  /** When the last successful read began, and the database's version then. */
  #known: { time: number; version: number | undefined } | undefined;
  #stop: (() => Promise<void>) | undefined;

  /** @internal */
  constructor(database: Database, store: CacheStore, logger: Logger) {
    this.#database = database;
    this.#store = store;
    this.#logger = logger;
  }

  /** The id of the newest entry; 0 if there never was one. */
  async head(): Promise<number> {
    return (await new StateReader(this.#database).get<number>(CHANGE_COUNTER)) ?? 0;
  }

  /** The next few hundred entries after an id. If some of them are gone, one entry with `everything` stands in. */
  async after(position: number): Promise<Change[]> {
    const head = await this.head();
    if (head === position) return [];
    const rows = await this.#database.db
      .selectFrom('drupelet_change')
      .selectAll()
      .where('id', '>', position)
      .orderBy('id')
      .limit(PAGE)
      .execute();
    if (rows[0]?.id !== position + 1) return [{ id: head, time: Date.now(), tags: [], everything: true }];
    return rows.map(({ id, time, data }) => ({ ...(JSON.parse(data) as ChangeData), id, time }));
  }

  /** The entries after an id, as they come, until the signal aborts or the app closes. */
  async *follow(position: number, signal: AbortSignal): AsyncGenerator<Change> {
    while (await this.waitPast(position, signal)) {
      for (const change of await this.after(position)) {
        position = change.id;
        yield change;
      }
    }
  }

  /** Resolves when there are entries after an id; false if the signal aborts or the app closes first. */
  async waitPast(position: number, signal: AbortSignal): Promise<boolean> {
    while (this.position <= position && this.#stop && !signal.aborted) {
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          this.#waiters.delete(wake);
          signal.removeEventListener('abort', wake);
          resolve();
        };
        this.#waiters.add(wake);
        signal.addEventListener('abort', wake);
      });
    }
    return this.#stop !== undefined && !signal.aborted;
  }

  /** @internal */
  async start(keepDays: number): Promise<void> {
    const database = this.#database;
    this.site = (await new StateReader(database).get<string>('site'))!;
    // A shared cache outlives its servers. It remembers how far it has been told, and is told the rest now.
    const told = await this.#store.get(this.#cursorKey);
    this.position = told ? Number(told.text) : await this.head();
    if (!told) await this.#store.clear();
    await this.#saveCursor();
    await this.pull();

    const prune = (): void => void this.#prune(keepDays).catch(() => {});
    const timers = [
      setInterval(() => void (this.#isUnchanged() || this.pull()), POLL_MILLISECONDS).unref(),
      setInterval(prune, PRUNE_MILLISECONDS).unref(),
    ];
    const stopListening = database.engine.listen(() => void this.pull());
    this.#stop = () => (timers.forEach(clearInterval), stopListening());
    prune();
  }

  /** @internal */
  async stop(): Promise<void> {
    const stop = this.#stop;
    this.#stop = undefined;
    for (const wake of this.#waiters) wake();
    await stop?.();
    await (this.#queued ?? this.#running);
  }

  /** @internal Whether the cache has heard of everything that was committed before now, or nearly now. */
  isCurrent(): MaybePromise<boolean> {
    // A query run from inside a transaction sees what may never be committed.
    if (this.#database.isInTransaction) return false;
    if (this.#database.engine.version) return this.#isUnchanged() || this.pull();
    return this.#known !== undefined && performance.now() - this.#known.time < TRUST_MILLISECONDS;
  }

  /** @internal Reads the log to its end, in a run that starts after this call. Never rejects. */
  pull(): Promise<boolean> {
    return (this.#queued ??= this.#running.then(() => {
      this.#queued = undefined;
      return (this.#running = this.#read());
    }));
  }

  get #cursorKey(): string {
    return `change-log:${this.site}`;
  }

  #isUnchanged(): boolean {
    try {
      return this.#known?.version !== undefined && this.#known.version === this.#database.engine.version?.();
    } catch {
      return false;
    }
  }

  async #read(): Promise<boolean> {
    try {
      const known = { time: performance.now(), version: this.#database.engine.version?.() };
      for (
        let changes = await this.after(this.position);
        changes.length > 0;
        changes = await this.after(this.position)
      ) {
        if (changes.some((change) => change.everything)) await this.#store.clear();
        else await this.#store.invalidate([...new Set(changes.flatMap((change) => change.tags))]);
        this.position = changes.at(-1)!.id;
        await this.#saveCursor();
        for (const wake of this.#waiters) wake();
        if (changes.length < PAGE) break;
      }
      this.#known = known;
      return true;
    } catch (error) {
      if (this.#known)
        this.#logger.warn(
          { cause: (error as Error).message },
          'The change log cannot be read; the cache is bypassed',
        );
      this.#known = undefined;
      return false;
    }
  }

  async #saveCursor(): Promise<void> {
    const mark = await this.#store.mark();
    if (mark !== undefined)
      await this.#store.set(
        this.#cursorKey,
        { text: String(this.position), tags: [], contexts: [], expires: null },
        mark,
      );
  }

  async #prune(keepDays: number): Promise<void> {
    const cutOff = Date.now() - keepDays * 24 * 60 * 60 * 1000;
    const oldest = await this.#database.db
      .selectFrom('drupelet_change')
      .select('time')
      .orderBy('id')
      .limit(1)
      .executeTakeFirst();
    if (!oldest || oldest.time >= cutOff) return;
    await this.#database.write(async ({ db }) => {
      // Up to an id, not by time alone: the clocks of servers differ, and what is left must have no gap.
      const last = db
        .selectFrom('drupelet_change')
        .select((row) => row.fn.max('id').as('id'))
        .where('time', '<', cutOff);
      await db.deleteFrom('drupelet_change').where('id', '<=', last).execute();
    });
  }
}
