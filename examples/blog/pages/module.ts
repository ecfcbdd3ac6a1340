import { defineModule, type ResolverBuilder, type ResolverRegistry, SchemaExtension } from 'drupelet';

@SchemaExtension({ id: 'example_extension', name: 'Pages', schema: 'example' })
class PageExtension {
  registerResolvers(registry: ResolverRegistry, builder: ResolverBuilder): void {
    registry.addFieldResolver(
      'Query',
      'page',
      builder
        .produce('entity_load')
        .map('type', builder.fromValue('node'))
        .map('bundles', builder.fromValue(['page']))
        .map('id', builder.fromArgument('id')),
    );
    registry.addFieldResolver(
      'Page',
      'title',
      builder.compose(
        builder.produce('entity_label').map('entity', builder.fromParent()),
        builder.produce('uppercase').map('string', builder.fromParent()),
      ),
    );
  }
}

export const pages = defineModule({
  id: 'pages',
  dir: import.meta.dirname,
  dependencies: ['articles'],
  extensions: [PageExtension],
});
