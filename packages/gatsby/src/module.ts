import { App, defineModule, HttpRoute, type Module } from 'drupelet';
import { ChangeConsumer, ModelExtension, parseSettings } from 'drupelet/content';
import { Directive } from 'drupelet/directives';
import { z } from 'zod';
import { GatsbyBuilds } from './builds/builds.js';
import { hasWebhooksOnSave, notifyAll } from './builds/notify.js';
import { statusRoutes } from './builds/routes.js';
import { stringType } from './feeds/string-feed.js';
import { extension } from './schema/extension.js';
import { markers } from './schema/markers.js';
import { Sources } from './sources.js';

export interface GatsbyOptions {
  /** Milliseconds without a change to wait for before webhooks are called. 1000 by default. */
  readonly debounce?: number;
}

const optionsSchema = z.strictObject({ debounce: z.int().nonnegative().optional() });

/**
 * The extension `gatsby`: feeds for `@amazeelabs/gatsby-source-silverback`, with incremental builds and webhooks.
 *
 * @example
 * createApp({
 *   modules: [content({ database: 'sqlite:site.sqlite' }), routing(), directives(), gatsby()],
 *   servers: { main: { schema: 'directable', schemaDefinition: 'schema.graphqls', extensions: ['gatsby'] } },
 * });
 */
export function gatsby(options: GatsbyOptions = {}): Module {
  return defineModule({
    id: 'gatsby',
    dependencies: ['content', 'directives'],
    extensions: [extension],
    services(container) {
      const app = container.get(App);
      const sources = new Sources();
      container.bind(Sources).toConstantValue(sources);
      container.bind(GatsbyBuilds).toConstantValue(new GatsbyBuilds(sources));
      container.bind(ModelExtension).toConstantValue(stringType);
      for (const marker of markers) container.bind(Directive).toConstantValue(marker);
      for (const route of statusRoutes(app)) container.bind(HttpRoute).toConstantValue(route);

      // Two followers, so that a webhook which is down holds up no tracking.
      container.bind(ChangeConsumer).toConstantValue({
        name: 'gatsby:tracking',
        handle: () => sources.forEach(({ tracker }) => tracker.catchUp()),
      });
      container.bind(ChangeConsumer).toConstantValue({
        // A process without webhooks, such as a command run without the server's environment, must not use up its turn.
        get name() {
          const hasWebhooks = [...sources.all.values()].some((source) => hasWebhooksOnSave(source.settings));
          return hasWebhooks ? 'gatsby:webhooks' : 'gatsby:no-webhooks';
        },
        debounce: options.debounce ?? 1000,
        handle: ([first], signal) => sources.forEach((source) => notifyAll(source, first!.id - 1, signal)),
      });
    },
    check: () => parseSettings(optionsSchema, options, 'gatsby()'),
    stop: (app) => app.get(Sources).forEach(({ tracker }) => tracker.stop()),
  });
}
