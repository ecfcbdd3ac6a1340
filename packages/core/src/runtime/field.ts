import type { Account } from '../account.js';
import type { CacheableDependency } from '../cache/metadata.js';
import type { MaybePromise } from '../maybe-promise.js';

/**
 * A producer's view of the request. Whatever it reads here is recorded as a cache context, so an answer is
 * never served to someone for whom it would differ.
 */
export interface Field {
  /** Reading it makes the answer vary by user. Where a permission is enough, `hasPermission` shares more. */
  readonly account: Account;
  hasPermission(permission: string): boolean;

  /** The nearest language set above this field, else the request's, if it has one. */
  readonly language: string | undefined;
  /** Sets the language for later steps of this field and for the fields below it. */
  setContextLanguage(language: string): void;

  /** The scheme, host and port that the request was sent to. Without one, those that `drupelet serve` defaults to. */
  readonly origin: string;

  /** The nearest stored value; undefined if there is none. */
  getContextValue(name: string): unknown;
  /** Stores a value for later steps of this field and for the fields below it, never for siblings. */
  setContextValue(name: string, value: unknown): void;

  addCacheTags(tags: readonly string[]): void;
  addCacheContexts(contexts: readonly string[]): void;
  /** Lowers the answer's lifetime, in seconds. 0 makes it uncacheable. */
  mergeCacheMaxAge(seconds: number): void;
  addCacheableDependency(dependency: CacheableDependency): void;

  /** Loads through a loader, batched and remembered together with the rest of the operation. */
  load<Key, Value>(loader: Loader<Key, Value>, key: Key): MaybePromise<Value>;
  loadMany<Key, Value>(loader: Loader<Key, Value>, keys: readonly Key[]): MaybePromise<Value[]>;

  /** Whether the query is a trusted document: one from the server's manifest or plugins, not from the client. */
  readonly isTrustedDocument: boolean;

  /** Aborts when the client goes away or the operation runs out of time. */
  readonly signal: AbortSignal;
}

/**
 * A batch function that producers and services share through `field.load`. It is identified by the object,
 * so create it once, not per call.
 */
export interface Loader<Key, Value> {
  /** Names it in errors and traces. */
  readonly name: string;
  /** Distinct keys in; one value or Error per key out, in the same order. */
  load(keys: Key[], field: Field): MaybePromise<readonly (Value | Error)[]>;
  /** What makes two keys the same. By default lists and small plain objects compare by content. */
  key?(key: Key): unknown;
}
