import {
  andThen,
  App,
  defineProducer,
  type Field,
  type MaybePromise,
  type ProducerDefinition,
} from 'drupelet';
import { Access } from '../access/access.js';
import type { Entity } from '../entities/entity.js';
import { Fields } from '../entities/fields.js';
import { Model } from '../model/model.js';
import { formatDate } from '../text/dates.js';
import { EntityRenderer } from '../text/renderer.js';
import { accessUser, entity, viewerFor } from './inputs.js';

const consumes = { entity };

function property<Id extends string>(
  id: Id,
  description: string,
  produces: string,
  read: (entity: Entity) => unknown,
): ProducerDefinition<typeof consumes> & { id: Id } {
  return defineProducer({ id, description, consumes, produces, resolve: (inputs) => read(inputs.entity) });
}

/** The first value of a field, if the entity has the field and the user may view it. */
function viewable(
  fields: Fields,
  from: Entity,
  name: string | undefined,
  field: Field,
): MaybePromise<unknown> {
  return name ? andThen(fields.read(from, name, field), (items) => items?.[0]?.value ?? null) : null;
}

const dateInputs = {
  entity,
  format: { type: 'string', default: 'Y-m-d\\TH:i:sO', description: "The letters of PHP's `date()`." },
} as const;
const dateServices = { fields: Fields, model: Model };

function date<Id extends string>(
  id: Id,
  name: string,
): ProducerDefinition<typeof dateInputs, typeof dateServices> & { id: Id } {
  return defineProducer({
    id,
    description: `When the entity was ${name}, in the site's time zone; null if its type does not record it.`,
    consumes: dateInputs,
    produces: 'string',
    services: dateServices,
    resolve: ({ entity, format }, field, { fields, model }) =>
      andThen(viewable(fields, entity, name, field), (time) =>
        typeof time === 'number' ? formatDate(time, format, model.settings.site?.timeZone) : null,
      ),
  });
}

export const propertyProducers = [
  property('entity_id', "The entity's id.", 'integer or string', ({ id }) => id),
  property('entity_uuid', "The entity's UUID.", 'string', ({ uuid }) => uuid),
  property('entity_bundle', "The entity's bundle.", 'string', ({ bundle }) => bundle),
  property('entity_type_id', "The entity's type.", 'string', ({ entityType }) => entityType),
  property(
    'entity_published',
    'Whether the translation is published; null if its type has no such state.',
    'boolean',
    (entity) => (entity.definition.keys.published && entity.entityType !== 'user' ? entity.published : null),
  ),
  date('entity_created', 'created'),
  date('entity_changed', 'changed'),

  defineProducer({
    id: 'entity_language',
    description: "The translation's language.",
    consumes,
    produces: '{ id, name, direction, prefix, isDefault }',
    services: { model: Model },
    resolve: ({ entity }, _field, { model }) => model.language(entity.language),
  }),

  defineProducer({
    id: 'entity_label',
    description: "The entity's label; null if the entity may not be viewed. A user's name is public.",
    consumes: { entity, access_user: accessUser },
    produces: 'string',
    services: { access: Access, app: App },
    resolve({ entity, access_user }, field, { access, app }) {
      const viewer = viewerFor(access_user, field, app);
      const definition = entity.fields.get(entity.definition.keys.label ?? '');
      return andThen(access.allows(entity, 'view label', field, viewer), (allowed) => {
        if (!allowed || !definition || !access.allowsField(definition, 'view', viewer, entity)) return null;
        return entity.entityType === 'user' && entity.id === 0 ? 'Anonymous' : entity.label;
      });
    },
  }),

  defineProducer({
    id: 'entity_description',
    description: "The entity's description, as it is stored; null if its type has none.",
    consumes,
    produces: 'string',
    services: { fields: Fields },
    resolve: ({ entity }, field, { fields }) =>
      viewable(fields, entity, entity.definition.keys.description, field),
  }),

  defineProducer({
    id: 'entity_owner',
    description: 'The user who owns the entity. Its name is public; its other fields obey access.',
    consumes,
    produces: 'entity:user',
    services: { fields: Fields },
    resolve({ entity }, field, { fields }) {
      const name = entity.definition.keys.owner;
      if (!name) return null;
      const owners = andThen(fields.read(entity, name, field), (items) =>
        fields.targets(entity, name, items ?? [], field),
      );
      return andThen(owners, ([owner]) => owner ?? null);
    },
  }),

  defineProducer({
    id: 'entity_access',
    description: 'Whether a user may `view`, `update` or `delete` the entity.',
    consumes: { entity, operation: { type: 'string', default: 'view' }, user: accessUser },
    produces: 'boolean',
    services: { access: Access, app: App },
    resolve: ({ entity, operation, user }, field, { access, app }) =>
      access.allows(entity, operation, field, viewerFor(user, field, app)),
  }),

  defineProducer({
    id: 'entity_rendered',
    description: 'The entity as HTML, from the `EntityRenderer` service; null if it may not be viewed.',
    consumes: { entity, mode: { type: 'string', default: 'full' } },
    produces: 'string',
    services: { access: Access, renderer: EntityRenderer },
    resolve: ({ entity, mode }, field, { access, renderer }) =>
      andThen(access.allows(entity, 'view', field), (allowed) =>
        allowed ? renderer.render(entity, mode, field) : null,
      ),
  }),
] as const;
