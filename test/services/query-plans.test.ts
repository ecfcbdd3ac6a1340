import { expect, it } from '@jest/globals';
import pg from 'pg';
import { openSite, setUp } from '../../packages/drupal/test/support/importing.js';
import { addArticles } from '../../packages/drupal/test/support/sample-site.js';
import { closing, sleep, until } from '../support/index.js';
import { onPostgres, startPostgres } from './servers.js';

/** The revisions that PostgreSQL has read. A connection reports its share as it ends. */
async function revisionsRead(url) {
  const others = `select 1 from pg_stat_activity
    where datname = current_database() and backend_type = 'client backend' and pid <> pg_backend_pid()`;
  await until(async () => (await onPostgres(url, others)).rowCount === 0);
  const read = `select seq_tup_read + idx_tup_fetch as n from pg_stat_user_tables where relname = 'drupelet_revision'`;
  return Number((await onPostgres(url, read)).rows[0].n);
}

it('loads an entity from PostgreSQL without reading the others of its type', async () => {
  const { url: database } = closing(await startPostgres());
  const { drupal, out, run } = setUp();
  addArticles(drupal, 6000);
  await run({ database });

  const before = await revisionsRead(database);
  // The import itself reads the entity table, so the planner must hear of its growth before the end of each type.
  const analyses = `select analyze_count::int as n from pg_stat_user_tables
    where relname in ('drupelet_entity', 'drupelet_value') order by relname`;
  const [ofEntities, ofValues] = (await onPostgres(database, analyses)).rows;
  expect(ofEntities.n).toBeGreaterThan(ofValues.n);

  // Aliases have no revisions, so they all share one revision number.
  const { app, entities } = await openSite(out, { database });
  for (let id = 5000; id < 5020; id++) expect((await entities.load('path_alias', id)).id).toBe(id);
  await app.close();
  const byLoads = (await revisionsRead(database)) - before;
  expect(byLoads).toBeGreaterThanOrEqual(20);
  expect(byLoads).toBeLessThan(200);
}, 180_000);

it('waits out a lock on a table, such as autovacuum holds, that is longer than the wait for the write lock', async () => {
  const { url: database } = closing(await startPostgres());
  const { run, article } = setUp();
  await run({ database });
  const other = new pg.Client(database);
  await other.connect();
  await other.query('begin; lock table drupelet_entity in share mode');
  article(1);
  const importing = run({ database });
  const waiting = `select 1 from pg_locks where not granted and relation = 'drupelet_entity'::regclass`;
  await until(async () => (await other.query(waiting)).rowCount > 0);
  await sleep(1300);
  await other.end();
  expect((await importing).entities.node.created).toBe(1);
});
