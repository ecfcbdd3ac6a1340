import { describe, expect, it } from '@jest/globals';
import { ChangeLog } from 'drupelet/content';
import { auditSeo } from 'drupelet/seo';
import { admin, emptyDatabase, violationsOf } from '../../../test/support/site.js';
import { seoSite } from './site.js';

const metatags = {
  global: {
    google_site_verification: 'abc',
    og_site_name: '[site:name]',
    'og:title': '[current-page:title]',
    keywords: 'global',
  },
  front: { title: '[site:name]' },
  node: { og_title: '[node:title]!', og_url: '[node:url]' },
  'node:article': { twitter_cards_type: 'summary', keywords: '', rights: '[node:field_secret]' },
};
const { article, entities, produce, kit } = await seoSite({
  metatags,
  metatagTranslations: { de: { global: { og_locale: 'de_DE' } } },
});
await article({ title: '</title> "A" & B', path: '/a b', body: 'Some  text.', field_secret: 'x' });
await entities.update(
  'node',
  1,
  { title: 'Hallo', path: '/hallo', metatag: { description: '[node:title]?', canonical_url: '/anders' } },
  { language: 'de' },
);
await entities.update('node', 1, { status: false }, { language: 'fr' });
await article({ status: false });
const headAt = (path, requester) => produce('route_metatags', { path }, requester);

describe('meta tags', () => {
  it('are merged from global to bundle, once each, escaped, with hreflang for what is published', async () => {
    expect((await headAt('/node/1', admin)).html.split('\n')).toEqual([
      '<title>&lt;/title&gt; &quot;A&quot; &amp; B | Test &amp; Co</title>',
      '<link rel="canonical" href="https://www.example.com/a%20b">',
      '<meta name="description" content="Some text.">',
      '<meta name="google-site-verification" content="abc">',
      '<meta property="og:site_name" content="Test &amp; Co">',
      '<meta property="og:title" content="&lt;/title&gt; &quot;A&quot; &amp; B!">',
      '<meta property="og:url" content="https://www.example.com/a%20b">',
      '<meta name="twitter:card" content="summary">',
      '<link rel="alternate" hreflang="en" href="https://www.example.com/a%20b">',
      '<link rel="alternate" hreflang="de" href="https://www.example.com/de/hallo">',
      '<link rel="alternate" hreflang="x-default" href="https://www.example.com/a%20b">',
    ]);
  });

  it("take an entity's own, and those of its language", async () => {
    const head = await produce('entity_metatags', {
      entity: await entities.load('node', 1, { language: 'de' }),
    });
    expect(head).toMatchObject({ description: 'Hallo?', canonical: 'https://www.example.com/anders' });
    expect(head.tags).toContainEqual({ tag: 'meta', property: 'og:locale', content: 'de_DE' });
  });

  it('cover the front page and lists, whose later pages are not indexed', async () => {
    expect(await headAt('/')).toMatchObject({ title: 'Test & Co', canonical: 'https://www.example.com/' });
    expect(await headAt('/de/recipes?page=0&a=b')).toMatchObject({
      title: 'Recipes | Test & Co',
      canonical: 'https://www.example.com/de/recipes',
      robots: null,
    });
    expect(await headAt('/recipes?page=1')).toMatchObject({
      canonical: 'https://www.example.com/recipes?page=1',
      robots: 'noindex, follow',
    });
  });

  it('are not given for what may not be viewed', async () => {
    expect([
      await headAt('/node/2'),
      await produce('entity_metatags', { entity: await entities.load('node', 2) }),
    ]).toEqual([null, null]);
  });

  it('come with the route through the ready extension', async () => {
    const ask = async (path) =>
      (
        await kit.query(
          `{ seoRoute(path: "${path}") { status location entity { id bundle language } head { description } } }`,
        )
      ).data.seoRoute;
    expect(await ask('/de/hallo')).toEqual({
      status: 200,
      location: null,
      entity: { id: '1', bundle: 'article', language: 'de' },
      head: { description: 'Hallo?' },
    });
    expect(await ask('/de/node/1')).toEqual({ status: 301, location: '/de/hallo', entity: null, head: null });
    expect((await kit.request({ query: '{ ok }' })).headers.get('x-robots-tag')).toBe('noindex');
  });

  it('are checked at start-up and when written', async () => {
    await expect(
      seoSite({ metatags: { 'node:artcle': {}, node: { descripton: '', title: '[node:nope]' } } }),
    ).rejects.toMatchObject({
      problems: [
        expect.stringContaining('Did you mean "node:article"'),
        expect.stringContaining('Did you mean "description"'),
        expect.stringContaining('[node:nope] is no token'),
      ],
    });
    expect(await violationsOf(article({ metatag: { title: '[node:nope]' } }))).toEqual([
      'metatag invalid_format',
    ]);
  });

  it('end what a changed default touches, and nothing else', async () => {
    const database = await emptyDatabase({ shared: true });
    const first = await seoSite({ metatags }, { database });
    const entity = await first.article();
    const position = await first.app.get(ChangeLog).head();
    await seoSite({ metatags }, { database });
    await seoSite({ metatags: { ...metatags, 'node:article': {} } }, { database });
    const [{ tags }, ...others] = await first.app.get(ChangeLog).after(position);
    expect([tags, others]).toEqual([['config:metatag.metatag_defaults.node__article'], []]);
    const { cache } = await first.app
      .server()
      .respond({ query: `{ seoRoute(path: "/node/${entity.id}") { head { title } } }` });
    expect(cache.tags).toContain(tags[0]);
  });
});

it('audits titles, descriptions and redirects', async () => {
  const { app, article, redirects } = await seoSite();
  await article({ title: 'Same', body: 'One' });
  await article({ title: 'Same' });
  await article({ title: 'Same', status: false });
  await article({ title: 'Same', metatag: { robots: 'noindex' } });
  for (const target of ['/node/1', '/node/3', '/gone', 'https://example.org/'])
    await redirects.add({ source: `/to${target.slice(-2)}`, target });
  const findings = [];
  for await (const { kind, path } of auditSeo(app)) findings.push(`${kind} ${path}`);
  expect(findings).toEqual([
    'duplicate_title /node/2',
    'missing_description /node/2',
    'redirect_to_nowhere /to/3',
    'redirect_to_nowhere /tone',
  ]);
});
