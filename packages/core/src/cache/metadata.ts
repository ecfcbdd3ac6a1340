/** Something whose changes should end the cache entries that were built from it. */
export interface CacheableDependency {
  readonly cacheTags?: readonly string[];
  readonly cacheContexts?: readonly string[];
  /** Seconds; -1 is permanent and 0 uncacheable. */
  readonly cacheMaxAge?: number;
}

export const PERMANENT = -1;

/** What an answer depends on so far. Tags and contexts merge by union, max-age by minimum. */
export class Dependencies {
  // Every batch has dependencies of its own, which often stay empty.
  #tags: Set<string> | undefined;
  #contexts: Set<string> | undefined;
  maxAge = PERMANENT;
  /** Who first set max-age to 0. */
  uncacheableBy: string | undefined;

  get tags(): Set<string> {
    return (this.#tags ??= new Set());
  }

  get contexts(): Set<string> {
    return (this.#contexts ??= new Set());
  }

  get hasTags(): boolean {
    return this.#tags !== undefined && this.#tags.size > 0;
  }

  get hasContexts(): boolean {
    return this.#contexts !== undefined && this.#contexts.size > 0;
  }

  listContexts(): string[] {
    return this.#contexts ? [...this.#contexts] : [];
  }

  limitAge(seconds: number, by?: string): void {
    if (seconds === PERMANENT) return;
    const age = seconds > 0 ? seconds : 0;
    if (age === 0) this.uncacheableBy ??= by;
    if (this.maxAge === PERMANENT || age < this.maxAge) this.maxAge = age;
  }

  add({ cacheTags, cacheContexts, cacheMaxAge }: CacheableDependency, by?: string): void {
    if (cacheTags) for (const tag of cacheTags) this.tags.add(tag);
    if (cacheContexts) for (const context of cacheContexts) this.contexts.add(context);
    if (cacheMaxAge !== undefined) this.limitAge(cacheMaxAge, by);
  }

  merge(other: Dependencies): void {
    if (other.#tags) for (const tag of other.#tags) this.tags.add(tag);
    if (other.#contexts) for (const context of other.#contexts) this.contexts.add(context);
    this.limitAge(other.maxAge, other.uncacheableBy);
  }

  /** Records a value that has a list of `cacheTags`, or each such item of a list. */
  observe(value: unknown): void {
    if (typeof value !== 'object' || value === null) return;
    if (!Array.isArray(value)) this.#observeItem(value);
    else for (const item of value as unknown[]) if (typeof item === 'object' && item) this.#observeItem(item);
  }

  #observeItem(item: CacheableDependency): void {
    if (Array.isArray(item.cacheTags)) this.add(item);
  }
}
