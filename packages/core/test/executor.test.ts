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

it('keeps one batch, the order and each failure across a very long list', async () => {
  const ids = Array.from({ length: 12_345 }, (_, id) => id);
  const batches = [];
  const load = defineProducer({
    id: 'load',
    consumes: { id: { type: 'integer' } },
    batch: async (calls) => (batches.push(calls.length), calls.map(({ id }) => ({ id }))),
  });
  const checked = async ({ id }) => {
    if (id % 4000 === 999) throw new Error('unlucky');
    return id;
  };
  const schema = setUpSchema(
    'type Query { items: [Item] } type Item { id: Int!, twin: Item, checked: Int! }',
    { producers: [load] },
  )
    .mockResolver(
      'Query',
      'items',
      ids.map((id) => ({ id })),
    )
    .mockResolver(
      'Item',
      'twin',
      b.compose(
        b.callback(async ({ id }) => id),
        b.produce(load, { id: b.fromParent() }),
      ),
    )
    .mockResolver('Item', 'checked', checked);
  const { data, errors } = await schema.query('{ items { twin { checked twin { id } } } }');
  expect(batches).toEqual([ids.length]);
  expect(errors.map(({ path }) => path[1])).toEqual([999, 4999, 8999]);
  expect(data.items.map(({ twin }) => twin?.twin.id)).toEqual(
    ids.map((id) => (id % 4000 === 999 ? undefined : id)),
  );
});

it('answers with plain objects and arrays, none of them shared', async () => {
  const schema = buildSchema('type Query { items: [Item] } type Item { n: Int, ns: [Int] }');
  const item = { n: 1, ns: [2] };
  const names = Array.from({ length: 14 }, (_, at) => `n${at}`);
  for (let size = 0; size <= names.length; size++) {
    const aliases = names.slice(0, size);
    const document = parse(`{ items { ns ${aliases.map((name) => `${name}: n`).join(' ')} } }`);
    const { items } = execute({ schema, document, rootValue: { items: [item, item] } }).data;
    expect(items[0]).toStrictEqual({ ns: [2], ...Object.fromEntries(aliases.map((name) => [name, 1])) });
    expect(Object.getPrototypeOf(items[0])).toBe(Object.prototype);
    expect(new Set([items[0], items[1], items[0].ns, items[1].ns, item.ns]).size).toBe(5);
  }
});

it.each(executors)(
  'gives each item of a long list its own info and context values under %s',
  async (executor) => {
    const ids = Array.from({ length: 2500 }, (_, id) => id);
    const place = b.callback((part, _args, _context, { path }, field) => [
      part,
      path.prev.key,
      field.getContextValue('id') ?? -1,
    ]);
    const kit = setUpSchema('type Query { items: [Item] } type Item { parts: [[Int]] }', {
      settings: { executor },
    })
      .mockResolver(
        'Query',
        'items',
        b.compose(
          b.fromValue(ids),
          b.map(
            b.callback((id, _args, _context, _info, field) => {
              if (id % 7 === 3) field.setContextValue('id', id);
              return id % 5 === 0 ? null : { parts: id % 3 === 0 ? null : [0, id] };
            }),
          ),
        ),
      )
      .mockResolver(
        'Item',
        'parts',
        b.compose(b.fromPath('parts'), b.map(b.cond([[b.fromParent(), place]]))),
      );
    const { data, errors } = await kit.query('{ items { parts } }');
    const partsOf = (id) => (id % 3 === 0 ? null : [null, [id, id, id % 7 === 3 ? id : -1]]);
    expect(errors).toBeUndefined();
    expect(json(data.items)).toEqual(ids.map((id) => (id % 5 === 0 ? null : { parts: partsOf(id) })));
  },
);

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

it('times out each operation at its own deadline, and none that has finished', async () => {
  const serverWith = async (timeout) => {
    const kit = setUpSchema('type Query { a(wait: Int!): Int }', { settings: { limits: { timeout } } });
    kit.mockResolver('Query', 'a', (_, { wait }) => (wait < 0 ? gate().opened : sleep(wait).then(() => 1)));
    return (await kit.app()).server();
  };
  const [slow, quick] = [await serverWith(600), await serverWith(30)];
  const ended = [];
  const run = async (server, wait) => {
    const { errors } = await server.execute({ query: `{ a(wait: ${wait}) }` });
    ended.push(errors?.[0].message ?? 'answered');
  };
  await Promise.all([run(slow, 1), run(slow, -1), run(quick, -1)]);
  expect(ended).toEqual([
    'answered',
    'The operation timed out after 30 ms.',
    'The operation timed out after 600 ms.',
  ]);
});

describe('a very long column', () => {
  const ROWS = 35_000;
  function long(resolve, values) {
    const kit = setUpSchema('type Query { items: [Item] } type Item { id: Int, n: Int }', {
      settings: { limits: { values } },
    });
    const items = Array.from({ length: ROWS }, (_, id) => ({ id }));
    return kit.mockResolver('Query', 'items', items).mockResolver('Item', 'n', resolve);
  }

  it('is answered if it just fits the limit, and is not started if it cannot', async () => {
    let calls = 0;
    const query = (values) => long(() => ++calls, values).query('{ items { id n } }');
    expect((await query(3 * ROWS)).errors).toMatchObject([{ extensions: { code: 'TOO_MANY_VALUES' } }]);
    expect(calls).toBe(0);
    expect((await query(3 * ROWS + 1)).data.items.at(-1)).toEqual({ id: ROWS - 1, n: ROWS });
  });

  it('still loads in one batch', async () => {
    const sizes = [];
    const loader = { name: 'ids', load: (ids) => (sizes.push(ids.length), ids) };
    const schema = long(({ id }, _args, _context, _info, field) => field.load(loader, id), 0);
    expect((await schema.query('{ items { n } }')).data.items.at(-1)).toEqual({ n: ROWS - 1 });
    expect(sizes).toEqual([ROWS]);
  });

  it('stops once its failures pass the limit', async () => {
    let calls = 0;
    const schema = long(() => (calls++, Promise.reject(new Error('Broken'))), 200_000);
    await schema.assertErrors('{ items { n } }', {}, [/more than 200000 values/]);
    expect(calls).toBeLessThan(ROWS / 2);
  });
});
