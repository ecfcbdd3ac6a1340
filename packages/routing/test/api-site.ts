import { expect } from '@jest/globals';
import { routingApi } from 'drupelet/routing';
import { b } from '../../../test/support/site.js';
import { model as base, routedSite } from './site.js';

const handle = { type: 'string', label: 'Handle', lookup: true };
const nodes = { type: 'entity_reference', target: 'node', cardinality: -1 };
const product = {
  translatable: true,
  fields: {
    handle,
    price: { type: 'integer', label: 'Price', min: 0, translatable: false },
    body: { type: 'text_long' },
    cost: { type: 'integer', viewPermission: 'see costs', editPermission: 'see costs' },
    badge: { type: 'string', editPermission: 'award badges' },
    shopify_id: { type: 'string' },
    related: nodes,
    photo: { type: 'entity_reference', target: 'media', targetBundles: ['image'] },
    parts: { type: 'entity_reference_revisions', target: 'paragraph', cardinality: -1 },
    more: { type: 'link', cardinality: -1 },
  },
};
const model = {
  ...base,
  site: { frontPage: '/home' },
  roles: { anonymous: ['access content', 'view media'], authenticated: ['access content', 'view media'] },
  entityTypes: {
    ...base.entityTypes,
    media: { bundles: { image: { fields: { source: { type: 'image' } } } } },
    node: {
      bundles: {
        page: { fields: { handle, products: nodes } },
        'shopify-product': product,
        'shopify-product-variant': { fields: { handle, parent: { ...nodes, cardinality: 1 } } },
      },
    },
  },
};
const models = {
  page: { naturalKey: 'handle', children: ['products'] },
  'shopify-product': { naturalKey: 'handle', metadata: ['shopify_id'] },
  'shopify-product-variant': { naturalKey: 'handle' },
};

export const valuesOf = (resolved) =>
  Object.fromEntries(resolved.content.fields.map(({ key, value }) => [key, value]));

export async function apiSite(options = {}, { settings = {}, modules = [], ...more } = {}) {
  const site = await routedSite(
    {},
    {
      model,
      modules: [routingApi({ models, ...options }), ...modules],
      settings: { extensions: ['routing_api'], caching: true, ...settings },
      resolvers: (kit) => kit.mockResolver('Query', 'ok', b.fromValue(true)),
      ...more,
    },
  );
  const ask = async (query, variables, requester) => {
    const { data, errors } = await site.kit.query(query, variables, requester);
    expect(errors).toBeUndefined();
    return data;
  };
  const node = (type, folder) => (handle, values) =>
    site.article({ type, handle, title: handle, path: `${folder}/${handle}`, ...values });
  return {
    ...site,
    ask,
    page: node('page', ''),
    product: node('shopify-product', '/products'),
    size: node('shopify-product-variant', '/sizes'),
    /** `resolveRoute` with these arguments, as `{ variant, locale, metadata, ...values }`. */
    async at(path, args = '', requester = undefined) {
      const { resolveRoute: found } = await ask(
        `query ($path: String!) { resolveRoute(path: $path, ${args}) {
          record { metadata } variant { variantKey } resolvedWith { locale } content { fields { key value } }
        } }`,
        { path },
        requester,
      );
      return (
        found && {
          variant: found.variant.variantKey,
          ...found.resolvedWith,
          ...found.record,
          ...valuesOf(found),
        }
      );
    },
    errorOf: async (query, requester) => (await site.kit.query(query, {}, requester)).errors?.[0].message,
  };
}
