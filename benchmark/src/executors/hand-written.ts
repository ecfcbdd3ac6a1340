// The limit: code that knows the three queries, with no GraphQL.
import { type Article, backend } from '../blog/backend.js';
import type { Workload } from '../blog/workloads.js';

async function byId<Row extends { id: number }>(
  load: (ids: number[]) => Promise<Row[]>,
  ids: Iterable<number>,
): Promise<Map<number, Row>> {
  const rows = new Map<number, Row>();
  for (const row of await load([...ids])) rows.set(row.id, row);
  return rows;
}

async function withAuthorsAndTags(articles: readonly Article[]): Promise<{ id: number }[]> {
  const [userIds, tagIds] = [new Set<number>(), new Set<number>()];
  for (const article of articles) {
    userIds.add(article.authorId);
    for (const id of article.tagIds) tagIds.add(id);
  }
  const [users, tags] = await Promise.all([byId(backend.users, userIds), byId(backend.tags, tagIds)]);
  return articles.map((article) => ({
    id: article.id,
    title: article.title,
    summary: article.teaser,
    published: article.published,
    author: users.get(article.authorId),
    tags: article.tagIds.map((id) => tags.get(id)),
  }));
}

async function withRelated(articles: readonly Article[]): Promise<object[]> {
  const wanted = new Set<number>();
  for (const article of articles) for (const id of article.relatedIds) wanted.add(id);
  const related = await byId(async (ids) => withAuthorsAndTags(await backend.articles(ids)), wanted);
  return articles.map(({ id, title, relatedIds }) => ({
    id,
    title,
    related: relatedIds.map((other) => related.get(other)),
  }));
}

export async function answer({ operationName, variables }: Workload): Promise<string> {
  if (operationName === 'One') {
    const [article] = await withAuthorsAndTags(await backend.articles([variables.id!]));
    return JSON.stringify({ data: { article } });
  }
  const complete = operationName === 'List' ? withAuthorsAndTags : withRelated;
  return JSON.stringify({
    data: { articles: await complete(await backend.firstArticles(variables.limit!)) },
  });
}
