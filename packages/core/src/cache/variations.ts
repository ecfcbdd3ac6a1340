import type { Account } from '../account.js';
import { allOf, andThen, type MaybePromise } from '../maybe-promise.js';
import type { Scope } from '../runtime/scope.js';
import type { CacheContexts } from './contexts.js';
import { type Dependencies, PERMANENT } from './metadata.js';
import type { CacheEntry, CacheMark, CacheStore, InvalidationSource } from './store.js';

/** Whose entry is meant. */
export interface Viewer {
  readonly account: Account;
  readonly scope: Scope;
}

/**
 * Keeps entries that vary by cache contexts. Which contexts those are is known only after computing one, so
 * the plain key holds a signpost that lists them, and the entry lies under the key plus their values.
 * The names are part of that longer key, so an outdated signpost can cause a miss, but never a wrong hit.
 */
export class Variations {
  #dataset: string | undefined;

  constructor(
    readonly store: CacheStore,
    private readonly contexts: CacheContexts,
    private readonly sources: readonly InvalidationSource[],
  ) {}

  /** Stands for the data that the entries come from. */
  get dataset(): string {
    return (this.#dataset ??= this.sources.map(({ dataset }) => dataset).join());
  }

  /** Whether the store has heard of every change so far. */
  isCurrent(): MaybePromise<boolean> {
    if (this.sources.length === 0) return true;
    return andThen(allOf(this.sources.map((source) => source.catchUp())), (all) => !all.includes(false));
  }

  get(key: string, viewer: Viewer): MaybePromise<CacheEntry | undefined> {
    return andThen(this.store.get(key), (signpost) => {
      const variation = signpost && this.contexts.keyFor(signpost.contexts, viewer.account, viewer.scope);
      return variation === undefined ? undefined : this.store.get(`${key}#${variation}`);
    });
  }

  /** The first context that keeps these dependencies out of the cache, if any. */
  unknownContext({ contexts }: Dependencies, { account, scope }: Viewer): string | undefined {
    return [...contexts].find((context) => this.contexts.keyFor([context], account, scope) === undefined);
  }

  set(key: string, viewer: Viewer, entry: CacheEntry, mark: CacheMark): MaybePromise<unknown> {
    return andThen(this.store.get(key), (signpost) => {
      const known = signpost?.contexts ?? [];
      const own = entry.contexts.filter((context) => !context.startsWith('static:'));
      const contexts = [...new Set([...known, ...own])].sort();
      const variation = this.contexts.keyFor(contexts, viewer.account, viewer.scope);
      if (variation === undefined) return undefined;
      const isPosted = signpost && contexts.length === known.length;
      return allOf([
        this.store.set(`${key}#${variation}`, entry, mark),
        isPosted ? undefined : this.store.set(key, { text: '', tags: [], contexts, expires: null }, mark),
      ]);
    });
  }
}

/** `startedAt` is when the data was first read, in milliseconds since the epoch. */
export function toEntry(
  text: string,
  { tags, contexts, maxAge }: Dependencies,
  startedAt: number,
): CacheEntry {
  const expires = maxAge === PERMANENT ? null : startedAt + maxAge * 1000;
  return { text, tags: [...tags], contexts: [...contexts], expires };
}

/** The seconds that an entry has left. */
export function remainingAge({ expires }: CacheEntry): number {
  return expires === null ? PERMANENT : Math.max(0, (expires - Date.now()) / 1000);
}
