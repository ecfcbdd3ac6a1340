import { type App, ConfigurationError, didYouMean } from 'drupelet';
import { Addresses } from './addresses.js';
import type { Shard } from './channel.js';
import { Channels } from './channels.js';
import { type ChannelParts, describeMissingMap, diagnose } from './diagnosis.js';
import { groqFunction, mapDocument, streamDocuments } from './groq.js';
import { LivePaths } from './live-paths.js';
import { RouteMaps } from './route-maps.js';
import type { LocaleOptions, RouteResolver } from './types.js';

/**
 * Turns document ids into the URLs of one of the `channels` of `routing()`, and back. For a channel that does not
 * exist, `diagnose` gives `no_config` and the other methods fail.
 *
 * @param name By default, the first channel.
 * @param options.environment Chooses among the channel's base URLs.
 * @example
 * const resolver = createRouteResolver(app, 'web');
 * await resolver.resolveUrlById(node.uuid); // 'https://www.example.com/blog/hello'
 */
export function createRouteResolver(
  app: App,
  name?: string,
  { environment }: { readonly environment?: string | undefined } = {},
): RouteResolver {
  const [channels] = app.getAll(Channels);
  const channel = channels?.find(name);
  const found: ChannelParts | undefined = channel && {
    app,
    channel,
    addresses: new Addresses(channel, environment),
    maps: new RouteMaps(app, channel),
  };
  const noConfig = `There is no channel${name === undefined ? '' : ` "${name}"`}.${channels?.suggest(name ?? '') || ' Add it to the "channels" of routing().'}`;

  const parts = (): ChannelParts => {
    if (!found) throw new ConfigurationError(noConfig);
    return found;
  };
  const shardOf = (type: string, locale: string | undefined): Shard => {
    const { channel } = parts();
    const shard = channel.shardFor(type, locale);
    if (shard) return shard;
    throw new Error(
      channel.types.includes(type)
        ? describeMissingMap(channel, type, locale!)
        : `The channel "${channel.name}" has no route for the type "${type}".${didYouMean(type, channel.types)}`,
    );
  };
  const shardsIn = ({ locale }: LocaleOptions = {}): Shard[] =>
    parts().channel.types.flatMap((type) => parts().channel.shardFor(type, locale) ?? []);
  const many =
    (form: 'urlOf' | 'pathOf') =>
    async (ids: readonly string[], { locale }: LocaleOptions = {}): Promise<Record<string, string>> => {
      if (!Array.isArray(ids)) throw new TypeError('The ids must be a list.');
      const { channel, addresses } = parts();
      return new LivePaths(app, channel).resolve(ids, locale, (shard, path) => addresses[form](shard, path));
    };
  const one = (form: 'urlOf' | 'pathOf') => async (id: string, options?: LocaleOptions) =>
    Object.values(await many(form)([id], options))[0] ?? null;
  const pathProjection = (type: string, { locale }: LocaleOptions = {}): Promise<string> =>
    promised(() => `"path": ${shardOf(type, locale).expression.source.trim()}`);

  return {
    resolveUrlById: one('urlOf'),
    resolveUrlByIds: many('urlOf'),
    resolvePathById: one('pathOf'),
    resolvePathByIds: many('pathOf'),

    async preload(options) {
      const { maps, addresses } = parts();
      const placed = (await maps.list(shardsIn(options))).flat();
      return Object.fromEntries(placed.map(({ uuid, shard, path }) => [uuid, addresses.urlOf(shard, path)]));
    },
    async resolveDocumentByUrl(url) {
      const path = parts().addresses.read(url);
      const [first] = path === undefined ? [] : await parts().maps.at(path);
      return first ? { id: first.uuid, type: first.shard.type } : null;
    },
    async conflicts() {
      const { maps, addresses } = parts();
      const conflicts = (await maps.clashes()).map((holders) => ({
        url: addresses.urlOf(holders[0]!.shard, holders[0]!.path),
        documents: holders.map(({ uuid, shard }) => ({ id: uuid, type: shard.type, locale: shard.locale })),
      }));
      return conflicts.sort((a, b) => (a.url < b.url ? -1 : 1));
    },
    async rebuildType(type, { locale } = {}) {
      const shard = shardOf(type, locale);
      await parts().maps.rebuild(locale === undefined ? parts().channel.shardsOf(type) : [shard]);
    },
    listen() {
      const stopping = new AbortController();
      void parts().maps.follow(stopping.signal);
      return () => stopping.abort();
    },

    diagnose: async (id, { locale } = {}) =>
      found ? diagnose(found, id, locale) : { status: 'no_config', documentId: id, message: noConfig },
    getRoutableTypes: () => promised(() => [...parts().channel.types]),

    pathProjection,
    groqField: pathProjection,
    groqFunctions: (options) =>
      promised(() =>
        shardsIn(options)
          .map((shard) => groqFunction(parts().channel, shard))
          .join('\n'),
      ),
    async *documents(options) {
      const { channel, maps } = parts();
      yield* streamDocuments(app, shardsIn(options));
      for (const shard of channel.shards) yield mapDocument(channel, shard, (await maps.list([shard]))[0]!);
    },
  };
}

/** What `work` throws becomes a rejection, as in every other method. */
function promised<T>(work: () => T): Promise<T> {
  return Promise.resolve().then(work);
}
