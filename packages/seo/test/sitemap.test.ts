import { expect, it } from '@jest/globals';
import { DOMParser, onWarningStopParsing } from '@xmldom/xmldom';
import { baseUrl, seoSite } from './site.js';

/** What the sitemap protocol's schemas allow in an entry, in this order. */
const PROTOCOL = {
  loc: (text) => text.startsWith(`${baseUrl}/`) && text.length < 2048 && /^[!-~]+$/.test(text),
  lastmod: (text) => /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d\d:\d\d$/.test(text),
  changefreq: (text) => /^(always|hourly|daily|weekly|monthly|yearly|never)$/.test(text),
  priority: (text) => /^(0\.\d+|1\.0)$/.test(text),
  link: (text) => text === '',
};

/** Checks a response against the protocol, and gives its root's name and its entries. */
async function parsed(pending) {
  const response = await pending;
  expect(response.headers.get('content-type')).toBe('application/xml; charset=utf-8');
  const root = new DOMParser({ onError: onWarningStopParsing }).parseFromString(
    await response.text(),
    'text/xml',
  ).documentElement;
  expect(root.namespaceURI).toBe('http://www.sitemaps.org/schemas/sitemap/0.9');
  const entries = [...root.children].map((entry) => {
    const parts = [...entry.children];
    const order = parts.map(({ localName }) => Object.keys(PROTOCOL).indexOf(localName));
    expect([entry.localName, order[0], order]).toEqual([
      root.localName === 'urlset' ? 'url' : 'sitemap',
      0,
      order.toSorted(),
    ]);
    expect(parts.filter(({ localName, textContent }) => !PROTOCOL[localName](textContent))).toEqual([]);
    return parts
      .map((part) =>
        (part.textContent || `${part.getAttribute('hreflang')}=${part.getAttribute('href')}`).replace(
          baseUrl,
          '',
        ),
      )
      .join(' ');
  });
  return { name: root.localName, entries };
}

it('lists what the anonymous user may see and index, and is always current', async () => {
  const sitemap = {
    priority: 0.5,
    bundles: ['node', { bundle: 'node:article', priority: 0.85, changefreq: 'daily' }],
    links: [{ path: '/', priority: 1 }, '/shop?a=1&b=é', '/staff', '/node/4'],
  };
  const { article, entities, get } = await seoSite({
    sitemap,
    metatags: { 'node:page': { robots: 'noindex, follow' } },
  });
  const changed = 1708799546;
  await article({ path: "/it's é", changed });
  await entities.update('node', 1, { changed }, { language: 'de' });
  await entities.update('node', 1, { status: false }, { language: 'fr' });
  await article({ metatag: { robots: 'noindex' } });
  await entities.create('node', { type: 'page', title: 'Not indexed' });
  await article({ status: false });
  await entities.create('node', { type: 'page', title: 'Indexed', changed, metatag: { robots: 'index' } });

  const rest = '2024-02-24T18:32:26+00:00 daily 0.85 en=/it%27s%20%C3%A9 de=/de/node/1';
  expect(await parsed(get('/sitemap.xml'))).toEqual({
    name: 'urlset',
    entries: [
      '/ 1.0',
      '/shop?a=1&b=%C3%A9 0.5',
      `/it%27s%20%C3%A9 ${rest}`,
      `/de/node/1 ${rest}`,
      '/node/5 2024-02-24T18:32:26+00:00 0.5',
    ],
  });
  await entities.delete('node', 1);
  expect((await parsed(get('/sitemap.xml'))).entries).toHaveLength(3);
});

it('becomes an index past its size, and may be one of several', async () => {
  const { article, term, get } = await seoSite({
    sitemap: { bundles: ['node:article'], maxUrls: 2 },
    sitemaps: { tags: { bundles: ['taxonomy_term:tags'] } },
  });
  const paths = async (path) => (await parsed(get(path))).entries.map((entry) => entry.split(' ')[0]);
  for (const status of [true, false, true]) await article({ status });
  expect(await paths('/sitemap.xml')).toEqual(['/node/1', '/node/3']);
  await Promise.all([article(), term('a')]);
  expect(await parsed(get('/sitemap.xml'))).toEqual({
    name: 'sitemapindex',
    entries: ['/sitemap.xml?page=1', '/sitemap.xml?page=2'],
  });
  expect([
    await paths('/sitemap.xml?page=2'),
    await paths('/sitemap-tags.xml'),
    (await get('/sitemap.xml?page=3')).status,
  ]).toEqual([['/node/4'], ['/taxonomy/term/1'], 404]);
});

it('is named by robots.txt', async () => {
  const { get } = await seoSite({
    sitemap: {},
    robots: { disallow: ['/node/'], agents: { SomeBot: { disallow: ['/'] } } },
  });
  expect(await (await get('/robots.txt')).text()).toBe(
    `User-agent: SomeBot\nDisallow: /\n\nUser-agent: *\nDisallow: /node/\n\nSitemap: ${baseUrl}/sitemap.xml\n`,
  );
});

it('refuses wrong settings at start-up', async () => {
  await expect(seoSite({ sitemap: { bundles: ['node:artcle'] } })).rejects.toThrow(
    'Did you mean "node:article"',
  );
  await expect(
    seoSite({ sitemap: { maxUrls: 50_001 }, robots: { disallow: ['/a\nAllow: /'] } }),
  ).rejects.toMatchObject({
    problems: [
      expect.stringContaining('sitemap.maxUrls'),
      expect.stringContaining('robots.disallow.0: must be one line'),
    ],
  });
});
