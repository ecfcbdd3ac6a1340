import {
  ConfigurationError,
  defineExtension,
  defineModule,
  type Module,
  type SdlContext,
  unknownKeys,
} from 'drupelet';
import { type Plan, planPlugins } from './plan.js';
import { loadPlugins, type PluginLists, type PluginSet } from './plugin-set.js';
import { pluginResolver } from './resolvers.js';

export interface PluginsOptions extends PluginLists, Pick<Module, 'dependencies' | 'services'> {
  /** The schema that they extend wherever that is served. Without one, a server must list `id` in `extensions`. */
  readonly schema?: string;
  /** Further types, such as those that the plugins return. */
  readonly sdl?: string;
}

const OPTIONS = [
  'id',
  'schema',
  'sdl',
  'fields',
  'mutations',
  'inputTypes',
  'dependencies',
  'services',
] satisfies (keyof PluginsOptions)[];

/** The plugins of each server that is starting. Weights count across modules, so they are planned together. */
const servers = new WeakMap<SdlContext['settings'], { sets: PluginSet[]; plan?: Plan }>();

/**
 * Makes a module of field, mutation and input type plugins, for any schema.
 *
 * @example
 * const example = definePlugins({ id: 'example', schema: 'auto', fields: [PageTitle], mutations: [CreateArticle] });
 */
export function definePlugins(options: PluginsOptions): Module {
  const { id, schema, sdl = '', fields = [], mutations = [] } = options;
  const extension = defineExtension({
    id,
    schema,
    // All bases are read before any extension, so the last extension knows every plugin and sees the most SDL.
    base({ app, settings }) {
      const set = loadPlugins(options, app);
      if (!servers.get(settings)?.sets.push(set)) servers.set(settings, { sets: [set] });
      return sdl;
    },
    extension({ settings, document }) {
      const server = servers.get(settings);
      return server?.sets.at(-1)?.id === id ? (server.plan = planPlugins(server.sets, document)).sdl : '';
    },
    registerResolvers(registry, _builder, { app, settings }) {
      const server = servers.get(settings);
      for (const { type, name, plugin, returns } of server?.plan?.placements ?? []) {
        if (plugin.module === id && type.keyword === 'type')
          registry.addFieldResolver(type.name, name, pluginResolver(plugin, returns.startsWith('['), app));
      }
      if (server?.sets.at(-1)?.id === id) servers.delete(settings);
    },
  });

  return defineModule({
    id,
    dependencies: options.dependencies,
    extensions: [extension],
    async services(container) {
      await options.services?.(container);
      for (const plugin of [...fields, ...mutations])
        if (typeof plugin === 'function' && !container.isBound(plugin))
          container.bind<unknown>(plugin).toSelf();
      const problems = unknownKeys(options, OPTIONS, `definePlugins() of module "${id}"`);
      if (problems.length > 0) throw new ConfigurationError(problems);
    },
  });
}
