import { createHash } from 'node:crypto';
import { type Entities, type EntityId, fold, type Transaction } from 'drupelet/content';
import type { Channel, Shard } from './channel.js';
import { fullPath } from './document-paths.js';

type Reader = Entities['state'];
type Writer = Transaction['state'];

export const MAP_PREFIX = 'routing:map:';

/** The place of one entity in one route map. */
export interface Slot {
  readonly shard: Shard;
  readonly id: EntityId;
}

/** What a slot holds. A document without a path has an entry too, since it may come to have one. */
export interface Entry {
  readonly uuid: string;
  readonly path?: string | undefined;
  /** The cache tags of all that was read for it. */
  readonly tags: readonly string[];
}

export interface Placed extends Slot {
  readonly uuid: string;
  readonly path: string;
}

/**
 * A channel's route maps in the site's state: an entry for each slot, and two indexes of slots, by path and by
 * cache tag. Names start with the channel's version, so servers with different settings keep apart.
 */
export class MapStore {
  readonly #prefix: string;

  constructor(private readonly channel: Channel) {
    this.#prefix = `${MAP_PREFIX}${channel.version}:`;
  }

  /** A map's entries in an order of their own, after that of an id. */
  async entries(
    state: Reader,
    shard: Shard,
    { after, limit }: { after?: EntityId | undefined; limit?: number } = {},
  ): Promise<(Slot & Entry)[]> {
    const prefix = `${this.#prefix}entry:${this.nameOf({ shard, id: '' })}`;
    const found = await state.list<Entry>(prefix, { after: prefix + (after ?? ''), limit });
    return [...found].map(([name, entry]) => ({
      ...entry,
      shard,
      id: toId(shard, name.slice(prefix.length)),
    }));
  }

  /** The slots that have a decoded path, by the order of their routes and then by id. */
  async at(state: Reader, path: string): Promise<Placed[]> {
    const key = pathKey(path);
    const names = (await state.get<string[]>(this.#prefix + key)) ?? [];
    return (await this.#placed(state, [names]))[0]!.filter(
      (one) => pathKey(fullPath(one.shard, one.path)) === key,
    );
  }

  /** For each path that several documents have, their slots. */
  async clashes(state: Reader): Promise<Placed[][]> {
    const groups = await this.#placed(state, [
      ...(await state.list<string[]>(`${this.#prefix}clash:`)).values(),
    ]);
    return groups.filter((group) => new Set(group.map(({ uuid }) => uuid)).size > 1);
  }

  /** The slots whose entries read something that has one of these tags. */
  async dependents(state: Reader, tags: readonly string[]): Promise<Slot[]> {
    const found = await state.getMany<string[]>(tags.map((tag) => this.#prefix + tagKey(tag)));
    return [...new Set([...found.values()].flat())].map((name) => this.#slotOf(name));
  }

  /** Stores entries, or deletes those that are undefined. Gives the slots of each path that has come to clash. */
  async write(state: Writer, entries: readonly (readonly [Slot, Entry | undefined])[]): Promise<Placed[][]> {
    const entryName = (slot: Slot): string => `${this.#prefix}entry:${this.nameOf(slot)}`;
    const indexesOf = ({ shard }: Slot, { path, tags = [] }: Partial<Entry> = {}): string[] =>
      [...tags.map(tagKey), ...(path === undefined ? [] : [pathKey(fullPath(shard, path))])].map(
        (key) => this.#prefix + key,
      );
    const olds = await state.getMany<Entry>(entries.map(([slot]) => entryName(slot)));
    const moves = entries.map(([slot, entry]) => ({
      name: this.nameOf(slot),
      from: indexesOf(slot, olds.get(entryName(slot))),
      to: indexesOf(slot, entry),
    }));
    const keys = [...new Set(moves.flatMap(({ from, to }) => [...from, ...to]))];
    const stored = await state.getMany<string[]>(keys);
    const indexes = new Map(keys.map((key) => [key, new Set(stored.get(key))]));
    for (const { name, from, to } of moves) {
      for (const key of from) if (!to.includes(key)) indexes.get(key)!.delete(name);
      for (const key of to) indexes.get(key)!.add(name);
    }

    const writes = new Map<string, unknown>(entries.map(([slot, entry]) => [entryName(slot), entry]));
    const clashes: string[][] = [];
    for (const [key, members] of indexes) {
      const names = [...members];
      const isChanged = names.join('\n') !== stored.get(key)?.join('\n');
      if (isChanged) writes.set(key, names.length > 0 ? names : undefined);
      if (!key.startsWith(`${this.#prefix}path:`)) continue;
      // The translations of one document may share a path.
      const documents = new Set(names.map((name) => name.replace(/:[^:]*/, '')));
      writes.set(key.replace(':path:', ':clash:'), documents.size > 1 ? names : undefined);
      if (documents.size > 1 && isChanged) clashes.push(names);
    }
    await state.setMany(writes);
    return this.#placed(state, clashes);
  }

  nameOf({ shard, id }: Slot): string {
    return `${shard.type}:${shard.locale}:${id}`;
  }

  #slotOf(name: string): Slot {
    const [type, locale, ...id] = name.split(':');
    const shard = this.channel.shardsOf(type!).find((one) => one.locale === locale)!;
    return { shard, id: toId(shard, id.join(':')) };
  }

  async #placed(state: Reader, groups: readonly (readonly string[])[]): Promise<Placed[][]> {
    const prefix = `${this.#prefix}entry:`;
    const wanted = groups.flat().map((name) => prefix + name);
    const entries = wanted.length > 0 ? await state.getMany<Entry>(wanted) : undefined;
    const rank = ({ shard }: Slot): number => this.channel.shards.indexOf(shard);
    return groups.map((names) =>
      names
        .flatMap((name) => {
          const { uuid = '', path } = entries?.get(prefix + name) ?? {};
          return path === undefined ? [] : { ...this.#slotOf(name), uuid, path };
        })
        .sort((a, b) => rank(a) - rank(b) || (a.id < b.id ? -1 : 1)),
    );
  }
}

function toId({ entityType }: Shard, id: string): EntityId {
  return entityType.idType === 'integer' ? Number(id) : id;
}

/** PostgreSQL bounds the size of an indexed name. */
const digest = (text: string): string => createHash('sha256').update(text).digest('base64url').slice(0, 22);
/** Paths are caseless, as aliases are. */
const pathKey = (path: string): string => `path:${digest(fold(path))}`;
const tagKey = (tag: string): string => `tag:${digest(tag)}`;
