import { createHash } from 'node:crypto';
import { type CacheEntry, type CacheMark, CacheStore, PersistedQueryStore } from 'drupelet';
import { LRUCache } from 'lru-cache';
import type { Connection } from './connection.js';

/** Entries that have ended are not deleted, so even permanent ones expire. */
const LONGEST_LIFE_MILLISECONDS = 24 * 60 * 60 * 1000;
const LARGEST_ENTRY = 8 * 1024 * 1024;
const TAGS_AT_ONCE = 1000;

export class RedisCacheStore extends CacheStore {
  constructor(private readonly connection: Connection) {
    super();
  }

  mark(): Promise<CacheMark | undefined> {
    return this.connection.mark();
  }

  async get(key: string): Promise<CacheEntry | undefined> {
    const data = await this.connection.script('fetch', this.#keysOf(key), []);
    const entry = typeof data === 'string' ? (JSON.parse(data) as CacheEntry) : undefined;
    return entry && (entry.expires ?? Infinity) > Date.now() ? entry : undefined;
  }

  async set(key: string, entry: CacheEntry, mark: CacheMark): Promise<void> {
    const life = Math.ceil(Math.min((entry.expires ?? Infinity) - Date.now(), LONGEST_LIFE_MILLISECONDS));
    if (life <= 0 || entry.text.length > LARGEST_ENTRY) return;
    const tags = JSON.stringify(entry.tags.map((tag) => tag.toWellFormed()));
    await this.connection.script('store', this.#keysOf(key), [
      ...String(mark).split(':'),
      tags,
      JSON.stringify(entry),
      life,
    ]);
  }

  async invalidate(tags: readonly string[]): Promise<void> {
    for (let start = 0; start < tags.length; start += TAGS_AT_ONCE) {
      const reply = await this.connection.script(
        'invalidate',
        [this.connection.stateKey],
        tags.slice(start, start + TAGS_AT_ONCE),
      );
      if (reply === undefined) return this.clear();
    }
  }

  clear(): Promise<void> {
    return this.connection.reset();
  }

  #keysOf(key: string): string[] {
    return [
      this.connection.stateKey,
      `${this.connection.prefix}entry:${createHash('sha256').update(key).digest('base64url')}`,
    ];
  }
}

const MOST_DOCUMENTS = 2000;
const LARGEST_SHARED_DOCUMENT = 50_000;

/** A hash always stands for the same document, so each process can keep its own copy, and use it without Redis. */
export class RedisQueryStore extends PersistedQueryStore {
  readonly #local = new LRUCache<string, string>({
    maxSize: 16 * 1024 * 1024,
    sizeCalculation: (text) => 300 + 2 * text.length,
  });

  constructor(private readonly connection: Connection) {
    super();
  }

  async get(server: string, hash: string): Promise<string | undefined> {
    const document =
      this.#local.get(`${server}:${hash}`) ??
      (await this.connection.run((client) => client.hget(this.#keyOf(server), hash)));
    if (document) this.#local.set(`${server}:${hash}`, document);
    return document ?? undefined;
  }

  async set(server: string, hash: string, document: string): Promise<void> {
    this.#local.set(`${server}:${hash}`, document);
    if (document.length > LARGEST_SHARED_DOCUMENT) return;
    await this.connection.script(
      'register',
      [this.#keyOf(server), `${this.#keyOf(server)}:ages`],
      [hash, document, Date.now(), MOST_DOCUMENTS],
    );
  }

  #keyOf(server: string): string {
    return `${this.connection.prefix}queries:${server}`;
  }
}
