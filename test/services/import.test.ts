import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, describe, expect, it } from '@jest/globals';
import Sqlite from 'better-sqlite3';
import { importDrupal } from 'drupelet/drupal';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { contentOf, filesOf, openSite, setUp } from '../../packages/drupal/test/support/importing.js';
import { addArticles } from '../../packages/drupal/test/support/sample-site.js';
import { closing, folder } from '../support/index.js';
import { umamiSource, unpack } from '../umami/umami.js';
import { freePort, onPostgres, startMariaDb, startPostgres } from './servers.js';

const SLOW = 180_000;

async function siteFrom(source) {
  const out = folder();
  const { skipped, warnings } = await importDrupal({ source, out });
  return { skipped, warnings, files: filesOf(out), content: await contentOf(await openSite(out)) };
}

/** Copies a SQLite database with the column types that Drupal uses on PostgreSQL. */
async function onNewPostgres(source) {
  const { url } = closing(await startPostgres());
  const [from, to] = [new Sqlite(source.slice('sqlite:'.length), { readonly: true }), new pg.Client(url)];
  await to.connect();
  await to.query('begin');
  const types = { BLOB: 'bytea', INTEGER: 'bigint', FLOAT: 'double precision', NUMERIC: 'numeric' };
  for (const table of from.prepare(`select name from sqlite_master where type = 'table'`).pluck().all()) {
    const columns = from
      .pragma(`table_info("${table}")`)
      .map(({ name, type }) => ({ name, type: types[type] ?? 'text' }));
    await to.query(`create table "${table}" (${columns.map(({ name, type }) => `"${name}" ${type}`)})`);
    for (const row of from.prepare(`select * from "${table}" not indexed`).raw().all()) {
      const values = row.map((value, at) =>
        value !== null && columns[at].type === 'bytea' ? Buffer.from(value) : value,
      );
      await to.query(`insert into "${table}" values (${values.map((_, at) => `$${at + 1}`)})`, values);
    }
  }
  await to.query('commit');
  await Promise.all([to.end(), from.close()]);
  return url;
}

describe('MariaDB as the source', () => {
  let url, connection;
  beforeAll(async () => {
    ({ url } = closing(await startMariaDb()));
    connection = await mysql.createConnection({ uri: url, multipleStatements: true });
    closing({ close: () => connection.end() });
    await connection.query(unpack('site.mysql.sql.gz').toString());
  }, SLOW);

  it(
    'gives the same Umami as SQLite',
    async () => {
      const site = await siteFrom(url);
      expect(site.content.node.length).toBeGreaterThan(26);
      expect(site).toEqual(await siteFrom(umamiSource()));
    },
    SLOW,
  );

  it(
    'is read as it was at one moment',
    async () => {
      await expectSnapshot(url, (statement) => connection.query(statement));
    },
    SLOW,
  );

  it('keeps the password out of a refusal', async () => {
    const source = Object.assign(new URL(url), { username: 'nobody', password: 'hunter2' }).href;
    const error = await importDrupal({ source, out: folder() }).catch((thrown) => thrown);
    expect(error.message).toMatch(/^Cannot read mysql:\/\/nobody@.*denied/);
    expect(JSON.stringify([error.stack, error.cause])).not.toContain('hunter2');
  });
});

/** Renames every user once the import is under way, long before it reads them. */
async function expectSnapshot(source, execute) {
  const out = folder();
  let editing;
  const onProgress = () =>
    void (editing ??= execute(`update users_field_data set name = concat('new', uid)`));
  const adminName = async () => (await (await openSite(out)).entities.load('user', 1)).label;
  await importDrupal({ source, out, onProgress });
  await editing;
  expect(await adminName()).toBe('admin');
  await importDrupal({ source, out });
  expect(await adminName()).toBe('new1');
}

describe('PostgreSQL as the source', () => {
  it(
    'gives the same Umami as SQLite, as it was at one moment',
    async () => {
      const source = umamiSource();
      const url = await onNewPostgres(source);
      expect(await siteFrom(url)).toEqual(await siteFrom(source));
      await expectSnapshot(url, (statement) => onPostgres(url, statement));
    },
    SLOW,
  );

  it(
    'gives the same prefixed site, with text ids and decimals',
    async () => {
      const { drupal } = setUp({ prefix: 'shop_' });
      addArticles(drupal, 20);
      for (let at = 0; at < 300; at++)
        drupal.save(
          'product',
          { id: `${'aB_'[at % 3]}${at}` },
          { und: { name: 'Jam', price: '4.50', sizes: ['S'] } },
        );
      const sorted = (site) => ({
        ...site,
        content: {
          ...site.content,
          product: site.content.product
            .map(({ seq, ...rest }) => rest)
            .sort((a, b) => (a.id < b.id ? -1 : 1)),
        },
      });
      expect(sorted(await siteFrom(await onNewPostgres(drupal.url)))).toEqual(
        sorted(await siteFrom(drupal.url)),
      );
    },
    SLOW,
  );

  it('names a server that is not there, without the password', async () => {
    const source = `postgres://drupal:hunter2@127.0.0.1:${await freePort()}/site`;
    await expect(importDrupal({ source, out: folder() })).rejects.toThrow(
      /^Cannot read postgres:\/\/drupal@127.*ECONNREFUSED/,
    );
  });
});

it(
  'writes no password into a site on PostgreSQL, and finds that database again',
  async () => {
    const url = new URL(closing(await startPostgres()).url);
    const password = (url.password ||= 'hunter2');
    const { out, run, read, article } = setUp();
    article(1);
    await run({ database: url.href });
    const files = readdirSync(out, { recursive: true })
      .map((name) => join(out, name))
      .filter((file) => statSync(file).isFile());
    expect(files.filter((file) => readFileSync(file).includes(`:${password}@`))).toEqual([]);
    expect(read('drupelet.config.mjs')).toContain(`@${url.host}${url.pathname}'`);
    process.env.PGPASSWORD ??= password;
    expect((await run()).entities.node).toMatchObject({ created: 0, unchanged: 1 });
  },
  SLOW,
);

describe.each(['SQLite', 'PostgreSQL'])('kill -9 during an import into %s', (engine) => {
  it(
    'leaves the last good site, and the next import completes',
    async () => {
      const database = engine === 'PostgreSQL' ? closing(await startPostgres()).url : undefined;
      const { drupal, out, run, article } = setUp();
      const files = folder({ 'a.txt': 'good' });
      article(1, { title: 'Good' });
      await run({ database, files });
      const state = async () => ({
        files: Object.entries(filesOf(out)).filter(([name]) => !name.startsWith('.drupelet')),
        content: await contentOf(await openSite(out, { database })),
      });
      const before = await state();

      addArticles(drupal, 1000);
      drupal.config('node.type.event', { name: 'Event' });
      writeFileSync(join(files, 'a.txt'), 'changed');
      const script = `const { importDrupal } = await import('drupelet/drupal');
      const onProgress = ({ subject }) => subject === 'path_alias' && process.kill(process.pid, 'SIGKILL');
      await importDrupal({ ...JSON.parse(process.argv[1]), onProgress });`;
      const child = spawn(
        process.execPath,
        ['--input-type=module', '-e', script, JSON.stringify({ source: drupal.url, out, files, database })],
        { cwd: resolve('.'), stdio: 'inherit' },
      );
      expect((await once(child, 'exit'))[1]).toBe('SIGKILL');

      expect(await state()).toEqual(before);
      expect(await run({ database, files })).toMatchObject({
        entities: { node: { created: 999, updated: 1 } },
        files: { copied: 1 },
      });
    },
    SLOW,
  );
});

it.each([0, 1, 2, 3])(
  'finishes an import that was killed after its commit and %i renames',
  async (renames) => {
    const { drupal, out, run, read, article } = setUp();
    const files = folder({ 'a.txt': 'old', 'b.txt': 'old' });
    const whole = folder();
    article(1);
    for (const site of [out, whole]) {
      await run({ out: site, files });
      writeFileSync(join(site, 'model.yaml'), `# Mine.\n${readFileSync(join(site, 'model.yaml'), 'utf8')}`);
    }
    drupal.config('node.type.event', { name: 'Event' });
    drupal.save('node', { id: 2, bundle: 'event' }, { en: { title: 'Fair', status: 1, uid: 1 } });
    for (const name of ['a.txt', 'b.txt']) writeFileSync(join(files, name), 'changed');
    await run({ out: whole, files });

    const script = `const { default: fs } = await import('node:fs');
      const { renameSync } = fs;
      let left = ${renames};
      fs.renameSync = (...paths) => (left-- ? renameSync(...paths) : process.kill(process.pid, 'SIGKILL'));
      (await import('node:module')).syncBuiltinESMExports();
      await (await import('drupelet/drupal')).importDrupal(JSON.parse(process.argv[1]));`;
    const options = { source: drupal.url, out, files, baseUrl: 'https://www.example.com' };
    const child = spawn(process.execPath, ['--input-type=module', '-e', script, JSON.stringify(options)], {
      stdio: 'inherit',
    });
    expect((await once(child, 'exit'))[1]).toBe('SIGKILL');
    const { entities } = await openSite(out);
    const [known] = await entities.loadMany('node', await entities.query({ type: 'node' }));
    expect(known.label).toBe('Article 1');

    expect(await run({ files })).toMatchObject({ entities: { node: { created: 0, unchanged: 2 } } });
    expect(read('model.yaml')).toMatch(/^# Mine/);
    expect(filesOf(out)).toEqual(filesOf(whole));
    expect(await contentOf(await openSite(out))).toEqual(await contentOf(await openSite(whole)));
  },
  SLOW,
);
