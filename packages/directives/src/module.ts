import { App, ConfigurationError, defineModule, type Module, unknownKeys } from 'drupelet';
import { printDirectives } from './catalog.js';
import { Directive } from './definition.js';
import { producers } from './producers/index.js';
import { directable, LateChecks } from './schema.js';
import { Site } from './site.js';
import type { ViewSettings } from './views/settings.js';
import { Views } from './views/views.js';

export interface DirectivesOptions {
  /** Your own, from `defineDirective`. One that has the name of a built-in directive replaces it. */
  readonly directives?: readonly Directive[];
  /** What `@drupalView` runs, by its `id`; or the path of a YAML file of the same shape. */
  readonly views?: Readonly<Record<string, ViewSettings>> | string;
}

/**
 * The `directable` schema, whose resolvers are written as directives in the files of `schemaDefinition`.
 *
 * @example
 * createApp({
 *   modules: [directives()],
 *   servers: { main: { schema: 'directable', schemaDefinition: 'graphql/*.graphqls' } },
 * });
 */
export function directives(options: DirectivesOptions = {}): Module {
  return defineModule({
    id: 'directives',
    producers,
    schemas: [directable],
    services(container) {
      const site = new Site(container.get(App));
      container.bind(Site).toConstantValue(site);
      container.bind(Views).toConstantValue(new Views(site, options.views));
      container.bind(LateChecks).toConstantValue(new LateChecks());
      for (const directive of options.directives ?? []) container.bind(Directive).toConstantValue(directive);
      const problems = unknownKeys(options, ['directives', 'views'], 'directives()');
      if (problems.length > 0) throw new ConfigurationError(problems);
    },
    check(app) {
      app.get(Views).check();
      printDirectives(app);
    },
    cacheVersion: (app) => JSON.stringify([...app.get(Views).all]),
    start: (app) => app.get(LateChecks).run(),
  });
}
