import { describe, expect, it } from '@jest/globals';
import {
  createAccount,
  DataProducer,
  defineProducer,
  execute as breadthFirst,
  inject,
  ResolverBuilder,
} from 'drupelet';
import { executeDataProducer, setUpSchema } from 'drupelet/testing';
import { execute, graphql, parse } from 'graphql';
import { executors, json } from '../../../test/support/index.js';

const b = new ResolverBuilder();

function shop(settings = {}, batch = undefined) {
  const batches = [];
  const names = { 1: 'one', 2: 'two', 3: 'three' };
  const user = defineProducer({
    id: 'user',
    consumes: { id: { type: 'integer' } },
    batch: (calls, field) => {
      batches.push(calls.map(({ id }) => id));
      return (
        batch?.(calls, field) ??
        calls.map(({ id }) => (names[id] ? { id, name: names[id] } : new Error(`No user ${id}`)))
      );
    },
  });
  const load = (id) => b.produce(user).map('id', id);
  const schema = setUpSchema(
    `type User { name: String, self: User }
     type Post { author: User, scoped: User }
     type Query { posts(by: [Int]): [Post], user(id: ID): User }
     type Mutation { rename(name: String): User }`,
    { producers: [user], settings },
  )
    .mockResolver('Query', 'posts', (_, { by }) => by.map((author) => ({ author })))
    .mockResolver('Query', 'user', load(b.fromArgument('id')))
    .mockResolver('Post', 'author', load(b.fromPath('author')))
    .mockResolver(
      'Post',
      'scoped',
      b.compose(
        b.context(
          'parity',
          b.callback(({ author }) => author % 2),
        ),
        load(b.fromPath('author')),
      ),
    )
    .mockResolver('User', 'self', load(b.fromPath('id')))
    .mockResolver(
      'Mutation',
      'rename',
      b.compose(
        load(b.fromValue(1)),
        b.callback((_, { name }) => (names[1] = name)),
        load(b.fromValue(1)),
      ),
    );
  return { schema, batches, names };
}

describe.each(executors)('batch producers under %s', (executor) => {
  it('get the distinct calls of a list and of its siblings at once, and are remembered below', async () => {
    const { schema, batches } = shop({ executor });
    const { data } = await schema.query(
      '{ posts(by: [1, 2, 1]) { author { self { name } } } user(id: "3") { name } }',
    );
    expect(data.posts.map((post) => post.author.self.name)).toEqual(['one', 'two', 'one']);
    expect(batches).toEqual([[1, 2, 3]]);
  });

  it('remember nothing from one operation to the next', async () => {
    const { schema, names } = shop({ executor });
    await schema.query('{ user(id: 1) { name } }');
    names[1] = 'uno';
    await schema.assertResults('{ user(id: 1) { name } }', {}, { user: { name: 'uno' } });
  });

  it('forget at each mutation field, and within one', async () => {
    const { schema } = shop({ executor });
    await schema.assertResults(
      'mutation { a: rename(name: "a") { self { name } } b: rename(name: "b") { name self { name } } }',
      {},
      {
        a: { self: { name: 'a' } },
        b: { name: 'b', self: { name: 'b' } },
      },
    );
  });

  it('fail the items that get an Error, and no others', async () => {
    expect(
      await shop({ executor }).schema.query('{ posts(by: [1, 9, null]) { author { name } } }'),
    ).toMatchObject({
      data: { posts: [{ author: { name: 'one' } }, { author: null }, { author: null }] },
      errors: [{ message: 'No user 9', path: ['posts', 1, 'author'] }],
    });
  });

  it('are named when they return the wrong number of results', async () => {
    await shop({ executor }, () => []).schema.assertErrors('{ user(id: 1) { name } }', {}, [
      /"user" returned 0 results for 1 calls/,
    ]);
  });

  it('stay one batch when items differ in a context value that they do not read', async () => {
    const { schema, batches } = shop({ executor });
    await schema.query('{ posts(by: [1, 2, 3]) { scoped { name } } }');
    expect(batches).toEqual([[1, 2, 3]]);
  });

  it('give each item the result for its own context values', async () => {
    const { schema } = shop({ executor }, (calls, field) =>
      calls.map(({ id }) => ({ name: `${id}:${field.getContextValue('parity')}` })),
    );
    const { data } = await schema.query('{ posts(by: [1, 2, 3]) { scoped { name } } }');
    expect(data.posts.map((post) => post.scoped.name)).toEqual(['1:1', '2:0', '3:1']);
  });

  it('record what they read and add', async () => {
    const { schema } = shop({ executor }, (calls, field) => {
      field.addCacheTags(['users']);
      field.mergeCacheMaxAge(60);
      return calls.map(({ id }) => ({
        name: field.language,
        id: field.account.id,
        cacheTags: [`user:${id}`],
      }));
    });
    const metadata = {
      tags: ['users', 'user:1'],
      contexts: ['user', 'languages:language_content'],
      maxAge: 60,
    };
    await schema.assertResults('{ user(id: 1) { name } }', {}, { user: { name: 'de' } }, metadata, {
      language: 'de',
    });
  });

  it("tell the client when an argument does not fit an input's type", async () => {
    await shop({ executor }).schema.assertErrors('{ user(id: "x") { name } }', {}, [
      `Data producer "user" on Query.user takes integer for its input "id", not 'x'.`,
    ]);
  });
});

describe('server.schema in another server', () => {
  it.each([execute, breadthFirst])('batches, and shares nothing through a reused context', async (run) => {
    const { schema: kit, batches } = shop();
    const args = {
      schema: (await kit.app()).server().schema,
      document: parse('{ posts(by: [1, 2, 1]) { author { name } } }'),
      contextValue: {},
    };
    await run(args);
    expect(json(await run(args)).data.posts).toHaveLength(3);
    expect(batches).toEqual([
      [1, 2],
      [1, 2],
    ]);
  });

  it('takes the account from the context, and is anonymous without one', async () => {
    const kit = setUpSchema('type Query { id: Int }').mockResolver(
      'Query',
      'id',
      (_p, _a, _c, _i, field) => field.account.id,
    );
    const ask = async (contextValue) =>
      (await graphql({ schema: (await kit.app()).server().schema, source: '{ id }', contextValue })).data.id;
    expect([
      await ask({ account: createAccount({ id: 4 }) }),
      await ask({ account: { id: 4 } }),
      await ask(),
    ]).toEqual([4, 0, 0]);
  });
});

describe('inputs', () => {
  const echo = defineProducer({
    id: 'echo',
    consumes: {
      text: { type: 'string' },
      pace: { type: 'integer', default: 200 },
      flag: { type: 'boolean', required: false },
      ids: { type: 'integer', multiple: true, default: [] },
    },
    resolve: (inputs) => inputs,
  });

  it('take their defaults when unmapped or null', async () => {
    expect(await executeDataProducer(echo, { text: '', pace: null })).toEqual({
      text: '',
      pace: 200,
      flag: null,
      ids: [],
    });
  });

  it('convert between numbers and their spelling, and wrap a lone item', async () => {
    expect(await executeDataProducer(echo, { text: 5, pace: '0', ids: '7' })).toMatchObject({
      text: '5',
      pace: 0,
      ids: [7],
    });
  });

  it('skip the producer when a required one is null', async () => {
    expect(await executeDataProducer(echo, { text: null })).toBeNull();
  });
});

it('injects services into definitions and classes', async () => {
  class Greeting {
    word = 'Hello';
  }
  @DataProducer({ id: 'greet', consumes: { name: { type: 'string' } } })
  class Greet {
    constructor(@inject(Greeting) private greeting) {}
    resolve({ name }) {
      return `${this.greeting.word} ${name}`;
    }
  }
  const word = defineProducer({
    id: 'word',
    services: { greeting: Greeting },
    resolve: (_inputs, _field, { greeting }) => greeting.word,
  });
  const modules = [{ id: 'greetings', services: (container) => container.bind(Greeting).toSelf() }];
  expect(await executeDataProducer(Greet, { name: 'you' }, { modules })).toBe('Hello you');
  expect(await executeDataProducer(word, {}, { modules })).toBe('Hello');
});
