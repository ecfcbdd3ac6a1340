import { describe, expect, it } from '@jest/globals';
import { createAccount } from 'drupelet';
import { AccessHook } from 'drupelet/content';
import { random } from '../../../test/support/index.js';
import { admin, holding, hook, startSite } from '../../../test/support/site.js';

const asking =
  (site) =>
  (id, { conditions = [], sorts, ...inputs } = {}, requester = undefined) => {
    const allowed_filters = [...conditions, ...(sorts ?? [])].map(({ field }) => field);
    return site.produce(
      id,
      { type: 'node', conditions, allowed_filters, ...(sorts && { sorts }), ...inputs },
      requester,
    );
  };

describe('entity_query', () => {
  const long = 'x'.repeat(300);
  const ready = (async () => {
    const site = await startSite();
    const uid = await site.entities.create('user', { name: 'Ann', mail: 'ann@example.com' });
    const [red, hidden] = [await site.term('Red'), await site.term('Hidden', { status: false })];
    await site.article({
      title: 'Äpfel 100%',
      field_rank: 2,
      field_tags: [hidden, red],
      uid,
      field_words: [`${long}a`],
    });
    await site.article({
      title: 'banana_split',
      field_rank: 10,
      field_tags: [red],
      field_words: [`${long}b`],
    });
    await site.article({ title: 'Cherry' });
    await site.article({ title: 'Unpublished', status: false, field_rank: 1, uid });
    await site.entities.create('node', { type: 'page', title: 'Page' });
    await site.entities.update('node', 2, { title: 'Zzz Banane' }, { language: 'de' });
    await site.entities.update('node', 3, { title: 'Cerise', status: false }, { language: 'fr' });
    return asking(site);
  })();
  const ask = async (...args) => (await ready)(...args);

  it.each([
    ['title', undefined, 'äPFEL 100%', [1]],
    ['title', '=', 'zzz banane', [2]],
    ['title', '=', 'Cerise', []],
    ['field_rank', '<>', 2, [2]],
    ['field_rank', '<', '10', [1]],
    ['field_rank', '<=', 10, [1, 2]],
    ['field_rank', '>', 2.5, [2]],
    ['nid', '>=', 2.5, [3, 5]],
    ['title', 'STARTS_WITH', 'ch', [3]],
    ['title', 'CONTAINS', '_', [2]],
    ['title', 'ENDS_WITH', '%', [1]],
    ['title', 'LIKE', '_a%e', [5]],
    ['title', 'like', '%\\', []],
    ['title', 'NOT LIKE', '%e%', [2]],
    ['nid', 'IN', [5, 4, '1'], [1, 5]],
    ['type', 'NOT IN', ['article'], [5]],
    ['field_rank', 'BETWEEN', [2, 9], [1]],
    ['field_rank', 'NOT BETWEEN', [2, 9], [2]],
    ['field_rank', 'IS NULL', undefined, [3, 5]],
    ['field_tags', 'IS NOT NULL', undefined, [1, 2]],
    ['status', '=', true, [1, 2, 3, 5]],
    ['langcode', '=', 'de', [2]],
    ['field_words', '=', `${long}B`, [2]],
    ['field_words', 'ENDS_WITH', 'a', [1]],
    ['field_tags.0.target_id', '=', 1, [2]],
    ['field_tags.entity.name', '=', 'red', [1, 2]],
    ['field_tags.entity.name', '=', 'hidden', []],
    ['uid.entity.name', '=', 'ann', [1]],
  ])('%s %s %j', async (field, operator, value, ids) => {
    const conditions = [{ field, operator, value }];
    expect([
      await ask('entity_query', { conditions }),
      await ask('entity_query_count', { conditions }),
    ]).toEqual([ids, ids.length]);
  });

  it('applies access before paging and counting', async () => {
    const ann = { account: createAccount({ id: 1 }) };
    expect([
      await ask('entity_query', { offset: 3, limit: 1 }),
      await ask('entity_query', { offset: 3, limit: 1 }, ann),
    ]).toEqual([[5], [4]]);
    expect([
      await ask('entity_query_count'),
      await ask('entity_query_count', { access: false }),
      await ask('entity_query', { owned_only: true }, ann),
    ]).toEqual([4, 5, [1, 4]]);
    expect([
      await ask('entity_query', { languages: ['de', 'fr'] }),
      await ask('entity_query', { languages: ['fr', 'de'] }, admin),
    ]).toEqual([[2], [2, 3]]);
    expect([
      await ask('entity_query', { type: 'user' }),
      await ask('entity_query', { bundles: ['page'] }),
    ]).toEqual([[], [5]]);
  });

  it('sorts caselessly, in the language served, with empty values last', async () => {
    const by = (field, direction, requester) =>
      ask('entity_query', { sorts: [{ field, direction }] }, requester);
    expect([await by('title'), await by('title', 'ASC', { language: 'de' })]).toEqual([
      [2, 3, 5, 1],
      [3, 5, 2, 1],
    ]);
    expect([
      await by('field_rank', 'x'),
      await by('field_rank', 'Desc'),
      await by('field_tags.entity.name'),
    ]).toEqual([
      [1, 2, 3, 5],
      [2, 1, 3, 5],
      [2, 1, 3, 5],
    ]);
  });

  it.each([
    [
      { conditions: [{ field: 'title', value: 'x' }], allowed_filters: [] },
      "Field 'title' is not allowed as filter.",
    ],
    [{ sorts: [{ field: 'title' }], allowed_filters: [] }, "Field 'title' is not allowed as sort."],
    [
      { conditions: [{ field: 'field_secret', value: 'x' }] },
      "Field 'field_secret' is not allowed as filter.",
    ],
    [{ sorts: [{ field: 'uid.entity.mail' }] }, "Field 'uid.entity.mail' is not allowed as sort."],
    [{ conditions: [{ field: 'uid.entity.pass', value: 'x' }], access: false }, 'not allowed as filter'],
    [{ conditions: [{ field: 'title', operator: '; drop', value: 'x' }] }, 'unknown operator'],
    [{ conditions: [{ field: 'nid', operator: 'IN', value: [] }] }, 'needs a list'],
    [{ conditions: [{ field: 'field_rank', value: 'x' }] }, 'needs a number'],
    [{ type: 'user', bundles: ['x'] }, 'No bundles defined for given entity type.'],
  ])('refuses %j', async (inputs, message) => {
    await expect(ask('entity_query', inputs, holding('access user profiles'))).rejects.toThrow(message);
  });
});

it.each([
  ['in SQL', { query: () => ({ field: 'field_rank', operator: '<>', value: 0 }) }],
  ['one by one', {}],
])('applies what a hook forbids before paging: %s', async (_name, more) => {
  const site = await startSite({
    modules: [
      hook(AccessHook, {
        entityTypes: ['node'],
        entity: (node) => (node.value('field_rank') ? undefined : false),
        ...more,
      }),
    ],
  });
  for (const field_rank of [0, 1, 0, 1, 1]) await site.article({ field_rank });
  expect([
    await asking(site)('entity_query', { offset: 1, limit: 1 }),
    await asking(site)('entity_query_count'),
  ]).toEqual([[4], 3]);
});

it('agrees with a plain model on a site large enough for every plan, also when paging by cursor', async () => {
  const site = await startSite();
  const r = random(7);
  const nodes = [];
  await site.entities.transaction(async () => {
    for (const name of ['a', 'b', 'c']) await site.term(name);
    for (let id = 1; id <= 900; id++) {
      const values = {
        title: r.pick(['a', 'B', 'c']),
        status: r.chance(0.9),
        field_rank: r.chance(0.1) ? null : r.below(50),
        field_tags: r.times(3, () => r.pick([1, 1, 1, 2, 3])),
      };
      nodes.push({ ...values, id, nid: id, title: values.title.toLowerCase() });
      await site.article(values);
      if (id % 5 === 0) await site.entities.update('node', id, {}, { language: 'de' });
    }
  });
  const conditions = [
    [{ field: 'field_tags', value: 1 }, (node) => node.field_tags.includes(1)],
    [{ field: 'field_tags.entity.name', value: 'c' }, (node) => node.field_tags.includes(3)],
    [{ field: 'field_rank', operator: '>', value: 3 }, (node) => node.field_rank > 3],
    [{ field: 'field_rank', value: 7 }, (node) => node.field_rank === 7],
    [{ field: 'title', operator: '<>', value: 'b' }, (node) => node.title !== 'b'],
    [{ field: 'status', value: 1 }, () => true],
  ];
  const ask = asking(site);
  for (let round = 0; round < 40; round++) {
    const chosen = r.times(2, () => r.pick(conditions));
    const sorts = r.times(2, () => ({
      field: r.pick(['title', 'field_rank', 'field_rank', 'nid']),
      direction: r.pick(['asc', 'desc']),
    }));
    const compare = (x, y) =>
      sorts.reduce((order, { field, direction }) => {
        const [a, c] = [x[field], y[field]];
        return (
          order ||
          (a === null || c === null
            ? (a === null) - (c === null)
            : ((a > c) - (a < c)) * (direction === 'asc' ? 1 : -1))
        );
      }, 0);
    const ids = nodes
      .filter((node) => node.status && chosen.every(([, test]) => test(node)))
      .sort(compare)
      .map(({ id }) => id);
    const query = { conditions: chosen.map(([condition]) => condition), sorts };
    const requester = { language: r.pick(['en', 'de', undefined]) };
    const offset = r.pick([0, r.below(ids.length), Math.max(0, ids.length - 10)]);
    expect({ query, ids: await ask('entity_query', { ...query, offset, limit: 20 }, requester) }).toEqual({
      query,
      ids: ids.slice(offset, offset + 20),
    });

    if (round % 4) continue;
    for (const backwards of [false, true]) {
      let [seen, page] = [[], undefined];
      do {
        const paging = backwards
          ? { last: 100, before: page?.pageInfo.startCursor }
          : { first: 100, after: page?.pageInfo.endCursor };
        page = await ask('entity_connection', { ...query, ...paging }, requester);
        seen = backwards ? [...page.nodes, ...seen] : [...seen, ...page.nodes];
      } while (page.pageInfo[backwards ? 'hasPreviousPage' : 'hasNextPage']);
      expect({ query, ids: seen.map(({ id }) => id), count: await page.totalCount() }).toEqual({
        query,
        ids,
        count: ids.length,
      });
    }
  }
  expect([
    (await ask('entity_query', { limit: 0 })).length,
    (await ask('entity_query', { limit: 500 })).length,
  ]).toEqual([10, 100]);
  const { endCursor } = (await ask('entity_connection')).pageInfo;
  for (const after of [endCursor, 'junk'])
    await expect(ask('entity_connection', { after, sorts: [{ field: 'title' }] })).rejects.toThrow(
      'does not belong',
    );
}, 120_000);
