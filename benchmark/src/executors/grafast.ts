import './with-resolvers.js';
import {
  each,
  execute,
  get,
  type JSONObject,
  loadMany,
  loadOne,
  makeGrafastSchema,
  type Step,
  stringifyPayload,
} from 'grafast';
import { type Article, backend } from '../blog/backend.js';
import { typeDefs } from '../blog/schema.js';
import type { Workload } from '../blog/workloads.js';
import { documentCache } from './documents.js';

const firstArticles = (limits: readonly number[]): Promise<Article[]>[] => limits.map(backend.firstArticles);

const schema = makeGrafastSchema({
  typeDefs,
  objects: {
    Query: {
      plans: {
        article: (_root, { $id }) => loadOne($id as Step<number>, backend.articles),
        articles: (_root, { $limit }) => loadMany($limit as Step<number>, firstArticles),
      },
    },
    Article: {
      plans: {
        summary: ($article: Step<Article>) => get($article, 'teaser'),
        author: ($article: Step<Article>) => loadOne(get($article, 'authorId'), backend.users),
        tags: ($article: Step<Article>) =>
          each(get($article, 'tagIds'), ($id) => loadOne($id as Step<number>, backend.tags)),
        related: ($article: Step<Article>) =>
          each(get($article, 'relatedIds'), ($id) => loadOne($id as Step<number>, backend.articles)),
      },
    },
  },
});
const documentOf = documentCache(schema, (document) => document);

export async function answer({ query, variables }: Workload): Promise<string> {
  const document = documentOf(query);
  // Grafast can write JSON text directly, without building the result first.
  const result = await execute({
    schema,
    document,
    variableValues: variables,
    contextValue: {},
    outputDataAsString: true,
  });
  return stringifyPayload(result as JSONObject, true);
}
