import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { createHandler } from 'drupelet/http';
import { seo } from 'drupelet/seo';
import { setUp } from './support/importing.js';
import { serialize } from './support/serialize.js';

const baseUrl = 'https://www.example.com';

it("brings Metatag's defaults, and values in both of their formats", async () => {
  const { drupal, out, run, open, article } = setUp();
  const defaults = (id, tags, language) =>
    drupal.config(`metatag.metatag_defaults.${id}`, { tags }, language);
  defaults('global', { title: '[current-page:title] at [site:name]', canonical_url: '[current-page:url]' });
  defaults('node__article', {
    description: 'About [node:title]',
    keywords: '[node:field_gone]',
    schema_article_type: 'Article',
  });
  defaults('node__article', { description: 'Über [node:title]' }, 'de');
  defaults('404', { title: 'Lost' });
  drupal.save(
    'node',
    { id: 2, bundle: 'article' },
    { en: { title: 'Jam', status: 1 }, de: { title: 'Mus' } },
  );
  article(3, {
    field_meta: serialize({ description: 'Sérialisé', robots: { noindex: 'noindex', nofollow: 0 } }),
  });
  article(4, { field_meta: JSON.stringify({ description: 'JSON of [node:title]' }) });
  article(5, { field_meta: '{"descr' });
  const { skipped } = await run({ baseUrl });
  expect(skipped).toEqual(
    [/: 404\./, /schema_article_type/, /keywords .*field_gone/, /damaged.*: 5\./].map((line) =>
      expect.stringMatching(line),
    ),
  );

  const { produce } = await open([seo(join(out, 'seo.yaml'))]);
  const heads = await Promise.all(
    ['/node/2', '/de/node/2', '/node/3', '/node/4', '/node/5'].map((path) =>
      produce('route_metatags', { path }),
    ),
  );
  expect(heads[0]).toMatchObject({ title: 'Jam at Sample', canonical: `${baseUrl}/node/2` });
  expect(heads.map(({ description, robots }) => [description, robots])).toEqual([
    ['About Jam', null],
    ['Über Mus', null],
    ['Sérialisé', 'noindex'],
    ['JSON of Article 4', null],
    ['About Article 5', null],
  ]);
});

it("brings Simple XML Sitemap's sitemaps", async () => {
  const { drupal, out, run, open, article } = setUp();
  drupal.config('simple_sitemap.settings', {
    max_links: 2000,
    default_variant: 'main',
    base_url: baseUrl,
    enabled_entity_types: ['node'],
  });
  drupal.config('simple_sitemap.bundle_settings.main.node.article', {
    index: true,
    priority: '0.8',
    changefreq: 'weekly',
  });
  drupal.config('simple_sitemap.bundle_settings.main.node.page', {
    index: false,
    priority: '0.5',
    changefreq: '',
  });
  drupal.config('simple_sitemap.bundle_settings.pages.node.page', {
    index: true,
    priority: '0.5',
    changefreq: '',
  });
  drupal.config('simple_sitemap.custom_links.main', {
    links: [{ path: '/shop', priority: '1.0', changefreq: 'daily' }],
  });
  drupal.table('simple_sitemap_entity_overrides', {
    id: { type: 'int' },
    entity_type: { type: 'varchar' },
    entity_id: { type: 'varchar' },
  });
  drupal.insert('simple_sitemap_entity_overrides', { id: 1, entity_type: 'node', entity_id: '2' });
  article(2);
  drupal.save('node', { id: 3, bundle: 'page' }, { en: { title: 'Page', status: 1 } });
  expect((await run({ baseUrl: undefined })).skipped).toEqual([
    expect.stringMatching(/single entities.*: node 2\./),
  ]);

  const handle = createHandler((await open([seo(join(out, 'seo.yaml'))])).app);
  const get = async (path) => (await handle(new Request(`http://localhost${path}`))).text();
  const urlsOf = (xml) =>
    [...xml.matchAll(/<loc>(.*?)<\/loc>/g)].map(([, url]) => url.replace(baseUrl, '')).sort();
  const main = await get('/sitemap.xml');
  expect([urlsOf(main), urlsOf(await get('/sitemap-pages.xml'))]).toEqual([
    ['/node/2', '/shop'],
    ['/node/3'],
  ]);
  expect(main).toMatch(/weekly.*0\.8/s);
});

it("asks for the front end's address until it has one, and then remembers it", async () => {
  const { run, read } = setUp();
  const asks = async (options) => (await run(options)).warnings.some((line) => line.includes('--base-url'));
  expect([
    await asks({ baseUrl: undefined }),
    await asks({ baseUrl }),
    await asks({ baseUrl: undefined }),
  ]).toEqual([true, false, false]);
  expect(read('seo.yaml')).toContain(baseUrl);
  await expect(run({ baseUrl: 'example.com' })).rejects.toThrow('"example.com" must be');
});
