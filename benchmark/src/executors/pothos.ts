import SchemaBuilder from '@pothos/core';
import DataloaderPlugin from '@pothos/plugin-dataloader';
import { execute } from 'graphql';
import { backend } from '../blog/backend.js';
import type { Workload } from '../blog/workloads.js';
import { documentCache } from './documents.js';

const builder = new SchemaBuilder<{ DefaultFieldNullability: false }>({
  plugins: [DataloaderPlugin],
  defaultFieldNullability: false,
});

const User = builder.loadableObject('User', {
  load: (ids: number[]) => backend.users(ids),
  fields: (t) => ({ id: t.exposeInt('id'), name: t.exposeString('name') }),
});

const Tag = builder.loadableObject('Tag', {
  load: (ids: number[]) => backend.tags(ids),
  fields: (t) => ({ id: t.exposeInt('id'), name: t.exposeString('name') }),
});

const Article = builder.loadableObjectRef('Article', { load: (ids: number[]) => backend.articles(ids) });

Article.implement({
  fields: (t) => ({
    id: t.exposeInt('id'),
    title: t.exposeString('title'),
    summary: t.exposeString('teaser', { nullable: true }),
    published: t.exposeBoolean('published'),
    author: t.field({ type: User, nullable: true, resolve: (article) => article.authorId }),
    tags: t.field({ type: [Tag], resolve: (article) => article.tagIds }),
    related: t.field({ type: [Article], resolve: (article) => article.relatedIds }),
  }),
});

builder.queryType({
  fields: (t) => ({
    article: t.field({
      type: Article,
      nullable: true,
      args: { id: t.arg.int({ required: true }) },
      resolve: (_root, { id }) => id,
    }),
    articles: t.field({
      type: [Article],
      args: { limit: t.arg.int({ required: true }) },
      resolve: (_root, { limit }) => backend.firstArticles(limit),
    }),
  }),
});

const schema = builder.toSchema();
const documentOf = documentCache(schema, (document) => document);

export async function answer({ query, variables }: Workload): Promise<string> {
  const document = documentOf(query);
  return JSON.stringify(await execute({ schema, document, variableValues: variables, contextValue: {} }));
}
