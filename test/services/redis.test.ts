import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { defineProducer } from 'drupelet';
import { redis } from 'drupelet/redis';
import { setUpSchema } from 'drupelet/testing';
import { closing, folder, gate, until } from '../support/index.js';
import { b, call, startSite } from '../support/site.js';
import { startRedis } from './servers.js';

/** Apps without content, around one value. */
function fleet({ url }) {
  const source = { value: 'old', runs: 0, pause: undefined };
  const prefix = `${Math.random()}:`;
  const read = defineProducer({
    id: 'read',
    async resolve(_inputs, field) {
      const { value } = source;
      source.runs++;
      field.addCacheTags(['thing', 'odd \uD83D "tag"']);
      await source.pause?.();
      return value;
    },
  });
  const start = async () => {
    const kit = closing(
      setUpSchema('type Query { value: String }', {
        modules: [redis({ url, prefix })],
        producers: [read],
        settings: { caching: true },
      }),
    );
    const app = await kit.mockResolver('Query', 'value', b.produce(read).cached()).app();
    const ask = async (request = { query: '{ value }' }) => {
      const { text, cache } = await app.server().respond(request);
      return `${JSON.parse(text).data?.value} ${cache.status}`;
    };
    return { app, ask };
  };
  return { source, start };
}

const shared = closing(await startRedis());

it('shares answers, invalidations and persisted queries', async () => {
  const { source, start } = fleet(shared);
  const one = await start();
  const query = '{ value }';
  const extensions = { persistedQuery: { sha256Hash: createHash('sha256').update(query).digest('hex') } };
  expect(await one.ask({ query, extensions })).toBe('old miss');
  const two = await start();
  await two.app.invalidateTags(['other']);
  expect(await two.ask({ extensions })).toBe('old hit');
  source.value = 'new';
  await two.app.invalidateTags(['thing']);
  expect([await one.ask(), await two.ask(), source.runs]).toEqual(['new miss', 'new hit', 2]);
});

it("keeps nothing that was computed across another process's invalidation", async () => {
  const { source, start } = fleet(shared);
  const [one, two, entered, release] = [await start(), await start(), gate(), gate()];
  source.pause = () => (entered.open(), release.opened);
  const running = one.ask();
  await entered.opened;
  source.value = 'new';
  await two.app.invalidateTags(['thing']);
  release.open();
  expect([await running, await two.ask()]).toEqual(['old miss', 'new miss']);
});

it('starts and answers without Redis, and trusts nothing that Redis brings back', async () => {
  const server = closing(await startRedis({ own: true }));
  const { source, start } = fleet(server);
  const first = await start();
  expect([await first.ask(), await first.ask()]).toEqual(['old miss', 'old hit']);
  await first.app.close();
  await server.stop();
  const second = await start();
  source.value = 'new';
  await second.app.invalidateTags(['thing']);
  expect(await second.ask()).toBe('new uncacheable');
  await second.app.close();
  await server.start();
  const third = await start();
  expect(await third.ask()).toBe('new miss');
  await until(async () => (await third.ask()) === 'new hit');
});

it('hears at start-up of content that was written while no server ran', async () => {
  const database = `sqlite:${join(folder(), 'site.sqlite')}`;
  const modules = [redis({ url: shared.url, prefix: `${Math.random()}:` })];
  const title = b.compose(
    call('entity_load', { type: 'node', id: b.fromArgument('id') }),
    b.fromPath('title.value'),
  );
  const answers = async () => {
    const { app } = await startSite({
      database,
      modules,
      settings: { caching: true },
      sdl: 'type Query { title(id: ID): String }',
      resolvers: (kit) => kit.mockResolver('Query', 'title', title),
    });
    const all = await Promise.all(
      [1, 2].map((id) => app.server().respond({ query: `{ title(id: ${id}) }` })),
    );
    await app.close();
    return all.map(({ text, cache }) => `${JSON.parse(text).data.title} ${cache.status}`);
  };
  const writer = await startSite({ database });
  await Promise.all([writer.article(), writer.article()]);
  await answers();
  await writer.entities.update('node', 1, { title: 'Changed' });
  expect(await answers()).toEqual(['Changed miss', 'Title hit']);
});
