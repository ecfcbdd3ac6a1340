import type { App } from 'drupelet';
import { Access, Entities, type Entity } from 'drupelet/content';
import type { Channel, Shard } from './channel.js';
import { Documents, type RouteDocument } from './documents.js';
import type { Placed } from './map-store.js';

/** The id of a route map's document. The map of a type's default locale goes without the locale. */
export function mapId(channel: Channel, shard: Shard): string {
  const isDefault = channel.shardsOf(shard.type)[0] === shard;
  return `routes-${channel.name}-${shard.type}${isDefault ? '' : `-${shard.locale}`}`;
}

export function groqFunction(channel: Channel, shard: Shard): string {
  const name = shard.type.replace(/\W|^(?=\d)/g, '_');
  const map = JSON.stringify(mapId(channel, shard));
  return `fn routes::${name}Path($id) = *[_id == ${map}][0].entries[doc._ref == $id][0].path;`;
}

export function mapDocument(channel: Channel, shard: Shard, placed: readonly Placed[]): RouteDocument {
  return {
    _id: mapId(channel, shard),
    _type: 'routes.map',
    channel: channel.name,
    documentType: shard.type,
    locale: shard.locale,
    basePath: shard.basePath,
    entries: placed.map(({ uuid, path }) => ({ doc: { _type: 'reference', _ref: uuid }, path })),
  };
}

/** The public documents of some shards, and whatever their references lead to, each once. */
export async function* streamDocuments(app: App, shards: readonly Shard[]): AsyncGenerator<RouteDocument> {
  const seen = new Set<string>();
  for (const { entityType, type, locale } of shards) {
    const query = { type: entityType.id, bundles: entityType.keys.bundle ? [type] : [] };
    for await (const page of app.get(Entities).stream(query)) {
      const field = app.createField({ language: locale });
      const translations = page.map((entity) => entity.inLanguage(locale));
      let level: Entity[] = await app.get(Access).filter(translations, 'view', field);
      while ((level = level.filter(({ uuid }) => !seen.has(uuid))).length > 0) {
        const reading = { field, locale, reads: () => true, targets: new Map<string, Entity>() };
        for (const { uuid } of level) seen.add(uuid);
        yield* await Promise.all(level.map((entity) => app.get(Documents).of(entity, reading)));
        // A routable target comes in its own turn.
        level = [...reading.targets.values()].filter(
          ({ definition, bundle }) =>
            !shards.some((shard) => shard.entityType === definition && shard.type === bundle),
        );
      }
    }
  }
}
