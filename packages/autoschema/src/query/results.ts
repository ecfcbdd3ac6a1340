import { andThen, type Field, type MaybePromise } from 'drupelet';
import type { Entity, EntityLoader, Queries } from 'drupelet/content';
import type { Exposure } from '../exposure.js';
import type { PagedQuery } from './request.js';

/** An `EntityQueryResult`. Each part is worked out only if it is selected. */
export interface QueryResult {
  count(field: Field): MaybePromise<number>;
  /** @param language That of the `language` argument, which is also the field's. */
  entities(field: Field, language: string | null): MaybePromise<Entity[]>;
}

/** The result of a query that the database pages. */
export function storedResult(
  query: PagedQuery,
  exposure: Exposure,
  { queries, loader }: { queries: Queries; loader: EntityLoader },
): QueryResult {
  return {
    count: (field) => queries.count(field, query),
    async entities(field) {
      const rows = await queries.rows(field, query);
      const loaded = await loader.loadMany(
        field,
        query.type,
        rows.map(({ id }) => id),
      );
      return rows
        .flatMap(({ language }, at) => loaded[at]?.translation(language) ?? [])
        .filter((entity) => exposure.bundleOf(entity));
    },
  };
}

/** The result of a query over a list that is short enough to load whole. */
export function listedResult({ offset, limit }: PagedQuery, list: QueryResult['entities']): QueryResult {
  return {
    count: (field) => andThen(list(field, null), ({ length }) => length),
    entities: (field, language) => andThen(list(field, language), (all) => all.slice(offset, offset + limit)),
  };
}
