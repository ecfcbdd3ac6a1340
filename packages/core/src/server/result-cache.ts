import { OperationTypeNode } from 'graphql';
import { digest, permissionsDigest, userKey } from '../cache/contexts.js';
import type { ProducerOutputs } from '../cache/producer-cache.js';
import type { CacheMark } from '../cache/store.js';
import { toEntry, type Variations } from '../cache/variations.js';
import { andThen, type MaybePromise } from '../maybe-promise.js';
import { stableKey } from '../runtime/call-key.js';
import type { Admitted } from './admission.js';
import { type CacheReport, hitOn, type Outcome } from './answer.js';
import type { Ran, Runner } from './runner.js';

export interface Caches {
  readonly variations: Variations;
  readonly outputs: ProducerOutputs;
  /** Stands for the modules and their settings. */
  readonly version: string;
}

/** Answers from the cache where it may, and has the runner answer where it may not. */
export class ResultCache {
  /** Misses that are being computed, by who asks what, and after which invalidation. */
  readonly #running = new Map<string, Promise<Outcome>>();
  /** Every answer has these. */
  readonly #ownTags: readonly string[];

  /**
   * @param prefix Starts every key. It stands for the server and its schema, so that other versions of either,
   *   which may share the store, do not share answers.
   * @param caches None if `caching` is off.
   */
  constructor(
    private readonly server: string,
    private readonly prefix: string,
    private readonly runner: Runner,
    private readonly caches: Caches | undefined,
  ) {
    this.#ownTags = Object.freeze(['graphql_response', `config:graphql.graphql_servers.${server}`]);
  }

  answer(request: Admitted): MaybePromise<Outcome> {
    const { caches } = this;
    if (request.definition.operation !== OperationTypeNode.QUERY) return this.#bypass(request, 'not a query');
    if (!caches) return this.#bypass(request, 'caching is off');
    const key = this.#keyOf(request);
    if (!key) return this.#bypass(request, 'the variables are too large or are not plain data');

    return andThen(caches.variations.isCurrent(), (isCurrent) => {
      if (!isCurrent) return this.#bypass(request, 'changes cannot be followed');
      return andThen(caches.variations.get(key, request), (entry) =>
        entry ? hitOn(entry) : this.#miss(key, request, caches),
      );
    });
  }

  #keyOf({ prepared, definition, variables, account, trusted }: Admitted): string | undefined {
    const given = definition.variableDefinitions?.length ? stableKey(variables) : '';
    if (given === undefined) return undefined;
    const operation = `${prepared.digest}:${definition.name?.value ?? ''}:${trusted ? 't' : ''}`;
    return `${this.prefix}:${this.caches!.variations.dataset}:${operation}:${permissionsDigest(account)}:${given.length > 200 ? digest(given) : given}`;
  }

  #bypass(request: Admitted, reason: string): MaybePromise<Outcome> {
    return this.runner.run(request, (ran) => this.#outcome(request, ran, reason));
  }

  async #miss(key: string, request: Admitted, caches: Caches): Promise<Outcome> {
    const mark = await caches.variations.store.mark();
    if (mark === undefined) return this.#bypass(request, 'the cache store is unavailable');

    const flight = `${key}:${userKey(request.account)}:${request.scope.language}:${mark}`;
    const leader = this.#running.get(flight);
    if (leader) {
      // The leader's answer is shared through the cache alone, so it obeys the same contexts and tags.
      await leader.catch(() => {});
      const entry = await caches.variations.get(key, request);
      return entry ? hitOn(entry) : this.#compute(key, request, caches, mark);
    }
    const running = this.#compute(key, request, caches, mark);
    this.#running.set(flight, running);
    return running.finally(() => this.#running.delete(flight));
  }

  async #compute(
    key: string,
    request: Admitted,
    { variations, outputs }: Caches,
    mark: CacheMark,
  ): Promise<Outcome> {
    const startedAt = Date.now();
    const ran = await this.runner.run(request, (ran) => ran, outputs.forOperation(this.server, mark));
    const unknown = variations.unknownContext(ran.dependencies, request);
    if (unknown) ran.dependencies.limitAge(0, `the cache context "${unknown}", which nobody provides`);

    const outcome = this.#outcome(request, ran, undefined);
    const text = outcome.cache.status === 'miss' ? toJson(ran.result) : undefined;
    if (text === undefined) return outcome;
    await variations.set(key, request, toEntry(text, ran.dependencies, startedAt), mark);
    return { ...outcome, text };
  }

  #outcome(
    { definition }: Admitted,
    { result, dependencies, trace }: Ran,
    bypassed: string | undefined,
  ): Outcome {
    if (result.errors) dependencies.limitAge(0, 'an error');
    if (definition.operation !== OperationTypeNode.QUERY)
      dependencies.limitAge(0, `a ${definition.operation}`);
    if (dependencies.hasTags || !bypassed) dependencies.add({ cacheTags: this.#ownTags });
    const reason = dependencies.maxAge === 0 ? (dependencies.uncacheableBy ?? 'max-age 0') : bypassed;
    const cache: CacheReport = {
      status: reason ? 'uncacheable' : 'miss',
      tags: dependencies.hasTags ? [...dependencies.tags] : this.#ownTags,
      contexts: dependencies.listContexts(),
      maxAge: Math.floor(dependencies.maxAge),
      reason,
    };
    return 'data' in result ? { result, cache, trace } : { result, cache, refusal: 'invalid' };
  }
}

/** A custom scalar can pass on what JSON cannot hold. Such a result still serves `execute`. */
function toJson(result: object): string | undefined {
  try {
    return JSON.stringify(result);
  } catch {
    return undefined;
  }
}
