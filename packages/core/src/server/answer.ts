import type { ExecutionResult } from 'graphql';
import type { CacheEntry } from '../cache/store.js';
import { remainingAge } from '../cache/variations.js';
import type { RefusalReason } from './refusal.js';

/** What an answer depends on. */
export interface CacheReport {
  readonly status: 'hit' | 'miss' | 'uncacheable';
  readonly tags: readonly string[];
  readonly contexts: readonly string[];
  /** Seconds; -1 is permanent. It is 0 for mutations and errors, but does not depend on the `caching` setting. */
  readonly maxAge: number;
  /** Why the status is `uncacheable`. */
  readonly reason?: string | undefined;
}

/** A response that is ready to send: unexpected errors are masked. */
export interface Answer {
  /** JSON. */
  readonly text: string;
  /** Set if the request was not executed. */
  readonly refusal?: RefusalReason | undefined;
  readonly cache: CacheReport;
}

/** A response before masking. It has a result, its text, or both. */
export interface Outcome {
  readonly result?: ExecutionResult;
  readonly text?: string;
  readonly refusal?: RefusalReason;
  readonly cache: CacheReport;
  readonly trace?: readonly object[] | undefined;
}

export function uncacheable(reason: string): CacheReport {
  return { status: 'uncacheable', tags: [], contexts: [], maxAge: 0, reason };
}

const hits = new WeakMap<CacheEntry, Outcome & Answer>();

/** The same object for each hit on an entry, so that a transport can keep what it derives from it. */
export function hitOn(entry: CacheEntry): Outcome & Answer {
  let hit = hits.get(entry);
  if (!hit) {
    const cache: CacheReport = {
      status: 'hit',
      tags: entry.tags,
      contexts: entry.contexts,
      get maxAge() {
        return Math.floor(remainingAge(entry));
      },
    };
    hits.set(entry, (hit = { text: entry.text, cache }));
  }
  return hit;
}
