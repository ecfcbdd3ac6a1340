import { appendFileSync, existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { defineModule, defineSchema } from 'drupelet';
import { content, Entities } from 'drupelet/content';
import { bundleTypes, watchDrupal } from 'drupelet/drupal';
import { folder, startApp, until } from '../../../test/support/index.js';
import { call } from '../../../test/support/site.js';
import { filesOf, setUp } from './support/importing.js';

const titles = async ({ entities }, ids) =>
  (await entities.loadMany('node', ids)).map((node) => node?.label ?? null);

describe('importing again', () => {
  it('applies only changes and deletions', async () => {
    const { drupal, run, open, article } = setUp();
    for (const id of [1, 2, 3]) article(id);
    await run();
    const site = await open();
    expect(await run()).toMatchObject({
      written: [],
      entities: { node: { created: 0, updated: 0, unchanged: 3 } },
    });
    article(2, { title: 'Changed' });
    drupal.delete('node', 3);
    article(4);
    expect((await run()).entities.node).toMatchObject({ created: 1, updated: 1, unchanged: 1, deleted: 1 });
    expect(await titles(site, [1, 2, 3, 4])).toEqual(['Article 1', 'Changed', null, 'Article 4']);
  });

  it('keeps content that was made or edited here', async () => {
    const { run, open, article } = setUp();
    article(1);
    await run();
    const site = await open();
    const own = await site.entities.create('node', { type: 'article', title: 'Ours' });
    await site.entities.update('node', 1, { title: 'Edited here' });
    article(1, { title: 'Edited there' });
    article(2);
    expect((await run()).warnings).toContainEqual(expect.stringMatching(/edited here.*: 1\./));
    expect(await titles(site, [1, 2, own.id])).toEqual(['Edited here', 'Article 2', 'Ours']);
  });

  it('stops at an id clash, leaving content, model and files as they were', async () => {
    const { drupal, out, run, open, article } = setUp();
    const files = folder({ 'a.txt': 'one', 'gone.txt': 'still here' });
    article(1);
    await run({ files });
    const site = await open();
    const own = await site.entities.create('node', { type: 'article', title: 'Ours' });
    const before = filesOf(out);
    article(1, { title: 'Changed' });
    article(own.id);
    drupal.config('node.type.event', { name: 'Event' });
    writeFileSync(join(files, 'a.txt'), 'changed');
    writeFileSync(join(files, 'new.txt'), 'new');
    rmSync(join(files, 'gone.txt'));
    await expect(run({ files })).rejects.toThrow(`node with the id ${own.id}`);
    expect(filesOf(out)).toEqual(before);
    expect(await titles(site, [1, own.id])).toEqual(['Article 1', 'Ours']);
  });

  it('follows a bundle and a type that Drupal has dropped', async () => {
    const { drupal, run, open } = setUp();
    drupal.config('node.type.event', { name: 'Event' });
    drupal.save('node', { id: 1, bundle: 'event' }, { en: { title: 'Party', status: 1 } });
    drupal.save('paragraph', { id: 1, bundle: 'text' }, { en: { status: 1 } });
    await run();
    drupal.delete('node', 1);
    drupal.run(`delete from {config} where name = 'node.type.event'`);
    drupal.run(`delete from {key_value} where name like 'paragraph.%'`);
    expect((await run()).entities).toMatchObject({ node: { deleted: 1 }, paragraph: { deleted: 1 } });
    expect([...(await open()).model.type('node').bundles.keys()]).toEqual(['article', 'page']);
  });

  it('lets one import at a time into a folder', async () => {
    const { run } = setUp();
    const results = await Promise.allSettled([run(), run()]);
    expect(results.map(({ reason }) => reason?.message).sort()).toEqual([
      expect.stringContaining('another import'),
      undefined,
    ]);
  });

  it('keeps a site in step, and outlives a failure', async () => {
    const { drupal, out, open, article } = setUp();
    const [stop, reports, errors] = [new AbortController(), [], []];
    const watching = watchDrupal({
      source: drupal.url,
      out,
      interval: 0.01,
      signal: stop.signal,
      onImport: (report) => reports.push(report),
      onError: (error) => errors.push(error),
    });
    await until(() => reports.length > 0);
    const site = await open();
    drupal.run('alter table {key_value} rename to away');
    await until(() => errors.length > 0);
    drupal.run('alter table away rename to {key_value}');
    article(1);
    await until(() => site.entities.load('node', 1));
    stop.abort();
    await watching;
  });
});

describe('files that the user has edited', () => {
  it('stay as they are, while the others are renewed', async () => {
    const { drupal, out, run, read } = setUp();
    await run();
    const edited = ['site.mjs', 'drupelet.config.mjs', 'model.yaml', 'routing.yaml', 'seo.yaml'];
    for (const name of edited) appendFileSync(join(out, name), '\n\n');
    const before = filesOf(out);
    expect((await run()).written).toEqual([]);
    expect(filesOf(out)).toEqual(before);
    drupal.config('node.type.event', { name: 'Event' });
    expect((await run()).written).toEqual(['model.yaml', 'graphql/site.graphqls']);
    expect(read('graphql/site.graphqls')).toContain('type Event implements NodeInterface');
  });

  it("get Drupal's changes merged into the model, with nothing lost", async () => {
    const { drupal, out, run, read, open } = setUp();
    await run();
    const edited = read('model.yaml')
      .replace('name: Sample', 'name: Ours # Chosen with care')
      .replace('    - access content\n', '    - access content\n    - view media\n')
      .replace('view: false', 'view: access content');
    writeFileSync(join(out, 'model.yaml'), edited);
    drupal.config('system.site', { name: 'Theirs', slogan: 'New' });
    drupal.config('user.role.anonymous', { permissions: ['access content', 'search content'] });
    drupal.config('node.type.event', { name: 'Event' });
    drupal.save('node', { id: 1, bundle: 'event' }, { en: { title: 'Party', status: 1 } });

    const { warnings } = await run();
    const site = await open();
    expect(site.model.settings.site).toEqual({ name: 'Ours', slogan: 'New', timeZone: 'Europe/Berlin' });
    expect(site.model.settings.roles.anonymous).toEqual(['access content', 'view media', 'search content']);
    expect(site.model.type('product').permissions.view).toBe('access content');
    expect(await titles(site, [1])).toEqual(['Party']);
    expect(read('model.yaml')).toContain('# Chosen with care');
    expect(read('model.yaml.before')).toBe(edited);
    expect(read('model.yaml.drupal')).toContain('name: Theirs');
    expect(warnings).toEqual([
      expect.stringContaining('merged'),
      expect.stringMatching(/both changed .*: site\.name\./),
    ]);
    expect((await run()).written).toEqual([]);
  });

  it('can leave a field out of the import', async () => {
    const { out, run, read, open, article } = setUp();
    article(1, { field_file: 3 });
    await run();
    writeFileSync(join(out, 'model.yaml'), read('model.yaml').replace(/ {10}field_file:\n( {12}.*\n)+/, ''));
    await run();
    expect(JSON.stringify((await (await open()).entities.load('node', 1)).record)).not.toContain(
      'field_file',
    );
  });

  it('are named with their line when they have a mistake', async () => {
    const { out, run, read } = setUp();
    await run();
    writeFileSync(join(out, 'model.yaml'), read('model.yaml').replace('name: Sample', 'nmae: Sample'));
    await expect(run()).rejects.toThrow(/model\.yaml:3: site\.nmae.*"name"/);
  });

  it('need no type for a bundle that is new', async () => {
    const sdl = `type Query { nodes: [Thing] } interface Thing { label(loud: Boolean): String }
      type Article implements Thing { label(loud: Boolean): String } type Event { other: Int }`;
    const bundles = { article: {}, event: {}, landing_page: {}, query: {}, '3d': {} };
    const registerResolvers = (registry, builder) => {
      registry.addFieldResolver(
        'Query',
        'nodes',
        call('entity_load_multiple', { type: 'node', ids: [1, 2, 3, 4, 5] }),
      );
      registry.addFieldResolver('Thing', 'label', call('entity_label', { entity: builder.fromParent() }));
    };
    const app = await startApp({
      modules: [
        content({
          database: 'sqlite::memory:',
          model: { roles: { anonymous: ['access content'] }, entityTypes: { node: { bundles } } },
        }),
        defineModule({
          id: 'site',
          schemas: [defineSchema({ id: 'site', sdl, registerResolvers })],
          extensions: [bundleTypes({ schema: 'site', entityType: 'node', interface: 'Thing' })],
        }),
      ],
      servers: { main: { schema: 'site' } },
    });
    for (const type of Object.keys(bundles)) await app.get(Entities).create('node', { type, title: type });
    const { data } = await app.server('main').execute({ query: '{ nodes { __typename label } }' });
    expect(data.nodes.map(({ __typename, label }) => `${label} ${__typename}`)).toEqual([
      'article Article',
      'event NodeEvent',
      'landing_page LandingPage',
      'query NodeQuery',
      '3d Node3d',
    ]);
  });
});

describe("Drupal's files", () => {
  it('are copied when they change, and removed only if an import brought them', async () => {
    const { out, run } = setUp();
    const files = folder({ 'a.txt': 'a', 'deep/b.txt': 'b', 'c.txt': 'c' });
    expect((await run({ files })).files).toEqual({ copied: 3, unchanged: 0, removed: 0 });
    writeFileSync(join(out, 'files/upload.txt'), 'ours');
    writeFileSync(join(files, 'upload.txt'), 'theirs');
    writeFileSync(join(files, 'a.txt'), 'longer');
    rmSync(join(files, 'c.txt'));
    const report = await run({ files });
    expect(report.files).toEqual({ copied: 1, unchanged: 1, removed: 1 });
    expect(report.warnings).toContainEqual(expect.stringContaining('files/upload.txt'));
    rmSync(join(files, 'upload.txt'));
    await run({ files });
    await run();
    expect(filesOf(join(out, 'files'))).toEqual({
      'a.txt': 'longer',
      'deep/b.txt': 'b',
      'upload.txt': 'ours',
    });
  });

  it('never become public unless they were', async () => {
    const { drupal, out, run } = setUp();
    const files = folder({
      'open.txt': 'x',
      '.htaccess': 'x',
      'styles/large/x.jpg': 'x',
      'config_0123456789abcdefghijklmn/sync/key.yml': 'x',
      'private/contract.pdf': 'secret',
      'backups/.htaccess': '  Require all denied\n',
      'backups/dump.sql': 'x',
    });
    symlinkSync(drupal.file, join(files, 'link'));
    drupal.save('file', { id: 1 }, { en: { uri: 'private://contract.pdf', status: 1 } });
    drupal.save('file', { id: 2 }, { en: { uri: 'public://lost.jpg', status: 1 } });
    const { skipped } = await run({ files, privateFiles: join(files, 'private') });
    expect(filesOf(join(out, 'files'))).toEqual({ 'open.txt': 'x' });
    expect(filesOf(join(out, 'files-private'))).toEqual({ 'contract.pdf': 'secret' });
    expect(skipped.map((line) => line.split(': ').at(-1)).sort()).toEqual([
      'backups.',
      'link.',
      'public://lost.jpg.',
    ]);
  });
});

describe('a wrong source', () => {
  it.each([
    ['sqlite:nowhere.sqlite', 'no such file'],
    ['drupal.sqlite', 'a source is sqlite:FILE'],
    ['mysql://drupal:se/cr#et@127.0.0.1/site', 'Percent-encode'],
    ['postgres://drupal:12/secret@127.0.0.1/site', 'Percent-encode'],
  ])('%s is refused before anything is written', async (source, message) => {
    const { out, run } = setUp();
    const error = await run({ source }).catch((thrown) => thrown);
    expect(error.message).toContain(message);
    expect(error.message).not.toMatch(/secret|cr#et/);
    expect(existsSync(out)).toBe(false);
  });

  it('needs a prefix if it holds two sites', async () => {
    const { drupal, run } = setUp({ prefix: 'a_' });
    drupal.db.exec('create table b_key_value (x); create table b_users (x)');
    await expect(run()).rejects.toThrow('"a_" and "b_". Choose with --prefix');
    expect((await run({ prefix: 'a_' })).entities.user.created).toBe(2);
  });

  it('is not written to', async () => {
    const { drupal, run } = setUp();
    await expect(run({ database: drupal.url })).rejects.toThrow("Drupal's own database");
  });

  it('names the line of a configuration file that is broken', async () => {
    const configDir = folder({
      'core.extension.yml': 'module: {}\n',
      'system.site.yml': 'name: A\nname: B\n',
    });
    await expect(setUp().run({ configDir })).rejects.toThrow('system.site.yml:2');
    mkdirSync(join(configDir, 'empty'));
    await expect(setUp().run({ configDir: join(configDir, 'empty') })).rejects.toThrow(
      'no core.extension.yml',
    );
  });
});
