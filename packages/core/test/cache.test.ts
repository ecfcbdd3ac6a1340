import { describe, expect, it, jest } from '@jest/globals';
import {
  CacheContext,
  createAccount,
  defineProducer,
  InvalidationSource,
  OperationListener,
  ResolverBuilder,
} from 'drupelet';
import { setUpSchema } from 'drupelet/testing';
import { gate } from '../../../test/support/index.js';

const b = new ResolverBuilder();
const ann = createAccount({ id: 1 });
const bob = createAccount({ id: 2 });
const hook = (token, value) => ({
  modules: [{ id: 'hook', services: (container) => container.bind(token).toConstantValue(value) }],
});

async function serving(resolve, { cached = false, settings = {}, ...options } = {}) {
  const counted = jest.fn(resolve);
  const producer = defineProducer({
    id: 'make',
    consumes: { n: { type: 'integer', default: 0 } },
    resolve: (inputs, field) => counted(field, inputs),
  });
  const kit = setUpSchema(
    'type Query { value(n: Int): String, fresh: Int, after: String } type Mutation { value(n: Int): String }',
    {
      producers: [producer],
      settings: { caching: true, ...settings },
      ...options,
    },
  );
  const call = b.produce(producer).map('n', b.fromArgument('n')).cached(cached);
  kit.mockResolver('Query', 'value', call).mockResolver('Mutation', 'value', call);
  kit.mockResolver('Query', 'after', b.compose(b.produce(producer).cached(cached), b.fromContext('set')));
  kit.mockResolver('Query', 'fresh', (_p, _a, _c, _i, field) => field.mergeCacheMaxAge(0));
  const app = await kit.app();
  const ask = async (request = {}) =>
    (await app.server().execute({ query: cached ? '{ value fresh }' : '{ value }', ...request })).data.value;
  return { app, ask, runs: () => counted.mock.calls.length };
}

describe.each([false, true])('with .cached(%s)', (cached) => {
  it('an entry lasts until one of its own tags is invalidated', async () => {
    let version = 'old';
    const { app, ask, runs } = await serving((field) => (field.addCacheTags(['thing']), version), { cached });
    await ask();
    version = 'new';
    await app.invalidateTags(['other']);
    expect([await ask(), runs()]).toEqual(['old', 1]);
    await app.invalidateTags(['thing']);
    expect([await ask(), await ask(), runs()]).toEqual(['new', 'new', 2]);
  });

  it('an entry varies by what was read, and by nothing else', async () => {
    const byUser = await serving((field) => `${field.account.id}`, { cached });
    const byLanguage = await serving((field) => field.language, { cached });
    const requests = [
      { account: ann, language: 'en' },
      { account: bob, language: 'en' },
      { account: ann, language: 'de' },
    ];
    const all = async ({ ask, runs }) => [
      await ask(requests[0]),
      await ask(requests[1]),
      await ask(requests[2]),
      runs(),
    ];
    expect(await all(byUser)).toEqual(['1', '2', '1', 2]);
    expect(await all(byLanguage)).toEqual(['en', 'en', 'de', 2]);
  });

  it('a write during the query leaves no old answer behind', async () => {
    const [read, release] = [gate(), gate()];
    let version = 'old';
    const { app, ask } = await serving(
      async (field) => {
        const seen = version;
        if (seen === 'old') await (read.open(), release.opened);
        field.addCacheTags(['thing']);
        return seen;
      },
      { cached },
    );
    const running = ask();
    await read.opened;
    version = 'new';
    await app.invalidateTags(['thing']);
    expect(await ask()).toBe('new');
    release.open();
    expect([await running, await ask()]).toEqual(['old', 'new']);
  });

  it('an entry ends with its max-age', async () => {
    const { ask, runs } = await serving((field) => (field.mergeCacheMaxAge(60), 'x'), { cached });
    await ask();
    await ask();
    const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000);
    await ask().finally(() => clock.mockRestore());
    expect(runs()).toBe(2);
  });

  it.each([
    ['max-age 0', (field) => field.mergeCacheMaxAge(0), {}, {}],
    ['a failure', () => new Error('boom'), {}, {}],
    ['a context that nobody provides', (field) => field.addCacheContexts(['url.query_args']), {}, {}],
    ['a mutation', () => 'x', {}, { query: 'mutation { value }' }],
    ['a server without caching', () => 'x', { settings: { caching: false } }, {}],
    [
      'a server that cannot follow changes',
      () => 'x',
      hook(InvalidationSource, { catchUp: () => false }),
      {},
    ],
  ])('nothing is kept of %s', async (_name, resolve, options, request) => {
    const { ask, runs } = await serving(resolve, { cached, ...options });
    await ask(request);
    await ask(request);
    expect(runs()).toBe(2);
  });
});

it('keys answers by variables and permissions, but not by layout or key order', async () => {
  const { ask, runs } = await serving((field, { n }) => `${n}${field.hasPermission('p')}`);
  const query = 'query ($n: Int) { value(n: $n) }';
  expect(await ask({ query, variables: { n: 1, x: 1 } })).toBe('1false');
  expect(await ask({ query: `# comment\n${query}`, variables: { x: 1, n: 1 }, account: ann })).toBe('1false');
  expect(runs()).toBe(1);
  expect(await ask({ query, variables: { n: 2 } })).toBe('2false');
  expect(
    await ask({ query, variables: { n: 2 }, account: createAccount({ id: 1, permissions: ['p'] }) }),
  ).toBe('2true');
});

it("varies by user when a callback reads the context's account", async () => {
  const kit = setUpSchema('type Query { id: Int }', { settings: { caching: true } }).mockResolver(
    'Query',
    'id',
    (_p, _a, { account }) => account.id,
  );
  for (const account of [ann, bob])
    await kit.assertResults('{ id }', {}, { id: account.id }, { contexts: ['user'] }, { account });
});

it('runs identical concurrent misses once, and different users apart', async () => {
  const { ask, runs } = await serving(async (field) => `${field.account.id}`);
  expect(await Promise.all([ann, ann, bob, ann, bob].map((account) => ask({ account })))).toEqual([
    '1',
    '1',
    '2',
    '1',
    '2',
  ]);
  expect(runs()).toBe(2);
});

it('varies by a custom context', async () => {
  let season = 'summer';
  const { ask, runs } = await serving(
    (field) => (field.addCacheContexts(['season']), season),
    hook(CacheContext, { id: 'season', value: () => season }),
  );
  await ask();
  season = 'winter';
  expect([await ask(), await ask(), runs()]).toEqual(['winter', 'winter', 2]);
});

it('repeats the tags and context values of a cached producer on a hit', async () => {
  const { app, runs } = await serving(
    (field) => (field.addCacheTags(['thing']), field.setContextValue('set', 'yes'), 'x'),
    { cached: true },
  );
  await app.server().respond({ query: '{ value }' });
  const { text, cache } = await app.server().respond({ query: '{ after }' });
  expect([text, runs()]).toEqual(['{"data":{"after":"yes"}}', 1]);
  expect(cache.tags).toContain('thing');
});

it('drops the least used answers to stay within its bytes', async () => {
  const { ask, runs } = await serving(() => 'x'.repeat(10_000), { cacheBytes: 100_000 });
  for (const n of [1, 2, 3, 4, 5, 6, 7, 8, 8, 1]) await ask({ query: `{ value(n: ${n}) }` });
  expect(runs()).toBe(9);
});

it('says in debug mode what happened, who is to blame, and what ran', async () => {
  const { app } = await serving(
    (field, { n }) => (field.addCacheTags(['thing']), field.mergeCacheMaxAge(n - 1), 'x'),
    { settings: { debug: true } },
  );
  const debug = async (query) => (await app.server().execute({ query })).extensions;
  expect(await debug('{ value }')).toMatchObject({
    cache: { status: 'miss' },
    trace: [{ producer: 'make', field: 'Query.value', calls: 1, batchSizes: [1] }],
  });
  expect((await debug('{ value }')).cache).toMatchObject({
    status: 'hit',
    tags: expect.arrayContaining(['thing']),
    contexts: ['user.permissions'],
  });
  expect((await debug('{ value(n: 1) }')).cache).toMatchObject({
    status: 'uncacheable',
    reason: 'make on Query.value',
  });
});

it('tells listeners of executions, but not of hits or invalid queries', async () => {
  const heard = [];
  const listener = {
    before: (event) => heard.push(event.name),
    after: (_event, result) => heard.push(result.data.value),
  };
  const { app } = await serving(() => 'x', hook(OperationListener, listener));
  for (const query of ['query Q { value }', 'query Q { value }', '{ nope }'])
    await app.server().execute({ query });
  expect(heard).toEqual(['Q', 'x']);
});
