import { expect, it } from '@jest/globals';
import { createHandler } from 'drupelet/http';
import { startApp } from '../../../test/support/index.js';
import config from '../drupelet.config.js';

const handler = createHandler(await startApp(config));
const post = async (query, headers = {}) => {
  const init = {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify({ query }),
  };
  return (await handler(new Request('http://localhost/graphql', init))).text();
};

it.each([
  [
    '{ route(path: "/node/1") { ... on Article { id title } } }',
    { route: { id: 1, title: 'Hello GraphQL' } },
  ],
  ['{ article(id: 1) { id title author } }', { article: { id: 1, title: 'Hello GraphQL', author: 'admin' } }],
  [
    '{ page(id: 2) { id title } other: page(id: 1) { id } }',
    { page: { id: 2, title: 'ABOUT THIS BLOG' }, other: null },
  ],
  [
    '{ route(path: "/de/blog/hallo-graphql") { ... on Article { title path tags uid } } }',
    { route: { title: 'Hallo GraphQL', path: '/de/blog/hallo-graphql', tags: ['Basics'], uid: '1' } },
  ],
  [
    '{ a: route(path: "/") { __typename } b: route(path: "/taxonomy/term/1") { id } article(id: 4) { id } }',
    { a: { __typename: 'Page' }, b: null, article: null },
  ],
  [
    '{ seoRoute(path: "/welcome") { status location } }',
    { seoRoute: { status: 301, location: '/blog/hello-graphql' } },
  ],
  [
    '{ seoRoute(path: "/blog/hello-graphql") { head { title } } }',
    { seoRoute: { head: { title: 'Hello GraphQL | Bramble Blog' } } },
  ],
  [config.servers.main.explorer.query, { route: { id: 1, title: 'Hello GraphQL', author: 'admin' } }],
])('%s', async (query, data) => {
  expect(JSON.parse(await post(query))).toEqual({ data });
});

const create =
  'mutation { createArticle(data: { title: "New", description: "Text" }) { errors article { title author path } } }';

it('refuses an article to an anonymous user', async () => {
  expect(await post(create)).toBe(
    '{"data":{"createArticle":{"errors":[{"message":"You do not have permissions to create articles."}],"article":null}}}',
  );
});

it('gives an editor the article', async () => {
  expect(JSON.parse(await post(create, { authorization: `Basic ${btoa('editor:editor')}` })).data).toEqual({
    createArticle: { errors: [], article: { title: 'New', author: 'editor', path: '/blog/new' } },
  });
});
