import {
  CacheStore,
  ConfigurationError,
  defineModule,
  Logger,
  type Module,
  PersistedQueryStore,
  unknownKeys,
} from 'drupelet';
import { Connection } from './connection.js';
import { RedisCacheStore, RedisQueryStore } from './stores.js';

export interface RedisOptions {
  /** `redis://…` or `rediss://…`. */
  readonly url: string;
  /** Starts every key; `drupelet:` by default. Give each app that shares a Redis its own. */
  readonly prefix?: string;
}

/**
 * Shares the result cache, persisted queries and tag invalidations between processes. While Redis is down,
 * answers are computed afresh.
 *
 * @example
 * redis({ url: 'redis://127.0.0.1:6379' });
 */
export function redis(options: RedisOptions): Module {
  return defineModule({
    id: 'redis',
    replaces: [CacheStore, PersistedQueryStore],
    services(container) {
      const connection = new Connection(options.url, options.prefix ?? 'drupelet:', container.get(Logger));
      container.bind(Connection).toConstantValue(connection);
      container.bind(CacheStore).toConstantValue(new RedisCacheStore(connection));
      container.bind(PersistedQueryStore).toConstantValue(new RedisQueryStore(connection));
      const problems = unknownKeys(options, ['url', 'prefix'], 'redis()');
      if (!/^rediss?:\/\//.test(options.url))
        problems.push('redis(): "url" must start with redis:// or rediss://.');
      if (problems.length > 0) throw new ConfigurationError(problems);
    },
    start: (app) => app.get(Connection).open(),
    stop: (app) => app.get(Connection).close(),
  });
}
