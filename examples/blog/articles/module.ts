import { defineModule, ResolverBuilder, ResolverRegistry, Schema } from 'drupelet';
import type { Entity } from 'drupelet/content';

@Schema({ id: 'example', name: 'Example schema' })
class ExampleSchema {
  getResolverRegistry(): ResolverRegistry {
    const builder = new ResolverBuilder();
    const registry = new ResolverRegistry();
    this.addQueryFields(registry, builder);
    this.addArticleFields(registry, builder);
    registry.addFieldResolver(
      'NodeInterface',
      'id',
      builder.produce('entity_id').map('entity', builder.fromParent()),
    );
    registry.addTypeResolver('NodeInterface', (node: Entity) =>
      node.bundle === 'page' ? 'Page' : 'Article',
    );
    return registry;
  }

  private addQueryFields(registry: ResolverRegistry, builder: ResolverBuilder): void {
    registry.addFieldResolver(
      'Query',
      'article',
      builder
        .produce('entity_load')
        .map('type', builder.fromValue('node'))
        .map('bundles', builder.fromValue(['article']))
        .map('id', builder.fromArgument('id')),
    );
    registry.addFieldResolver(
      'Query',
      'route',
      builder.compose(
        builder.produce('route_load').map('path', builder.fromArgument('path')),
        builder.produce('route_entity').map('url', builder.fromParent()),
        // Terms and users have routes too, but are no nodes.
        builder.cond([[(entity: Entity) => entity.entityType === 'node', builder.fromParent()]]),
      ),
    );
  }

  private addArticleFields(registry: ResolverRegistry, builder: ResolverBuilder): void {
    const entity = builder.fromParent();
    const label = builder.produce('entity_label').map('entity', entity);
    registry.addFieldResolver('Article', 'title', label);
    registry.addFieldResolver('Article', 'uid', builder.fromPath('entity:node', 'uid.target_id'));
    registry.addFieldResolver('Article', 'body', builder.fromPath('entity:node', 'body.processed'));
    registry.addFieldResolver(
      'Article',
      'author',
      builder.compose(builder.produce('entity_owner', { entity }), label),
    );
    registry.addFieldResolver(
      'Article',
      'path',
      builder.produce('url_path', { url: builder.produce('entity_url', { entity }) }),
    );
    registry.addFieldResolver(
      'Article',
      'tags',
      builder.compose(
        builder.produce('entity_reference', { entity, field: builder.fromValue('field_tags') }),
        builder.map(label),
      ),
    );
  }
}

export const articles = defineModule({
  id: 'articles',
  dir: import.meta.dirname,
  dependencies: ['routing'],
  schemas: [ExampleSchema],
});
