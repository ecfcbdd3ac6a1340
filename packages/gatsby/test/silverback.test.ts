import { expect, it } from '@jest/globals';
import { defineSchema } from 'drupelet';
import { AccessHook, Entities } from 'drupelet/content';
import { directives } from 'drupelet/directives';
import { gatsby } from 'drupelet/gatsby';
import { startApp } from '../../../test/support/index.js';
import { hook, model as base } from '../../../test/support/site.js';
import { siteModules } from '../../directives/test/site.js';
import { startGatsby } from './site.js';

/* The schemas that the READMEs of silverback_gatsby 1 to 3 teach, completed where they are abridged. */

const parts = { type: 'entity_reference_revisions', target: 'paragraph' };
const model = {
  ...base,
  menus: { main: {}, site_a_main: {}, site_b_main: {} },
  entityTypes: {
    paragraph: base.entityTypes.paragraph,
    taxonomy_term: base.entityTypes.taxonomy_term,
    node: {
      bundles: {
        article: {},
        page: {
          translatable: true,
          fields: {
            body: { type: 'text_with_summary' },
            field_body: { type: 'text_long' },
            field_related_articles: { type: 'entity_reference', target: 'node', cardinality: -1 },
            field_paragraphs: { ...parts, cardinality: -1 },
            field_single_paragraph: parts,
          },
        },
      },
    },
  },
};
const start = (schema, options) =>
  startGatsby({ schema, content: { model }, gatsby: { legacyNames: true }, ...options });
const menuItem = (parent) => `
  type MenuItem {
    id: String! @resolveMenuItemId
    parent: String! ${parent}
    label: String! @resolveMenuItemLabel
    url: String! @resolveMenuItemUrl
  }`;

it('serves the first schema, under the older names if they are asked for', async () => {
  const schema = `
    schema { query: Query }
    type Query { page(id: String!): Page @loadEntity(type: "node", id: "$id") }
    type Page @entity(type: "node", bundle: "page") {
      path: String! @resolveEntityPath
      title: String! @resolveEntityLabel
      body: String @resolveProperty(path: "body.value")
    }`;
  const { data, page } = await start(schema);
  await page({ body: 'Text', path: '/a' });
  expect(
    await data(
      '{ page(id: "1") { path title body } loadPage(id: "1:en") { id drupalId langcode } queryPages { translations { title } } }',
    ),
  ).toEqual({
    page: { path: '/a', title: 'Page', body: 'Text' },
    loadPage: { id: '1:en', drupalId: '1', langcode: 'en' },
    queryPages: [{ translations: [{ title: 'Page' }] }],
  });
  const { run } = await start(schema, { gatsby: {} });
  expect((await run('{ queryPages { title } }')).errors[0].message).toMatch(
    /Cannot query field "queryPages"/,
  );
});

it('extends a schema whose resolvers are code, and whose Query has no fields', async () => {
  const example = defineSchema({
    id: 'example',
    sdl: `
      schema { query: Query }
      type Query
      type Page @entity(type: "node", bundle: "page") { path: String! title: String! body: String }`,
    registerResolvers(registry, builder) {
      const url = builder.produce('entity_url').map('entity', builder.fromParent());
      registry.addFieldResolver(
        'Page',
        'path',
        builder.compose(url, builder.produce('url_path').map('url', builder.fromParent())),
      );
      registry.addFieldResolver(
        'Page',
        'title',
        builder.produce('entity_label').map('entity', builder.fromParent()),
      );
    },
  });
  const app = await startApp({
    modules: [...siteModules({ model }), directives(), gatsby(), { id: 'example', schemas: [example] }],
    servers: { main: { schema: 'example', extensions: ['gatsby'], gatsby: { legacyNames: true } } },
  });
  await app.get(Entities).create('node', { type: 'page', title: 'Page' });
  expect(await app.server().execute({ query: '{ _drupalBuildId queryPages { path title body } }' })).toEqual({
    data: { _drupalBuildId: 1, queryPages: [{ path: '/node/1', title: 'Page', body: null }] },
  });
});

it.each([
  [
    'body: String @resolveProperty(path: "field_body.0.processed")',
    '{ body }',
    { body: expect.stringContaining('<p>a &amp; b</p>') },
  ],
  ['path: String! @resolveEntityPath', '{ path }', { path: '/node/3' }],
  [
    `relatedArticles: [Article]! @resolveEntityReference(field: "field_related_articles", single: false)
     parentPage: Page @resolveEntityReference(field: "field_related_articles", single: true)`,
    '{ relatedArticles { title } parentPage { drupalId } }',
    { relatedArticles: [{ title: 'A' }, { title: 'B' }], parentPage: { drupalId: '1' } },
  ],
  [
    `paragraphs: [PageParagraphs!]! @resolveEntityReferenceRevisions(field: "field_paragraphs", single: false)
     singleParagraph: ParagraphText @resolveEntityReferenceRevisions(field: "field_single_paragraph", single: true)`,
    '{ paragraphs { ... on ParagraphText { text } } singleParagraph { text } }',
    { paragraphs: [{ text: 'one' }], singleParagraph: { text: 'two' } },
  ],
])('resolves %s', async (fields, selection, expected) => {
  const { data, page, article, entities } = await start(`
    type Page @entity(type: "node", bundle: "page") { ${fields} }
    type Article { title: String @resolveEntityLabel }
    union PageParagraphs @resolveEntityBundle = ParagraphText
    type ParagraphText @type(id: "text") { text: String @resolveProperty(path: "field_text.value") }`);
  const text = (field_text) => entities.create('paragraph', { type: 'text', field_text });
  await page({
    field_body: 'a & b',
    field_related_articles: [await article({ title: 'A' }), await article({ title: 'B' })],
    field_paragraphs: [await text('one')],
    field_single_paragraph: await text('two'),
  });
  expect(await data(`{ loadPage(id: "3") ${selection} }`)).toEqual({ loadPage: expected });
});

// The READMEs give `parent` the item's own id, which is served as it is written.
it.each(['@resolveMenuItemId', '@resolveMenuItemParentId'])(
  'flattens a menu whose parent is %s, down to max_level',
  async (parent) => {
    const { data, link } = await start(`
    type MainMenu @menu(menu_id: "main") { items: [MenuItem!]! @resolveMenuItems }
    type LayoutMainMenu @menu(menu_id: "main", max_level: 1) { items: [MenuItem!]! @resolveMenuItems }
    ${menuItem(parent)}`);
    const top = `menu_link_content:${(await link('Top')).uuid}`;
    const deep = `menu_link_content:${(await link('Deep', { parent: top })).uuid}`;
    const [ofDeep, ofTop] = parent === '@resolveMenuItemId' ? [deep, top] : [top, ''];
    expect(
      await data(
        '{ loadMainMenu(id: "main:en") { items { id parent label url } } queryLayoutMainMenus { items { label } } }',
      ),
    ).toEqual({
      loadMainMenu: {
        items: [
          { id: deep, parent: ofDeep, label: 'Deep', url: '/' },
          { id: top, parent: ofTop, label: 'Top', url: '/' },
        ],
      },
      queryLayoutMainMenus: [{ items: [{ label: 'Top' }] }],
    });
  },
);

it.each([menuItem('@resolveMenuItemParentId'), 'type MenuItem { label: String! @resolveMenuItemLabel }'])(
  'negotiates a menu, and generates items for item_type (%#)',
  async (item) => {
    const hide = hook(AccessHook, { entityTypes: ['menu'], entity: (menu) => menu.id !== 'site_a_main' });
    const { data, link } = await start(
      `type MainMenu @menu(menu_ids: ["site_a_main", "site_b_main"], item_type: "MenuItem") ${item}`,
      { modules: [hide] },
    );
    await link('A', { menu_name: 'site_a_main' });
    const { uuid } = await link('B', { menu_name: 'site_b_main' });
    expect(await data('{ queryMainMenus { items { id parent label } } }')).toEqual({
      queryMainMenus: [{ items: [{ id: `menu_link_content:${uuid}`, parent: '', label: 'B' }] }],
    });
  },
);
