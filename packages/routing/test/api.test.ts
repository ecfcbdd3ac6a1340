import { describe, expect, it } from '@jest/globals';
import { ResolverRegistry } from 'drupelet';
import { AccessHook, Users } from 'drupelet/content';
import { holding, hook } from '../../../test/support/site.js';
import { apiSite } from './api-site.js';

describe('locales', () => {
  it('falls back from region to language to default, past a hidden translation', async () => {
    const { product, at, entities } = await apiSite();
    const { id } = await product('p');
    await entities.update('node', id, { title: 'Deutsch', path: '/produkte/p' }, { language: 'de' });
    await entities.update('node', id, { title: 'Brouillon', status: false }, { language: 'fr' });
    const seen = async (path, args) => (await at(path, args))?.locale;
    expect(await seen('/products/p', 'locale: "de_AT"')).toBe('de');
    expect(await seen('/products/p', 'contexts: { locale: "de" }')).toBe('de');
    expect(await seen('/products/p', 'locale: "ja-JP"')).toBe('en');
    expect(await seen('/products/p', 'locale: "fr"')).toBe('en');
    expect(await seen('/de/produkte/p')).toBe('de');
    expect(await seen('/produkte/p', 'locale: "de"')).toBe('de');
    expect(await seen('/produkte/p')).toBeUndefined();
    expect(await seen(`/fr/node/${id}`)).toBeUndefined();
  });
});

describe('routes', () => {
  const routesOf = async ({ ask }, input, selection = 'routes { path aliasStrategy }') =>
    (await ask(`{ getEntityRoutes(input: { ${input} }) { ${selection} } }`)).getEntityRoutes;

  it('lists aliases and redirects after the canonical path, and resolves each', async () => {
    const site = await apiSite();
    const input = 'modelKey: "page" naturalKey: "old"';
    const { id } = await site.page('old');
    expect((await routesOf(site, input)).routes).toHaveLength(1);
    await site.entities.update('node', id, { path: '/home' });
    await site.entities.create('path_alias', { path: `/node/${id}`, alias: '/newest' });
    const { routes } = await routesOf(site, input);
    expect(routes.map(({ path, aliasStrategy }) => `${path} ${aliasStrategy}`)).toEqual([
      '/newest null',
      '/home ALIAS',
      '/old REDIRECT',
      '/ ALIAS',
    ]);
    for (const { path } of routes) expect((await site.at(path)).metadata.path).toBe('/newest');
  });

  it('takes a country to its locale and contexts', async () => {
    const site = await apiSite({ countries: { AT: { locale: 'de', contexts: { market: 'eu' } } } });
    const { id } = await site.product('p');
    await site.entities.update('node', id, { path: '/produkte/p' }, { language: 'de' });
    expect(
      await routesOf(
        site,
        'modelKey: "shopify-product" naturalKey: "p" country: "at"',
        'routes { path contexts }',
      ),
    ).toEqual({
      routes: [{ path: '/de/produkte/p', contexts: { country: 'AT', market: 'eu', locale: 'de' } }],
    });
  });

  it('filters children by access, model and contexts, and hears of new ones', async () => {
    const site = await apiSite();
    const british = await site.product('british', { variants: [{ key: 'uk', contexts: { market: 'uk' } }] });
    const products = [british, await site.product('plain'), await site.product('hidden', { status: false })];
    const parent = await site.page('all', { products });
    const children = async (filter) =>
      (
        await routesOf(site, `modelKey: "page" naturalKey: "all" ${filter}`, 'children { naturalKey }')
      ).children?.map(({ naturalKey }) => naturalKey);
    expect(await children('')).toBeUndefined();
    expect(await children('includeChildren: true')).toEqual(['british', 'plain']);
    await site.size('late', { parent });
    expect(await children('includeChildren: true')).toEqual(['british', 'plain', 'late']);
    expect(await children('includeChildren: true childModelKey: "shopify-product-variant"')).toEqual([
      'late',
    ]);
    expect(await children('includeChildren: true childContexts: { market: "uk" }')).toEqual(['british']);
  });

  it('goes by UUID by default, and never by a hidden key', async () => {
    const site = await apiSite({ models: { 'shopify-product': { naturalKey: 'cost' } } });
    const [page, product] = [await site.page('a'), await site.product('p', { cost: 7 })];
    expect(await routesOf(site, `modelKey: "page" naturalKey: "${page.uuid}"`, 'found')).toEqual({
      found: true,
    });
    expect(await routesOf(site, 'modelKey: "shopify-product" naturalKey: "7"', 'found')).toEqual({
      found: false,
    });
    const { resolveRoute } = await site.ask(
      '{ resolveRoute(path: "/products/p") { record { naturalKey } } }',
    );
    expect(resolveRoute.record.naturalKey).toBe(product.uuid);
  });

  it('finds a key, and a path, that were cached as missing', async () => {
    const site = await apiSite();
    const state = async () => [
      (await routesOf(site, 'modelKey: "page" naturalKey: "a"', 'found')).found,
      (await site.at('/a')) !== null,
    ];
    expect(await state()).toEqual([false, false]);
    const { id } = await site.page('a');
    expect(await state()).toEqual([true, true]);
    await site.entities.update('node', id, { status: false });
    expect(await state()).toEqual([false, false]);
  });
});

describe('references', () => {
  const depthOf = ({ related }) => (related[0]?.fields ? 1 + depthOf(related[0].fields) : 0);

  it('goes as deep as asked, up to the cap, and stops at a cycle', async () => {
    const { product, at, entities } = await apiSite({ limits: { depth: 3 } });
    const last = await product('p0');
    let next = last;
    for (let n = 1; n < 6; n++) next = await product(`p${n}`, { related: [next] });
    const depths = [];
    for (const options of ['', 'maxDepth: 0', 'maxDepth: 99', 'resolveEntities: false'])
      depths.push(depthOf(await at('/products/p5', `referenceOptions: { ${options} }`)));
    expect(depths).toEqual([2, 0, 3, 0]);
    await entities.update('node', last.id, { related: [last] });
    expect((await at('/products/p0')).related).toEqual([
      { id: last.uuid, modelKey: 'shopify-product', naturalKey: 'p0' },
    ]);
  });

  it('resolves no more of a dense graph than the limit', async () => {
    const { product, at, entities } = await apiSite({ limits: { references: 30 } });
    const all = [];
    for (let n = 0; n < 12; n++) all.push(await product(`p${n}`));
    for (const { id } of all) await entities.update('node', id, { related: all });
    const answer = JSON.stringify(await at('/products/p0', 'referenceOptions: { maxDepth: 5 }'));
    expect(answer.match(/"fields"/g)).toHaveLength(30);
  });

  it('resolves media and links, and leaves out what is hidden', async () => {
    const { product, at, entities } = await apiSite();
    const file = await entities.create('file', { uri: 'public://a.png', filename: 'a.png' });
    const photo = await entities.create('media', {
      bundle: 'image',
      name: 'A',
      source: { target_id: file.id, alt: 'Alt' },
    });
    const [hidden, shown] = [await product('hidden', { status: false }), await product('shown')];
    const more = [
      `entity:node/${shown.id}`,
      `entity:node/${hidden.id}`,
      'internal:/cart?a=1',
      'https://example.com/',
    ];
    await product('p', { photo, related: [hidden], more });
    const values = await at('/products/p');
    expect(values.photo.fields.source).toMatchObject({
      alt: 'Alt',
      url: 'https://api.example.com/sites/default/files/a.png',
    });
    expect(values.related).toEqual([]);
    expect(values.more.map(({ url }) => url)).toEqual([
      '/products/shown',
      null,
      '/cart?a=1',
      'https://example.com/',
    ]);
    expect((await at('/products/p', 'referenceOptions: { resolveMedia: false }')).photo).not.toHaveProperty(
      'fields',
    );
  });

  it('takes as many statements for 60 products as for 3', async () => {
    const { product, size, ask, count, entities } = await apiSite();
    const keys = Array.from({ length: 60 }, (_, n) => `p${n}`);
    await entities.transaction(async () => {
      for (const key of keys) {
        const related = [await product(`${key}-near`, { related: [await product(`${key}-far`)] })];
        await size(`${key}-s`, { parent: await product(key, { related }) });
      }
    });
    for (const query of [
      'resolveEntities(input: { modelKey: "shopify-product" naturalKeys: $keys }) { results { resolution { record { metadata } content { fields { value } } } } }',
      'getEntitiesRoutes(input: { modelKey: "shopify-product" naturalKeys: $keys includeChildren: true }) { results { metadata routes { path } children { routes { path } } } }',
    ]) {
      const statements = (some) =>
        count(() =>
          ask(`query ($keys: [String!]!) { ${query} }`, {
            keys: [...some, ...some.map((key) => `no-${key}`)],
          }),
        );
      expect(await statements(keys)).toBe(await statements(keys.slice(0, 3)));
    }
  });
});

describe('previews', () => {
  const LATEST = 'versionSelection: { versionState: LATEST }';
  const previewer = holding('preview content');

  it('need the permission, which an API key can carry', async () => {
    const { app, kit, product, entities, at } = await apiSite();
    const { id } = await product('p');
    await entities.update('node', id, { title: 'Draft' }, { draft: true });
    const user = await entities.create('user', { name: 'frontend' });
    const send = async (permissions) => {
      const key = await app.get(Users).createApiKey(user, { permissions });
      const query = `{ resolveRoute(path: "/products/p", ${LATEST}) { record { metadata } } }`;
      return (await kit.request({ query }, { headers: { authorization: `Bearer ${key}` } })).json();
    };
    expect((await send(['preview content'])).data.resolveRoute.record.metadata.label).toBe('Draft');
    expect(await send([])).toMatchObject({
      data: { resolveRoute: null },
      errors: [{ message: expect.stringContaining('"preview content"'), extensions: { code: 'FORBIDDEN' } }],
    });
    expect((await at('/products/p', '', previewer)).title).toBe('p');
  });

  it('show the drafts of references and parts, but no hidden field and nothing that a hook forbids', async () => {
    const veto = { entityTypes: ['node'], entity: ({ label }) => (label === 'vetoed' ? false : undefined) };
    const { product, at, entities } = await apiSite({}, { modules: [hook(AccessHook, veto)] });
    const [other, vetoed] = [
      await product('other', { status: false }),
      await product('vetoed', { status: false }),
    ];
    await entities.update('node', other.id, { title: 'Other draft' }, { draft: true });
    const { id } = await product('p', { cost: 1 });
    const parts = [{ entity: { type: 'text', field_text: 'New' } }];
    await entities.update('node', id, { related: [other, vetoed], parts }, { draft: true });
    const values = await at('/products/p', LATEST, previewer);
    expect(values).toMatchObject({
      related: [{ fields: { title: 'Other draft' } }],
      parts: [{ fields: { field_text: 'New' } }],
    });
    expect(values).not.toHaveProperty('cost');
    expect(await at('/products/vetoed', LATEST, previewer)).toBeNull();
  });

  it("give null for a version that is not the page's own", async () => {
    const { product, at } = await apiSite();
    await product('p');
    for (const id of [(await product('other', { status: false })).revisionId, 'ver_abc123'])
      expect(
        await at('/products/p', `versionSelection: { versionState: SPECIFIC versionId: "${id}" }`, previewer),
      ).toBeNull();
  });
});

describe('mistakes', () => {
  it('are explained to clients', async () => {
    const { errorOf } = await apiSite({ limits: { keys: 1 } });
    const route = (args) =>
      errorOf(`{ resolveRoute(path: "/", ${args}) { record { id } } }`, holding('preview content'));
    const list = (input) => errorOf(`{ resolveEntities(input: { ${input} }) { notFound } }`);
    expect(await route('contexts: "uk"')).toMatch('must be an object');
    expect(await route('contexts: { market: ["uk"] }')).toMatch('"contexts.market" must be text');
    expect(await route('referenceOptions: { maxDepth: -1 }')).toMatch('0 or more');
    expect(await route('versionSelection: { versionState: SPECIFIC }')).toMatch('"versionId"');
    expect(await list('modelKey: "nope" naturalKeys: []')).toBe('There is no model "nope".');
    expect(await list('modelKey: "page" naturalKeys: ["a", "b"]')).toMatch('may have 1');
  });

  it.each([
    [{ pgae: {} }, /models\.pgae: there is no bundle "pgae"\. Did you mean "page"/],
    [{ page: { naturalKey: 'handel' } }, /models\.page\.naturalKey: .* Did you mean "handle"/],
    [{ page: { naturalKey: 'products' } }, /one text or whole number/],
    [{ page: { children: ['handle'] } }, /must be a reference field/],
  ])('in %j stop start-up', (models, message) => expect(apiSite({ models })).rejects.toThrow(message));
});

it('extends a schema that has its own JSON scalar, query type and default resolver', async () => {
  const sdl = 'schema { query: Root } scalar JSON type Root { data: JSON }';
  const resolvers = (kit) => (kit.registry = new ResolverRegistry(() => null));
  const { page, at } = await apiSite({}, { sdl, resolvers });
  await page('a');
  expect(await at('/a')).toMatchObject({ variant: 'default', title: 'a', products: [] });
});
