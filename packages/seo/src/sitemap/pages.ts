import type { App, Field } from 'drupelet';
import { Access, Entities, type Entity, Model } from 'drupelet/content';
import type { PageSet } from '../bundles.js';
import { MetaTags } from '../metatags/meta-tags.js';

/** The translations that search engines should index: those that the anonymous user may view, without `noindex`. */
export async function indexable(
  app: App,
  entities: readonly (Entity | null)[],
  field: Field,
): Promise<Entity[]> {
  const { languages } = app.get(Model);
  const translations = entities.flatMap(
    (entity) =>
      entity?.languages
        .filter((language) => languages.has(language) || entity.languages.length === 1)
        .map((language) => entity.inLanguage(language)) ?? [],
  );
  const open = await app.get(Access).filter(translations, 'view', field);
  const tags = app.get(MetaTags);
  const verdicts = await Promise.all(
    open.map((entity) => tags.isIndexable({ entity, language: entity.language }, field)),
  );
  return open.filter((_entity, at) => verdicts[at]);
}

/** The indexable pages of a set, a few dozen at a time, each lot with a field of its own. */
export async function* indexablePages(
  app: App,
  { entityType, bundles }: PageSet,
): AsyncGenerator<{ pages: Entity[]; field: Field }> {
  for await (const entities of app.get(Entities).stream({ type: entityType, bundles })) {
    const field = app.createField();
    yield { pages: await indexable(app, entities, field), field };
  }
}
