import type { Access, Entity, EntityLoader } from 'drupelet/content';
import { GraphQLError } from 'graphql';
import type { PagedQuery } from './request.js';
import { listedResult, type QueryResult } from './results.js';

/** The revisions of an entity that the user may view; without a sort, the oldest first. */
export function revisionsResult(
  entity: Entity,
  query: PagedQuery,
  { loader, access }: { loader: EntityLoader; access: Access },
): QueryResult {
  const key = entity.definition.keys.revision;
  if (query.filters.length > 0 || query.sorts.some(({ field }) => field !== key))
    throw new GraphQLError(`Revisions cannot be filtered, and can be sorted by "${key}" only.`);

  return listedResult(query, async (field, language) => {
    const ids = await loader.revisionIds(field, entity);
    const ordered = query.sorts[0]?.direction === 'DESC' ? ids.toReversed() : ids;
    const revisions = await loader.loadRevisions(
      field,
      entity.entityType,
      ordered.map((revision) => [entity.id, revision]),
    );
    const translated = revisions.map((revision) => revision?.inLanguage(language ?? entity.language));
    return access.filter(translated, 'view', field);
  });
}
