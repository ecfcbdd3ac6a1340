import { ConfigurationError } from 'drupelet';
import type { Model } from 'drupelet/content';
import type { Tokens } from 'drupelet/routing';
import type { SeoOptions } from 'drupelet/seo';
import { text } from '../php/values.js';
import type { Site } from '../site/site.js';
import { metatagsOf } from './metatag.js';
import { sitemapsOf } from './simple-sitemap.js';

/** Stands in for the front end's address, which Drupal seldom knows. */
export const PLACEHOLDER_URL = 'http://localhost:3000';

const isHttp = (url: string): boolean => /^https?:\/\//.test(url) && URL.canParse(url);

export async function seoOf(
  site: Site,
  model: Model,
  tokens: Tokens,
  baseUrl: string | undefined,
): Promise<SeoOptions> {
  if (baseUrl !== undefined && !isHttp(baseUrl))
    throw new ConfigurationError(`The base URL "${baseUrl}" must be one such as https://www.example.com.`);
  const drupals = text(site.config.get('simple_sitemap.settings').base_url) ?? '';
  return {
    baseUrl: baseUrl ?? (isHttp(drupals) ? drupals : PLACEHOLDER_URL),
    ...metatagsOf(site, model, tokens),
    ...(await sitemapsOf(site, model)),
  };
}
