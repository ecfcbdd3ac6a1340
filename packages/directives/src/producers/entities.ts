import { defineProducer, type Field } from 'drupelet';
import { Access, type Entity, EntityLoader, Model } from 'drupelet/content';
import { Router } from 'drupelet/routing';
import type { Site } from '../site.js';
import { Views } from '../views/views.js';
import { asEntity, entity, isNeutral, services } from './inputs.js';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const text = { type: 'string', required: false } as const;

/** An entity, with no regard to access, and the language that its path asks for. */
async function find(
  type: string | null,
  id: string,
  field: Field,
  site: Site,
): Promise<[Entity | null | undefined, string?]> {
  const loader = site.get(EntityLoader);
  if (id.startsWith('/') && site.has(Router)) {
    const { url } = await site.get(Router).match(id, field);
    const route = url?.route;
    if (
      !route?.entityType ||
      !route.name.endsWith('.canonical') ||
      route.entityType !== (type ?? route.entityType)
    )
      return [null];
    return [await loader.load(field, route.entityType, route.id!), url!.language];
  }
  if (type === null || !site.get(Model).entityTypes.has(type)) return [null];
  const [found] = await (UUID.test(id)
    ? loader.loadByUuids(field, type, [id])
    : loader.loadMany(field, type, [id]));
  return [found];
}

export const entityProducers = [
  defineProducer({
    id: 'fetch_entity',
    description:
      'An entity by id, UUID or path; null if it is missing, denied, or lacks the translation. The fields below take its language.',
    consumes: {
      type: { ...text, description: 'A path needs none.' },
      id: { type: 'string' },
      revision_id: text,
      language: { ...text, description: "By default, the path's; else the field's, or the original." },
      access: { type: 'boolean', default: true },
      access_operation: { type: 'string', default: 'view' },
    },
    produces: 'entity',
    services,
    async resolve({ type, id, revision_id: revision, language, access, access_operation }, field, { site }) {
      const [current, languageOfPath] = await find(type, id, field, site);
      const [found] =
        current && revision
          ? await site
              .get(EntityLoader)
              .loadRevisions(field, current.entityType, [[current.id, Number(revision)]])
          : [current];
      if (!found) return null;
      const wanted = language || languageOfPath;
      const translation =
        wanted && !isNeutral(found) ? found.translation(wanted) : found.inLanguage(field.language);
      if (!translation || (access && !(await site.get(Access).allows(translation, access_operation, field))))
        return null;
      if (!isNeutral(translation)) field.setContextLanguage(translation.language);
      return translation;
    },
  }),

  defineProducer({
    id: 'entity_viewable_translations',
    description:
      'The translations that may be viewed, the original first. Of a menu, those whose label may be.',
    consumes: { entity },
    produces: 'entity[]',
    services,
    resolve(inputs, field, { site }) {
      const found = asEntity(inputs.entity, 'entity_viewable_translations');
      const all = found.languages.map((language) => found.translation(language));
      return site.get(Access).filter(all, found.entityType === 'menu' ? 'view label' : 'view', field);
    },
  }),

  defineProducer({
    id: 'directive_feed_id',
    description: "An entity's UUID, followed by `:` and its language if it is translatable.",
    consumes: { entity },
    produces: 'string',
    resolve(inputs) {
      const { uuid, language, isTranslatable } = asEntity(inputs.entity, 'directive_feed_id');
      return isTranslatable ? `${uuid}:${language}` : uuid;
    },
  }),

  defineProducer({
    id: 'directive_view',
    description: 'A page of one of the `views` given to `directives()`; null without its permission.',
    consumes: { id: { type: 'string' }, args: { type: 'string', default: '' } },
    produces: '{ rows, total, filters }',
    services: { views: Views },
    resolve: ({ id, args }, field, { views }) => views.run(id, args, field),
  }),
] as const;
