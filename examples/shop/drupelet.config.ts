import { join } from 'node:path';
import type { AppOptions } from 'drupelet';
import { content } from 'drupelet/content';
import { routing, routingApi } from 'drupelet/routing';
import { sampleContent } from './sample-content.js';

const query = `{
  resolveRoute(path: "/products/premium-jacket", locale: "en-GB", contexts: { market: "uk" }) {
    variant {
      variantKey
    }
    content {
      fields {
        key
        value
      }
    }
  }
}
`;

export default {
  modules: [
    content({ database: 'sqlite::memory:', model: join(import.meta.dirname, 'model.yaml') }),
    routing({
      patterns: [
        { entityType: 'node', bundle: 'page', pattern: '/[node:handle]' },
        { entityType: 'node', bundle: 'collection', pattern: '/collections/[node:handle]' },
        { entityType: 'node', bundle: 'product', pattern: '/products/[node:handle]' },
        { entityType: 'node', bundle: 'product', language: 'de', pattern: '/produkte/[node:title]' },
        { entityType: 'node', bundle: 'product_size', pattern: '/sizes/[node:handle]' },
      ],
      channels: {
        // The site itself: every page has its canonical path.
        web: {
          baseUrl: { production: 'https://shop.example.com', development: 'http://localhost:3000' },
          routes: [{ types: ['page', 'collection', 'product'] }],
        },
        // A second front end, with paths of its own.
        outlet: {
          baseUrl: 'https://outlet.example.com',
          routes: [
            {
              types: ['product'],
              basePath: '/buy',
              locales: ['en'],
              pathExpression: 'collection->handle + "/" + handle',
            },
            { types: ['product'], basePath: '/kaufen', locales: ['de'], pathExpression: 'handle' },
          ],
        },
      },
    }),
    routingApi({
      models: {
        page: { naturalKey: 'handle' },
        collection: { naturalKey: 'handle' },
        product: { naturalKey: 'handle', metadata: ['sku'] },
        product_size: { naturalKey: 'handle' },
      },
      countries: {
        US: { contexts: { market: 'us' } },
        GB: { contexts: { market: 'uk' } },
        DE: { locale: 'de', contexts: { market: 'eu' } },
      },
    }),
    sampleContent,
  ],
  servers: {
    main: {
      schema: 'composable',
      extensions: ['routing_api'],
      endpoint: '/graphql',
      caching: true,
      explorer: { query },
    },
  },
} satisfies AppOptions;
