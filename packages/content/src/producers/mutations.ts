import { defineProducer } from 'drupelet';
import { GraphQLError } from 'graphql';
import { GuardedWrites } from '../access/guarded-writes.js';
import type { EntityValues } from '../entities/writes.js';
import { Model } from '../model/model.js';
import { bundles, language } from './inputs.js';

const type = { type: 'string' } as const;
const id = { type: 'string' } as const;
const values = { type: 'any', description: 'Field values by name.' } as const;
const produces = '{ entity, errors: [{ message, path, code }] }';

function toValues(given: unknown): EntityValues {
  if (typeof given !== 'object' || Array.isArray(given))
    throw new GraphQLError('The values must be an object of fields.');
  return given as EntityValues;
}

export const mutationProducers = [
  defineProducer({
    id: 'entity_create',
    description: 'Creates an entity for the current user, who becomes its owner.',
    consumes: {
      type,
      bundle: { type: 'string', required: false, description: 'Overrides any bundle among the values.' },
      values,
      language,
    },
    produces,
    services: { writes: GuardedWrites, model: Model },
    resolve({ type, bundle, values, language }, field, { writes, model }) {
      const forced = bundle === null ? {} : { [model.type(type).keys.bundle ?? 'bundle']: bundle };
      return writes.create(field, type, { ...toValues(values), ...forced }, language ?? undefined);
    },
  }),

  defineProducer({
    id: 'entity_update',
    description: 'Changes the given fields of an entity, or adds a translation.',
    consumes: {
      type,
      id,
      values,
      language,
      bundles,
      revision: {
        type: 'integer',
        required: false,
        description: 'The revision that was read. The update is refused unless it is the latest.',
      },
      draft: { type: 'boolean', default: false, description: 'Saves a pending revision.' },
    },
    produces,
    services: { writes: GuardedWrites },
    resolve: ({ values, language, revision, draft, ...target }, field, { writes }) =>
      writes.update(field, target, toValues(values), {
        language: language ?? undefined,
        revision: revision ?? undefined,
        draft,
      }),
  }),

  defineProducer({
    id: 'entity_delete',
    description: 'Deletes an entity or, with a language, one translation.',
    consumes: { type, id, language, bundles },
    produces,
    services: { writes: GuardedWrites },
    resolve: ({ language, ...target }, field, { writes }) =>
      writes.delete(field, target, language ?? undefined),
  }),
] as const;
