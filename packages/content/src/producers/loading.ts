import { allOf, andThen, App, defineProducer, type Field, type MaybePromise } from 'drupelet';
import { Access } from '../access/access.js';
import type { Entity } from '../entities/entity.js';
import { EntityLoader } from '../entities/loader.js';
import { accessInputs, type AccessInputs, bundles, entity, language, passing, translate } from './inputs.js';

const services = { loader: EntityLoader, access: Access, app: App };
const type = { type: 'string', description: 'An entity type, such as `node`.' } as const;
const filters = {
  language: {
    ...language,
    description: "Gives only this translation. By default, the field's language or else the original.",
  },
  bundles,
  ...accessInputs,
} as const;

function narrow(
  loading: MaybePromise<readonly (Entity | null)[]>,
  inputs: AccessInputs & { language: string | null; bundles?: readonly string[] | null },
  field: Field,
  using: { access: Access; app: App },
): MaybePromise<Entity[]> {
  return andThen(loading, (found) => {
    const wanted = found.map((one) =>
      one && (inputs.bundles?.includes(one.bundle) ?? true) ? translate(one, inputs.language, field) : null,
    );
    return passing(wanted, inputs, field, using);
  });
}

const first = (entities: MaybePromise<Entity[]>): MaybePromise<Entity | null> =>
  andThen(entities, ([one]) => one ?? null);

export const loadingProducers = [
  defineProducer({
    id: 'entity_load',
    description: 'An entity by id; null if it is missing, of another bundle, or denied.',
    consumes: { type, id: { type: 'string', required: false }, ...filters },
    produces: 'entity',
    services,
    resolve: (inputs, field, using) =>
      inputs.id === null
        ? null
        : first(narrow(using.loader.loadMany(field, inputs.type, [inputs.id]), inputs, field, using)),
  }),

  defineProducer({
    id: 'entity_load_by_uuid',
    description: 'An entity by UUID, as `entity_load`.',
    consumes: { type, uuid: { type: 'string' }, ...filters },
    produces: 'entity',
    services,
    resolve: (inputs, field, using) =>
      first(narrow(using.loader.loadByUuids(field, inputs.type, [inputs.uuid]), inputs, field, using)),
  }),

  defineProducer({
    id: 'entity_load_multiple',
    description: 'Entities by id, in the order given, without those that `entity_load` would give as null.',
    consumes: { type, ids: { type: 'string', multiple: true }, ...filters },
    produces: 'entity[]',
    services,
    resolve: (inputs, field, using) =>
      narrow(using.loader.loadMany(field, inputs.type, inputs.ids), inputs, field, using),
  }),

  defineProducer({
    id: 'entity_load_revision',
    description:
      'A revision of an entity, by default the latest. Any but the default one needs a revision permission.',
    consumes: { type, id: { type: 'string' }, revision: { type: 'integer', required: false }, ...filters },
    produces: 'entity',
    services,
    async resolve(inputs, field, using) {
      const revision =
        inputs.revision ?? (await using.loader.load(field, inputs.type, inputs.id))?.latestRevisionId;
      if (revision === undefined) return null;
      return first(
        narrow(using.loader.loadRevisions(field, inputs.type, [[inputs.id, revision]]), inputs, field, using),
      );
    },
  }),

  defineProducer({
    id: 'entity_revision_id',
    description: 'The id of the revision, for `entity_update` to name.',
    consumes: { entity },
    produces: 'integer',
    resolve: ({ entity }) => entity.revisionId,
  }),

  defineProducer({
    id: 'entity_translation',
    description: 'A translation; null if there is none, it is denied, or the entity is not translatable.',
    consumes: { entity, language: { type: 'string' }, ...accessInputs },
    produces: 'entity',
    services,
    resolve: (inputs, field, using) =>
      inputs.entity.isTranslatable ? first(narrow([inputs.entity], inputs, field, using)) : null,
  }),

  defineProducer({
    id: 'entity_translations',
    description:
      'All translations, the original first, with null for each that is denied. Null if the entity is not translatable.',
    consumes: { entity, ...accessInputs },
    produces: 'entity[]',
    services,
    resolve: ({ entity, ...inputs }, field, using) =>
      entity.isTranslatable
        ? allOf(
            entity.languages.map((language) =>
              first(narrow([entity], { ...inputs, language }, field, using)),
            ),
          )
        : null,
  }),
] as const;
