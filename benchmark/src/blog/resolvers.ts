// The blog as ordinary resolvers, with new DataLoaders for each request.
import DataLoader from 'dataloader';
import { type Article, backend, type Tag, type User } from './backend.js';

export interface Context {
  readonly loaders: {
    readonly articles: DataLoader<number, Article>;
    readonly users: DataLoader<number, User>;
    readonly tags: DataLoader<number, Tag>;
  };
}

export function createContext(): Context {
  return {
    loaders: {
      articles: new DataLoader(backend.articles),
      users: new DataLoader(backend.users),
      tags: new DataLoader(backend.tags),
    },
  };
}

export const resolvers = {
  Query: {
    article: (_root: unknown, { id }: { id: number }, { loaders }: Context) => loaders.articles.load(id),
    articles: (_root: unknown, { limit }: { limit: number }) => backend.firstArticles(limit),
  },
  Article: {
    summary: (article: Article) => article.teaser,
    author: (article: Article, _args: unknown, { loaders }: Context) => loaders.users.load(article.authorId),
    tags: (article: Article, _args: unknown, { loaders }: Context) => loaders.tags.loadMany(article.tagIds),
    related: (article: Article, _args: unknown, { loaders }: Context) =>
      loaders.articles.loadMany(article.relatedIds),
  },
};
