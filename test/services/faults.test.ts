import { join } from 'node:path';
import { describe, expect, it, jest } from '@jest/globals';
import { ChangeLog } from 'drupelet/content';
import { routing } from 'drupelet/routing';
import { closing, folder, sleep, until } from '../support/index.js';
import { succeed, cli } from '../support/processes.js';
import { startSite } from '../support/site.js';
import { clusterConfig, startServer } from './cluster.js';
import { onPostgres, startPostgres, startRedis } from './servers.js';

jest.setTimeout(180_000);

const databases = {
  SQLite: async () => `sqlite:${join(folder(), 'site.sqlite')}`,
  PostgreSQL: async () => closing(await startPostgres()).url,
};
const model = {
  entityTypes: {
    node: { bundles: { article: { fields: { field_ranks: { type: 'integer', cardinality: -1 } } } } },
  },
};

/** Repeats work on a few lanes at once until it is stopped. */
function load(lanes, work) {
  let isRunning = true;
  const running = Array.from({ length: lanes }, async (_, lane) => {
    for (let round = 0; isRunning && round < 5000; round++) await work(lane).then(() => sleep(5));
  });
  return () => ((isRunning = false), Promise.all(running));
}

describe.each(Object.entries(databases))('on %s', (_name, emptyDatabase) => {
  it('kill -9 during writes loses none that was acknowledged, and leaves none half done', async () => {
    const database = await emptyDatabase();
    const config = clusterConfig({ database });
    const acknowledged = new Map();
    let n = 0;
    for (let round = 1; round <= 3; round++) {
      const { ask, child, ended } = await startServer(config);
      const stop = load(4, async () => {
        const own = ++n;
        const answer = await ask(`mutation { create(n: ${own}) { id } }`).catch(() => undefined);
        if (answer) acknowledged.set(answer.data.create.id, `n${own}`);
      });
      await until(() => acknowledged.size > 20 * round);
      child.kill('SIGKILL');
      await Promise.all([ended, stop()]);
    }

    const { app, entities, read } = await startSite({
      database,
      model: { ...model, roles: { anonymous: ['access content'] } },
      modules: [routing()],
    });
    const nodes = await entities.loadMany('node', await entities.query({ type: 'node' }));
    expect(nodes.map(({ id, label }) => [id, label])).toEqual(expect.arrayContaining([...acknowledged]));
    for (const node of nodes) {
      const indexed = await entities.query({
        type: 'node',
        filters: [{ field: 'field_ranks.19', value: node.label.slice(1) }],
      });
      expect([node.get('field_ranks').length, indexed, await read(node, 'path.alias')]).toEqual([
        20,
        [node.id],
        `/${node.label}`,
      ]);
    }
    expect(await app.get(ChangeLog).head()).toBe(2 * nodes.length);
  });

  it('two servers that write one entity at once lose no update in silence', async () => {
    const config = clusterConfig({ database: await emptyDatabase() });
    const servers = await Promise.all([startServer(config), startServer(config)]);
    await servers[0].ask('mutation { create(n: 0) { id } }');
    const outcomes = { done: 0, refused: 0 };
    const append = async ({ ask }) => {
      const { title, revision } = (await ask('mutation { update(id: 1) { title revision } }')).data.update;
      const { errors } = await ask(
        `mutation { update(id: 1, title: "${title}x", revision: ${revision}) { id } }`,
      );
      if (errors) expect(errors[0].message).toMatch(/has been changed since/);
      outcomes[errors ? 'refused' : 'done']++;
    };
    for (let round = 0; round < 20; round++) await Promise.all(servers.map(append));
    await append(servers[0]);
    expect(outcomes.refused).toBeGreaterThan(0);
    await until(async () => (await servers[1].read()).title === `n0${'x'.repeat(outcomes.done)}`);
  });
});

it('moves a site from SQLite to PostgreSQL and back', async () => {
  const [first, second, third] = [
    await databases.SQLite(),
    await databases.PostgreSQL(),
    await databases.SQLite(),
  ];
  await (await startSite({ database: first })).article({ title: 'Ünï 🍫', field_rank: -5 });
  await succeed(process.execPath, [cli, 'db', 'copy', first, second]);
  await (await startSite({ database: second })).article({ title: 'Second' });
  await succeed(process.execPath, [cli, 'db', 'copy', second, third]);
  const { entities } = await startSite({ database: third });
  expect(await entities.query({ type: 'node', sorts: [{ field: 'title' }] })).toEqual([2, 1]);
});

describe('servers on PostgreSQL', () => {
  it("see each other's writes, and bypass their cache while they cannot follow the log", async () => {
    const { url } = closing(await startPostgres());
    const config = clusterConfig({ database: url });
    const [a, b] = await Promise.all([startServer(config), startServer(config)]);
    await a.ask('mutation { create(n: 1) { id } }');
    await until(async () => (await a.read()).status === 'hit' && (await b.read()).status === 'hit');
    await onPostgres(
      url,
      `select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and query like 'listen%'`,
    );
    await a.rename('second');
    expect((await a.read()).title).toBe('second');
    await sleep(1000);
    expect((await b.read()).title).toBe('second');

    await onPostgres(url, 'alter table drupelet_state rename to hidden');
    await sleep(1000);
    expect(await b.read()).toEqual({ title: 'second', status: 'uncacheable' });
    await onPostgres(url, 'alter table hidden rename to drupelet_state');
    await until(async () => (await b.read()).status === 'hit');
  });

  it('outlast a restart of PostgreSQL, and then of Redis, under load, and serve nothing stale', async () => {
    const [postgres, redis] = [
      closing(await startPostgres({ own: true })),
      closing(await startRedis({ own: true })),
    ];
    const config = clusterConfig({ database: postgres.url, redis: redis.url });
    const [a, b] = await Promise.all([startServer(config), startServer(config)]);
    await a.ask('mutation { create(n: 1) { id } }');
    await a.ask('mutation { create(n: 2) { id } }');
    let errors = new Set();
    const stop = load(3, async (lane) => {
      const error =
        lane === 2 ? (await b.rename('busy', 2)).errors?.[0].message : (await [a, b][lane].read()).error;
      if (error) errors.add(error);
    });
    const bothServe = (title) =>
      until(async () =>
        (await Promise.all([a.read(), b.read()])).every(
          (answer) => answer.title === title && answer.status === 'hit',
        ),
      );
    const readiness = async () => (await fetch(new URL('/readyz', a.url))).status;
    await bothServe('n1');

    await postgres.stop();
    await until(async () => (await a.read()).error);
    expect(await readiness()).toBe(503);
    await postgres.start();
    await until(async () => !(await a.rename('after postgres')).errors);
    await bothServe('after postgres');
    expect([[...errors], await readiness()]).toEqual([['Internal server error'], 200]);

    errors = new Set();
    await redis.stop();
    await a.rename('without redis');
    expect(await b.read()).toEqual({ title: 'without redis', status: 'uncacheable' });
    await redis.start();
    await until(async () => {
      const answer = await b.read();
      expect(answer.title).toBe('without redis');
      return answer.status === 'hit';
    });
    await stop();
    expect([...errors]).toEqual([]);
  });
});
