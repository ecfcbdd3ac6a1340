import { ReadableStream } from 'node:stream/web';
import type { App, HttpRoute } from 'drupelet';
import { SeoSettings, type SitemapSettings } from './settings.js';
import { Sitemap } from './sitemap/sitemap.js';

/** Each sitemap's path and settings, with where those are. */
export function sitemapsOf({
  value,
  locate,
}: SeoSettings): (readonly [path: string, settings: SitemapSettings, place: string])[] {
  return [
    ...(value.sitemap ? [['/sitemap.xml', value.sitemap, locate(['sitemap', 'bundles'])] as const] : []),
    ...Object.entries(value.sitemaps).map(
      ([name, settings]) =>
        [`/sitemap-${name}.xml`, settings, locate(['sitemaps', name, 'bundles'])] as const,
    ),
  ];
}

export function sitemapRoute(
  app: App,
  ...[path, settings, place]: ReturnType<typeof sitemapsOf>[number]
): HttpRoute {
  const sitemap = new Sitemap(app, path, settings, place);
  return {
    path,
    async handle(request) {
      const page = new URL(request.url).searchParams.get('page');
      const xml = await sitemap.render(page === null ? undefined : /^\d+$/.test(page) ? Number(page) : 0);
      if (!xml) return new Response('The sitemap has no such page.', { status: 404 });
      const body = request.method === 'HEAD' ? null : ReadableStream.from(encoded(xml));
      return new Response(body as globalThis.ReadableStream | null, {
        headers: { 'content-type': 'application/xml; charset=utf-8', 'cache-control': 'no-cache' },
      });
    },
  };
}

async function* encoded(texts: AsyncIterable<string> | Iterable<string>): AsyncGenerator<Buffer> {
  for await (const text of texts) if (text) yield Buffer.from(text);
}

export function robotsRoute(app: App): HttpRoute {
  const settings = app.get(SeoSettings);
  const { agents, ...everyone } = settings.value.robots;
  const groups = Object.entries({ ...agents, '*': everyone }).map(
    ([agent, { allow, disallow, crawlDelay }]) => [
      `User-agent: ${agent}`,
      ...allow.map((path) => `Allow: ${path}`),
      ...(disallow.length > 0 ? disallow.map((path) => `Disallow: ${path}`) : ['Disallow:']),
      ...(crawlDelay ? [`Crawl-delay: ${crawlDelay}`] : []),
    ],
  );
  const sitemaps = sitemapsOf(settings).map(([path]) => `Sitemap: ${settings.value.baseUrl}${path}`);
  const text = [...groups, sitemaps]
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
  return {
    path: '/robots.txt',
    handle: () =>
      new Response(text, {
        headers: { 'content-type': 'text/plain; charset=utf-8', 'cache-control': 'no-cache' },
      }),
  };
}
