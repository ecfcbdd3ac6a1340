import { defineModule, type ResolverBuilder, type ResolverRegistry, SchemaExtension } from 'drupelet';
import { CreateArticle } from './create-article.js';

@SchemaExtension({ id: 'editing', schema: 'example' })
class EditingExtension {
  registerResolvers(registry: ResolverRegistry, builder: ResolverBuilder): void {
    registry.addFieldResolver(
      'Mutation',
      'createArticle',
      builder.produce(CreateArticle).map('data', builder.fromArgument('data')),
    );
  }
}

export const editing = defineModule({
  id: 'editing',
  dir: import.meta.dirname,
  dependencies: ['articles'],
  producers: [CreateArticle],
  extensions: [EditingExtension],
});
