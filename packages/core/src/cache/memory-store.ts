import { LRUCache } from 'lru-cache';
import { type CacheEntry, type CacheMark, CacheStore } from './store.js';

const REMEMBERED_TAGS = 100_000;

interface Slot {
  readonly entry: CacheEntry;
  /** The entry is known to have been valid at this time. */
  validAt: number;
}

/**
 * Invalidating only notes the time at which a tag ended; an entry is checked against those times when it is read.
 * So a write costs the same however much is cached, and an answer computed across a write is born invalid.
 */
export class MemoryStore extends CacheStore {
  readonly #slots: LRUCache<string, Slot>;
  /** In order of time. */
  readonly #endedAt = new Map<string, number>();
  #clock = 0;
  /** What ended up to this time is forgotten, so nothing older can be trusted. */
  #horizon = 0;

  constructor(maxBytes: number) {
    super();
    this.#slots = new LRUCache({ maxSize: maxBytes, sizeCalculation: sizeOf });
  }

  mark(): number {
    return this.#clock;
  }

  get(key: string): CacheEntry | undefined {
    const slot = this.#slots.get(key);
    if (!slot) return undefined;
    if (this.#isValid(slot)) return slot.entry;
    this.#slots.delete(key);
    return undefined;
  }

  set(key: string, entry: CacheEntry, mark: CacheMark): void {
    const slot = { entry, validAt: mark as number };
    if (this.#isValid(slot)) this.#slots.set(key, slot);
  }

  invalidate(tags: readonly string[]): void {
    this.#clock++;
    for (const tag of tags) {
      this.#endedAt.delete(tag);
      this.#endedAt.set(tag, this.#clock);
    }
    if (this.#endedAt.size <= REMEMBERED_TAGS) return;
    for (const [tag, time] of this.#endedAt) {
      if (this.#endedAt.size <= REMEMBERED_TAGS / 2) break;
      this.#endedAt.delete(tag);
      this.#horizon = time;
    }
  }

  clear(): void {
    this.#horizon = ++this.#clock;
    this.#endedAt.clear();
    this.#slots.clear();
  }

  #isValid(slot: Slot): boolean {
    const { entry, validAt } = slot;
    if (entry.expires !== null && entry.expires <= Date.now()) return false;
    if (validAt === this.#clock) return true;
    if (validAt < this.#horizon || entry.tags.some((tag) => (this.#endedAt.get(tag) ?? 0) > validAt))
      return false;
    slot.validAt = this.#clock;
    return true;
  }
}

/** Two bytes a character, and an allowance for the objects around them. */
function sizeOf({ entry }: Slot, key: string): number {
  return entry.tags.reduce(
    (bytes, tag) => bytes + 32 + 2 * tag.length,
    500 + 2 * (key.length + entry.text.length),
  );
}
