import { defineModule, defineSchema, type Module, type SdlContext } from 'drupelet';
import { Model } from 'drupelet/content';
import { Router } from 'drupelet/routing';
import { Exposure } from './exposure.js';
import { entityProducers } from './producers/entities.js';
import { queryProducers } from './producers/queries.js';
import { urlProducers } from './producers/urls.js';
import { TargetQueries } from './query/targets.js';
import { deriveSchema } from './schema/derive.js';
import type { Outline } from './schema/outline.js';
import type { AutoschemaOptions } from './settings.js';

/**
 * The schema `auto`, derived from the content model, with the names of Drupal GraphQL 3.x.
 *
 * @param options The options, or the path of a YAML file of the same shape.
 * @example
 * autoschema({ entityTypes: { user: false, node: { bundles: { article: 'Post' } } } });
 */
export function autoschema(options: AutoschemaOptions | string = {}): Module {
  /** From when a server's SDL is written until its resolvers are registered. */
  const outlines = new WeakMap<SdlContext['settings'], Outline>();
  const schema = defineSchema({
    id: 'auto',
    settings: ['autoschema'],
    sdl({ app, server, settings }) {
      const source = settings.autoschema ? `Server "${server}": autoschema` : 'autoschema()';
      const exposure = new Exposure(app.get(Model), settings.autoschema ?? options, source);
      const outline = deriveSchema(exposure, app.getAll(Router).length > 0);
      const sdl = outline.print();
      outlines.set(settings, outline);
      return sdl;
    },
    registerResolvers(registry, _builder, { settings }) {
      outlines.get(settings)?.register(registry);
      outlines.delete(settings);
    },
  });
  return defineModule({
    id: 'autoschema',
    dependencies: ['content'],
    producers: [...entityProducers, ...queryProducers, ...urlProducers],
    schemas: [schema],
    services: (container) => container.bind(TargetQueries).toSelf(),
  });
}
