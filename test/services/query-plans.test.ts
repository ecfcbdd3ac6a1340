import { expect, it } from '@jest/globals';
import { openSite, setUp } from '../../packages/drupal/test/support/importing.js';
import { addArticles } from '../../packages/drupal/test/support/sample-site.js';
import { closing, until } from '../support/index.js';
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

  // Aliases have no revisions, so they all share one revision number.
  const before = await revisionsRead(database);
  const { app, entities } = await openSite(out, { database });
  for (let id = 5000; id < 5020; id++) expect((await entities.load('path_alias', id)).id).toBe(id);
  await app.close();
  const byLoads = (await revisionsRead(database)) - before;
  expect(byLoads).toBeGreaterThanOrEqual(20);
  expect(byLoads).toBeLessThan(200);
}, 180_000);
