import { defineExtension, type ResolverBuilder, type ResolverRegistry } from 'drupelet';
import { Kind, parse } from 'graphql';
import { extension, types } from './sdl.js';

export const routingApiExtension = defineExtension({
  id: 'routing_api',
  name: 'Routing API',
  description: 'Resolves paths and natural keys to content, with variants and translations.',
  base: types,
  extension,
  registerResolvers(registry, builder, { schema }) {
    if (registry.defaultFieldResolver) readProperties(registry, builder);
    const query = schema.getQueryType()!.name;
    const input = builder.fromArgument('input');
    const parent = builder.fromParent();
    const metadata = builder.produce('routing_metadata', { record: parent });
    registry
      .addFieldResolver(
        query,
        'resolveRoute',
        builder.produce('routing_resolve_route', {
          path: builder.fromArgument('path'),
          locale: builder.fromArgument('locale'),
          contexts: builder.fromArgument('contexts'),
          referenceOptions: builder.fromArgument('referenceOptions'),
          versionSelection: builder.fromArgument('versionSelection'),
        }),
      )
      .addFieldResolver(query, 'resolveEntities', builder.produce('routing_resolve_entities', { input }))
      .addFieldResolver(query, 'getEntityRoutes', builder.produce('routing_entity_routes', { input }))
      .addFieldResolver(query, 'getEntitiesRoutes', builder.produce('routing_entities_routes', { input }))
      .addFieldResolver(
        'ResolvedRoute',
        'content',
        builder.produce('routing_content', { resolution: parent }),
      )
      .addFieldResolver('ResolvedEntityRecord', 'metadata', metadata)
      .addFieldResolver('EntityRoutesResult', 'metadata', metadata)
      .addFieldResolver('EntityRoutesResult', 'routes', builder.produce('routing_routes', { result: parent }))
      .addFieldResolver(
        'EntityRoutesResult',
        'children',
        builder.produce('routing_children', { result: parent }),
      );
  },
});

/** Most fields here are properties of their parents, which a schema's own default resolver need not read. */
function readProperties(registry: ResolverRegistry, builder: ResolverBuilder): void {
  for (const type of parse(types).definitions) {
    if (type.kind !== Kind.OBJECT_TYPE_DEFINITION) continue;
    for (const { name } of type.fields ?? [])
      registry.addFieldResolver(type.name.value, name.value, builder.fromPath(name.value));
  }
}
