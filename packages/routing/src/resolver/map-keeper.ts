import { type App, Logger } from 'drupelet';
import { type Change, ChangeLog, Entities, type EntityId, type Transaction } from 'drupelet/content';
import type { Channel, Shard } from './channel.js';
import { fullPath } from './document-paths.js';
import { freshEntries } from './map-entries.js';
import { MAP_PREFIX, type MapStore, type Slot } from './map-store.js';

const CURSOR_PREFIX = 'routing:map-cursor:';
const PAGE = 500;
/** The maps of settings that no server has used for this long are deleted. */
const UNUSED_MILLISECONDS = 7 * 24 * 60 * 60 * 1000;

/** How far a build has come. Each map's stored entries are checked first, and then its entities are read. */
interface Progress {
  readonly shard: number;
  readonly isSwept?: boolean;
  readonly after?: EntityId | undefined;
}

interface Cursor {
  /** The last entry of the change log that the maps have taken in. */
  readonly position: number;
  readonly build?: Progress | undefined;
  readonly expires?: number | undefined;
  readonly time?: number;
}

/**
 * Keeps a channel's route maps in line with the change log. It works in short transactions that each move a stored
 * cursor, so writers get their turn, servers share the work, and a crash loses none of it.
 */
export class MapKeeper {
  readonly #entities: Entities;
  readonly #log: ChangeLog;
  readonly #key: string;

  constructor(
    private readonly app: App,
    private readonly channel: Channel,
    private readonly store: MapStore,
  ) {
    this.#entities = app.get(Entities);
    this.#log = app.get(ChangeLog);
    this.#key = CURSOR_PREFIX + channel.version;
  }

  /** Resolves when the maps hold all that was committed before the call. Gives their place in the log. */
  async catchUp(): Promise<number> {
    const now = Date.now();
    const head = await this.#log.head();
    const isCurrent = (cursor: Cursor | undefined): boolean =>
      cursor !== undefined && !cursor.build && cursor.position >= head && !hasExpired(cursor, now);
    let cursor = await this.#entities.state.get<Cursor>(this.#key);
    while (!isCurrent(cursor)) {
      cursor = await this.#entities.transaction(async (transaction) => {
        const stored = await transaction.state.get<Cursor>(this.#key);
        return isCurrent(stored)
          ? stored
          : this.#save(transaction, await this.#step(transaction, stored, now));
      });
    }
    return cursor!.position;
  }

  /** Works out every entry of these maps again, whatever is stored. */
  async rebuild(shards: readonly Shard[]): Promise<void> {
    await this.catchUp();
    for (let progress: Progress | undefined = { shard: 0 }; progress;) {
      progress = await this.#entities.transaction(async (transaction): Promise<Progress | undefined> => {
        const { slots, next } = await this.#page(transaction, shards, progress!);
        const cursor = await transaction.state.get<Cursor>(this.#key);
        if (cursor) await this.#save(transaction, await this.#refresh(transaction, slots, cursor));
        return next;
      });
    }
  }

  async #step(transaction: Transaction, cursor: Cursor | undefined, now: number): Promise<Cursor> {
    if (cursor?.build) {
      const { slots, next } = await this.#page(transaction, this.channel.shards, cursor.build);
      return this.#refresh(transaction, slots, { ...cursor, build: next });
    }
    if (!cursor) await this.#dropUnused(transaction);
    const changes = cursor && !hasExpired(cursor, now) ? await this.#log.after(cursor.position) : undefined;
    if (!changes || changes.some(({ everything }) => everything))
      return { position: await this.#log.head(), build: { shard: 0 } };
    const position = changes.at(-1)!.id;
    return this.#refresh(transaction, await this.#touchedBy(transaction, changes), { ...cursor, position });
  }

  async #touchedBy({ state }: Transaction, changes: readonly Change[]): Promise<Slot[]> {
    const written = changes.flatMap(({ entity }) =>
      this.channel
        .shardsOf(entity?.bundle ?? '')
        .flatMap((shard) => (shard.entityType.id === entity!.entityType ? { shard, id: entity!.id } : [])),
    );
    const dependents = await this.store.dependents(state, [...new Set(changes.flatMap(({ tags }) => tags))]);
    return [...new Map([...written, ...dependents].map((slot) => [this.store.nameOf(slot), slot])).values()];
  }

  async #page(
    transaction: Transaction,
    shards: readonly Shard[],
    progress: Progress,
  ): Promise<{ slots: Slot[]; next: Progress | undefined }> {
    const { isSwept, after } = progress;
    const shard = shards[progress.shard];
    if (!shard) return { slots: [], next: undefined };
    const slots = isSwept
      ? (await idsAfter(transaction, shard, after)).map((id) => ({ shard, id }))
      : await this.store.entries(transaction.state, shard, { after, limit: PAGE });
    if (slots.length === PAGE) return { slots, next: { ...progress, after: slots.at(-1)!.id } };
    return {
      slots,
      next: isSwept ? { shard: progress.shard + 1 } : { shard: progress.shard, isSwept: true },
    };
  }

  async #refresh({ state }: Transaction, slots: readonly Slot[], cursor: Cursor): Promise<Cursor> {
    let soonest = cursor.expires ?? Infinity;
    for (let start = 0; start < slots.length; start += PAGE) {
      const { entries, expires } = await freshEntries(this.app, slots.slice(start, start + PAGE));
      soonest = Math.min(soonest, expires);
      for (const clash of await this.store.write(state, entries)) {
        const path = fullPath(clash[0]!.shard, clash[0]!.path);
        const documents = [...new Set(clash.map(({ uuid }) => uuid))];
        this.app
          .get(Logger)
          .warn({ channel: this.channel.name, path, documents }, 'Several documents have one path');
      }
    }
    return { ...cursor, expires: Number.isFinite(soonest) ? soonest : undefined };
  }

  async #save({ state }: Transaction, cursor: Cursor): Promise<Cursor> {
    await state.set(this.#key, { ...cursor, time: Date.now() });
    return cursor;
  }

  async #dropUnused({ state }: Transaction): Promise<void> {
    for (const [key, { time = 0 }] of await state.list<Cursor>(CURSOR_PREFIX)) {
      if (time > Date.now() - UNUSED_MILLISECONDS) continue;
      const prefix = `${MAP_PREFIX}${key.slice(CURSOR_PREFIX.length)}:`;
      for (
        let names = [key];
        names.length > 0;
        names = [...(await state.list(prefix, { limit: 5000 })).keys()]
      )
        await state.setMany(new Map(names.map((name) => [name, undefined])));
    }
  }
}

function hasExpired({ expires = Infinity }: Cursor, now: number): boolean {
  return expires < now;
}

async function idsAfter(
  transaction: Transaction,
  { entityType, type }: Shard,
  after: EntityId | undefined,
): Promise<EntityId[]> {
  const query = { type: entityType.id, bundles: entityType.keys.bundle ? [type] : [] };
  if (entityType.idType === 'integer')
    return transaction.query({ ...query, limit: PAGE, after: after === undefined ? undefined : [after] });
  // A text id is no position in a query, so the page is cut from all of them.
  const ids = await transaction.query(query);
  return ids
    .filter((id) => after === undefined || id > after)
    .sort()
    .slice(0, PAGE);
}
