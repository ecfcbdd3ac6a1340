import { describe, expect, it } from '@jest/globals';
import { defineProducer, ResolverBuilder } from 'drupelet';
import { setUpSchema } from 'drupelet/testing';
import { executors, sleep } from '../../../test/support/index.js';

const b = new ResolverBuilder();
const later = (value) => b.callback(async () => (await sleep(), value));
const failing = b.callback(async () => Promise.reject(new Error('boom')));
const setLanguage = defineProducer({
  id: 'set_language',
  consumes: { code: { type: 'string' } },
  resolve: ({ code }, field) => (field.setContextLanguage(code), { code }),
});
const language = b.callback((_parent, _args, _context, _info, field) => field.language);

describe.each(executors)('the builder under %s', (executor) => {
  const schemaOf = (sdl) => setUpSchema(sdl, { settings: { executor }, producers: [setLanguage] });
  const run = (resolver, args = '') =>
    schemaOf('scalar Any type Query { value(a: Any): Any }')
      .mockResolver('Query', 'value', resolver)
      .query(`{ value${args} }`);
  const on = (parent, resolver) => b.compose(b.fromValue(parent), resolver);
  const plusOne = b.callback((n) => n + 1);

  it.each([
    ['a constant', b.fromValue('x'), 'x'],
    ['the root parent, which is null', b.fromParent(), null],
    ['an absent argument as null', b.fromArgument('a'), null],
    ['a path', on({ a: { b: 2 } }, b.fromPath('a.b')), 2],
    ['a path whose name implies the first item', on({ a: [{ b: 1 }, { b: 2 }] }, b.fromPath('a.b')), 1],
    ['a path with an index', on({ a: [{ b: 1 }, { b: 2 }] }, b.fromPath('a.1.b')), 2],
    [
      'a path through a Map and a promise',
      on(new Map([['a', Promise.resolve({ b: 3 })]]), b.fromPath('a.b')),
      3,
    ],
    ['a path into another value', b.fromPath('any', 'a', later({ a: 4 })), 4],
    ['no prototype through a path', on({}, b.fromPath('constructor.name')), null],
    ['an empty chain as the parent', on(1, b.compose()), 1],
    ['a chain', b.compose(later(1), plusOne, plusOne), 3],
    ['a chain ended by null', b.compose(b.fromValue(null), b.fromValue(1)), null],
    ['a chain ended by a late null', b.compose(later(undefined), b.fromValue(1)), null],
    ['a chain past falsy values', b.compose(b.fromValue(0), plusOne), 1],
    [
      'a chain past tap and context at the root',
      b.compose(b.tap(later(1)), b.context('k', later(2)), b.fromContext('k')),
      2,
    ],
    ['a chain past a nested tap at the root', b.compose(b.compose(b.tap(later(1))), b.fromValue(2)), 2],
    ['tap as the parent', on(1, b.tap(later(2))), 1],
    ['context as the parent', on(1, b.context('k', later(2))), 1],
    [
      'the parent stored by default',
      b.compose(b.fromValue(1), b.context('k'), b.fromValue(2), b.fromContext('k')),
      1,
    ],
    ['the default of an unset context', b.fromContext('k', 'd'), 'd'],
    [
      'a stored null, not the default',
      b.compose(b.context('k', b.fromValue(null)), b.fromContext('k', 'd')),
      null,
    ],
    ['a map with order and nulls kept', on([{ n: 1 }, null, { n: 3 }], b.map(b.fromPath('n'))), [1, null, 3]],
    [
      'a map whose items are awaited',
      b.compose(
        b.fromValue(new Set([1, 2])),
        b.map(later(5)),
        b.callback(([x, y]) => x + y),
      ),
      10,
    ],
    ['a map of maps', on([[1], [], [2, 3]], b.map(b.map(plusOne))), [[2], [], [3, 4]]],
    ['a map of a string as null', on('abc', b.map(plusOne)), null],
    [
      'the first truthy branch, lazily',
      on(1, b.cond([[later(false), failing], [later(true), plusOne], [failing]])),
      2,
    ],
    ['the value of a test without a result', b.cond([[b.fromValue('t')]]), 't'],
    ['PHP falsy tests as no match', b.cond([[null], [false], [0], [''], ['0'], [[]]]), null],
    [
      'a function test by calling it',
      b.cond([
        [async () => false, b.fromValue(1)],
        [() => true, b.fromValue(2)],
      ]),
      2,
    ],
    ['a default for null', b.defaultValue(later(null), later('d')), 'd'],
    ['no default for false', b.defaultValue(later(false), failing), false],
    ['upper-case ASCII', b.produce('uppercase', { string: b.fromValue('straße é') }), 'STRAßE é'],
    ['a list item', b.produce('seek', { input: b.fromValue([5, 6]), position: b.fromValue(1) }), 6],
    [
      'no item before the start',
      b.produce('seek', { input: b.fromValue([5]), position: b.fromValue(-1) }),
      null,
    ],
    ['no item of no list', b.produce('seek', { position: b.fromValue(0) }), null],
  ])('gives %s', async (_name, resolver, value) => {
    expect(await run(resolver)).toEqual({ data: { value } });
  });

  it.each([
    ['tap', b.tap(failing)],
    ['context', b.context('k', failing)],
    ['compose', b.compose(failing, b.fromValue(1))],
    ['cond', b.cond([[failing, b.fromValue(1)], [true]])],
    ['defaultValue', b.defaultValue(failing, b.fromValue(1))],
    ['an input', b.produce('uppercase').map('string', failing)],
  ])('passes on a failure inside %s', async (_name, resolver) => {
    expect(await run(resolver)).toMatchObject({
      data: { value: null },
      errors: [{ message: 'boom', path: ['value'] }],
    });
  });

  it('gives a callback all five parameters', async () => {
    const resolver = b.callback((...[parent, args, context, info, field]) => [
      parent,
      args.a,
      context.account.id,
      info.fieldName,
      field.account.id,
    ]);
    expect(await run(resolver, '(a: 7)')).toEqual({ data: { value: [null, 7, 0, 'value', 0] } });
  });

  it('fails one item of a map alone', async () => {
    const schema = schemaOf('type Query { list: [Int] }');
    schema.mockResolver(
      'Query',
      'list',
      on([1, 2, 3], b.map(b.cond([[(n) => n === 2, failing], [b.fromParent()]]))),
    );
    expect(await schema.query('{ list }')).toMatchObject({
      data: { list: [1, null, 3] },
      errors: [{ path: ['list', 1] }],
    });
  });

  it('shows context values to descendants, and to no sibling or other item', async () => {
    const schema = schemaOf('type Query { items: [Item] } type Item { set: Item, get: Int, child: Item }')
      .mockResolver('Query', 'items', [{ n: 1 }, { n: 2 }])
      .mockResolver(
        'Item',
        'set',
        b.context(
          'n',
          b.compose(
            b.fromPath('n'),
            b.callback(async (n) => n),
          ),
        ),
      )
      .mockResolver('Item', 'child', b.fromParent())
      .mockResolver('Item', 'get', b.fromContext('n'));
    await schema.assertResults(
      '{ items { set { child { get } } get child { get } } }',
      {},
      {
        items: [1, 2].map((n) => ({ set: { child: { get: n } }, get: null, child: { get: null } })),
      },
    );
  });

  it('keeps a language set inside map with its item', async () => {
    const schema = schemaOf('type Query { items: [[Item]], other: String } type Item { language: String }')
      .mockResolver(
        'Query',
        'items',
        on([['de', 'fr'], ['es']], b.map(b.map(b.produce(setLanguage).map('code', b.fromParent())))),
      )
      .mockResolver('Query', 'other', language)
      .mockResolver('Item', 'language', language);
    const items = [[{ language: 'de' }, { language: 'fr' }], [{ language: 'es' }]];
    await schema.assertResults('{ items { language } other }', {}, { items, other: 'en' }, undefined, {
      language: 'en',
    });
  });

  it('inherits resolvers from interfaces, depth first, and lets the last registration win', async () => {
    const schema = schemaOf(`
      interface Base { x: String, y: String, z: String }
      interface First implements Base { x: String, y: String, z: String }
      interface Second { x: String }
      type Thing implements First & Second & Base { x: String, y: String, z: String, own: String }
      type Query { thing: First }`)
      .mockResolver('Query', 'thing', { own: () => 'method' })
      .mockTypeResolver('First', async () => 'Thing')
      .mockResolver('Base', 'x', 'base')
      .mockResolver('Second', 'x', 'second')
      .mockResolver('First', 'y', 'first')
      .mockResolver('Base', 'y', 'base')
      .mockResolver('Thing', 'z', 'replaced')
      .mockResolver('Thing', 'z', 'own');
    await schema.assertResults(
      '{ thing { x y z ... on Thing { own } } }',
      {},
      { thing: { x: 'base', y: 'first', z: 'own', own: 'method' } },
    );
  });

  it('falls from a type resolver to __typename, then to an error', async () => {
    const schema = schemaOf(
      'type A { a: Int } type B { b: Int } union U = A | B type Query { all: [U] }',
    ).mockResolver('Query', 'all', [{ kind: 'A' }, { __typename: 'B' }, {}]);
    schema.registry.addTypeResolver('U', b.fromPath('kind'));
    expect(await schema.query('{ all { __typename } }')).toMatchObject({
      data: { all: [{ __typename: 'A' }, { __typename: 'B' }, null] },
      errors: [{ path: ['all', 2] }],
    });
  });
});

it('leaves a call as it is when it is mapped', async () => {
  const call = b.produce('uppercase');
  const schema = setUpSchema('type Query { a: String, b: String }')
    .mockResolver('Query', 'a', call.map('string', b.fromValue('a')))
    .mockResolver('Query', 'b', call.map('string', b.fromValue('b')));
  await schema.assertResults('{ a b }', {}, { a: 'A', b: 'B' });
});
