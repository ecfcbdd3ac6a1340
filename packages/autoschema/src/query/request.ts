import type { Inputs } from 'drupelet';
import type { EntityQuery, Filter, Sort } from 'drupelet/content';
import { GraphQLError } from 'graphql';
import type { Exposure } from '../exposure.js';
import { type FilterInput, toFilters, toSorts } from './arguments.js';
import { allowExposed } from './paths.js';

/** The arguments of `nodeQuery` and its kin, as the inputs of a producer. */
export const queryInputs = {
  exposure: { type: 'any' },
  filter: { type: 'any', required: false },
  sort: { type: 'any', multiple: true, default: [] },
  offset: { type: 'integer', default: 0 },
  limit: { type: 'integer', default: 10 },
  revisions: { type: 'string', default: 'DEFAULT' },
} as const;

export type QueryInputs = Inputs<typeof queryInputs>;

export interface PagedQuery extends EntityQuery {
  readonly filters: readonly Filter[];
  readonly sorts: readonly Sort[];
  readonly offset: number;
  readonly limit: number;
}

/**
 * What a client asks for, held to what the schema shows.
 *
 * @param only By default, all the exposed bundles.
 */
export function toQuery(inputs: QueryInputs, typeId: string, only?: readonly string[]): PagedQuery {
  if (inputs.revisions !== 'DEFAULT') {
    throw new GraphQLError(
      `A query looks at default revisions only, so "revisions: ${inputs.revisions}" is not supported. Use "entityRevisions" on an entity.`,
    );
  }
  const exposure = inputs.exposure as Exposure;
  const type = exposure.types.get(typeId)!;
  const bundles = only ?? [...type.bundles.keys()];
  const allow = allowExposed(exposure, type, bundles);
  return {
    type: typeId,
    bundles: bundles.length < type.definition.bundles.size ? bundles : undefined,
    filters: toFilters(inputs.filter as FilterInput | null, allow),
    sorts: toSorts(inputs.sort as Sort[], allow),
    offset: Math.max(0, inputs.offset),
    limit: Math.max(0, Math.min(inputs.limit, exposure.settings.maxLimit)),
  };
}
