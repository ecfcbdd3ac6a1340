import { beforeAll, describe, expect, it } from '@jest/globals';
import { Redirects } from 'drupelet/routing';
import { executors } from '../../../test/support/index.js';
import { admin, holding } from '../../../test/support/site.js';
import { model, startAuto } from './site.js';

describe.each(executors)('the derived schema under %s', (executor) => {
  let site;
  beforeAll(async () => {
    site = await startAuto({ server: { executor } });
    const { entities } = site;
    const ann = await entities.create('user', { name: 'Ann', mail: 'ann@example.com' });
    const tags = [await site.term('Red'), await site.term('Draft', { status: false })];
    await entities.update('taxonomy_term', 1, { name: 'Rot' }, { language: 'de' });
    await site.article('One', {
      uid: ann.id,
      created: 86_400,
      path: '/one',
      body: { value: '<p>Hi</p>', summary: 'Short', format: 'basic_html' },
      field_tags: tags,
      field_words: ['a', 'b'],
      field_rank: 0,
      field_secret: 'hush',
      field_day: '2020-02-03',
      field_parts: [{ entity: { type: 'text', field_text: 'Part' } }],
    });
    await entities.update('node', 1, { title: 'Eins', path: '/eins' }, { language: 'de' });
    await entities.update('node', 1, { title: 'Un', status: false, path: '/un' }, { language: 'fr' });
    await site.article('Hidden', { status: false, path: '/hidden' });
    const uris = [
      'entity:node/1',
      'internal:/one?a=1',
      'entity:node/2',
      'https://example.com/x',
      'internal:/app',
    ];
    await site.article('Links', { field_link: uris.map((uri) => ({ uri })) });
    await entities.update('node', 3, { title: 'Verweise' }, { language: 'de' });
  });

  it('has the names and shapes of 3.x', async () => {
    const { nodeById } = await site.data(`{ nodeById(id: "1") {
      __typename nid title status created type { targetId } langcode { value language { name } } path { alias }
      entityId entityType entityBundle entityLabel entityPublished entityCreated(format: "Y-m-d")
      entityLanguage { id isDefault } entityUrl { path } entityAccess(operation: "update")
      ... on NodeArticle {
        body { __typename value format processed summary }
        fieldTags { targetId entity { __typename name } }
        fieldWords fieldRank fieldDay { value date } fieldImage { url } fieldRelated { targetId }
        fieldParts { entity { ... on ParagraphText { fieldText } } }
      }
    } }`);
    expect(nodeById).toEqual({
      __typename: 'NodeArticle',
      nid: 1,
      title: 'One',
      status: true,
      created: 86_400,
      type: { targetId: 'article' },
      langcode: { value: 'en', language: { name: 'English' } },
      path: { alias: '/one' },
      entityId: '1',
      entityType: 'node',
      entityBundle: 'article',
      entityLabel: 'One',
      entityPublished: true,
      entityCreated: '1970-01-02',
      entityLanguage: { id: 'en', isDefault: true },
      entityUrl: { path: '/one' },
      entityAccess: false,
      body: {
        __typename: 'FieldNodeArticleBody',
        value: '<p>Hi</p>',
        format: 'basic_html',
        processed: '<p>Hi</p>',
        summary: 'Short',
      },
      fieldTags: [
        { targetId: 1, entity: { __typename: 'TaxonomyTermTags', name: 'Red' } },
        { targetId: 2, entity: null },
      ],
      fieldWords: ['a', 'b'],
      fieldRank: 0,
      fieldDay: { value: '2020-02-03', date: '2020-02-03 12:00:00 UTC' },
      fieldImage: null,
      fieldRelated: [],
      fieldParts: [{ entity: { fieldText: 'Part' } }],
    });
  });

  it('gives each user only what they may view, cached or not', async () => {
    const query = `{
      one: nodeById(id: "1") { entityOwner { name mail } ... on NodeArticle { fieldSecret } }
      two: nodeById(id: "2") { title }
      none: nodeById(id: "x") { title }
    }`;
    expect(await site.data(query, admin)).toEqual({
      one: { entityOwner: { name: 'Ann', mail: 'ann@example.com' }, fieldSecret: 'hush' },
      two: { title: 'Hidden' },
      none: null,
    });
    expect(await site.data(query)).toEqual({
      one: { entityOwner: { name: 'Ann', mail: null }, fieldSecret: null },
      two: null,
      none: null,
    });
    expect(site.app.server().schema.getType('User').getFields()).not.toHaveProperty('pass');
  });

  it('serves a translation with its references, and judges the translation that it serves', async () => {
    expect(
      await site.data(`{
        de: nodeById(id: "1", language: DE) { title ... on NodeArticle { fieldTags { entity { name } } } }
        fr: nodeById(id: "1", language: FR) { title }
        untranslated: nodeById(id: "3", language: FR) { title }
        en: nodeById(id: "1") { entityTranslation(language: DE) { entityUrl { path } } entityTranslations { entityLabel } }
      }`),
    ).toEqual({
      de: { title: 'Eins', fieldTags: [{ entity: { name: 'Rot' } }, { entity: null }] },
      fr: null,
      untranslated: { title: 'Links' },
      en: {
        entityTranslation: { entityUrl: { path: '/de/eins' } },
        entityTranslations: [{ entityLabel: 'One' }, { entityLabel: 'Eins' }, null],
      },
    });
  });

  it('routes paths to the Url types', async () => {
    await site.app.get(Redirects).add({ source: '/old', target: '/one' });
    await site.app.get(Redirects).add({ source: '/closed', target: '/hidden' });
    const route = async (path) =>
      (
        await site.data(`{ route(path: "${path}") {
          __typename path routed
          ... on InternalUrl { pathAlias pathInternal }
          ... on EntityCanonicalUrl { entity { entityLabel } }
          ... on RedirectUrl { code target { __typename path } }
        } }`)
      ).route;
    expect(await route('/de/node/1')).toEqual({
      __typename: 'EntityCanonicalUrl',
      path: '/de/eins',
      routed: true,
      pathAlias: '/eins',
      pathInternal: '/node/1',
      entity: { entityLabel: 'Eins' },
    });
    expect(await route('/admin')).toMatchObject({ __typename: 'DefaultInternalUrl', pathAlias: '/admin' });
    expect(await route('https://example.com/a')).toEqual({
      __typename: 'ExternalUrl',
      path: 'https://example.com/a',
      routed: false,
    });
    expect(await route('/old')).toEqual({
      __typename: 'RedirectUrl',
      path: '/old',
      routed: false,
      code: 301,
      target: { __typename: 'EntityCanonicalUrl', path: '/one' },
    });
    for (const path of ['/hidden', '/closed', '/nowhere', '%']) expect(await route(path)).toBeNull();
  });

  it('does not tell the alias of a translation that is denied', async () => {
    expect(
      await site.data(
        '{ route(path: "/one") { de: translate(language: DE) { path } fr: translate(language: FR) { path } } }',
      ),
    ).toEqual({ route: { de: { path: '/de/eins' }, fr: null } });
  });

  it("spells links in their entity's language", async () => {
    const { nodeById } = await site.data(
      '{ nodeById(id: "3") { entityTranslations { ... on NodeArticle { fieldLink { url { path } } } } } }',
    );
    expect(nodeById.entityTranslations.map(({ fieldLink }) => fieldLink.map(({ url }) => url?.path))).toEqual(
      [
        ['/one', '/one?a=1', undefined, 'https://example.com/x', '/app'],
        ['/de/eins', '/de/eins?a=1', undefined, 'https://example.com/x', '/de/app'],
      ],
    );
  });

  it('renders a view mode, and lists a menu', async () => {
    const { nodeById, menuByName } = await site.data(`{
      nodeById(id: "1") { entityRendered(mode: TEASER) }
      menuByName(name: "main", language: DE) { name links { label url { path } links { label } } }
    }`);
    expect(nodeById.entityRendered).toMatch(/<h2>One<\/h2>.*field_rank/);
    expect(menuByName).toEqual({ name: 'Main', links: [{ label: 'Home', url: { path: '/de' }, links: [] }] });
  });
});

it('shows old revisions only to those who may view them', async () => {
  const site = await startAuto();
  const first = await site.article('First');
  const query = `{
    nodeRevisionById(id: "${first.revisionId}") { title }
    nodeById(id: "1") { entityRevisions(sort: { field: "vid" }) { count entities { entityLabel } } }
  }`;
  const reviewer = holding('access content', 'view all revisions');
  await site.data(query, reviewer);
  await site.entities.update('node', 1, { title: 'Second' });
  expect(await site.data(query, reviewer)).toEqual({
    nodeRevisionById: { title: 'First' },
    nodeById: {
      entityRevisions: { count: 2, entities: [{ entityLabel: 'Second' }, { entityLabel: 'First' }] },
    },
  });
  expect(await site.data(query)).toEqual({
    nodeRevisionById: null,
    nodeById: { entityRevisions: { count: 1, entities: [{ entityLabel: 'Second' }] } },
  });
  expect(
    await site.errors('{ nodeById(id: "1") { entityRevisions(sort: { field: "title" }) { count } } }'),
  ).toEqual(['Revisions cannot be filtered, and can be sorted by "vid" only.']);
});

it('works without the routing module, and then has no URLs', async () => {
  const site = await startAuto({ routing: false });
  await site.article('One');
  expect(await site.data('{ nodeById(id: "1") { title } }')).toEqual({ nodeById: { title: 'One' } });
  expect(site.app.server().schema.getType('Url')).toBeUndefined();
});

it('makes legal names of any machine name', async () => {
  const fields = { entity_id: { type: 'integer' }, '3d': { type: 'string' } };
  const site = await startAuto({
    model: {
      ...model,
      languages: { prefixes: { 'pt-br': 'br' } },
      entityTypes: { comment: { fields, bundles: { '2nd-try': {} } } },
    },
  });
  await site.entities.create('comment', { type: '2nd-try', entity_id: 7, '3d': 'deep' });
  expect(
    await site.data('{ commentById(id: "1") { __typename entityId entityIdOfComment _3d } }', admin),
  ).toEqual({
    commentById: { __typename: 'Comment2ndTry', entityId: '1', entityIdOfComment: 7, _3d: 'deep' },
  });
  expect(site.app.server().schema.getType('LanguageId').getValue('PT_BR').value).toBe('pt-br');
});
