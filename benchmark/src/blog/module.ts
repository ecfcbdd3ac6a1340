// The blog as a Drupelet module.
import { defineModule, defineProducer, defineSchema } from 'drupelet';
import { backend } from './backend.js';
import { typeDefs } from './schema.js';

const articleList = defineProducer({
  id: 'article_list',
  consumes: { limit: { type: 'integer' } },
  resolve: ({ limit }) => backend.firstArticles(limit),
});

const articleLoad = defineProducer({
  id: 'article_load',
  consumes: { id: { type: 'integer' } },
  batch: (calls) => backend.articles(calls.map((call) => call.id)),
});

const userLoad = defineProducer({
  id: 'user_load',
  consumes: { id: { type: 'integer' } },
  batch: (calls) => backend.users(calls.map((call) => call.id)),
});

const tagLoad = defineProducer({
  id: 'tag_load',
  consumes: { id: { type: 'integer' } },
  batch: (calls) => backend.tags(calls.map((call) => call.id)),
});

const schema = defineSchema({
  id: 'blog',
  sdl: typeDefs,
  registerResolvers(registry, builder) {
    registry.addFieldResolver(
      'Query',
      'article',
      builder.produce(articleLoad).map('id', builder.fromArgument('id')),
    );
    registry.addFieldResolver(
      'Query',
      'articles',
      builder.produce(articleList).map('limit', builder.fromArgument('limit')),
    );
    registry.addFieldResolver('Article', 'summary', builder.fromPath('teaser'));
    registry.addFieldResolver(
      'Article',
      'author',
      builder.produce(userLoad).map('id', builder.fromPath('authorId')),
    );
    registry.addFieldResolver(
      'Article',
      'tags',
      builder.compose(
        builder.fromPath('tagIds'),
        builder.map(builder.produce(tagLoad).map('id', builder.fromParent())),
      ),
    );
    registry.addFieldResolver(
      'Article',
      'related',
      builder.compose(
        builder.fromPath('relatedIds'),
        builder.map(builder.produce(articleLoad).map('id', builder.fromParent())),
      ),
    );
  },
});

export const blog = defineModule({
  id: 'blog',
  producers: [articleList, articleLoad, userLoad, tagLoad],
  schemas: [schema],
});
