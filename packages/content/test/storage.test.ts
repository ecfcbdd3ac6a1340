import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, jest } from '@jest/globals';
import Sqlite from 'better-sqlite3';
import { backUpDatabase, ChangeConsumer, ChangeLog, copyDatabase } from 'drupelet/content';
import { folder, until } from '../../../test/support/index.js';
import { emptyDatabase, hook, labels, startSite } from '../../../test/support/site.js';

it('refuses a database of a newer format by name, and one that is none', async () => {
  const file = join(folder({ 'notes.txt': 'x'.repeat(5000) }), 'site.sqlite');
  await (await startSite({ database: `sqlite:${file}` })).app.close();
  new Sqlite(file).exec(`update drupelet_state set data = '99' where name = 'format'`).close();
  await expect(startSite({ database: `sqlite:${file}` })).rejects.toThrow(
    /site.sqlite has format 99, but this version of Drupelet reads formats up to 1/,
  );
  await expect(startSite({ database: `sqlite:${join(file, '../notes.txt')}` })).rejects.toThrow(
    /Cannot open .*notes.txt: file is not a database/,
  );
  await expect(startSite({ database: 'mysql://me:secret@host/db' })).rejects.toThrow(
    '"mysql://me@host/db" must be sqlite:PATH',
  );
});

it('migrates once when servers start together, and loses no update between them', async () => {
  const database = await emptyDatabase({ shared: true });
  const sites = await Promise.all([1, 2, 3].map(() => startSite({ database })));
  await sites[0].article({ field_rank: 0 });
  const increment = ({ entities }) =>
    entities.transaction(async (tx) =>
      tx.update('node', 1, { field_rank: (await tx.load('node', 1)).value('field_rank') + 1 }),
    );
  await Promise.all([...sites, ...sites, ...sites].map(increment));
  expect((await sites[1].entities.load('node', 1)).value('field_rank')).toBe(9);
});

it('copies and backs up a site whole, and only into what is empty', async () => {
  const [from, to] = [await emptyDatabase({ shared: true }), await emptyDatabase({ shared: true })];
  const { app, entities, article } = await startSite({ database: from });
  await article({ title: 'Één \0 🍫', field_rank: 2 ** 40 });
  await entities.update('node', 1, { title: 'Draft' }, { draft: true });
  const backup = join(folder(), 'backup.sqlite');
  await backUpDatabase(app, backup);
  expect(existsSync(`${backup}-wal`)).toBe(false);
  expect(await copyDatabase(`sqlite:${backup}`, to)).toMatchObject({
    drupelet_entity: 1,
    drupelet_revision: 2,
  });

  const copy = await startSite({ database: to });
  expect(
    labels([
      await copy.entities.load('node', 1),
      await copy.entities.load('node', 1, { revision: 'latest' }),
    ]),
  ).toEqual(['Één \0 🍫', 'Draft']);
  expect((await copy.article()).id).toBe(2);
  await expect(copyDatabase(from, to)).rejects.toThrow('already holds a site');
  await expect(backUpDatabase(app, backup)).rejects.toThrow('exists');
});

describe('the change log', () => {
  it('is pruned, and tells a follower that fell behind to start clean', async () => {
    const database = await emptyDatabase({ shared: true });
    const first = await startSite({ database });
    const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() - 8 * 864e5);
    await first.article().finally(() => clock.mockRestore());
    await first.article();
    const log = (await startSite({ database })).app.get(ChangeLog);
    await until(async () => (await log.after(0))[0].everything);
    expect(await log.after(1)).toMatchObject([
      {
        id: 2,
        entity: { operation: 'insert', id: 2 },
        tags: expect.arrayContaining(['node:2', 'node_list:article']),
      },
    ]);
  });

  it('reaches a consumer on one server of several, through failures and restarts', async () => {
    const database = await emptyDatabase({ shared: true });
    const handled = [];
    let [attempts, isDown] = [0, true];
    const handle = async (changes) => {
      attempts++;
      if (isDown) throw new Error('down');
      handled.push(...changes.map(({ entity }) => entity.id));
    };
    const start = () => startSite({ database, modules: [hook(ChangeConsumer, { name: 'test', handle })] });
    const first = await start();
    await first.article();
    await until(() => attempts > 1);
    await first.app.close();
    isDown = false;
    const [second, third] = [await start(), await start()];
    await Promise.all([second.article(), third.article()]);
    await until(() => handled.length >= 3);
    expect(handled).toEqual([1, 2, 3]);
  });
});

describe('a mirror', () => {
  const source = (id, title) => ({
    id,
    uuid: `uuid-${id}`,
    bundle: 'page',
    defaultRevision: id,
    revisions: [
      {
        id,
        defaultLanguage: 'en',
        translations: { en: { title: [{ value: title }], status: [{ value: true }] } },
      },
    ],
  });
  const sync = ({ entities }, ...all) =>
    entities.transaction(async (transaction) => {
      const mirror = transaction.mirror('node');
      await mirror.put(all);
      return mirror.finish();
    });

  it('applies changes and deletions, and keeps what was written here', async () => {
    const site = await startSite();
    await sync(site, ...[1, 2, 3, 4].map((id) => source(id, 'old')));
    await site.entities.update('node', 4, { title: 'edited' });
    await site.article({ title: 'local' });
    expect(await sync(site, source(1, 'old'), source(2, 'new'), source(4, 'new'))).toEqual({
      created: 0,
      updated: 1,
      unchanged: 1,
      deleted: 1,
      kept: [4],
    });
    await expect(sync(site, source(1, 'newer'), source(5, 'clash'))).rejects.toThrow(
      /node with the id 5, and so has content that was created here/,
    );
    expect(labels(await site.entities.loadMany('node', [1, 2, 3, 4, 5]))).toEqual([
      'old',
      'new',
      null,
      'edited',
      'local',
    ]);
  });
});
