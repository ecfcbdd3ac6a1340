import { describe, expect, it } from '@jest/globals';
import { createAccount } from 'drupelet';
import { AccessHook } from 'drupelet/content';
import { gatsby } from 'drupelet/gatsby';
import { buildClientSchema, getIntrospectionQuery } from 'graphql';
import { executors } from '../../../test/support/index.js';
import { admin, hook } from '../../../test/support/site.js';
import { mistakesIn, siteModules } from '../../directives/test/site.js';
import { startGatsby } from './site.js';

it('describes the feeds in the order of the schema, and hides its fields as deprecated', async () => {
  const { data, app, entities } = await startGatsby();
  const { _drupalFeedInfo: feeds } = await data(
    '{ _drupalFeedInfo { typeName translatable singleFieldName listFieldName pathFieldName templateFieldName changes } }',
  );
  expect(feeds.map(({ typeName, translatable }) => `${typeName} ${translatable}`).join()).toBe(
    'Article true,Page false,Main true,Top true,Word true,Old false',
  );
  expect(feeds[0]).toMatchObject({
    singleFieldName: '_loadArticle',
    listFieldName: '_queryArticles',
    pathFieldName: 'path',
    templateFieldName: 'layout',
    changes: [],
  });
  const root = buildClientSchema(await data(getIntrospectionQuery())).getQueryType();
  expect(Object.values(root.getFields()).filter((field) => !field.deprecationReason)).toEqual([]);
  expect(app.warnings).toEqual([]);
  const { id } = await entities.create('user', { name: 'builder' });
  expect(await data('{ _currentUser { id name } }', { account: createAccount({ id }) })).toEqual({
    _currentUser: { id: String(id), name: 'builder' },
  });
});

describe.each(executors)('under the %s executor', (executor) => {
  it('lists one slot for each entity, in order, with the translations that may be viewed', async () => {
    const deny = hook(AccessHook, { entity: (entity) => (entity.label === 'denied' ? false : undefined) });
    const { data, article, entities } = await startGatsby({ settings: { executor }, modules: [deny] });
    await article({ title: 'draft', status: false });
    await article({ title: 'denied' });
    const { uuid } = await article({ title: 'hidden', status: false });
    await entities.update('node', 3, { title: 'drei', status: true }, { language: 'de' });
    for (let n = 0; n < 120; n++) await article({ title: `n${n}` });
    expect(
      await data(
        '{ _queryArticles(limit: 2) { _id _drupalId _langcode _defaultTranslation _original_typename _translations { title path } } }',
      ),
    ).toEqual({
      _queryArticles: [
        null,
        {
          _id: `${uuid}:de`,
          _drupalId: uuid,
          _langcode: 'de',
          _defaultTranslation: false,
          _original_typename: 'Article',
          _translations: [{ title: 'drei', path: '/de/node/3' }],
        },
      ],
    });
    const count = async (args, requester) =>
      (await data(`{ _queryArticles${args} { _id } }`, requester))._queryArticles.length;
    expect([
      await count(''),
      await count('(limit: 200)'),
      await count('(limit: 200)', admin),
      await count('(offset: 120)'),
      await count('(offset: -1, limit: -1)'),
    ]).toEqual([10, 122, 123, 2, 0]);
  });

  it('loads by id, UUID or path, and gives null for another bundle, a missing translation or a denial', async () => {
    const { data, article, page, entities } = await startGatsby({ settings: { executor } });
    const { uuid, revisionId } = await article({ title: 'one', path: '/one', field_related: [await page()] });
    await entities.update('node', 2, { title: 'uno' });
    await entities.update('node', 2, { title: 'eins' }, { language: 'de' });
    await article({ status: false });
    const title = async (id) =>
      (await data(`{ _loadArticle(id: "${id}") { title } }`))._loadArticle?.title ?? null;
    const ids = ['2', uuid, '/one', `${uuid}:de`, '2:de', '/one:de', `${uuid}:fr`, '1', '3', '', 'x:y'];
    expect(await Promise.all(ids.map(title))).toEqual([
      'uno',
      'uno',
      'uno',
      'eins',
      'eins',
      'eins',
      null,
      null,
      null,
      null,
      null,
    ]);
    const revision = (id, requester) =>
      data(
        `{ it: _loadArticleRevision(id: "${id}", revision: "${revisionId}") { title related { __typename } } }`,
        requester,
      );
    expect(await revision(2, admin)).toEqual({ it: { title: 'one', related: [{ __typename: 'Page' }] } });
    expect([await revision(2), await revision(3, admin)]).toEqual([{ it: null }, { it: null }]);
  });
});

it('waives access for what is published only, with access: false', async () => {
  const { data, entities } = await startGatsby({
    schema: 'type Person @entity(type: "user", access: false) { name: String @resolveEntityLabel }',
  });
  await entities.create('user', { name: 'active' });
  const { id } = await entities.create('user', { name: 'blocked', status: false });
  expect(await data(`{ _queryPersons { name } _loadPerson(id: "${id}") { name } }`)).toEqual({
    _queryPersons: [{ name: 'active' }],
    _loadPerson: null,
  });
});

it('serves the first accessible menu, and no other', async () => {
  const hide = hook(AccessHook, {
    entityTypes: ['menu'],
    entity: (menu, _operation, viewer) => menu.id !== 'main' || viewer.hasPermission('main'),
  });
  const { data } = await startGatsby({
    schema: 'type Nav @menu(menu_ids: ["gone", "main"], menu_id: "footer")',
    modules: [hide],
  });
  const query =
    '{ _queryNavs { _translations { _id _defaultTranslation } } more: _queryNavs(offset: 1) { _id } _loadNav(id: "footer:de") { _id } }';
  const of = (menu) => [
    {
      _translations: ['en', 'de', 'fr'].map((code) => ({
        _id: `${menu}:${code}`,
        _defaultTranslation: code === 'en',
      })),
    },
  ];
  expect(await data(query)).toEqual({ _queryNavs: of('footer'), more: [], _loadNav: { _id: 'footer:de' } });
  expect(await data(query, admin)).toEqual({ _queryNavs: of('main'), more: [], _loadNav: null });
});

it('serves strings with their real translations', async () => {
  const { data, entities } = await startGatsby();
  await entities.create('translatable_string', { source: 'Home', context: 'web:nav' });
  await entities.update('translatable_string', 1, { translation: 'Start' }, { language: 'de' });
  await entities.create('translatable_string', { source: 'Save' });
  expect(
    await data(`{
      _queryWords { _id _langcode _translations { _id source language translation _defaultTranslation } }
      de: _loadWord(id: "1:de") { translation } fr: _loadWord(id: "1:fr") { _id } other: _loadWord(id: "2") { _id }
      _queryOlds { _id source context translations { id source langcode translation } }
    }`),
  ).toEqual({
    _queryWords: [
      {
        _id: '1:en',
        _langcode: 'en',
        _translations: [
          { _id: '1:de', source: 'Home', language: 'de', translation: 'Start', _defaultTranslation: false },
        ],
      },
    ],
    de: { translation: 'Start' },
    fr: null,
    other: null,
    _queryOlds: [
      {
        _id: '1',
        source: 'Home',
        context: 'web:nav',
        translations: [{ id: '1:de', source: 'Home', langcode: 'de', translation: 'Start' }],
      },
      { _id: '2', source: 'Save', context: null, translations: [] },
    ],
  });
});

it.each([
  ['@entity(type: "nod")', {}, /^schema.graphqls:2:8: "@entity" on A: .* Did you mean "node"/],
  ['@entity(type: "node", bundle: "pag")', {}, /:2:8: .* Did you mean "page"/],
  ['@entity(type: 1)', {}, /:2:8: .*"type": .*expected string/],
  ['@entity(type: "node", bundel: "page")', {}, /:2:30: Unknown argument "bundel"/],
  ['@entity(type: "node") @menu(menu_id: "main")', {}, /:2:30: .* one feed only/],
  ['@menu', {}, /:2:8: .* needs "menu_id"/],
  ['@menu(menu_id: "mian")', {}, /:2:8: .* Did you mean "main"/],
  ['@menu(menu_id: "main", item_type: "B")', {}, /no object type "B"/],
  ['', { buildWebhok: 'x' }, /Did you mean "buildWebhook"/],
  ['', { buildWebhook: 'ftp://127.0.0.1' }, /buildWebhook.*http or https/],
  ['', { role: 'editr' }, /Did you mean "editor"/],
])('refuses %s with the settings %j', async (directive, settings, expected) => {
  const options = {
    modules: [...siteModules(), gatsby()],
    settings: { extensions: ['gatsby'], gatsby: settings },
  };
  expect(await mistakesIn(`type Query\ntype A ${directive} { a: Int }`, options)).toEqual([
    expect.stringMatching(expected),
  ]);
});
