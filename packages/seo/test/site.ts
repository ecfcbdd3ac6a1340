import { createHandler } from 'drupelet/http';
import { Redirects, routing } from 'drupelet/routing';
import { seo } from 'drupelet/seo';
import { model as base, startSite } from '../../../test/support/site.js';

export const baseUrl = 'https://www.example.com';
export const model = {
  ...base,
  pages: {
    '/recipes': { route: 'recipes', title: 'Recipes' },
    '/staff': { route: 'staff', permission: 'staff' },
  },
};

export async function seoSite(options = {}, more = {}) {
  const site = await startSite({
    model,
    modules: [routing(), seo({ baseUrl, ...options })],
    settings: { extensions: ['seo'], caching: true },
    ...more,
  });
  const handler = createHandler(site.app);
  return {
    ...site,
    redirects: site.app.get(Redirects),
    get: (path) => handler(new Request(new URL(path, 'http://api.example.com'))),
  };
}
