import { App, defineModule, type Module, type ProducersOf } from 'drupelet';
import { ComputedField, EntityHook, ModelExtension, parseSettings } from 'drupelet/content';
import { AliasRules } from './aliases/alias-rules.js';
import { Aliases } from './aliases/aliases.js';
import { AliasHook, pathField } from './aliases/hooks.js';
import { Patterns } from './aliases/patterns.js';
import { routingTypes } from './entity-types.js';
import { Menus } from './menus/menus.js';
import { menuProducers } from './menus/producers.js';
import { LinkUris } from './paths/link-uris.js';
import { Lookups } from './paths/lookups.js';
import { pathProducers } from './paths/producers.js';
import { Router } from './paths/router.js';
import { SystemPaths } from './paths/system-paths.js';
import { Url } from './paths/url.js';
import { RedirectHook } from './redirects/hook.js';
import { Redirects } from './redirects/redirects.js';
import { Channels } from './resolver/channels.js';
import { checkEach } from './resolver/check-each.js';
import { DocumentPaths } from './resolver/document-paths.js';
import { Documents } from './resolver/documents.js';
import { type RoutingOptions, RoutingSettings, settingsSchema } from './settings.js';
import { Tokens } from './tokens/tokens.js';

export const producers = [...pathProducers, ...menuProducers] as const;

declare module 'drupelet' {
  interface Producers extends ProducersOf<typeof producers> {}
  interface InputTypes {
    url: Url;
  }
}

/**
 * Paths, aliases, redirects and menus for the `content` module.
 *
 * @param options The options, or the path of a YAML file of the same shape.
 * @example
 * routing({ patterns: [{ entityType: 'node', bundle: 'article', pattern: '/blog/[node:title]' }] });
 */
export function routing(options: RoutingOptions | string = {}): Module {
  return defineModule({
    id: 'routing',
    dependencies: ['content'],
    producers,
    inputTypes: { url: (value) => (value instanceof Url ? value : undefined) },
    services(container) {
      container.bind(RoutingSettings).toDynamicValue(() => {
        const { value, locate } = parseSettings(settingsSchema, options, 'routing()');
        return new RoutingSettings(value, locate);
      });
      const services = [
        SystemPaths,
        Lookups,
        Router,
        LinkUris,
        Menus,
        Tokens,
        Patterns,
        AliasRules,
        Aliases,
        Redirects,
        Channels,
        Documents,
        DocumentPaths,
      ];
      for (const service of services) container.bind<unknown>(service).toSelf();
      container.bind(ModelExtension).toConstantValue(routingTypes);
      container.bind(ComputedField).toConstantValue(pathField(container.get(App)));
      container.bind(EntityHook).to(AliasHook);
      container.bind(EntityHook).to(RedirectHook);
    },
    check: (app) => checkEach([Patterns, Channels], (service) => app.get<unknown>(service)),
    cacheVersion: (app) => JSON.stringify(app.get(RoutingSettings).value),
  });
}
