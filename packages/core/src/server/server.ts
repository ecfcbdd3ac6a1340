import {
  type ExecutionResult,
  type GraphQLSchema,
  locatedError,
  OperationTypeNode,
  printSchema,
} from 'graphql';
import type { Account } from '../account.js';
import type { App } from '../app.js';
import { digest } from '../cache/contexts.js';
import { Logger } from '../logger.js';
import { andThen, type MaybePromise } from '../maybe-promise.js';
import { printResolver } from '../resolvers/print.js';
import type { Assembled } from '../schema/assemble.js';
import { explainField, missingResolvers } from '../schema/inspect.js';
import { Admission, type Admitted } from './admission.js';
import { type Answer, type CacheReport, type Outcome, uncacheable } from './answer.js';
import { Documents } from './documents.js';
import { maskErrors } from './masking.js';
import { PersistedQueries, PersistedQueryStore } from './persisted.js';
import { Refusal, refuse } from './refusal.js';
import { type GraphQLRequest, OperationListener } from './request.js';
import { type Caches, ResultCache } from './result-cache.js';
import { Runner } from './runner.js';
import type { ResolvedSettings } from './settings.js';

/** A schema with its settings. Get one from `app.server(name)`. */
export class Server {
  /** An ordinary schema: it runs in graphql-js, Apollo Server or Yoga as it is, and still batches. */
  readonly schema: GraphQLSchema;
  readonly name: string;
  readonly settings: ResolvedSettings;
  readonly #app: App;
  readonly #assembled: Assembled;
  readonly #admission: Admission;
  readonly #runner: Runner;
  readonly #results: ResultCache;
  readonly #modulesVersion: string;
  #version: string | undefined;

  /** @internal */
  constructor(name: string, settings: ResolvedSettings, assembled: Assembled, app: App, caches: Caches) {
    this.name = name;
    this.settings = settings;
    this.schema = assembled.schema;
    this.#app = app;
    this.#assembled = assembled;
    this.#modulesVersion = caches.version;
    const documents = new Documents(this.schema, settings);
    const persisted = new PersistedQueries(name, settings.persistedQueries, app.get(PersistedQueryStore));
    this.#admission = new Admission(this, app, persisted, documents);
    this.#runner = new Runner(this, documents, app.getAll(OperationListener));
    const prefix = settings.caching ? `result:${name}:${this.version}` : '';
    this.#results = new ResultCache(name, prefix, this.#runner, settings.caching ? caches : undefined);
  }

  /** A digest of the schema, its resolver trees and the modules' settings. It differs when answers may. */
  get version(): string {
    return (this.#version ??= fingerprint(this.#assembled, this.#modulesVersion));
  }

  /**
   * Runs a query or mutation for your own code. Errors are not masked; for a client, use {@link respond}.
   *
   * @example
   * const { data, errors } = await server.execute({ query: '{ article(id: 1) { title } }' });
   */
  execute<Data = Record<string, unknown>>(request: GraphQLRequest): Promise<ExecutionResult<Data>> {
    return Promise.resolve(
      this.#handle(request, (outcome) => this.#resultOf(outcome) as ExecutionResult<Data>),
    );
  }

  /** Runs a query or mutation for a client: gives JSON text with unexpected errors masked and logged. Never fails. */
  respond(request: GraphQLRequest): MaybePromise<Answer> {
    return this.#handle(request, (outcome) => this.#answerOf(outcome, request.unmasked));
  }

  /**
   * Runs any operation for a client, as a stream: one answer for each event of a subscription, and a single
   * one for anything else. Abort `request.signal` or leave the loop to end it.
   */
  async *subscribe(request: GraphQLRequest): AsyncGenerator<Answer, void, undefined> {
    const ended = new AbortController();
    const signal = request.signal ? AbortSignal.any([request.signal, ended.signal]) : ended.signal;
    try {
      const admitted = await this.#admission.admit({ ...request, signal });
      if (admitted.definition.operation !== OperationTypeNode.SUBSCRIPTION) {
        return yield this.#answerOf(await this.#results.answer(admitted));
      }
      const cache = uncacheable('a subscription');
      const events = await this.#runner.open(admitted);
      if (!(Symbol.asyncIterator in events))
        return yield this.#answerOf({ result: events, cache, refusal: 'invalid' });
      for await (const event of untilAborted(events, signal)) {
        const outcome = await this.#runner.run(
          admitted,
          ({ result, trace }) => ({ result, cache, trace }),
          undefined,
          event,
        );
        if (!signal.aborted) yield this.#answerOf(outcome);
      }
    } catch (error) {
      if (!signal.aborted) yield this.#answerOf(failed(error));
    } finally {
      ended.abort();
    }
  }

  /** Whether an account may send documents of its own, send persisted ones, or open a user interface. */
  allows(account: Account, action: 'arbitrary' | 'persisted' | 'explorer' | 'voyager'): boolean {
    return this.#admission.allows(this.#app.withRolePermissions(account), action);
  }

  /** Draws the resolver of `Type.field`, with the module that registered it and any that it replaced. */
  explain(coordinate: string): string {
    return explainField(this.#assembled, coordinate);
  }

  /** The fields that have no resolver, and so read their parent's property, by type. */
  getMissingResolvers(ignoreTypes: readonly string[] = []): Record<string, string[]> {
    return missingResolvers(this.#assembled, ignoreTypes);
  }

  #handle<T>(request: GraphQLRequest, present: (outcome: Outcome) => T): MaybePromise<T> {
    let outcome: MaybePromise<Outcome>;
    try {
      outcome = andThen(this.#admission.admit(request), (admitted) => this.#answerOnce(admitted));
    } catch (error) {
      outcome = failed(error);
    }
    return outcome instanceof Promise
      ? outcome.then(present, (error) => present(failed(error)))
      : present(outcome);
  }

  #answerOnce(admitted: Admitted): MaybePromise<Outcome> {
    if (admitted.definition.operation !== OperationTypeNode.SUBSCRIPTION)
      return this.#results.answer(admitted);
    throw refuse(
      'streaming',
      'A subscription needs a stream: accept text/event-stream, or call server.subscribe().',
    );
  }

  #resultOf({ result, text, cache, trace }: Outcome): ExecutionResult {
    const plain = result ?? (JSON.parse(text!) as ExecutionResult);
    return this.settings.debug ? { ...plain, extensions: { cache: withBaseContext(cache), trace } } : plain;
  }

  #answerOf(outcome: Outcome, unmasked = false): Answer {
    const { debug } = this.settings;
    if (outcome.text !== undefined && !debug) return outcome as Answer;
    const result = this.#resultOf(outcome);
    const errors =
      !unmasked &&
      result.errors &&
      maskErrors(result.errors, { server: this.name, debug, logger: this.#app.get(Logger) });
    try {
      return {
        text: JSON.stringify(errors ? { ...result, errors } : result),
        refusal: outcome.refusal,
        cache: outcome.cache,
      };
    } catch (error) {
      return this.#answerOf(failed(error), unmasked);
    }
  }
}

function failed(error: unknown): Outcome {
  const cache = uncacheable('an error');
  if (error instanceof Refusal) return { result: { errors: error.errors }, refusal: error.reason, cache };
  return { result: { errors: [locatedError(error, undefined)], data: null }, cache };
}

/** Every key holds the permissions, whether or not the answer asked for one. */
function withBaseContext(cache: CacheReport): CacheReport {
  return { ...cache, contexts: [...new Set(['user.permissions', ...cache.contexts])] };
}

function fingerprint({ schema, registry }: Assembled, version: string): string {
  const resolvers = [...registry.fields].map(([type, fields]) => [
    type,
    [...fields].map(([field, { value }]) => [field, printResolver(value)]),
  ]);
  return digest(version + printSchema(schema) + JSON.stringify(resolvers)).slice(0, 16);
}

/** Ends at once on abort, even while the source is waiting for its next event. */
async function* untilAborted<T>(source: AsyncIterable<T>, signal: AbortSignal): AsyncGenerator<T> {
  const iterator = source[Symbol.asyncIterator]();
  let stop = (): void => {};
  signal.addEventListener('abort', () => stop(), { once: true });
  try {
    while (!signal.aborted) {
      const next = await new Promise<IteratorResult<T> | void>((resolve, reject) => {
        stop = resolve;
        iterator.next().then(resolve, reject);
      });
      if (!next || next.done) return;
      yield next.value;
    }
  } finally {
    iterator.return?.().catch(() => {});
  }
}
