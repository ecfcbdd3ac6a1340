import { z } from 'zod';

const httpUrl = z.url({ protocol: /^https?$/ });
const line = z.string().regex(/^[^\p{Cc}]*$/u, 'must be one line');

/** YAML reads `keywords:` as null, an id as a number, and both `[noindex, follow]` and `[node:title]` as lists. */
const tagText = z.preprocess((value) => {
  const isWords =
    Array.isArray(value) && value.every((word) => typeof word === 'string' && !word.includes(':'));
  if (value === null || isWords) return value?.join(', ') ?? '';
  return Number.isSafeInteger(value) || typeof value === 'boolean' ? JSON.stringify(value) : value;
}, z.string('must be text; in YAML, put it in quotes'));

/**
 * By level: `global`, `front`, an entity type such as `node`, or a bundle such as `node:article`. Each level maps
 * tags to texts with tokens; an empty text removes a tag. An entity's own tags lie in its `metatag` field.
 */
const levels = z.record(z.string(), z.record(z.string(), tagText));

const hints = {
  priority: z.number().min(0).max(1).optional(),
  changefreq: z.enum(['always', 'hourly', 'daily', 'weekly', 'monthly', 'yearly', 'never']).optional(),
};

const sitemap = z.strictObject({
  /** Each is `node:article`, or `node` for all its bundles. */
  bundles: z
    .array(
      z.preprocess(
        (value) => (typeof value === 'string' ? { bundle: value } : value),
        z.strictObject({ bundle: z.string(), ...hints }),
      ),
    )
    .default([]),
  /** Other paths of the front end. */
  links: z
    .array(
      z.preprocess(
        (value) => (typeof value === 'string' ? { path: value } : value),
        z.strictObject({ path: line.regex(/^\/(?!\/)/, 'must be a path'), ...hints }),
      ),
    )
    .default([]),
  /** Past this many URLs the sitemap becomes an index of pages. */
  maxUrls: z.number().int().min(1).max(50_000).default(2000),
  ...hints,
});

const robotsGroup = {
  allow: z.array(line).default([]),
  disallow: z.array(line).default([]),
  crawlDelay: z.number().positive().optional(),
};
const purgeTarget = z.preprocess(
  (value) => (typeof value === 'string' ? { url: value } : value),
  z.strictObject({ url: httpUrl, headers: z.record(z.string(), line).default({}) }),
);

export const settingsSchema = z.strictObject({
  /** The front end's address. Every URL in meta tags and sitemaps starts with it. */
  baseUrl: httpUrl.transform((url) => new URL(url).href.replace(/\/+$/, '')),
  metatags: levels.default({}),
  /** By language: what differs from `metatags`. */
  metatagTranslations: z.record(z.string(), levels).default({}),
  /** Served at /sitemap.xml. */
  sitemap: sitemap.optional(),
  /** Further sitemaps, each served at /sitemap-NAME.xml. */
  sitemaps: z
    .record(z.string().regex(/^[\w-]+$/, 'must be made of letters, digits, "_" and "-"'), sitemap)
    .default({}),
  robots: z
    .strictObject({ ...robotsGroup, agents: z.record(line, z.strictObject(robotsGroup)).default({}) })
    .prefault({}),
  purge: z
    .strictObject({ varnish: z.array(purgeTarget).default([]), webhooks: z.array(purgeTarget).default([]) })
    .prefault({}),
});

type Checked = z.output<typeof settingsSchema>;
export type SitemapSettings = z.output<typeof sitemap>;
export type Hints = Pick<SitemapSettings, 'priority' | 'changefreq'>;
export type PurgeTarget = z.output<typeof purgeTarget>;

export interface SitemapOptions extends Hints {
  readonly bundles?: readonly (string | SitemapSettings['bundles'][number])[];
  readonly links?: readonly (string | SitemapSettings['links'][number])[];
  readonly maxUrls?: number;
}

type PurgeTargets = readonly (
  string | { readonly url: string; readonly headers?: Readonly<Record<string, string>> }
)[];

export interface SeoOptions extends Pick<z.input<typeof settingsSchema>, 'baseUrl' | 'robots'> {
  readonly metatags?: Checked['metatags'];
  readonly metatagTranslations?: Checked['metatagTranslations'];
  readonly sitemap?: SitemapOptions;
  readonly sitemaps?: Readonly<Record<string, SitemapOptions>>;
  readonly purge?: { readonly varnish?: PurgeTargets; readonly webhooks?: PurgeTargets };
}

/** The checked options of `seo()`, as a service. */
export class SeoSettings {
  constructor(
    readonly value: Checked,
    /** Names a setting's place for a message. */
    readonly locate: (path: readonly PropertyKey[]) => string,
  ) {}
}
