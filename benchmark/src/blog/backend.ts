export interface Article {
  readonly id: number;
  readonly title: string;
  readonly teaser: string;
  readonly published: boolean;
  readonly authorId: number;
  readonly tagIds: readonly number[];
  readonly relatedIds: readonly number[];
}

export interface User {
  readonly id: number;
  readonly name: string;
}

export interface Tag {
  readonly id: number;
  readonly name: string;
}

const ARTICLES = 10_000;
const ARTICLES_PER_USER = 4;
const TAGS = 60;

function table<Row>(size: number, row: (id: number) => Row): Row[] {
  return Array.from({ length: size }, (_, at) => row(at + 1));
}

const users = table<User>(ARTICLES / ARTICLES_PER_USER, (id) => ({ id, name: `Author ${id}` }));
const tags = table<Tag>(TAGS, (id) => ({ id, name: `Tag ${id}` }));
const articles = table<Article>(ARTICLES, (id) => ({
  id,
  title: `Article ${id}`,
  teaser: `What article ${id} is about, in one sentence.`,
  published: id % 10 !== 0,
  authorId: Math.ceil(id / ARTICLES_PER_USER),
  tagIds: [0, 7, 19].map((step) => ((id + step) % TAGS) + 1),
  relatedIds: [1, 50, 150].map((step) => ((id + step) % ARTICLES) + 1),
}));

/** Answers on the next turn of the event loop, as a database driver would at best. */
function later<T>(value: T): Promise<T> {
  return new Promise((resolve) => setImmediate(resolve, value));
}

export const backend = {
  firstArticles: (limit: number): Promise<Article[]> => later(articles.slice(0, limit)),
  articles: (ids: readonly number[]): Promise<Article[]> => later(ids.map((id) => articles[id - 1]!)),
  users: (ids: readonly number[]): Promise<User[]> => later(ids.map((id) => users[id - 1]!)),
  tags: (ids: readonly number[]): Promise<Tag[]> => later(ids.map((id) => tags[id - 1]!)),
};
