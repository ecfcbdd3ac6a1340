import type { App, Field } from 'drupelet';
import { type Entity, EntityLoader, type EntityType } from 'drupelet/content';
import type { Channel, Shard } from './channel.js';
import { DocumentPaths, type Outcome } from './document-paths.js';

/** One piece of work on the content as it is now, as the anonymous user. Its loads are batched and remembered. */
export class LivePaths {
  readonly #fields = new Map<string | undefined, Field>();

  constructor(
    private readonly app: App,
    private readonly channel: Channel,
  ) {}

  field(language?: string): Field {
    if (!this.#fields.has(language)) this.#fields.set(language, this.app.createField({ language }));
    return this.#fields.get(language)!;
  }

  /** For each UUID, its entity among those of some types. It checks no access. */
  async find(ids: readonly string[], types: Iterable<EntityType>): Promise<(Entity | undefined)[]> {
    const loader = this.app.get(EntityLoader);
    const byType = await Promise.all(
      [...new Set(types)].map(async ({ id }) => loader.loadByUuids(this.field(), id, ids)),
    );
    return ids.map((_id, at) => byType.map((found) => found[at]).find((entity) => entity != null));
  }

  /** Another entity type may have a bundle of the same name. */
  isRouted({ bundle, definition }: Entity): boolean {
    return this.channel.shardsOf(bundle)[0]?.entityType === definition;
  }

  outcome(entity: Entity, shard: Shard): Promise<Outcome | undefined> {
    return this.app.get(DocumentPaths).of(entity, shard, this.field(shard.locale));
  }

  /** Spells the path of each id that has one. */
  async resolve(
    ids: readonly string[],
    locale: string | undefined,
    spell: (shard: Shard, path: string) => string,
  ): Promise<Record<string, string>> {
    const wanted = [...new Set(ids)].filter((id) => typeof id === 'string');
    const entities = await this.find(
      wanted,
      this.channel.shards.map(({ entityType }) => entityType),
    );
    const pairs = entities.map(async (entity, at) => {
      const shard =
        entity && this.isRouted(entity) ? this.channel.shardFor(entity.bundle, locale) : undefined;
      const path = shard && (await this.outcome(entity!, shard))?.path;
      return path === undefined ? [] : [[wanted[at]!, spell(shard!, path)] as const];
    });
    return Object.fromEntries((await Promise.all(pairs)).flat());
  }
}
