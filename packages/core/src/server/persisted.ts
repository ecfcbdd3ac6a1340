import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { MaybePromise } from '../maybe-promise.js';
import { ConfigurationError, messageOf } from '../problems.js';
import { readTextFile } from '../text-file.js';
import { refuse } from './refusal.js';
import type { GraphQLRequest } from './request.js';
import type { PersistedQueryPlugin, PersistedQuerySettings } from './settings.js';

/** Keeps the documents that clients register. It may drop any: the client then sends it again. */
export abstract class PersistedQueryStore {
  abstract get(server: string, hash: string): MaybePromise<string | undefined>;
  abstract set(server: string, hash: string, document: string): MaybePromise<void>;
}

export class MemoryQueryStore extends PersistedQueryStore {
  readonly #byServer = new Map<string, LRUCache<string, string>>();

  get(server: string, hash: string): string | undefined {
    return this.#byServer.get(server)?.get(hash);
  }

  set(server: string, hash: string, document: string): void {
    if (!this.#byServer.has(server)) {
      const sizeCalculation = (text: string): number => 300 + 2 * text.length;
      this.#byServer.set(server, new LRUCache({ maxSize: 16 * 1024 * 1024, sizeCalculation }));
    }
    this.#byServer.get(server)!.set(hash, document);
  }
}

export interface FoundDocument {
  readonly text: string;
  /** Put there by the site's owner, not by a client. */
  readonly trusted: boolean;
  /** Stores it for automatic persisted queries; called once it has proved valid and allowed. */
  readonly register?: () => MaybePromise<void>;
}

/** Finds the document that a request carries or names. */
export class PersistedQueries {
  readonly #automatic: PersistedQueryPlugin | undefined;
  readonly #plugins: readonly PersistedQueryPlugin[];

  constructor(
    private readonly server: string,
    settings: PersistedQuerySettings | boolean,
    private readonly store: PersistedQueryStore,
  ) {
    const {
      automatic = true,
      manifest,
      plugins = [],
    } = typeof settings === 'object' ? settings : { automatic: settings };
    this.#automatic = automatic
      ? { id: 'automatic_persisted_query', load: (id) => store.get(server, id) }
      : undefined;
    this.#plugins = [
      manifest === undefined ? undefined : manifestPlugin(manifest),
      ...plugins,
      this.#automatic,
    ]
      .filter((plugin) => plugin !== undefined)
      .sort((a, b) => (a.weight ?? 0) - (b.weight ?? 0));
  }

  find({ query, queryId, extensions }: GraphQLRequest): MaybePromise<FoundDocument> {
    const hash = (extensions?.persistedQuery as { sha256Hash?: unknown } | null | undefined)?.sha256Hash;
    if (query && queryId) {
      throw refuse('invalid', 'GraphQL Request parameters "query" and "queryId" are mutually exclusive');
    }
    if (query) {
      if (hash === undefined || !this.#automatic) return { text: query, trusted: false };
      if (hash !== createHash('sha256').update(query).digest('hex')) {
        throw refuse('invalid', 'Provided sha does not match query', { category: 'graphql' });
      }
      return { text: query, trusted: false, register: () => this.store.set(this.server, hash, query) };
    }
    const id = queryId || hash;
    if (typeof id === 'string') return this.#load(id);
    throw refuse(
      'invalid',
      'GraphQL Request must include at least one of those two parameters: "query" or "queryId"',
    );
  }

  async #load(id: string): Promise<FoundDocument> {
    let registered: string | undefined;
    for (const plugin of this.#plugins) {
      const text = await plugin.load(id);
      if (!text) continue;
      // A client must not be able to demote a trusted document by registering it too.
      if (plugin !== this.#automatic) return { text, trusted: true };
      registered = text;
    }
    if (registered) return { text: registered, trusted: false };
    throw refuse('unknown', 'PersistedQueryNotFound', { code: 'PERSISTED_QUERY_NOT_FOUND' });
  }
}

function manifestPlugin(manifest: string | object): PersistedQueryPlugin {
  const name = typeof manifest === 'string' ? manifest : 'The persisted-query manifest';
  const data = typeof manifest === 'string' ? readJson(manifest) : manifest;
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    throw new ConfigurationError(
      `${name} must hold an object that maps ids to documents, or an Apollo manifest.`,
    );
  }
  const { operations } = data as { operations?: ({ id?: unknown; body?: unknown } | null)[] };
  const entries = Array.isArray(operations)
    ? operations.map((operation) => [operation?.id, operation?.body] as const)
    : Object.entries(data);
  const bad = entries.filter(([id, text]) => typeof id !== 'string' || typeof text !== 'string');
  if (bad.length > 0) {
    throw new ConfigurationError(
      bad.map(([id]) => `${name}: the entry "${String(id)}" needs an id and a document, both text.`),
    );
  }
  const documents = new Map(entries as [string, string][]);
  return { id: 'manifest', load: (id) => documents.get(id) };
}

function readJson(path: string): unknown {
  const text = readTextFile(path);
  try {
    return JSON.parse(text);
  } catch (cause) {
    const position = /position (\d+)/.exec(messageOf(cause))?.[1];
    const line = position ? `:${text.slice(0, Number(position)).split('\n').length}` : '';
    throw new ConfigurationError(`${path}${line}: not valid JSON. ${messageOf(cause)}`, { cause });
  }
}
