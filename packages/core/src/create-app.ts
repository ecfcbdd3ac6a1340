import { App } from './app.js';
import { Application } from './application.js';
import { Authenticator } from './authentication.js';
import { CacheContext, CacheContexts } from './cache/contexts.js';
import { MemoryStore } from './cache/memory-store.js';
import { ProducerOutputs } from './cache/producer-cache.js';
import { CacheStore, InvalidationSource } from './cache/store.js';
import { Variations } from './cache/variations.js';
import { defaultLogger, Logger } from './logger.js';
import { ServiceContainer } from './modules/container.js';
import type { Module } from './modules/module.js';
import { lacksDependency, orderModules } from './modules/order.js';
import { checkReplacedIds, collectPlugins } from './modules/plugins.js';
import { Problems, unknownKeys } from './problems.js';
import { builtInProducers } from './producers/built-in.js';
import { type Catalog, createCatalog } from './producers/catalog.js';
import { builtInInputTypes } from './producers/input-types.js';
import { assembleSchema } from './schema/assemble.js';
import { builtInSchemas } from './schema/definition.js';
import { checkExtensionTargets, type Plugins, selectParts } from './schema/parts.js';
import { openTelemetryListener } from './server/open-telemetry.js';
import { OperationListener } from './server/request.js';
import { MemoryQueryStore, PersistedQueryStore } from './server/persisted.js';
import type { Caches } from './server/result-cache.js';
import { Server } from './server/server.js';
import { resolveSettings, type ServerSettings, unknownSettings } from './server/settings.js';

export interface AppOptions {
  readonly modules?: readonly Module[];
  /** By name. */
  readonly servers?: Readonly<Record<string, ServerSettings>>;
  /** Recognises the sender of an HTTP request, before any module's authenticator. Nothing means "not mine". */
  readonly authenticate?: Authenticator['authenticate'];
  readonly logger?: Logger;
  /** The size of the in-memory result cache, and again of `.cached()` outputs. 64 MB by default. */
  readonly cacheBytes?: number;
}

const OPTIONS = ['modules', 'servers', 'authenticate', 'logger', 'cacheBytes'] satisfies (keyof AppOptions)[];
const CACHE_BYTES = 64 * 1024 * 1024;

/**
 * Checks everything, compiles the resolvers and starts the modules.
 *
 * @throws {ConfigurationError} with every mistake that it found.
 * @example
 * const app = await createApp({ modules: [blog], servers: { main: { schema: 'example' } } });
 */
export async function createApp(options: AppOptions): Promise<App> {
  const problems = new Problems();
  problems.errors.push(...unknownKeys(options, OPTIONS, 'The app'));
  const container = new ServiceContainer(problems);
  const app = new Application(container);
  const logger = options.logger ?? (await defaultLogger());

  const modules = orderModules([coreModule(app, logger, options), ...(options.modules ?? [])], problems);
  // Without a module that others depend on, all that follows would be consequences.
  if (lacksDependency(modules)) problems.throwIfAny();
  for (const module of modules) await container.add(module);
  checkReplacedIds(modules, (token) => container.isBound(token), problems);
  const catalog = (app.catalog = createCatalog(modules, container, problems));
  for (const module of modules)
    await problems.attemptAsync(`Module "${module.id}"`, () => module.check?.(app));
  app.servers = await createServers(options, { app, container, modules, catalog, problems });
  problems.throwIfAny();

  app.warnings = [...new Set(problems.warnings)];
  for (const warning of app.warnings) logger.warn({}, warning);
  await app.start(modules);
  return app;
}

function coreModule(
  app: App,
  logger: Logger,
  { authenticate, cacheBytes = CACHE_BYTES }: AppOptions,
): Module {
  return {
    id: 'drupelet',
    producers: builtInProducers,
    schemas: builtInSchemas,
    inputTypes: builtInInputTypes,
    async services(container) {
      container.bind(App).toConstantValue(app);
      container.bind(Logger).toConstantValue(logger);
      container.bind(CacheStore).toConstantValue(new MemoryStore(cacheBytes));
      container.bind(PersistedQueryStore).toConstantValue(new MemoryQueryStore());
      if (authenticate) container.bind(Authenticator).toConstantValue({ authenticate });
      const tracing = await openTelemetryListener();
      if (tracing) container.bind(OperationListener).toConstantValue(tracing);
    },
  };
}

interface StartUp {
  readonly app: App;
  readonly container: ServiceContainer;
  readonly modules: readonly Module[];
  readonly catalog: Catalog;
  readonly problems: Problems;
}

async function createServers(
  options: AppOptions,
  { app, container, modules, catalog, problems }: StartUp,
): Promise<Server[]> {
  const plugins: Plugins = {
    schemas: collectPlugins(modules, 'schemas', problems),
    extensions: collectPlugins(modules, 'extensions', problems),
  };
  const entries = Object.entries(options.servers ?? {});
  checkExtensionTargets(
    plugins,
    entries.map(([, settings]) => settings ?? {}),
    problems,
  );
  const caches = problems.attempt('The cache', () =>
    createCaches(app, modules, options.cacheBytes ?? CACHE_BYTES),
  );

  const servers: Server[] = [];
  const endpoints = new Map<string | undefined, string>();
  for (const [name, given] of entries) {
    const place = `Server "${name}"`;
    const settings = problems.attempt(place, () => resolveSettings(name, given, entries.length === 1));
    const parts = settings && selectParts(name, settings, plugins, container, problems);
    if (!settings || !parts) continue;

    const extra = [parts.schema, ...parts.extensions].flatMap((part) => part.description.settings ?? []);
    problems.errors.push(...unknownSettings(name, settings, extra));
    const rival = settings.endpoint && endpoints.get(settings.endpoint);
    if (rival) problems.add(`Servers "${rival}" and "${name}" both have the endpoint ${settings.endpoint}.`);
    endpoints.set(settings.endpoint, name);

    const before = problems.errors.length;
    const assembled = await assembleSchema(parts, { app, server: name, settings }, catalog, problems);
    if (!assembled || !caches || problems.errors.length > before) continue;
    problems.attempt(place, () => servers.push(new Server(name, settings, assembled, app, caches)));
  }
  return servers;
}

function createCaches(app: App, modules: readonly Module[], bytes: number): Caches {
  const contexts = new CacheContexts(app.getAll(CacheContext));
  const variations = new Variations(app.get(CacheStore), contexts, app.getAll(InvalidationSource));
  const version = JSON.stringify(modules.map((module) => [module.id, module.cacheVersion?.(app)]));
  return { variations, outputs: new ProducerOutputs(variations, bytes), version };
}
