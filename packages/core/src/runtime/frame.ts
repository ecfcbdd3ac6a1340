import type { GraphQLResolveInfo } from 'graphql';
import type { Account } from '../account.js';
import type { CacheableDependency, Dependencies } from '../cache/metadata.js';
import { andThen, type MaybePromise } from '../maybe-promise.js';
import { isFailure } from './column.js';
import type { Field, Loader } from './field.js';
import type { Operation } from './operation.js';
import { LANGUAGE, type Scope } from './scope.js';

export const LANGUAGE_CONTEXT = 'languages:language_content';
export const VALUE_CONTEXT = 'context:';

/** What all the items of a column share: one field of one operation. */
export interface Site {
  readonly operation: Operation;
  /** `Type.field` */
  readonly name: string;
  readonly args: Readonly<Record<string, unknown>>;
  readonly context: unknown;
  /** Arguments that a user's function may change without another item noticing. */
  ownArgs(): Record<string, unknown>;
  /** For the parent in that row of the field's column. */
  info(position: number): GraphQLResolveInfo;
}

/** One item's way through one field's resolver. Producers know it as `field`. */
export class Frame implements Field {
  /** The producer that ran last, to say who made an answer uncacheable. */
  producer: string | undefined = undefined;

  constructor(
    readonly site: Site,
    public scope: Scope,
    readonly dependencies: Dependencies,
  ) {}

  get account(): Account {
    this.dependencies.contexts.add('user');
    return this.site.operation.account;
  }

  hasPermission(permission: string): boolean {
    this.dependencies.contexts.add('user.permissions');
    return this.site.operation.account.hasPermission(permission);
  }

  get language(): string | undefined {
    this.dependencies.contexts.add(LANGUAGE_CONTEXT);
    return this.scope.language;
  }

  get origin(): string {
    this.addCacheContexts(['url.site']);
    return this.scope.origin;
  }

  setContextLanguage(language: string): void {
    this.scope = this.scope.with(LANGUAGE, language);
  }

  getContextValue(name: string): unknown {
    // A whole answer does not vary by context values, which follow from the query. A part of one does.
    if (this.dependencies !== this.site.operation.dependencies) {
      this.dependencies.contexts.add(VALUE_CONTEXT + name);
    }
    return this.scope.get(name);
  }

  setContextValue(name: string, value: unknown): void {
    this.scope = this.scope.with(name, value ?? null);
  }

  addCacheTags(tags: readonly string[]): void {
    for (const tag of listOf(tags)) this.dependencies.tags.add(tag);
  }

  addCacheContexts(contexts: readonly string[]): void {
    for (const context of listOf(contexts)) this.dependencies.contexts.add(context);
  }

  mergeCacheMaxAge(seconds: number): void {
    this.addCacheableDependency({ cacheMaxAge: seconds });
  }

  addCacheableDependency(dependency: CacheableDependency): void {
    const by =
      dependency.cacheMaxAge === 0 ? `${this.producer ?? 'callback'} on ${this.site.name}` : undefined;
    this.dependencies.add(dependency, by);
  }

  load<Key, Value>(loader: Loader<Key, Value>, key: Key): MaybePromise<Value> {
    return andThen(this.loadMany(loader, [key]), (values) => values[0]!);
  }

  loadMany<Key, Value>(loader: Loader<Key, Value>, keys: readonly Key[]): MaybePromise<Value[]> {
    return andThen(this.site.operation.batcher.loadFor(this, loader, keys), (values) => {
      const failure = values.find(isFailure);
      if (failure) throw failure;
      return values as Value[];
    });
  }

  get isTrustedDocument(): boolean {
    // Whole answers are keyed by it. No cache context stands for it, so a `.cached()` output is not kept.
    if (this.dependencies !== this.site.operation.dependencies)
      this.dependencies.limitAge(0, 'isTrustedDocument');
    return this.site.operation.trusted;
  }

  get signal(): AbortSignal {
    return this.site.operation.signal;
  }
}

/** A lone string would otherwise be recorded letter by letter, and nothing would ever invalidate it. */
function listOf(names: readonly string[] | string): readonly string[] {
  return typeof names === 'string' ? [names] : names;
}
