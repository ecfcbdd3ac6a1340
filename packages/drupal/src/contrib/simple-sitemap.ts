import type { Model } from 'drupelet/content';
import type { SeoOptions, SitemapOptions } from 'drupelet/seo';
import { type Data, filled, list, number, record, text, texts, truthy } from '../php/values.js';
import type { Site } from '../site/site.js';

type Hints = Pick<SitemapOptions, 'priority' | 'changefreq'>;

const OVERRIDES = 'simple_sitemap_entity_overrides';
const MOST_URLS = 50_000;

/** The sitemaps of Simple XML Sitemap 3 and 4, which calls each a variant. */
export async function sitemapsOf(
  site: Site,
  model: Model,
): Promise<Pick<SeoOptions, 'sitemap' | 'sitemaps'>> {
  const { config, source, notes } = site;
  const settings = config.get('simple_sitemap.settings');
  const variants = [
    ...config.below('simple_sitemap.bundle_settings'),
    ...config.below('simple_sitemap.custom_links'),
  ]
    .map(([name]) => name.split('.')[0]!)
    .filter((variant) => truthy(config.get(`simple_sitemap.sitemap.${variant}`).status ?? true));
  const sitemaps = Object.fromEntries(
    [...new Set(variants)].map((variant) => [variant, sitemapOf(site, model, variant, settings)]),
  );

  const overrides = source.has(OVERRIDES)
    ? await source.query(`select [entity_type], [entity_id] from {${OVERRIDES}} order by [id]`)
    : [];
  for (const row of overrides)
    notes.skip(
      "The sitemap settings of single entities, which follow their bundle's here unless their robots tag says noindex",
      `${text(row.entity_type)} ${text(row.entity_id)}`,
    );
  const { [text(settings.default_variant) ?? 'default']: sitemap, ...others } = sitemaps;
  return { sitemap, sitemaps: filled(others) };
}

function sitemapOf({ config, notes }: Site, model: Model, variant: string, settings: Data): SitemapOptions {
  const enabled = texts(settings.enabled_entity_types);
  const bundles = config.below(`simple_sitemap.bundle_settings.${variant}`).flatMap(([name, given]) => {
    const [entityType = '', bundle = ''] = name.split('.');
    const type = model.entityTypes.get(entityType);
    if (!truthy(given.index) || (enabled.length > 0 && !enabled.includes(entityType))) return [];
    if (!type?.links.canonical || !type.bundles.has(bundle))
      return notes.skip('Parts of sitemaps that are not the pages of entities', name) ?? [];
    return { bundle: `${entityType}:${bundle}`, ...hintsOf(given) };
  });
  const links = list(config.get(`simple_sitemap.custom_links.${variant}`).links)
    .map(record)
    .map((link) => ({ path: (text(link.path) ?? '').trim().replace(/^\/*/, '/'), ...hintsOf(link) }));
  // With no limit, Drupal makes one file of any size.
  return {
    bundles,
    links: filled(links),
    maxUrls: Math.min(number(settings.max_links) || MOST_URLS, MOST_URLS),
  };
}

function hintsOf({ priority, changefreq }: Data): Hints {
  return { priority: number(priority), changefreq: text(changefreq) as Hints['changefreq'] };
}
