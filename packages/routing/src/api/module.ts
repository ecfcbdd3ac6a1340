import { defineModule, type Module, type ProducersOf } from 'drupelet';
import { EntityHook, ModelExtension, parseSettings } from 'drupelet/content';
import { ContentReader } from './content.js';
import { EntityRoutes } from './entity-routes.js';
import { routingApiExtension } from './extension.js';
import { Links } from './links.js';
import { ContentModels } from './models.js';
import { apiProducers } from './producers.js';
import { Records } from './records.js';
import { Resolutions } from './resolutions.js';
import { Selector } from './selection.js';
import { apiSchema, ApiSettings, type RoutingApiOptions } from './settings.js';
import { VariantHook } from './variant-hook.js';
import { variantsField } from './variants.js';

declare module 'drupelet' {
  interface Producers extends ProducersOf<typeof apiProducers> {}
}

/**
 * The schema extension `routing_api`, for servers that list it, and a `variants` field on content.
 *
 * @param options The options, or the path of a YAML file of the same shape.
 * @example
 * routingApi({ models: { product: { naturalKey: 'field_handle' } }, dimensions: ['market', 'device'] });
 */
export function routingApi(options: RoutingApiOptions | string = {}): Module {
  return defineModule({
    id: 'routing_api',
    dependencies: ['routing'],
    producers: apiProducers,
    extensions: [routingApiExtension],
    services(container) {
      container.bind(ApiSettings).toDynamicValue(() => {
        const parsed = parseSettings(apiSchema, options, 'routingApi()');
        return new ApiSettings(parsed.value, (path) => parsed.locate(path));
      });
      const services = [ContentModels, Selector, Records, Links, ContentReader, Resolutions, EntityRoutes];
      for (const service of services) container.bind<unknown>(service).toSelf();
      container.bind(ModelExtension).toConstantValue(variantsField);
      container.bind(EntityHook).to(VariantHook);
    },
    check: (app) => app.get(ContentModels),
    cacheVersion: (app) => JSON.stringify(app.get(ApiSettings).value),
  });
}
