import type { App } from 'drupelet';
import { Model, readYaml } from 'drupelet/content';
import { Tokens } from 'drupelet/routing';
import { routingOf } from '../contrib/pathauto.js';
import { PLACEHOLDER_URL, seoOf } from '../contrib/seo.js';
import type { ImportOptions } from '../options.js';
import { at } from '../php/values.js';
import type { Site } from '../site/site.js';
import type { SiteFolder } from './folder.js';
import type { GeneratedFiles } from './generated.js';

/** Writes the options of `routing()` and `seo()`. They name bundles and tokens, so `app` has the site's model. */
export async function writeModuleSettings(
  site: Site,
  app: App,
  folder: SiteFolder,
  generated: GeneratedFiles,
  options: ImportOptions,
): Promise<void> {
  const [model, tokens] = [app.get(Model), app.get(Tokens)];
  const baseUrl = options.baseUrl ?? folder.recall<string>('baseUrl');
  generated.writeSettings('seo.yaml', await seoOf(site, model, tokens, baseUrl));
  generated.writeSettings('routing.yaml', routingOf(site, model, tokens));
  if (baseUrl !== undefined) folder.remember('baseUrl', baseUrl);
  if (at(readYaml(folder.upcoming('seo.yaml')).value, 'baseUrl') === PLACEHOLDER_URL)
    site.notes.warn(
      `Meta tags and sitemaps point at ${PLACEHOLDER_URL} until you give your front end's address with --base-url, or in seo.yaml.`,
    );
}
