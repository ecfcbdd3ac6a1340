import { Hook } from '../hook.js';
import type { MaybePromise } from '../maybe-promise.js';

export interface CacheEntry {
  readonly text: string;
  readonly tags: readonly string[];
  readonly contexts: readonly string[];
  /** Milliseconds since the epoch; null for never. */
  readonly expires: number | null;
}

/** A moment in a store's history of invalidations. Only the store that made it can read it. */
export type CacheMark = number | string;

/**
 * Where answers are kept. The default is in memory; replace it to share one between processes.
 * A store that cannot be reached answers "nothing" and does not throw.
 */
export abstract class CacheStore {
  /** Taken before anything is read from a data source. Undefined means that nothing can be stored now. */
  abstract mark(): MaybePromise<CacheMark | undefined>;
  /** The entry, unless it has expired or one of its tags was invalidated after its mark. */
  abstract get(key: string): MaybePromise<CacheEntry | undefined>;
  abstract set(key: string, entry: CacheEntry, mark: CacheMark): MaybePromise<void>;
  abstract invalidate(tags: readonly string[]): MaybePromise<void>;
  /** Ends every entry, and every one that is being computed. */
  abstract clear(): MaybePromise<void>;
}

/** Brings news of changes that other processes made. */
export abstract class InvalidationSource extends Hook {
  /**
   * Called before each use of the cache, to pass what has changed to the {@link CacheStore}.
   * False means that it cannot know, and the request goes past the cache.
   */
  abstract catchUp(): MaybePromise<boolean>;
  /** Names the data that it follows, once it has started, so that sites which share a store share no answers. */
  readonly dataset?: string;
  /** Tells other processes of a call of `app.invalidateTags`. */
  publish?(tags: readonly string[]): MaybePromise<void>;
}
