import type { Field, Resolver, ResolverRegistry, SchemaContext } from 'drupelet';
import { Entity, EntityLoader } from 'drupelet/content';
import { type GraphQLSchema, isAbstractType } from 'graphql';
import { EntityFeed } from '../feeds/entity-feed.js';
import { builder, type Feed, fromArguments } from '../feeds/feed.js';
import type { Source } from '../sources.js';
import { markedField, outlineOf } from './outline.js';

interface Range {
  readonly lastBuild?: number | null;
  readonly currentBuild?: number | null;
}

export function registerResolvers(
  registry: ResolverRegistry,
  source: Source,
  { document, schema }: SchemaContext,
): void {
  const { app, feeds, additions, tracker } = source;
  const outline = outlineOf(document);
  // The names come from the user's SDL, whatever `drupelet types` has declared.
  const add = registry.addFieldResolver.bind(registry) as (
    type: string,
    field: string,
    resolver: Resolver,
  ) => void;
  for (const { type, name, resolver } of additions) add(type, name, resolver);

  const info = feeds.map(({ typeName, translatable }) => ({
    typeName,
    translatable,
    singleFieldName: `_load${typeName}`,
    listFieldName: `_query${typeName}s`,
    pathFieldName: markedField(outline, typeName, ['isPath', 'path']),
    templateFieldName: markedField(outline, typeName, ['isTemplate', 'template']),
  }));
  add(outline.queryType, '_drupalFeedInfo', builder.fromValue(info));
  add(
    outline.queryType,
    '_drupalBuildId',
    fromArguments((_args, field) => (field.mergeCacheMaxAge(0), tracker.buildId())),
  );
  add(
    '_Feed',
    'changes',
    builder.callback<{ typeName: string }, Range>(
      ({ typeName }, { lastBuild, currentBuild }, _context, _info, field) => {
        field.mergeCacheMaxAge(0);
        return typeof lastBuild === 'number' && typeof currentBuild === 'number'
          ? tracker.changes(typeName, lastBuild, currentBuild)
          : [];
      },
    ),
  );

  const currentUser = async (field: Field): Promise<object> => {
    const { id } = field.account;
    return { id: String(id), name: (await app.get(EntityLoader).load(field, 'user', id))?.label };
  };
  add(
    outline.queryType,
    '_currentUser',
    fromArguments((_args, field) => currentUser(field)),
  );
  addTypeResolvers(registry, feeds, schema);
}

/** A union or interface of entity feeds needs no directives: each `@entity` says which entities are its own. */
function addTypeResolvers(registry: ResolverRegistry, feeds: readonly Feed[], schema: GraphQLSchema): void {
  for (const type of Object.values(schema.getTypeMap()).filter(isAbstractType)) {
    const names = schema.getPossibleTypes(type).map(({ name }) => name);
    const members = feeds
      .filter((feed) => feed instanceof EntityFeed)
      .filter(({ typeName }) => names.includes(typeName));
    if (members.length === 0 || registry.getTypeResolver(type.name)) continue;
    registry.addTypeResolver(type.name as never, (value) =>
      value instanceof Entity ? members.find((feed) => feed.holds(value))?.typeName : null,
    );
  }
}
