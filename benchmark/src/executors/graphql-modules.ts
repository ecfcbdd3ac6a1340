import 'reflect-metadata';
import { parse } from 'graphql';
import { createApplication, createModule, InjectionToken, Scope } from 'graphql-modules';
import { type Article, backend } from '../blog/backend.js';
import { type Context, createContext } from '../blog/resolvers.js';
import { typeDefs } from '../blog/schema.js';
import type { Workload } from '../blog/workloads.js';
import { documentCache } from './documents.js';

type ModuleContext = GraphQLModules.ModuleContext;

const LOADERS = new InjectionToken<Context['loaders']>('loaders');
const loaders = ({ injector }: ModuleContext): Context['loaders'] => injector.get(LOADERS);

const blog = createModule({
  id: 'blog',
  typeDefs: parse(typeDefs),
  providers: [{ provide: LOADERS, scope: Scope.Operation, useFactory: () => createContext().loaders }],
  resolvers: {
    Query: {
      article: (_root: unknown, { id }: { id: number }, context: ModuleContext) =>
        loaders(context).articles.load(id),
      articles: (_root: unknown, { limit }: { limit: number }) => backend.firstArticles(limit),
    },
    Article: {
      summary: (article: Article) => article.teaser,
      author: (article: Article, _args: unknown, context: ModuleContext) =>
        loaders(context).users.load(article.authorId),
      tags: (article: Article, _args: unknown, context: ModuleContext) =>
        loaders(context).tags.loadMany(article.tagIds),
      related: (article: Article, _args: unknown, context: ModuleContext) =>
        loaders(context).articles.loadMany(article.relatedIds),
    },
  },
});

const application = createApplication({ modules: [blog] });
const { schema } = application;
const execute = application.createExecution();
const documentOf = documentCache(schema, (document) => document);

export async function answer({ query, variables }: Workload): Promise<string> {
  const document = documentOf(query);
  return JSON.stringify(await execute({ schema, document, variableValues: variables, contextValue: {} }));
}
