import { App, defineModule, HttpRoute, type Module, type ProducersOf } from 'drupelet';
import { ChangeConsumer, EntityHook, ModelExtension, parseSettings } from 'drupelet/content';
import { extension } from './extension.js';
import { Defaults } from './metatags/defaults.js';
import { MetaTags } from './metatags/meta-tags.js';
import { OwnTagsHook, ownTagsField } from './metatags/own-tags.js';
import { producers } from './producers.js';
import { varnishPurger, webhookPurger } from './purge.js';
import { robotsRoute, sitemapRoute, sitemapsOf } from './routes.js';
import { type SeoOptions, SeoSettings, settingsSchema } from './settings.js';

declare module 'drupelet' {
  interface Producers extends ProducersOf<typeof producers> {}
}

/**
 * Meta tags, sitemaps, robots.txt and CDN purging.
 *
 * @param options The options, or the path of a YAML file of the same shape.
 * @example
 * seo({ baseUrl: 'https://www.example.com', sitemap: { bundles: ['node:article'] } });
 */
export function seo(options: SeoOptions | string): Module {
  return defineModule({
    id: 'seo',
    dependencies: ['routing'],
    producers,
    extensions: [extension],
    services(container) {
      const app = container.get(App);
      container.bind(SeoSettings).toDynamicValue(() => {
        const { value, locate } = parseSettings(settingsSchema, options, 'seo()');
        return new SeoSettings(value, locate);
      });
      container.bind(Defaults).toSelf();
      container.bind(MetaTags).toSelf();
      container.bind(ModelExtension).toConstantValue(ownTagsField);
      container.bind(EntityHook).to(OwnTagsHook);

      const settings = container.get(SeoSettings);
      container.bind(HttpRoute).toDynamicValue(() => robotsRoute(app));
      for (const sitemap of sitemapsOf(settings))
        container.bind(HttpRoute).toDynamicValue(() => sitemapRoute(app, ...sitemap));
      const { varnish, webhooks } = settings.value.purge;
      for (const purger of [...varnish.map(varnishPurger), ...webhooks.map(webhookPurger)])
        container.bind(ChangeConsumer).toConstantValue(purger);
    },
    check: (app) => app.getAll(HttpRoute),
    cacheVersion(app) {
      const { baseUrl, metatags, metatagTranslations } = app.get(SeoSettings).value;
      return JSON.stringify([baseUrl, metatags, metatagTranslations]);
    },
    start: (app) => app.get(Defaults).announceChanges(),
  });
}
