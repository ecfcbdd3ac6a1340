import { beforeAll, describe, expect, it } from '@jest/globals';
import { executors } from '../../../test/support/index.js';
import { holding } from '../../../test/support/site.js';
import { apiSite, valuesOf } from './api-site.js';

describe.each(executors)('the queries that front ends send, under %s', (executor) => {
  let ask, jacket, about, draft;
  beforeAll(async () => {
    const site = await apiSite({}, { settings: { executor } });
    ask = site.ask;
    jacket = await site.product('premium-jacket', {
      price: 200,
      shopify_id: 'gid-1',
      variants: [
        { key: 'uk', contexts: { market: 'uk' }, fields: { price: 160 } },
        { key: 'uk-mobile', contexts: { market: 'uk', device: 'mobile' }, fields: { price: 150 } },
        { key: 'vip', contexts: { market: 'uk', device: 'mobile', segment: 'vip' }, fields: { price: 99 } },
      ],
    });
    await site.size('small', { parent: jacket });
    await site.product('product-1');
    await site.page('home');
    await site.page('winter', { path: '/collections/winter' });
    draft = await site.page('new-page', { status: false });
    about = await site.page('about', { products: [jacket] });
    await site.entities.update('node', about.id, { title: 'About us' });
  });

  const RESOLVE_PAGE = `query ResolvePage($path: String!, $locale: String, $contexts: JSON) {
    resolveRoute(path: $path, locale: $locale, contexts: $contexts) {
      record { id modelKey naturalKey metadata } variant { id variantKey }
      content { fields { key type label value order } } resolvedWith { locale contexts }
    }
  }`;

  it('resolves a page', async () => {
    const variables = { path: '/products/premium-jacket', locale: 'en-US', contexts: { market: 'uk' } };
    const { content, ...rest } = (await ask(RESOLVE_PAGE, variables)).resolveRoute;
    const metadata = {
      entityType: 'node',
      label: 'premium-jacket',
      locale: 'en',
      path: variables.path,
      shopify_id: 'gid-1',
    };
    expect(rest).toEqual({
      record: {
        id: jacket.uuid,
        modelKey: 'shopify-product',
        naturalKey: 'premium-jacket',
        metadata: { ...metadata, versionId: String(jacket.revisionId) },
      },
      variant: { id: `${jacket.uuid}:uk`, variantKey: 'uk' },
      resolvedWith: { locale: 'en', contexts: { market: 'uk' } },
    });
    expect(content.fields.slice(0, 3)).toEqual([
      { key: 'title', type: 'string', label: 'Title', value: 'premium-jacket', order: 0 },
      { key: 'handle', type: 'string', label: 'Handle', value: 'premium-jacket', order: 1 },
      { key: 'price', type: 'integer', label: 'Price', value: 160, order: 2 },
    ]);
    expect(content.fields.find(({ key }) => key === 'photo').type).toBe('image');
  });

  it.each(['/unknown-page', '/new-page', '/recipes', '/node/1/edit', '/%', 'https://example.com/about'])(
    'gives null for %s',
    async (path) => expect(await ask(RESOLVE_PAGE, { path })).toEqual({ resolveRoute: null }),
  );

  it.each([
    ['market: "uk" device: "mobile"', 150],
    ['market: "uk" device: "mobile" segment: "vip"', 99],
  ])('takes the literal contexts %s', async (contexts, price) => {
    const { resolveRoute } = await ask(`query ResolveWithContext {
      resolveRoute(path: "/products/premium-jacket" locale: "en-GB" contexts: { ${contexts} }) {
        record { id naturalKey } content { fields { key value } }
      }
    }`);
    expect(valuesOf(resolveRoute).price).toBe(price);
  });

  it('takes a variable inside contexts, and caches each value apart', async () => {
    const query = `query ProductPage($path: String!, $market: String!) {
      resolveRoute(path: $path locale: "en-US" contexts: { market: $market }) {
        record { naturalKey metadata } content { fields { key type value } }
      }
    }`;
    for (const [market, price] of [
      ['uk', 160],
      ['us', 200],
      ['uk', 160],
    ])
      expect(
        valuesOf((await ask(query, { path: '/products/premium-jacket', market })).resolveRoute).price,
      ).toBe(price);
  });

  it('gets the routes of a product and its children', async () => {
    const { getEntityRoutes } = await ask(
      `query GetProductRoutes($modelKey: String!, $naturalKey: String!) {
        getEntityRoutes(input: { modelKey: $modelKey naturalKey: $naturalKey includeChildren: true childModelKey: "shopify-product-variant" }) {
          naturalKey found entityId metadata routes { path isCanonical aliasStrategy canonicalPath contexts }
          children { naturalKey routes { path contexts } }
        }
      }`,
      { modelKey: 'shopify-product', naturalKey: 'premium-jacket' },
    );
    const [path, contexts] = ['/products/premium-jacket', { locale: 'en' }];
    expect(getEntityRoutes).toEqual({
      naturalKey: 'premium-jacket',
      found: true,
      entityId: jacket.uuid,
      metadata: expect.objectContaining({ shopify_id: 'gid-1' }),
      routes: [{ path, isCanonical: true, aliasStrategy: null, canonicalPath: path, contexts }],
      children: [{ naturalKey: 'small', routes: [{ path: '/sizes/small', contexts }] }],
    });
  });

  it('gets the routes of a list of products', async () => {
    const { getEntitiesRoutes } = await ask(
      `query GetProductListRoutes($handles: [String!]!) {
        getEntitiesRoutes(input: { modelKey: "shopify-product" naturalKeys: $handles country: "US" locale: "en" }) {
          results { naturalKey found entityId metadata routes { path isCanonical contexts } } notFound
        }
      }`,
      { handles: ['about', 'premium-jacket'] },
    );
    const routes = [
      { path: '/products/premium-jacket', isCanonical: true, contexts: { country: 'US', locale: 'en' } },
    ];
    expect(getEntitiesRoutes).toMatchObject({
      results: [
        { naturalKey: 'about', found: false, entityId: null, metadata: null, routes: [] },
        { found: true, routes },
      ],
      notFound: ['about'],
    });
  });

  it('resolves a list of products', async () => {
    const { resolveEntities } = await ask(
      `query ResolveProducts($naturalKeys: [String!]!) {
        resolveEntities(input: { modelKey: "shopify-product" naturalKeys: $naturalKeys locale: "en-US" contexts: { market: "us" } }) {
          results { naturalKey found resolution { record { id naturalKey } content { fields { key type value } } } }
          notFound resolvedWith { locale contexts }
        }
      }`,
      { naturalKeys: ['premium-jacket', 'gone'] },
    );
    expect(resolveEntities).toMatchObject({
      results: [
        { found: true, resolution: { record: { id: jacket.uuid } } },
        { naturalKey: 'gone', found: false, resolution: null },
      ],
      notFound: ['gone'],
      resolvedWith: { locale: 'en', contexts: { market: 'us' } },
    });
  });

  it('resolves references', async () => {
    const { resolveRoute } = await ask(`{
      resolveRoute(path: "/about" referenceOptions: { maxDepth: 3 resolveMedia: true resolveEntities: true }) {
        content { fields { key value } }
      }
    }`);
    expect(valuesOf(resolveRoute).products).toMatchObject([{ id: jacket.uuid, fields: { price: 200 } }]);
  });

  it('previews the latest version, and a specific one', async () => {
    const { latest, specific } = await ask(
      `{
        latest: resolveRoute(path: "/new-page" versionSelection: { versionState: LATEST }) { record { id } }
        specific: resolveRoute(path: "/about" versionSelection: { versionState: SPECIFIC versionId: "ver_${about.revisionId}" }) {
          content { fields { key value } }
        }
      }`,
      {},
      holding('preview content'),
    );
    expect([latest.record.id, valuesOf(specific).title]).toEqual([draft.uuid, 'about']);
  });

  it('resolves the home page', async () => {
    const { resolveRoute } = await ask(
      'query HomePage { resolveRoute(path: "/", locale: "en-US") { record { naturalKey } content { fields { key value } } } }',
    );
    expect(resolveRoute.record.naturalKey).toBe('home');
  });

  it('resolves a collection with the routes of its products', async () => {
    const data = await ask(
      `query CollectionPage($path: String!) {
        collection: resolveRoute(path: $path) { record { naturalKey } content { fields { key value } } }
        productRoutes: getEntitiesRoutes(input: { modelKey: "shopify-product" naturalKeys: ["product-1", "product-2", "product-3"] }) {
          results { naturalKey routes { path isCanonical } }
        }
      }`,
      { path: '/collections/winter' },
    );
    expect(data.collection.record.naturalKey).toBe('winter');
    expect(data.productRoutes.results.map(({ routes }) => routes[0]?.path)).toEqual([
      '/products/product-1',
      undefined,
      undefined,
    ]);
  });
});
