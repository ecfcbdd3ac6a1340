import { createHash } from 'node:crypto';
import { andThen, defineProducer, type Field, type Inputs } from 'drupelet';
import { GraphQLError } from 'graphql';
import { EntityLoader } from '../entities/loader.js';
import { Model } from '../model/model.js';
import { Queries } from '../query/queries.js';
import type { Condition, EntityQuery, Position, Sort } from '../query/types.js';

const [DEFAULT_LIMIT, MOST_LIMIT] = [10, 100];

const list = { multiple: true, default: [] } as const;
const matching = {
  type: { type: 'string' },
  owned_only: { type: 'boolean', default: false },
  conditions: { type: 'any', ...list, description: 'Each is `{ field, value, operator }`.' },
  allowed_filters: { type: 'string', ...list, description: 'The fields that conditions and sorts may name.' },
  languages: { type: 'string', ...list },
  bundles: { type: 'string', ...list },
  access: { type: 'boolean', default: true },
} as const;
const sorts = { type: 'any', ...list, description: 'Each is `{ field, direction }`.' } as const;
const services = { queries: Queries, model: Model };

export function clampLimit(limit: number): number {
  return limit <= 0 ? DEFAULT_LIMIT : Math.min(limit, MOST_LIMIT);
}

function toQuery(
  inputs: Inputs<typeof matching> & { sorts?: readonly unknown[] },
  field: Field,
  model: Model,
): EntityQuery {
  if (inputs.conditions.some((condition) => !(condition as Condition).field))
    throw new GraphQLError('A condition must be an object with a "field".');
  if (inputs.sorts?.some((sort) => typeof sort !== 'object'))
    throw new GraphQLError('A sort must be an object with a "field".');
  const allow = (name: string, use: string): string => {
    if (inputs.allowed_filters.includes(name)) return name;
    throw new GraphQLError(`Field '${name}' is not allowed as ${use}.`);
  };
  const filters = (inputs.conditions as Condition[]).map(({ field: name, value, operator }): Condition => ({
    field: allow(name, 'filter'),
    value,
    operator,
  }));
  if (inputs.owned_only) {
    const { id, isAnonymous } = field.account;
    const owner = model.type(inputs.type).keys.owner;
    if (!owner) throw new GraphQLError(`A ${inputs.type} has no owner.`);
    filters.push({ field: owner, value: isAnonymous || /^\d+$/.test(String(id)) ? id : -1 });
  }
  const order = (inputs.sorts as Sort[] | undefined)?.flatMap(({ field: name, direction }) =>
    name ? { field: allow(name, 'sort'), direction } : [],
  );
  return { type: inputs.type, bundles: inputs.bundles, languages: inputs.languages, filters, sorts: order };
}

/** A cursor holds a position, not an offset, so writes between two pages neither repeat nor skip an entity. */
function cursors({ type, sorts }: EntityQuery): {
  encode(position: Position): string;
  decode(cursor: string | null): Position | undefined;
} {
  const order = createHash('sha1')
    .update(JSON.stringify([type, sorts]))
    .digest('base64url')
    .slice(0, 6);
  return {
    encode: (position) => Buffer.from(JSON.stringify([order, ...position])).toString('base64url'),
    decode(cursor) {
      if (!cursor) return undefined;
      try {
        const [given, ...position] = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as Position;
        if (given === order) return position;
      } catch {
        // Told below, like any other foreign cursor.
      }
      throw new GraphQLError('The cursor does not belong to this query.');
    },
  };
}

export const queryProducers = [
  defineProducer({
    id: 'entity_query',
    description:
      'The ids of the entities that match and may be viewed. A limit of 0 or less is 10, and the most is 100.',
    consumes: {
      ...matching,
      limit: { type: 'integer', default: DEFAULT_LIMIT },
      offset: { type: 'integer', default: 0 },
      sorts,
    },
    produces: 'id[]',
    services,
    resolve(inputs, field, { queries, model }) {
      const query = {
        ...toQuery(inputs, field, model),
        limit: clampLimit(inputs.limit),
        offset: Math.max(0, inputs.offset),
      };
      return andThen(queries.rows(field, query, inputs), (rows) => rows.map(({ id }) => id));
    },
  }),

  defineProducer({
    id: 'entity_query_count',
    description: 'How many entities match and may be viewed.',
    consumes: matching,
    produces: 'integer',
    services,
    resolve: (inputs, field, { queries, model }) =>
      queries.count(field, toQuery(inputs, field, model), inputs),
  }),

  defineProducer({
    id: 'entity_connection',
    description:
      'A page of `entity_query` as a Relay connection. `totalCount` is counted only if it is selected.',
    consumes: {
      ...matching,
      sorts,
      first: { type: 'integer', required: false },
      after: { type: 'string', required: false },
      last: { type: 'integer', required: false },
      before: { type: 'string', required: false },
    },
    produces: '{ edges: [{ cursor, node }], nodes, pageInfo, totalCount }',
    services: { ...services, loader: EntityLoader },
    async resolve(inputs, field, { queries, model, loader }) {
      const { first, last } = inputs;
      if (first !== null && last !== null) throw new GraphQLError('Give "first" or "last", not both.');
      const size = Math.min(first ?? last ?? DEFAULT_LIMIT, MOST_LIMIT);
      if (size < 0) throw new GraphQLError('"first" and "last" must not be negative.');
      const query = toQuery(inputs, field, model);
      const cursor = cursors(query);
      const [after, before, backwards] = [
        cursor.decode(inputs.after),
        cursor.decode(inputs.before),
        last !== null,
      ];

      const found = await queries.rows(
        field,
        { ...query, after, before, backwards, limit: size + 1 },
        inputs,
      );
      const hasMore = found.length > size;
      const rows = backwards ? found.slice(Number(hasMore)) : found.slice(0, size);
      const entities = await loader.loadMany(
        field,
        query.type,
        rows.map(({ id }) => id),
      );
      const edges = rows.flatMap(({ position, language }, at) => {
        const node = entities[at]?.translation(language);
        return node ? { cursor: cursor.encode(position), node } : [];
      });
      return {
        edges,
        nodes: edges.map(({ node }) => node),
        pageInfo: {
          hasNextPage: backwards ? before !== undefined : hasMore,
          hasPreviousPage: backwards ? hasMore : after !== undefined,
          startCursor: edges[0]?.cursor ?? null,
          endCursor: edges.at(-1)?.cursor ?? null,
        },
        totalCount: () => queries.count(field, query, inputs),
      };
    },
  }),
] as const;
