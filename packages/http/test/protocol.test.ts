import { createHash } from 'node:crypto';
import { describe, expect, it } from '@jest/globals';
import { createAccount } from 'drupelet';
import { createHandler } from 'drupelet/http';
import { auditServer } from 'graphql-http';
import { folder, until } from '../../../test/support/index.js';
import { read, refusal, site } from './site.js';

const query = '{ echo(value: 1) }';
const data = { echo: 1 };
const hashed = (text) => ({
  persistedQuery: { version: 1, sha256Hash: createHash('sha256').update(text).digest('hex') },
});

it('passes every audit of graphql-http', async () => {
  const results = await auditServer({ url: (await site()).url });
  expect(results.length).toBeGreaterThan(50);
  expect(
    results.filter(({ status }) => status !== 'ok').map(({ name, reason }) => `${name}: ${reason}`),
  ).toEqual([]);
});

it('reads parameters in every form that Drupal does', async () => {
  const { post, get, app } = await site();
  const echo = 'query ($v: Any) { echo(value: $v) }';
  expect(await read(get({ QUERY: echo, 'variables[v][ids][]': 'false' }))).toMatchObject({
    data: { echo: { ids: ['false'] } },
  });
  expect(await read(post({ query: echo, variables: '{"v":1}' }))).toMatchObject({ data });
  expect(await read(post(query, { 'content-type': 'application/graphql' }))).toMatchObject({ data });
  expect(await read(post({ query }, { 'content-type': 'application/graphql' }))).toMatchObject({ data });
  expect(
    await read(
      post(`${new URLSearchParams({ query })}`, { 'content-type': 'application/x-www-form-urlencoded' }),
    ),
  ).toMatchObject({ data });
  expect(
    await read(createHandler(app)(new Request(`http://localhost/graphql/test/?query=${query}`))),
  ).toMatchObject({ data });
});

it('refuses what is no GraphQL request, saying why', async () => {
  const { post, get, url } = await site();
  expect(await read(fetch(url, { method: 'PUT' }))).toMatchObject(refusal(405, /PUT/));
  expect(await read(get({ query: 'mutation { read }' }))).toMatchObject(
    refusal(405, /GET supports only query/),
  );
  expect(await read(post('x', { 'content-type': 'text/plain' }))).toMatchObject(
    refusal(415, /'text\/plain' is not supported/),
  );
  expect(await read(post({ query, queryId: 'a' }))).toMatchObject(refusal(200, /mutually exclusive/));
  expect(await read(post({ query }, { 'x-permissions': 'wrong' }))).toMatchObject(
    refusal(401, /Wrong credentials/),
  );
});

it('runs a batch in order, unless batching is off', async () => {
  const batch = [{ query }, { query: '{ nope }' }];
  expect(await (await (await site()).post(batch)).json()).toMatchObject([
    { data },
    { errors: [{ extensions: { category: 'graphql' } }] },
  ]);
  expect(await read((await site({ batching: false })).post(batch))).toMatchObject(
    refusal(400, /not supported by this server/),
  );
});

it('masks an unexpected error, and logs its cause under the same id, without variables', async () => {
  const { post, logger } = await site();
  const { errors } = await read(
    post({ query: 'query ($v: Any) { broken told echo(value: $v) }', variables: { v: 'password' } }),
  );
  expect(errors).toMatchObject([
    { message: 'Internal server error', path: ['broken'], extensions: { category: 'internal' } },
    { message: 'For the client', extensions: { category: 'user' } },
  ]);
  expect(JSON.stringify(errors)).not.toContain('secret');
  expect(logger.entries).toMatchObject([
    {
      id: errors[0].extensions.id,
      field: 'Query.broken',
      producer: 'broken',
      cause: { message: 'secret cause' },
    },
  ]);
  expect(JSON.stringify(logger.entries)).not.toMatch(/password|hidden/);
});

describe('forms', () => {
  const upload = (url, map, headers = {}, content = 'hello') => {
    const body = new FormData();
    body.set(
      'operations',
      JSON.stringify({ query: 'mutation ($f: [Any]) { read(files: $f) }', variables: { f: [null, null] } }),
    );
    body.set('map', JSON.stringify(map));
    body.set('0', new File([content], 'a.txt'));
    return read(fetch(url, { method: 'POST', body, headers }));
  };

  it('put files only where the operation has a place for them', async () => {
    const result = await upload((await site()).url, {
      0: ['variables.f.1', 'variables.f.7', 'variables.__proto__.x', 'variables.f.length'],
    });
    expect(result.data).toEqual({ read: [null, 'a.txt:hello'] });
  });

  it('from another origin need a preflight header or CORS', async () => {
    const { url, serving } = await site({ cors: { origins: ['https://friend.example'] } });
    const statusFrom = async (origin, more = {}) => (await upload(url, {}, { origin, ...more })).status;
    expect(await statusFrom('https://stranger.example')).toBe(400);
    expect(await statusFrom('https://stranger.example', { 'apollo-require-preflight': '1' })).toBe(200);
    expect([await statusFrom('https://friend.example'), await statusFrom(serving.url)]).toEqual([200, 200]);
  });

  it('are refused past the upload limit', async () => {
    expect(await upload((await site({ limits: { upload: 4 } })).url, { 0: [] })).toMatchObject(
      refusal(413, /larger than 4 bytes/),
    );
  });
});

it('sends CORS headers only where set, and only to the listed origins', async () => {
  const allowed = async ({ url }, origin) =>
    (await fetch(url, { method: 'OPTIONS', headers: { origin } })).headers.get('access-control-allow-origin');
  const open = await site({ cors: { origins: ['https://a.example'] } });
  expect([await allowed(open, 'https://a.example'), await allowed(open, 'https://b.example')]).toEqual([
    'https://a.example',
    null,
  ]);
  expect(await allowed(await site(), 'https://a.example')).toBeNull();
  expect(
    (await open.post('{', { origin: 'https://a.example' })).headers.get('access-control-allow-origin'),
  ).toBe('https://a.example');
});

describe('persisted queries', () => {
  it('are registered by clients, even on a cache hit, if the hash is right', async () => {
    const { post } = await site({ caching: true });
    await post({ query });
    expect(await read(post({ extensions: hashed(query) }))).toMatchObject(
      refusal(200, /^PersistedQueryNotFound$/),
    );
    expect(await read(post({ query, extensions: hashed('other') }))).toMatchObject(
      refusal(200, /sha does not match/),
    );
    await post({ query, extensions: hashed(query) });
    expect(await read(post({ extensions: hashed(query) }))).toMatchObject({ data });
  });

  it('come from a manifest, then from plugins by weight, and are validated', async () => {
    const dir = folder({
      'm.json': JSON.stringify({
        operations: [
          { id: 'a', body: query },
          { id: 'bad', body: '{ nope }' },
        ],
      }),
    });
    const plugin = (weight) => ({ id: `p${weight}`, weight, load: async () => `{ echo(value: ${weight}) }` });
    const { get } = await site({
      persistedQueries: { manifest: `${dir}/m.json`, plugins: [plugin(9), plugin(5)] },
    });
    expect([(await read(get({ id: 'a' }))).data, (await read(get({ documentId: 'z' }))).data]).toEqual([
      data,
      { echo: 5 },
    ]);
    expect(await read(get({ queryId: 'bad' }))).toMatchObject(refusal(200, /Cannot query field/));
  });

  it('are all that the persisted permission allows, and automatic ones are not among them', async () => {
    const { post, url } = await site({ restricted: true, persistedQueries: { manifest: { a: query } } });
    const as = (permission) => ({ 'x-permissions': permission });
    const [persisted, arbitrary] = ['persisted', 'arbitrary'].map((kind) =>
      as(`execute test ${kind} graphql requests`),
    );
    const statuses = (...calls) => Promise.all(calls.map(async (call) => (await call).status));
    await post({ query, extensions: hashed(query) }, arbitrary);
    expect(
      await statuses(
        post({ id: 'a' }, persisted),
        post({ id: 'a' }, arbitrary),
        post({ query }, as('bypass graphql access')),
      ),
    ).toEqual([200, 200, 200]);
    expect(
      await statuses(
        post({ id: 'a' }),
        post({ query }, persisted),
        post({ extensions: hashed(query) }, persisted),
        post([{ id: 'a' }, { query }], persisted),
        fetch(`${url}/explorer`, { headers: arbitrary }),
      ),
    ).toEqual([403, 403, 403, 403, 403]);
  });
});

describe('GET answers', () => {
  it.each([
    ['{ echo }', {}, 'public, max-age=0, must-revalidate'],
    ['{ may }', {}, 'public, max-age=0, must-revalidate'],
    ['{ aged }', {}, 'public, max-age=60'],
    ['{ me }', {}, 'private, no-cache'],
    ['{ may }', { 'x-permissions': 'p' }, 'private, no-cache'],
    ['{ told }', {}, 'no-store'],
  ])('to %s with %j are %s', async (query, headers, control) => {
    const response = await (await site({ caching: true })).get({ query }, headers);
    expect([response.headers.get('cache-control'), response.headers.get('vary')]).toEqual([
      control,
      'Accept, X-Permissions',
    ]);
  });

  it('are private if they depend on permissions and anything might sign a user in', async () => {
    const { get } = await site(
      { caching: true },
      { authenticate: (request) => request.headers.has('x') && createAccount({ id: 1 }) },
    );
    expect((await get({ query: '{ may }' })).headers.get('cache-control')).toBe('private, no-cache');
  });

  it('are not sent again to a client that has them', async () => {
    const { get } = await site({ caching: true });
    const etag = (await get({ query })).headers.get('etag');
    expect([
      (await get({ query }, { 'if-none-match': etag })).status,
      (await get({ query: '{ me }' }, { 'if-none-match': etag })).status,
    ]).toEqual([304, 200]);
  });

  it('list their tags, escaped, in a header of bounded length', async () => {
    const { get } = await site({ caching: true });
    const tags = async (count) =>
      (await get({ query: `{ tagged(count: ${count}) }` })).headers.get('cache-tags');
    expect(await tags(1)).toBe('%c3%a9%20%0a:0 graphql_response config:graphql.graphql_servers.test');
    expect(await tags(500)).toBe('graphql_response graphql_overflow');
  });
});

it('answers running requests before it closes', async () => {
  const { post, serving, entered, release } = await site();
  expect([
    (await fetch(`${serving.url}/healthz`)).status,
    (await fetch(`${serving.url}/readyz`)).status,
  ]).toEqual([200, 200]);
  const running = read(post({ query: '{ slow }' }));
  await entered.opened;
  const closed = serving.close();
  await until(() =>
    fetch(`${serving.url}/readyz`).then(
      ({ status }) => status === 503,
      () => true,
    ),
  );
  release.open(5);
  expect(await running).toMatchObject({ data: { slow: 5 } });
  await closed;
});
