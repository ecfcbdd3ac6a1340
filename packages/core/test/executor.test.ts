import { describe, expect, it } from '@jest/globals';
import { defineProducer, execute, ResolverBuilder } from 'drupelet';
import { setUpSchema } from 'drupelet/testing';
import { buildSchema, parse } from 'graphql';
import { executors, gate, json, sleep } from '../../../test/support/index.js';

const b = new ResolverBuilder();

it('stays synchronous when the resolvers are', () => {
  const schema = buildSchema('type Query { a: [Int] }');
  expect(execute({ schema, document: parse('{ a }'), rootValue: { a: [1] } })).toEqual({ data: { a: [1] } });
});

it('reports a missing or ambiguous operation as graphql-js does', () => {
  const run = (source, operationName) =>
    execute({ schema: buildSchema('type Query { a: Int }'), document: parse(source), operationName });
  expect(run('query A { a } query B { a }').errors[0].message).toMatch(/^Must provide operation name/);
  expect(run('query A { a }', 'B').errors[0].message).toBe('Unknown operation named "B".');
  expect(json(run('mutation { a }'))).toMatchObject({
    data: null,
    errors: [{ message: expect.stringMatching(/not configured/) }],
  });
});

it('handles rejected promises inside a value that waits for a slower item', async () => {
  // The test runner fails on a rejection that goes unhandled.
  const broken = () => ({
    name: Promise.reject(new Error('name')),
    list: [Promise.reject(new Error('item'))],
  });
  const schema = setUpSchema(
    'type Query { items: [Item] } type Item { inner: Inner } type Inner { name: String, list: [Int] }',
  )
    .mockResolver('Query', 'items', [{ wait: 0 }, { wait: 1 }, { wait: 30 }])
    .mockResolver('Item', 'inner', ({ wait }) => (wait ? sleep(wait).then(broken) : broken()));
  expect((await schema.query('{ items { inner { name list } } }')).errors).toHaveLength(6);
});

it('plans only what the data reaches', async () => {
  const types = Array.from({ length: 12 }, (_, n) => `P${n}`);
  const sdl = `union P = ${types.join('|')} ${types.map((type) => `type ${type} { inner: P }`).join(' ')} type Query { inner: P }`;
  const fragment = (level) =>
    `fragment F${level} on P { ${types.map((type) => `... on ${type} { inner { ...F${level + 1} } }`).join(' ')} }`;
  const query = `{ inner { ...F0 } } ${Array.from({ length: 15 }, (_, level) => fragment(level)).join(' ')} fragment F15 on P { __typename }`;
  const schema = setUpSchema(sdl).mockResolver('Query', 'inner', {
    __typename: 'P3',
    inner: { __typename: 'P7' },
  });
  await schema.assertResults(query, {}, { inner: { inner: { inner: null } } });
});

it('keeps plans apart by the values of their conditions', async () => {
  const schema = setUpSchema('type Query { a: Int }').mockResolver('Query', 'a', 1);
  for (const on of [true, false, true])
    await schema.assertResults('query ($on: Boolean!) { a @include(if: $on) }', { on }, on ? { a: 1 } : {});
});

it('keeps context values when a plugin has wrapped some resolvers', async () => {
  const kit = setUpSchema('type Query { item: Item } type Item { n: Int }')
    .mockResolver('Query', 'item', b.compose(b.context('n', b.fromValue(4)), b.fromValue({})))
    .mockResolver('Item', 'n', b.fromContext('n'));
  const { schema } = (await kit.app()).server();
  const field = schema.getQueryType().getFields().item;
  const { resolve } = field;
  const calls = [];
  field.resolve = (...args) => (calls.push(args[3].fieldName), resolve(...args));
  expect(await execute({ schema, document: parse('{ item { n } }') })).toEqual({ data: { item: { n: 4 } } });
  expect(calls).toEqual(['item']);
});

describe.each(executors)('under %s', (executor) => {
  function stuck(limits = {}) {
    const [entered, release, ran, signals] = [gate(), gate(), [], []];
    const wait = defineProducer({
      id: 'wait',
      resolve: (_, field) => (signals.push(field.signal), entered.open(), release.opened),
    });
    const schema = setUpSchema('type Query { a: Int }', {
      producers: [wait],
      settings: { executor, limits },
    });
    schema.mockResolver(
      'Query',
      'a',
      b.compose(
        b.produce(wait),
        b.callback(() => ran.push('next step')),
      ),
    );
    return { schema, entered, release, ran, signals };
  }

  it('an abort ends the wait, tells the producer, and runs no further step', async () => {
    const { schema, entered, release, ran, signals } = stuck();
    const controller = new AbortController();
    const running = schema.query('{ a }', {}, { signal: controller.signal });
    await entered.opened;
    controller.abort();
    expect(await running).toMatchObject({ data: null, errors: [{ extensions: { code: 'ABORTED' } }] });
    release.open(1);
    await sleep(5);
    expect([ran, signals[0].aborted]).toEqual([[], true]);
  });

  it('an operation that never ends times out', async () => {
    await stuck({ timeout: 20 }).schema.assertErrors('{ a }', {}, ['The operation timed out after 20 ms.']);
  });

  it('an answer with too many values is refused', async () => {
    const schema = setUpSchema('type Query { self: [Query] }', {
      settings: { executor, limits: { values: 1000 } },
    });
    schema.mockResolver('Query', 'self', Array(10).fill({}));
    await schema.assertErrors('{ self { self { self { self { __typename } } } } }', {}, [
      /more than 1000 values/,
    ]);
  });
});
