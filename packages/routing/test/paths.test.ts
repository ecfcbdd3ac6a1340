import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { admin, b, call, holding } from '../../../test/support/site.js';
import { entityAt, model, pathOfParent, routedSite } from './site.js';

const site = await routedSite({ baseUrl: 'https://www.example.com/' });
const { article, entities, value, resolve, pathOf, produce } = site;
const tag = await site.term('Red', { path: '/red' });
await entities.update('taxonomy_term', 1, { name: 'Rot', path: '/rot' }, { language: 'de' });
const hello = await article({ title: 'Hello', path: '/blog/crème (100%)/', field_tags: [tag] });
await entities.update('node', 1, { title: 'Hallo', path: '/blog/hallo' }, { language: 'de' });
await article({ title: 'English', path: '/english', field_tags: [tag] });
await article({ title: 'Hidden', path: '/hidden', status: false });
const canonical = '/blog/cr%C3%A8me%20%28100%25%29';

describe('route_load and route_entity', () => {
  it.each([
    [canonical, 'Hello'],
    ['blog/CRE%CC%80ME (100%25)/?a=b#c', 'Hello'],
    ['/x/..//NODE/1', 'Hello'],
    ['/de/blog/hallo', 'Hallo'],
    ['/de/node/1', 'Hallo'],
    ['/de/node/2', 'English'],
    ['/de/english', null],
    ['/blog/hallo', null],
    ['/DE/blog/hallo', null],
    ['/hidden', null],
    ['/node/1/edit', null],
    ['/node/99999999999999999999', null],
    ['/%E0%A4%A', null],
    ['/node/1%00', null],
    ['//example.com/node/1', null],
    ['https://example.com/node/1', null],
    ['/recipes', null],
    ['/', null],
  ])('%s', async (path, label) => {
    expect((await value(entityAt(path)))?.label ?? null).toBe(label);
  });

  it('never fail, whatever the path', async () => {
    const path = fc.array(
      fc.oneof(
        fc.constantFrom('/', '%', '%2F', '..', '?', '#', 'de', 'node', '1', '\\', '\uD800'),
        fc.string({ unit: 'binary', maxLength: 3 }),
      ),
    );
    await fc.assert(
      fc.asyncProperty(path, async (parts) =>
        /^(200|301 \/(?![/\\])|403|404)/.test(await resolve(parts.join(''))),
      ),
      { seed: 1, numRuns: 500 },
    );
  });

  it('give only the translation that is asked for explicitly', async () => {
    expect([
      (await value(entityAt('/node/1', { language: 'de' }))).label,
      await value(entityAt('/node/2', { language: 'de' })),
    ]).toEqual(['Hallo', null]);
  });

  it("pass the host's language to references and URLs", async () => {
    const tagPaths = (path) =>
      value(
        b.compose(
          entityAt(path),
          call('entity_reference', { entity: b.fromParent(), field: 'field_tags' }),
          b.map(pathOfParent),
        ),
      );
    expect([await tagPaths('/de/node/1'), await tagPaths('/de/node/2')]).toEqual([['/de/rot'], ['/red']]);
  });

  it('keep query and fragment, and know pages that are no entities', async () => {
    const spelled = (path, requester) =>
      value(call('url_path', { url: call('route_load', { path }) }), requester);
    expect([
      await spelled('/de/node/1?a=%20b#c'),
      await spelled('/de/Recipes'),
      await spelled('/de/'),
    ]).toEqual(['/de/blog/hallo?a=%20b#c', '/de/recipes', '/de']);
    expect([await spelled('/reports/2024'), await spelled('/reports/2024', holding('see reports'))]).toEqual([
      null,
      '/reports/2024',
    ]);
  });

  it('serve the front page in every language', async () => {
    const front = await routedSite({}, { model: { ...model, site: { frontPage: '/home' } } });
    await front.article({ title: 'Home', path: '/home' });
    await front.entities.update('node', 1, { title: 'Start' }, { language: 'de' });
    expect([await front.resolve('/'), await front.resolve('/de'), await front.resolve('/de/')]).toEqual([
      '200 Home',
      '200 Start',
      '301 /de',
    ]);
  });
});

it('entity_url takes a relation and options', async () => {
  const spelled = (inputs) =>
    value(call('url_path', { url: call('entity_url', { entity: hello, ...inputs }) }));
  expect([await pathOf(hello), await spelled({ rel: 'edit-form' })]).toEqual([canonical, '/node/1/edit']);
  expect(
    await spelled({ options: { absolute: true, language: 'de', query: { a: ['b c'] }, fragment: 'top' } }),
  ).toBe('https://www.example.com/de/blog/hallo?a%5B0%5D=b%20c#top');
  await expect(produce('entity_url', { entity: hello, rel: 'nope' })).rejects.toThrow('no "nope" link');
});

it.each([
  [`${canonical}?page=2`, '200 Hello'],
  ['/blog/crème (100%25)', '200 Hello'],
  ['/node/1?page=2', `301 ${canonical}?page=2`],
  ['/English/', '301 /english'],
  ['/de/node/1', '301 /de/blog/hallo'],
  ['/de/node/2', '200 English'],
  ['/recipes', '200 view.recipes.page_1'],
  ['/node/3', '403'],
  ['/node/9', '404'],
  ['/%', '404'],
])('route_resolve of %s is %s', async (path, outcome) => {
  expect(await resolve(path)).toBe(outcome);
});

it('takes as many statements for 1,000 nodes with authors, tags and URLs as for 10', async () => {
  const entity = b.fromParent();
  const { kit, entities, article, term, count } = await routedSite(
    {},
    {
      sdl: 'type Query { nodes(ids: [Int]): [Thing] } type Thing { label: String, path: String, author: Thing, tags: [Thing], first: String }',
      resolvers: (kit) =>
        kit
          .mockResolver(
            'Query',
            'nodes',
            call('entity_load_multiple', { type: 'node', ids: b.fromArgument('ids') }),
          )
          .mockResolver('Thing', 'label', call('entity_label', { entity }))
          .mockResolver('Thing', 'path', pathOfParent)
          .mockResolver('Thing', 'author', call('entity_owner', { entity }))
          .mockResolver('Thing', 'tags', call('entity_reference', { entity, field: 'field_tags' }))
          .mockResolver('Thing', 'first', b.fromPath('field_tags.entity.name.value')),
    },
  );
  await entities.transaction(async () => {
    for (let n = 1; n <= 1000; n++)
      await article({
        path: `/n${n}`,
        uid: await entities.create('user', { name: `u${n}` }),
        field_tags: [await term(`t${n}`)],
      });
  });
  const statementsFor = (length) =>
    count(async () => {
      const ids = Array.from({ length }, (_, at) => at + 1);
      const { data } = await kit.query(
        'query ($ids: [Int]) { nodes(ids: $ids) { path first author { label } tags { label path } } }',
        { ids },
        admin,
      );
      const n = length;
      expect(data.nodes.at(-1)).toEqual({
        path: `/n${n}`,
        first: `t${n}`,
        author: { label: `u${n}` },
        tags: [{ label: `t${n}`, path: `/taxonomy/term/${n}` }],
      });
    });
  expect([await statementsFor(10), await statementsFor(1000)]).toEqual([5, 5]);
}, 120_000);
