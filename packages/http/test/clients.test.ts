import { createHash } from 'node:crypto';
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client/core/core.cjs';
import { BatchHttpLink } from '@apollo/client/link/batch-http/batch-http.cjs';
import { createPersistedQueryLink } from '@apollo/client/link/persisted-queries/persisted-queries.cjs';
import { describe, expect, it, jest } from '@jest/globals';
import { createClient } from 'graphql-sse';
import { until } from '../../../test/support/index.js';
import { read, refusal, site } from './site.js';

const apollo = (link) =>
  new ApolloClient({
    link,
    cache: new InMemoryCache(),
    defaultOptions: { query: { fetchPolicy: 'no-cache' } },
  });
const echo = (value) => ({
  query: gql`
    query Echo($value: Any) {
      echo(value: $value)
    }
  `,
  variables: { value },
});

describe('Apollo Client', () => {
  it('registers a persisted query once, and then sends its hash by GET', async () => {
    const spy = jest.fn(fetch);
    const sha256 = (text) => createHash('sha256').update(text).digest('hex');
    const client = apollo(
      createPersistedQueryLink({ sha256, useGETForHashedQueries: true }).concat(
        new HttpLink({ uri: (await site()).url, fetch: spy }),
      ),
    );
    expect([(await client.query(echo(1))).data, (await client.query(echo(2))).data]).toEqual([
      { echo: 1 },
      { echo: 2 },
    ]);
    expect(spy.mock.calls.map(([, { method }]) => method)).toEqual(['GET', 'POST', 'GET']);
  });

  it('batches', async () => {
    const spy = jest.fn(fetch);
    const client = apollo(new BatchHttpLink({ uri: (await site()).url, fetch: spy }));
    expect(
      (await Promise.all([1, 2].map((n) => client.query(echo(n))))).map(({ data }) => data.echo),
    ).toEqual([1, 2]);
    expect(spy).toHaveBeenCalledTimes(1);
  });

  it('uploads files', async () => {
    const { default: createUploadLink } = await import('apollo-upload-client/createUploadLink.mjs');
    const client = apollo(createUploadLink({ uri: (await site()).url }));
    const variables = { files: [new File(['one'], 'é.txt'), new File(['two'], 'b.txt')] };
    const { data } = await client.mutate({
      mutation: gql`
        mutation ($files: [Any]) {
          read(files: $files)
        }
      `,
      variables,
    });
    expect(data.read).toEqual(['é.txt:one', 'b.txt:two']);
  });
});

describe('the graphql-sse client', () => {
  async function subscribed(headers = {}) {
    const server = await site();
    const client = createClient({ url: server.url, headers, retryAttempts: 0 });
    const stream = client.iterate({ query: 'subscription { tick }' });
    const first = stream.next();
    await until(() => server.events.listenerCount('tick'));
    return { ...server, client, stream, first };
  }

  it('gets each event, and frees the source when it leaves', async () => {
    const { events, stream, first } = await subscribed();
    events.emit('tick', 1);
    events.emit('tick', 2);
    expect([(await first).value, (await stream.next()).value]).toEqual([
      { data: { tick: 1 } },
      { data: { tick: 2 } },
    ]);
    await stream.return();
    await until(() => events.listenerCount('tick') === 0);
  });

  it('gets no event once its credentials are revoked', async () => {
    const { events, stream, first, revoked } = await subscribed({ 'x-permissions': 'p' });
    revoked.add('p');
    events.emit('tick', 1);
    expect((await first).value).toEqual({ errors: [{ message: expect.stringMatching(/have changed/) }] });
    expect((await stream.next()).done).toBe(true);
  });

  it('does not keep the server from closing', async () => {
    const { serving, first } = await subscribed();
    const outcome = first.catch(() => 'disconnected');
    await serving.close();
    expect(await outcome).toBe('disconnected');
  });

  it('can send a query too, while a subscription needs a stream', async () => {
    const { url, post } = await site();
    const results = [];
    for await (const result of createClient({ url }).iterate({ query: '{ echo(value: 1) }' }))
      results.push(result);
    expect(results).toEqual([{ data: { echo: 1 } }]);
    expect(await read(post({ query: 'subscription { tick }' }))).toMatchObject(
      refusal(406, /text\/event-stream/),
    );
  });
});
