import { Agent, request } from 'node:http';
import { expect, it } from '@jest/globals';
import { getIntrospectionQuery } from 'graphql';
import { hostileQueries } from './hostile-queries.js';
import { read, refusal, site } from './site.js';

const { post, url } = await site();

it.each(hostileQueries)('refuses %s, and goes on', async (_name, body, message) => {
  expect((await read(post(body))).errors).toMatchObject([{ message: expect.stringMatching(message) }]);
  expect((await read(post({ query: '{ echo(value: 1) }' }))).data).toEqual({ echo: 1 });
});

it('refuses a large body that does not declare its length', async () => {
  const body = new Blob([' '.repeat(3e6)]).stream();
  expect(
    await read(
      fetch(url, { method: 'POST', duplex: 'half', headers: { 'content-type': 'application/json' }, body }),
    ),
  ).toMatchObject(refusal(413, /larger/));
});

it('answers the next request on the connection of a refused body', async () => {
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  const headers = { 'content-type': 'application/json', 'transfer-encoding': 'chunked' };
  const statusOf = (body) =>
    new Promise((resolve, reject) => {
      request(url, { method: 'POST', agent, headers }, (response) => resolve(response.resume().statusCode))
        .on('error', reject)
        .end(body);
    });
  expect([await statusOf(' '.repeat(3e6)), await statusOf('{"query":"{ echo }"}')]).toEqual([413, 200]);
  agent.destroy();
});

it('allows introspection unless it is turned off', async () => {
  const query = getIntrospectionQuery();
  expect((await read(post({ query }))).data.__schema.queryType.name).toBe('Query');
  expect(await read((await site({ introspection: false })).post({ query }))).toMatchObject(
    refusal(200, /introspection is not allowed/),
  );
});

it('counts complexity without skipped fields, and depth without fragments', async () => {
  const { post } = await site({ queryComplexity: 3, queryDepth: 1 });
  const query =
    'query ($skip: Boolean!) { self { ...F } me @skip(if: $skip) } fragment F on Query { self { echo } }';
  expect((await read(post({ query, variables: { skip: true } }))).errors).toBeUndefined();
  expect(await read(post({ query, variables: { skip: false } }))).toMatchObject(
    refusal(200, /^Max query complexity should be 3 but got 4\.$/),
  );
});
