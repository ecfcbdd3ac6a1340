import { type App, type Field, ResolverBuilder } from 'drupelet';
import { EntityLoader } from 'drupelet/content';
import { publicField } from '../tokens/public-field.js';
import { DocumentPaths } from './document-paths.js';
import type { Entry, Slot } from './map-store.js';

export interface FreshEntries {
  /** An entry is undefined if its entity is gone. */
  readonly entries: (readonly [Slot, Entry | undefined])[];
  /** When the first of them runs out, if an access rule or computed field has limited their age. */
  readonly expires: number;
}

/** Works out the entries of some slots from the content as it is now, in batches. */
export async function freshEntries(app: App, slots: readonly Slot[]): Promise<FreshEntries> {
  const entries: FreshEntries['entries'] = [];
  let expires = Infinity;
  for (const language of new Set(slots.map(({ shard }) => shard.locale))) {
    const inLanguage = slots.filter(({ shard }) => shard.locale === language);
    const work = new ResolverBuilder().callback((_parent, _args, _context, _info, field) =>
      Promise.all(inLanguage.map((slot) => read(app, slot, field))),
    );
    const started = Date.now();
    const { value, tags, maxAge } = await app.evaluate<Reading[]>(work, { language });
    // A loader records its tags for its whole batch, so any entry may depend on those.
    const heard = new Set(value.flatMap((reading) => [...reading.tags]));
    const shared = tags.filter((tag) => !heard.has(tag));
    for (const [at, { document, tags: own }] of value.entries())
      entries.push([inLanguage[at]!, document && { ...document, tags: [...own, ...shared] }]);
    if (maxAge >= 0) expires = Math.min(expires, started + maxAge * 1000);
  }
  return { entries, expires };
}

interface Reading {
  readonly document: Omit<Entry, 'tags'> | undefined;
  readonly tags: ReadonlySet<string>;
}

async function read(app: App, { shard, id }: Slot, batching: Field): Promise<Reading> {
  const tags = new Set<string>();
  const field = publicField(app, batching, (added) => added.forEach((tag) => tags.add(tag)));
  const entity = await app.get(EntityLoader).load(field, shard.entityType.id, id);
  if (entity?.bundle !== shard.type) return { document: undefined, tags };
  const outcome = await app.get(DocumentPaths).of(entity, shard, field);
  return { document: { uuid: entity.uuid, path: outcome?.path }, tags };
}
