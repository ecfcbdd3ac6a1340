import { describe, expect, it } from '@jest/globals';
import { content } from 'drupelet/content';
import { Aliases, routing, TokenProvider, Tokens } from 'drupelet/routing';
import fc from 'fast-check';
import { problemsOf } from '../../../test/support/index.js';
import { admin, emptyDatabase, hook, violationsOf } from '../../../test/support/site.js';
import { model, routedSite } from './site.js';

const patterned = (pattern, options = {}, more = {}) =>
  routedSite({ patterns: [{ entityType: 'node', pattern }].flat(), ...options }, more);

describe('patterns', () => {
  it.each([
    ["It's Crème & <b>Brûlée</b> — 🍫 a/b?", 'en', '/blog/its-creme-bbrulee-b-a-b'],
    ['Größe ändern', 'de', '/de/blog/groesse-aendern'],
    ['Привет 北京', 'en', '/blog/privet-beijing'],
    ['word '.repeat(40), 'en', `/blog/${Array(19).fill('word').join('-')}`],
    ['???', 'en', '/node/1'],
  ])('spell %s', async (title, language, path) => {
    const { article, pathOf } = await patterned('/blog/[node:title]');
    expect(await pathOf(await article({ title }, { language }))).toBe(path);
  });

  it('go by the most specific', async () => {
    const patterns = [
      { entityType: 'node', pattern: '/[node:content-type]/[node:nid]' },
      { entityType: 'node', bundle: 'article', language: 'de', pattern: '/artikel/[node:title]' },
    ];
    const { article, entities, pathOf } = await routedSite({ patterns });
    const paths = [await article(), await entities.update('node', 1, {}, { language: 'de' })].map(pathOf);
    expect(await Promise.all(paths)).toEqual(['/article/1', '/de/artikel/title']);
  });

  it('give unique suffixes to concurrent writes of several servers, and keep them', async () => {
    const database = await emptyDatabase({ shared: true });
    const sites = [
      await patterned('/[node:title]', {}, { database }),
      await patterned('/[node:title]', {}, { database }),
    ];
    const nodes = await Promise.all([...sites, ...sites].map(({ article }) => article()));
    await sites[0].entities.delete('node', 1);
    await sites[0].entities.update('node', 4, { field_rank: 1 });
    expect((await Promise.all(nodes.map(sites[0].pathOf))).sort()).toEqual([
      '/node/1',
      '/title-0',
      '/title-1',
      '/title-2',
    ]);
  });

  it('hide no system path', async () => {
    const { article, pathOf } = await patterned('/[node:title]/[node:field_rank]');
    const paths = [];
    for (const values of [
      { title: 'recipes' },
      { title: 'node', field_rank: 1 },
      { title: 'admin', field_rank: 1 },
      { title: 'de' },
    ])
      paths.push(await pathOf(await article(values)));
    expect(paths).toEqual(['/recipes-0', '/node/1-0', '/admin-0/1', '/de-0']);
  });

  it('yield to an explicit path, which stays until the pattern is asked for', async () => {
    const { article, entities, pathOf, read } = await patterned('/[node:title]');
    await article({ path: '/mine' });
    const renamed = await entities.update('node', 1, { title: 'Other' });
    expect([await pathOf(renamed), await read(renamed, 'path')]).toEqual([
      '/mine',
      [{ alias: '/mine', pathauto: false }],
    ]);
    expect(await pathOf(await entities.update('node', 1, { path: { pathauto: true } }))).toBe('/other');
    expect(await pathOf(await entities.update('node', 1, { title: 'Draft' }, { draft: true }))).toBe(
      '/other',
    );
  });

  it.each([
    ['/Taken', 'not_unique'],
    ['/node/7', 'reserved'],
    ['no-slash', 'invalid_format'],
    ['/a?b', 'invalid_format'],
  ])('refuse the explicit path %s', async (path, code) => {
    const { article } = await routedSite();
    await article({ path: '/taken' });
    expect(await violationsOf(article({ path }))).toEqual([`path.0.alias ${code}`]);
  });

  it('follow a renamed category, term parent or menu parent, leaving redirects', async () => {
    const { article, term, entities, pathOf, resolve } = await routedSite({
      patterns: [
        { entityType: 'taxonomy_term', pattern: '/[term:parents:join-path]/[term:name]' },
        { entityType: 'node', bundle: 'article', pattern: '[node:field_tags:entity:url:path]/[node:title]' },
        { entityType: 'node', bundle: 'page', pattern: '/[node:menu-link:parents:join-path]/[node:title]' },
      ],
    });
    const node = await article({ field_tags: [await term('Apples', { parent: await term('Fruit') })] });
    await entities.update('taxonomy_term', 1, { name: 'Produce' });
    expect([await pathOf(node), await resolve('/fruit/apples/title')]).toEqual([
      '/produce/apples/title',
      '301 /produce/apples/title',
    ]);

    const page = await entities.create('node', { type: 'page', title: 'Team' });
    const parent = await entities.create('menu_link_content', {
      title: 'About',
      link: '<nolink>',
      menu_name: 'main',
      parent: 'home',
    });
    await entities.create('menu_link_content', {
      title: 'x',
      link: 'entity:node/2',
      menu_name: 'main',
      parent: `menu_link_content:${parent.uuid}`,
    });
    await entities.update('menu_link_content', parent.id, { title: 'Company' });
    expect(await pathOf(page)).toBe('/home/company/team');
  });

  it('end where two pages depend on each other', async () => {
    const { article, entities, pathOf } = await patterned(
      '[node:field_related:entity:url:path]/[node:title]',
    );
    await article({ title: 'a' });
    await article({ title: 'b', field_related: 1 });
    expect(await pathOf(await entities.update('node', 1, { field_related: 2 }))).toBe('/a/b/a');
  });

  it('are applied to a whole site, or tried without writing', async () => {
    const database = await emptyDatabase({ shared: true });
    const plain = await routedSite({}, { database });
    for (const path of [null, null, '/mine']) await plain.article({ path });
    const { app, resolve } = await patterned('/[node:title]', {}, { database });
    const planned = [];
    await app.get(Aliases).generate({ dryRun: true, onChange: ({ to }) => planned.push(to) });
    expect([planned, await resolve('/title')]).toEqual([['/title', '/title-0'], '404']);
    expect([await app.get(Aliases).generate(), await app.get(Aliases).generate()]).toEqual([
      { entities: 3, changed: 2 },
      { entities: 3, changed: 0 },
    ]);
    expect(await resolve('/node/2')).toBe('301 /title-0');
  });

  it('are checked at start-up', async () => {
    const patterns = [
      { entityType: 'node', pattern: '/[node:titel]/[term:name]' },
      { entityType: 'node', bundle: 'artcle', pattern: '/' },
    ];
    expect(
      await problemsOf({ modules: [content({ database: 'sqlite::memory:', model }), routing({ patterns })] }),
    ).toEqual([
      expect.stringMatching(/^routing\(\): patterns.0: \[node:titel\] is no token.*Did you mean "title"/),
      expect.stringContaining('[term:name] is no token'),
      'routing(): patterns.1: there is no bundle "artcle". Did you mean "article"?',
    ]);
  });
});

describe('tokens', () => {
  const ready = (async () => {
    const site = await routedSite(
      { baseUrl: 'https://www.example.com' },
      { modules: [hook(TokenProvider, { type: 'node', tokens: { initial: (node) => node.label[0] } })] },
    );
    const uid = await site.entities.create('user', { name: 'ann', mail: 'ann@example.com' });
    const field_tags = [
      await site.term('Hidden', { status: false }),
      await site.term('Red'),
      await site.term('Blue'),
    ];
    const body = { value: '<p>One &amp; <em>two</em></p><p>three</p>', format: 'basic_html' };
    const entity = await site.article({
      title: 'A & B',
      path: '/a b',
      uid,
      field_tags,
      body,
      field_secret: 'secret',
      created: 1708799546,
    });
    const subject = { entity, language: 'en', page: { title: 'Page', path: '/a%20b' } };
    return (text) =>
      site.app.get(Tokens).compile(text, {}, 'test').render(subject, site.app.createField(admin));
  })();

  it.each([
    ['[node:title] | [site:name] [not a token]', 'A & B | Test & Co [not a token]'],
    ['[node:summary]', 'One & two three'],
    ['[node:author:name] [node:author] [node:initial]', 'ann ann A'],
    ['[node:field_tags] / [node:field_tags:2:entity:vocabulary:name]', 'Red, Blue / Tags'],
    ['[node:created:custom:Y:m] [node:created:html_date]', '2024:02 2024-02-24'],
    [
      '[node:url] [current-page:url:relative] [current-page:title] [site:url]',
      'https://www.example.com/a%20b /a b Page https://www.example.com/',
    ],
    ['[term:name][vocabulary:name][node:menu-link:title]', ''],
    ['[node:field_secret][node:author:mail][node:uid:entity:pass][node:field_tags:0:entity:name]', ''],
  ])('%s', async (text, filled) => {
    expect(await (await ready)(text)).toBe(filled);
  });

  it('are either refused by name or filled in, whatever their parts', async () => {
    const render = await ready;
    const names = [
      'node',
      'field_tags',
      'entity',
      '0',
      'url',
      'path',
      'parents',
      'join',
      'created',
      'custom',
      'author',
      'body',
      'constructor',
      '',
      '[',
      ']',
    ];
    const property = fc.asyncProperty(
      fc.array(fc.constantFrom(...names), { maxLength: 5 }),
      async (parts) => {
        const outcome = await (async () => render(`[node:${parts.join(':')}]`))().catch((error) =>
          error.problems ? 'refused' : error,
        );
        expect(outcome).not.toMatch(/undefined|\[object/);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
