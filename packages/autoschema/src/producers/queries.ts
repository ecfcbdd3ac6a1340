import { defineProducer } from 'drupelet';
import { Access, EntityLoader, type Filter, Queries } from 'drupelet/content';
import type { Exposure } from '../exposure.js';
import { type PagedQuery, queryInputs, toQuery } from '../query/request.js';
import { type QueryResult, storedResult } from '../query/results.js';
import { revisionsResult } from '../query/revisions.js';
import { TargetQueries } from '../query/targets.js';

const entity = { type: 'entity' } as const;
const text = { type: 'string' } as const;
const produces = 'EntityQueryResult';
const services = { queries: Queries, loader: EntityLoader };

const narrowed = (query: PagedQuery, filter: Filter): PagedQuery => ({
  ...query,
  filters: [filter, ...query.filters],
});

export const queryAll = defineProducer({
  id: 'auto_query',
  description: 'The entities of a type, as `nodeQuery` lists them.',
  consumes: { type: text, ...queryInputs },
  produces,
  services,
  resolve: (inputs, _field, using) =>
    storedResult(toQuery(inputs, inputs.type), inputs.exposure as Exposure, using),
});

export const queryOthers = defineProducer({
  id: 'auto_query_others',
  description: "The other entities of an entity's type.",
  consumes: { entity, ...queryInputs },
  produces,
  services,
  resolve({ entity, ...inputs }, _field, using) {
    const others = { field: entity.definition.keys.id, operator: '<>', value: entity.id };
    return storedResult(
      narrowed(toQuery(inputs, entity.entityType), others),
      inputs.exposure as Exposure,
      using,
    );
  },
});

export const queryReferrers = defineProducer({
  id: 'auto_query_referrers',
  description: 'The entities whose field refers to an entity.',
  consumes: { entity, type: text, bundles: { ...text, multiple: true }, field: text, ...queryInputs },
  produces,
  services,
  resolve({ entity, type, bundles, field: name, ...inputs }, _field, using) {
    const query = narrowed(toQuery(inputs, type, bundles), { field: name, value: entity.id });
    return storedResult(query, inputs.exposure as Exposure, using);
  },
});

export const queryTargets = defineProducer({
  id: 'auto_query_targets',
  description: "The entities that a field refers to; without a sort, in the field's order.",
  consumes: { entity, field: text, ...queryInputs },
  produces,
  services: { targets: TargetQueries },
  resolve: ({ entity, field: name, ...inputs }, _field, { targets }) =>
    targets.result(
      entity,
      name,
      toQuery(inputs, entity.fields.get(name)!.target!),
      inputs.exposure as Exposure,
    ),
});

export const queryRevisions = defineProducer({
  id: 'auto_query_revisions',
  description: 'The revisions of an entity.',
  consumes: { entity, ...queryInputs },
  produces,
  services: { loader: EntityLoader, access: Access },
  resolve: ({ entity, ...inputs }, _field, using) =>
    revisionsResult(entity, toQuery({ ...inputs, revisions: 'DEFAULT' }, entity.entityType), using),
});

export const resultCount = defineProducer({
  id: 'auto_query_count',
  description: 'How many entities of a query may be viewed, on all pages.',
  consumes: { result: { type: 'any' } },
  produces: 'integer',
  resolve: ({ result }, field) => (result as QueryResult).count(field),
});

export const resultEntities = defineProducer({
  id: 'auto_query_entities',
  description: 'The page of a query.',
  consumes: { result: { type: 'any' }, language: { ...text, required: false } },
  produces: 'entity[]',
  resolve: ({ result, language }, field) => (result as QueryResult).entities(field, language),
});

export const queryProducers = [
  queryAll,
  queryOthers,
  queryReferrers,
  queryTargets,
  queryRevisions,
  resultCount,
  resultEntities,
];
