import { LRUCache } from 'lru-cache';

/** Allows each key so many attempts in a window of time. It counts in this process. */
export class Throttle {
  readonly #attempts: LRUCache<string, { count: number; until: number }>;

  constructor(
    private readonly most: number,
    private readonly seconds: number,
  ) {
    this.#attempts = new LRUCache({ max: 100_000 });
  }

  /** The seconds until the key may try again; 0 if it may now. */
  waitFor(key: string): number {
    const entry = this.#attempts.get(key);
    return entry && entry.count >= this.most ? Math.max(0, (entry.until - Date.now()) / 1000) : 0;
  }

  /** Counts an attempt, and gives the function that takes it back. */
  count(key: string): () => void {
    let entry = this.#attempts.get(key);
    if (!entry || entry.until <= Date.now())
      this.#attempts.set(key, (entry = { count: 0, until: Date.now() + this.seconds * 1000 }));
    entry.count++;
    return () => void entry.count--;
  }
}
