import { defineProducer } from 'drupelet';
import { Access, EntityLoader, languageBelow } from 'drupelet/content';
import type { Exposure } from '../exposure.js';

export const useLanguage = defineProducer({
  id: 'auto_language',
  description: 'Sets the language of later steps and of the fields below. Use it in `tap`.',
  consumes: { language: { type: 'string' } },
  resolve: ({ language }, field) => field.setContextLanguage(language),
});

export const useHostLanguage = defineProducer({
  id: 'auto_host_language',
  description: 'As `auto_language`, with the language that the references of an entity follow.',
  consumes: { entity: { type: 'entity' } },
  resolve({ entity }, field) {
    const language = languageBelow(entity, field);
    if (language !== undefined) field.setContextLanguage(language);
  },
});

export const exposedEntity = defineProducer({
  id: 'auto_exposed',
  description: 'The entity; null if the derived schema hides its type or bundle.',
  consumes: { entity: { type: 'entity' }, exposure: { type: 'any' } },
  produces: 'entity',
  resolve: ({ entity, exposure }) => ((exposure as Exposure).bundleOf(entity) ? entity : null),
});

export const revisionById = defineProducer({
  id: 'auto_revision',
  description:
    "A revision by its own id, in the field's language or else the original; null if it is missing or denied.",
  consumes: { type: { type: 'string' }, id: { type: 'string' } },
  produces: 'entity',
  services: { loader: EntityLoader, access: Access },
  async resolve({ type, id }, field, { loader, access }) {
    if (!/^\d{1,15}$/.test(id)) return null;
    const [revision] = await loader.loadByRevisionIds(field, type, [Number(id)]);
    const [allowed] = await access.filter([revision?.inLanguage(field.language)], 'view', field);
    return allowed ?? null;
  },
});

export const entityProducers = [useLanguage, useHostLanguage, exposedEntity, revisionById];
