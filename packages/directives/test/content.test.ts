import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { Redirects } from 'drupelet/routing';
import sharp from 'sharp';
import { folder } from '../../../test/support/index.js';
import { admin, holding } from '../../../test/support/site.js';
import { mistakesIn, siteModules, startContent } from './site.js';

const sdl = `
  type Query {
    byId(id: String, lang: String): Node @lang(code: "$lang") @loadEntity(type: "node", id: "$id")
    byUuid(uuid: String): Node @loadEntity(type: "node", id: "1", uuid: "$uuid")
    toEdit(id: String): Node @loadEntity(type: "node", id: "$id", operation: "update")
    byPath(path: String): Node @route(path: "$path") @loadEntity
    fetch(id: String, rid: String, lang: String): Node
      @fetchEntity(type: "node", id: "$id", rid: "$rid", language: "$lang", preview_access_token: "x")
    menu(lang: String): Menu @lang(code: "$lang") @loadEntity(type: "menu", id: "main")
  }
  type Node {
    id: ID! @resolveEntityId
    uuid: String! @resolveEntityUuid
    type: String! @resolveEntityType
    bundle: String! @resolveEntityBundle
    title: String! @resolveEntityLabel
    language: String! @resolveEntityLanguage
    path: String! @resolveEntityPath
    feedId: String! @silverbackGatsbyEntityId
    in(lang: String!): Node @resolveEntityTranslation(lang: "$lang")
    all: [Node] @resolveEntityTranslations
    viewable: [Node!]! @entityTranslationsWithDefault
    body: String @resolveProperty(path: "body.0.processed")
    secret: String @property(path: "field_secret.value")
    first: Node @resolveProperty(path: "field_related.entity")
    related: [Node!]! @resolveEntityReference(field: "field_related")
    one: Node @resolveEntityReference(field: "field_related", single: true)
    tags: [String!]! @resolveEntityReference(field: "field_tags") @map @resolveEntityLabel
    parts: [Part!]! @resolveEntityReferenceRevisions(field: "field_parts")
    url: String @resolveProperty(path: "field_image.entity") @imageUrl
    image: Image @resolveProperty(path: "field_image.entity") @imageProps @focalPoint
  }
  union Part @resolveEntityBundle = Text
  type Text @type(id: "text") { text: String @resolveProperty(path: "field_text.value") }
  type Image { src: String! width: Int height: Int focalPoint: String }
  type Menu {
    language: String! @menuLangcode
    translations: [Menu!]! @menuTranslations
    items: [Item!]! @resolveMenuItems
    top: [Item!]! @resolveMenuItems(max_level: 1)
  }
  type Item {
    id: String! @resolveMenuItemId
    parent: String! @resolveMenuItemParentId
    label: String! @resolveMenuItemLabel
    url: String! @resolveMenuItemUrl
  }`;

it('loads entities by id, UUID and path, and only what may be viewed', async () => {
  const { data, article, app } = await startContent(sdl);
  await article({ title: 'Hidden', status: false });
  const { uuid } = await article({ title: 'Shown', path: '/shown' });
  await app.get(Redirects).add({ source: '/old', target: '/shown' });
  expect(
    await data(`{ byUuid(uuid: "${uuid}") { id uuid type bundle title language path feedId } }`),
  ).toEqual({
    byUuid: {
      id: '2',
      uuid,
      type: 'node',
      bundle: 'article',
      title: 'Shown',
      language: 'en',
      path: '/shown',
      feedId: `${uuid}:en`,
    },
  });
  const query = `{
    hidden: byId(id: "1") { id } none: byId { id } toEdit(id: "2") { id } byPath(path: "/old") { id }
    unknown: byPath(path: "/no") { id } a: fetch(id: "/shown") { id } b: fetch(id: "${uuid}") { id } c: fetch(id: "1") { id }
  }`;
  const [one, two] = [{ id: '1' }, { id: '2' }];
  const open = { none: null, byPath: two, unknown: null, a: two, b: two };
  expect(await data(query)).toEqual({ ...open, hidden: null, toEdit: null, c: null });
  expect(await data(query, admin)).toEqual({ ...open, hidden: one, toEdit: two, c: one });
});

it('gives translations, and null for one that is missing or denied', async () => {
  const { data, article, entities } = await startContent(sdl);
  await article({ title: 'en' });
  await entities.update('node', 1, { title: 'de' }, { language: 'de' });
  await entities.update('node', 1, { title: 'fr', status: false }, { language: 'fr' });
  await article({ title: 'alone' });
  const [en, de] = [{ title: 'en' }, { title: 'de' }];
  expect(
    await data(`{
      byId(id: "1", lang: "de") { title en: in(lang: "en") { title } fr: in(lang: "fr") { title } all { title } viewable { title } }
      byPath(path: "/de/node/1") { title } lacking: byPath(path: "/de/node/2") { title }
      fetch(id: "1", lang: "de") { title } none: fetch(id: "2", lang: "de") { title }
    }`),
  ).toEqual({
    byId: { title: 'de', en, fr: null, all: [en, de, null], viewable: [en, de] },
    byPath: de,
    lacking: null,
    fetch: de,
    none: null,
  });
});

it('fetches a revision only of that entity, and only with the permission', async () => {
  const { data, article, entities } = await startContent(sdl);
  const old = await article({ title: 'Old' });
  const other = await article();
  await entities.update('node', 1, { title: 'New' });
  const title = async (rid, requester) =>
    (await data(`{ fetch(id: "1", rid: "${rid}") { title } }`, requester)).fetch?.title;
  expect([
    await title(old.revisionId, admin),
    await title(old.revisionId),
    await title(other.revisionId, admin),
    await title('x', admin),
  ]).toEqual(['Old', undefined, undefined, undefined]);
});

it('reads fields and references with access checked, in a number of statements that does not grow', async () => {
  const { data, article, entities, statements } = await startContent(sdl);
  const tag = await entities.create('taxonomy_term', { vid: 'tags', name: 'Tag' });
  const part = await entities.create('paragraph', { type: 'text', field_text: 'Part' });
  const related = [await article({ status: false })];
  for (let n = 0; n < 20; n++) related.push(await article({ field_tags: [tag], path: `/n${n}` }));
  const { id } = await article({
    body: 'a < b',
    field_secret: 's',
    field_related: related,
    field_parts: [part],
  });
  expect(
    await data(
      `{ byId(id: "${id}") { body secret first { id } one { id } parts { ... on Text { text } } } }`,
    ),
  ).toEqual({
    byId: {
      body: expect.stringContaining('a &lt; b'),
      secret: null,
      first: null,
      one: { id: '2' },
      parts: [{ text: 'Part' }],
    },
  });
  statements.length = 0;
  const { byId } = await data(`{ byId(id: "${id}") { related { tags path } } }`);
  expect(byId.related).toHaveLength(20);
  expect(byId.related[3]).toEqual({ tags: ['Tag'], path: '/n3' });
  expect(statements.filter((sql) => !/drupelet_(change|state)/.test(sql)).length).toBeLessThan(6);
});

it('decodes a path, and warns of what it leaves out', async () => {
  const { data, article, logger } = await startContent(sdl);
  await article({ path: '/über uns/100%"' });
  expect(await data('{ byId(id: "1") { path } }')).toEqual({ byId: { path: '/über uns/100' } });
  expect(logger.entries).toContainEqual(expect.objectContaining({ level: 'warn', served: '/über uns/100' }));
});

it('describes images', async () => {
  const files = folder();
  await sharp({ create: { width: 4, height: 3, channels: 3, background: 'red' } }).toFile(
    join(files, 'a.png'),
  );
  const { data, article, entities } = await startContent(sdl, { content: { files } });
  const file = await entities.create('file', { uri: 'public://a.png' });
  await article({ field_image: file });
  await article({ field_image: { target_id: file.id, width: 40, height: 30 } });
  const src = 'https://api.example.com/sites/default/files/a.png';
  expect(
    await data(
      '{ a: byId(id: "1") { url image { src width height focalPoint } } b: byId(id: "2") { image { width } } }',
    ),
  ).toEqual({
    a: { url: src, image: { src, width: 4, height: 3, focalPoint: null } },
    b: { image: { width: 40 } },
  });
});

it('flattens a menu, and drops a disabled or untranslated link with its children', async () => {
  const { data, entities } = await startContent(sdl);
  const link = async (title, parent = '', values = {}) => {
    const made = await entities.create('menu_link_content', {
      title,
      parent,
      menu_name: 'main',
      link: `https://example.com/${title}`,
      ...values,
    });
    if (title !== 'B')
      await entities.update('menu_link_content', made.id, { title: `${title}-de` }, { language: 'de' });
    return `menu_link_content:${made.uuid}`;
  };
  const [a, b] = [await link('A'), await link('B')];
  await link('a1', a);
  await link('a2', a);
  await link('b1', b);
  await link('below', await link('off', a, { enabled: false }));
  const labels = (items) => items.map(({ label }) => label).join();
  const { menu } = await data(
    '{ menu(lang: "de") { translations { language items { label } top { id parent url } } } }',
  );
  expect(menu.translations.map(({ language, items }) => `${language} ${labels(items)}`)).toEqual([
    'en b1,a1,a2,A,B',
    'de a1-de,a2-de,A-de',
    'fr ',
  ]);
  expect(menu.translations[1].top).toEqual([{ id: a, parent: '', url: 'https://example.com/A' }]);
});

const views = {
  'articles:all': {
    type: 'node',
    bundles: ['article'],
    sorts: [{ field: 'field_rank', direction: 'desc' }],
    contextualFilters: ['field_rank'],
    exposedFilters: { tag: { field: 'field_tags' }, q: { field: 'title', operator: 'CONTAINS' } },
    maxPageSize: 3,
  },
  'articles:staff': { type: 'node', permission: 'see lists' },
};

it('runs views with paging, filters and access', async () => {
  const { data, article, entities } = await startContent(
    `type Query {
      list(args: String, lang: String): List @lang(code: "$lang") @drupalView(id: "articles:all", args: "$args")
      staff: List @drupalView(id: "articles:staff")
    }
    type List { total: Int! rows: [String!]! @map @resolveEntityLabel tags: [Option] @prop(key: "filters") @prop(key: "tag") }
    type Option { value: String! label: String! }`,
    { views },
  );
  await entities.create('taxonomy_term', { vid: 'tags', name: 'Odd' });
  await entities.create('taxonomy_term', { vid: 'tags', name: 'Hidden', status: false });
  for (const n of [1, 2, 3, 4, 5])
    await article({ title: `n${n}`, field_rank: n, field_tags: n % 2 ? [1] : [], status: n !== 5 });
  await entities.update('node', 4, { title: 'vier', field_rank: 4 }, { language: 'de' });
  const list = async (args, lang = 'en') => {
    const { total, rows } = (await data(`{ list(args: "${args}", lang: "${lang}") { total rows } }`)).list;
    return `${total}: ${rows}`;
  };
  expect(await list('pageSize=99&page=x&status=0')).toBe('4: n4,n3,n2');
  expect(await list('pageSize=1', 'de')).toBe('4: vier');
  expect(await list('pageSize=2&page=2&tag=All')).toBe('4: n2,n1');
  expect(await list('tag[]=1&tag[]=9')).toBe('2: n3,n1');
  expect(await list('q=N2')).toBe('1: n2');
  expect(await list('contextualFilters=1+2')).toBe('2: n2,n1');
  expect(await data('{ list { tags { value label } } staff { total } }')).toEqual({
    list: { tags: [{ value: '1', label: 'Odd' }] },
    staff: null,
  });
  expect(await data('{ staff { total } }', holding('see lists'))).toEqual({ staff: { total: 4 } });
});

it.each([
  ['@loadEntity(id: "1")', {}, /:1:21: .* needs a "type"/],
  ['@loadEntity(type: "nod", id: "1")', {}, /:1:21: .* Did you mean "node"/],
  ['@drupalView(id: "articles:al")', views, /:1:21: .* Did you mean "articles:all"/],
  [
    '@value',
    { a: { type: 'node', sorts: [{ field: 'titel' }] } },
    /a: node has no field "titel". Did you mean "title"/,
  ],
  ['@value', { a: { type: 'node', sort: [] } }, /a.sort: there is no such setting/],
])('refuses %s with the views %j', async (directive, given, expected) => {
  expect(
    await mistakesIn(`type Query { a: Int ${directive} }`, { modules: siteModules(), views: given }),
  ).toEqual([expect.stringMatching(expected)]);
});
