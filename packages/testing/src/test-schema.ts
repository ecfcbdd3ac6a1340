import assert from 'node:assert/strict';
import {
  type App,
  type AppOptions,
  type Callback,
  type CacheReport,
  createApp,
  type GraphQLRequest,
  type Module,
  type Requester,
  Resolver,
  ResolverBuilder,
  ResolverRegistry,
  type ServerSettings,
  type TypeResolver,
} from 'drupelet';
import { createHandler } from 'drupelet/http';
import { type FormattedExecutionResult, printSchema } from 'graphql';

export interface TestOptions extends Omit<AppOptions, 'servers'> {
  /** Names the schema and the server, which is served at `/graphql/{id}`. `test` by default. */
  readonly id?: string;
  readonly producers?: Module['producers'];
  readonly settings?: Partial<ServerSettings>;
}

/** Leave out what every answer has: its server's two tags and the context `user.permissions`. */
export interface ExpectedMetadata {
  readonly tags?: readonly string[];
  readonly contexts?: readonly string[];
  /** Permanent by default. */
  readonly maxAge?: number;
}

type Variables = GraphQLRequest['variables'];
type Operation = Pick<GraphQLRequest, 'query' | 'queryId' | 'variables' | 'operationName' | 'extensions'>;

/** A throwaway schema. Its app starts on first use. Assertions throw, so they fit any test runner. */
export class TestSchema {
  readonly builder = new ResolverBuilder();
  readonly registry = new ResolverRegistry();
  readonly #sdl: string;
  readonly #options: TestOptions;
  readonly #id: string;
  #app: Promise<App> | undefined;

  /** @internal */
  constructor(sdl: string, options: TestOptions) {
    this.#sdl = sdl;
    this.#options = options;
    this.#id = options.id ?? 'test';
  }

  /** Takes a resolver, a callback, or a constant. */
  mockResolver(
    type: string,
    field: string,
    mock: Resolver | Callback<never, never> | NonNullable<unknown> | null,
  ): this {
    this.#requireUnstarted();
    const resolver =
      mock instanceof Resolver
        ? mock
        : typeof mock === 'function'
          ? this.builder.callback(mock as Callback)
          : this.builder.fromValue(mock);
    this.registry.addFieldResolver(type, field, resolver as Resolver);
    return this;
  }

  mockTypeResolver(type: string, resolver: TypeResolver<never>): this {
    this.#requireUnstarted();
    this.registry.addTypeResolver(type, resolver);
    return this;
  }

  app(): Promise<App> {
    const { id = this.#id, producers, settings, modules = [], ...rest } = this.#options;
    const schema = { id, sdl: this.#sdl, getResolverRegistry: () => this.registry };
    return (this.#app ??= createApp({
      logger: { info() {}, warn() {}, error() {} },
      ...rest,
      modules: [...modules, { id, producers, schemas: [schema] }],
      servers: { [id]: { schema: id, endpoint: `/graphql/${id}`, ...settings } },
    }));
  }

  /** The result as JSON gives it, with errors unmasked. */
  async query(
    query: string,
    variables?: Variables,
    requester?: Requester,
  ): Promise<FormattedExecutionResult> {
    const result = await (await this.app()).server().execute({ query, variables, ...requester });
    return JSON.parse(JSON.stringify(result)) as FormattedExecutionResult;
  }

  /** Asserts that there are no errors, that the data is equal and, if given, that the metadata is exact. */
  async assertResults(
    query: string,
    variables: Variables,
    data: unknown,
    metadata?: ExpectedMetadata,
    requester?: Requester,
  ): Promise<void> {
    const { result, cache } = await this.#run(query, variables, requester);
    assert.deepEqual(result.errors?.map(({ message }) => message) ?? [], []);
    assert.deepEqual(toJson(result.data), toJson(data));
    if (metadata) this.#assertMetadata(cache, metadata);
  }

  /** Asserts that each expected error occurs, and no other. A string must equal the message. */
  async assertErrors(
    query: string,
    variables: Variables,
    expected: readonly (string | RegExp)[],
    metadata?: ExpectedMetadata,
    requester?: Requester,
  ): Promise<void> {
    const { result, cache } = await this.#run(query, variables, requester);
    const messages = result.errors?.map(({ message }) => message) ?? [];
    const fits = (pattern: string | RegExp, message: string): boolean =>
      typeof pattern === 'string' ? pattern === message : message.search(pattern) >= 0;
    const missing = expected.filter((pattern) => !messages.some((message) => fits(pattern, message)));
    const unexpected = messages.filter((message) => !expected.some((pattern) => fits(pattern, message)));
    assert.deepEqual({ missing, unexpected }, { missing: [], unexpected: [] });
    assert.ok(messages.length > 0, 'The query gave no errors.');
    if (metadata) this.#assertMetadata(cache, { maxAge: 0, ...metadata });
  }

  /** Sends an operation through the HTTP handler. A list is posted as a batch. */
  async request(
    operation: Operation | readonly Operation[],
    init: { method?: 'GET' | 'POST'; headers?: Record<string, string> } = {},
  ): Promise<Response> {
    const handler = createHandler(await this.app());
    const url = new URL(`http://localhost/graphql/${this.#id}`);
    if (init.method === 'POST' || Array.isArray(operation)) {
      const headers = { 'content-type': 'application/json', ...init.headers };
      return handler(new Request(url, { method: 'POST', headers, body: JSON.stringify(operation) }));
    }
    for (const [name, value] of Object.entries(operation)) {
      if (value !== undefined)
        url.searchParams.set(name, typeof value === 'string' ? value : JSON.stringify(value));
    }
    return handler(new Request(url, init));
  }

  async getPrintedSchema(): Promise<string> {
    return printSchema((await this.app()).server().schema);
  }

  async close(): Promise<void> {
    await (await this.#app?.catch(() => undefined))?.close();
  }

  async #run(
    query: string,
    variables: Variables,
    requester?: Requester,
  ): Promise<{ result: FormattedExecutionResult; cache: CacheReport }> {
    const { text, cache } = await (
      await this.app()
    )
      .server()
      .respond({ query, variables, ...requester, unmasked: true });
    return { result: JSON.parse(text) as FormattedExecutionResult, cache };
  }

  #assertMetadata(actual: CacheReport, expected: ExpectedMetadata): void {
    const general = ['graphql_response', `config:graphql.graphql_servers.${this.#id}`, 'user.permissions'];
    const particular = (names: readonly string[] = []): string[] =>
      names.filter((name) => !general.includes(name)).sort();
    const summary = ({ tags, contexts, maxAge = -1 }: ExpectedMetadata): object => {
      return { tags: particular(tags), contexts: particular(contexts), maxAge };
    };
    assert.deepEqual(summary(actual), summary(expected));
  }

  #requireUnstarted(): void {
    if (this.#app) throw new Error('Mock resolvers before the first query: the app has started.');
  }
}

function toJson(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value ?? null));
}

/**
 * @example
 * const schema = setUpSchema('type Query { hello: String }').mockResolver('Query', 'hello', 'world');
 * await schema.assertResults('{ hello }', {}, { hello: 'world' });
 */
export function setUpSchema(sdl: string, options: TestOptions = {}): TestSchema {
  return new TestSchema(sdl, options);
}
