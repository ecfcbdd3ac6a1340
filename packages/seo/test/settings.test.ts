import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { routing } from 'drupelet/routing';
import { seo } from 'drupelet/seo';
import { folder } from '../../../test/support/index.js';
import { violationsOf } from '../../../test/support/site.js';
import { baseUrl, model, seoSite } from './site.js';

const fromYaml = (text) => {
  const file = join(folder({ 'seo.yaml': `baseUrl: ${baseUrl}\n${text}` }), 'seo.yaml');
  return seoSite({}, { modules: [routing(), seo(file)] });
};

it('reads YAML as people write it', async () => {
  const { article, produce, get } = await fromYaml(`
purge:
robots:
  disallow: /node/
metatags:
  node:
    description:
    robots: [noindex, follow]
    title: '[Update: 12] [node:title] [12:30]'
`);
  expect(await produce('entity_metatags', { entity: await article({ body: 'Text' }) })).toMatchObject({
    title: '[Update: 12] Title [12:30]',
    description: null,
    robots: 'noindex, follow',
  });
  expect(await (await get('/robots.txt')).text()).toContain('Disallow: /node/');
});

it.each(['title: [node:title]', 'fb_app_id: 12345678901234567890'])(
  'refuses what YAML would misread: %s',
  async (tag) => {
    await expect(fromYaml(`metatags:\n  node:\n    ${tag}`)).rejects.toThrow(
      /seo.yaml:4: .*put it in quotes/,
    );
  },
);

it('lists no link whose page is noindex, and keeps the paths of sitemaps free', async () => {
  const { get, article } = await seoSite({
    metatags: { front: { robots: 'noindex' } },
    sitemaps: { news: { links: ['/', '/recipes'] } },
  });
  expect((await (await get('/sitemap-news.xml')).text()).match(/(?<=<loc>)[^<]+/g)).toEqual([
    `${baseUrl}/recipes`,
  ]);
  expect(await violationsOf(article({ path: '/sitemap-news.xml' }))).toEqual(['path.0.alias reserved']);
});

it('shows no private title or date', async () => {
  const fields = {
    title: { type: 'string', viewPermission: 'staff' },
    changed: { type: 'changed', viewPermission: 'staff' },
  };
  const { article, produce, get } = await seoSite(
    { sitemap: { bundles: ['node'] } },
    { model: { ...model, entityTypes: { node: { bundles: { article: { fields } } } } } },
  );
  expect((await produce('entity_metatags', { entity: await article() })).title).toBe('Test & Co');
  expect(await (await get('/sitemap.xml')).text()).toMatch(/node\/1<\/loc><\/url>/);
});
