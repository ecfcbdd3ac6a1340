import { join } from 'node:path';
import type { AppOptions } from 'drupelet';
import { content } from 'drupelet/content';
import { routing } from 'drupelet/routing';
import { seo } from 'drupelet/seo';
import { articles } from './articles/module.js';
import { editing } from './editing/module.js';
import { pages } from './pages/module.js';
import { sampleContent } from './sample-content.js';

const query = `{
  route(path: "/blog/hello-graphql") {
    ... on Article {
      id
      title
      author
    }
  }
}
`;

export default {
  modules: [
    content({ database: 'sqlite::memory:', model: join(import.meta.dirname, 'model.yaml') }),
    routing({ patterns: [{ entityType: 'node', bundle: 'article', pattern: '/blog/[node:title]' }] }),
    seo({
      baseUrl: 'https://www.example.com',
      metatags: { 'node:article': { og_type: 'article', og_title: '[node:title]', og_url: '[node:url]' } },
      sitemap: { bundles: ['node:article'], links: [{ path: '/', priority: 1 }] },
    }),
    articles,
    pages,
    editing,
    sampleContent,
  ],
  servers: {
    main: {
      schema: 'example',
      extensions: ['seo'],
      endpoint: '/graphql',
      caching: true,
      explorer: { query },
    },
  },
} satisfies AppOptions;
