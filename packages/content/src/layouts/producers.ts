import { andThen, defineProducer } from 'drupelet';
import { Access } from '../access/access.js';
import type { ComputedField } from '../entities/computed-field.js';
import type { Entity } from '../entities/entity.js';
import { Fields, languageBelow } from '../entities/fields.js';
import { EntityLoader } from '../entities/loader.js';
import { Model } from '../model/model.js';
import {
  arrange,
  componentHosts,
  defaultSections,
  type Layout,
  type LayoutComponent,
  OVERRIDE_FIELD,
  ownSections,
} from './layouts.js';

const component = { type: 'any', description: 'A component from `entity_layout`.' } as const;

export const layoutProducers = [
  defineProducer({
    id: 'entity_layout',
    description:
      "The entity's own layout, else its chosen library layout, else its bundle's default; null if there is none.",
    consumes: { entity: { type: 'entity' }, mode: { type: 'string', default: 'full' } },
    produces:
      '{ overridden, sections: [{ layoutId, settings, components: [{ uuid, region, pluginId, configuration }] }] }',
    services: { model: Model, access: Access },
    resolve: ({ entity, mode }, field, { model, access }) =>
      andThen(access.allows(entity, 'view', field), (allowed): Layout | null => {
        const own = ownSections(entity, mode);
        const overrideField = entity.fields.get(OVERRIDE_FIELD);
        const overridden =
          own.length > 0 &&
          overrideField !== undefined &&
          access.allowsField(overrideField, 'view', field, entity);
        const sections = overridden ? own : defaultSections(model, entity, mode);
        return allowed && sections
          ? { overridden, sections: sections.map((section) => arrange(model, section, entity)) }
          : null;
      }),
  }),

  defineProducer({
    id: 'layout_component_block',
    description:
      "The content block of an `inline_block` or `block_content` component, in its host's language; else null.",
    consumes: { component },
    produces: 'entity:block_content',
    services: { loader: EntityLoader, access: Access },
    async resolve({ component }, field, { loader, access }) {
      const host = componentHosts.get(component as object);
      if (!host) return null;
      const { pluginId, configuration } = component as LayoutComponent;
      const [kind, uuid = ''] = pluginId.split(':');
      let block: Entity | null | undefined;
      if (kind === 'block_content') [block] = await loader.loadByUuids(field, 'block_content', [uuid]);
      if (kind === 'inline_block') {
        [block] = await loader.loadByRevisionIds(field, 'block_content', [
          Number(configuration.block_revision_id),
        ]);
        // A reusable block has drafts of its own, which naming one in a layout must not reveal.
        if (block && !block.value('reusable')) block = block.within(host);
      }
      const translated = block?.inLanguage(languageBelow(host, field));
      return translated && (await access.allows(translated, 'view', field)) ? translated : null;
    },
  }),

  defineProducer({
    id: 'layout_component_field',
    description:
      'The field that a `field_block` component shows, with the entity to read it from; else null.',
    consumes: { component },
    produces: '{ name, entity, items }',
    services: { fields: Fields },
    resolve({ component }, field, { fields }) {
      const entity = componentHosts.get(component as object);
      const [kind, entityType, , name] = entity ? (component as LayoutComponent).pluginId.split(':') : [];
      if (kind !== 'field_block' || entityType !== entity!.entityType || !name) return null;
      return andThen(fields.read(entity!, name, field), (items) => items && { name, entity, items });
    },
  }),
] as const;

export function defaultLayoutField(model: () => Model): ComputedField {
  return {
    entityType: ({ hasPages }) => hasPages,
    name: 'layout_builder__default_layout',
    definition: { type: 'layout_section', label: 'Default layout' },
    compute: (entity) =>
      defaultSections(model(), entity, 'full')?.map((section) => arrange(model(), section, entity)),
  };
}
