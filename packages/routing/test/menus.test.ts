import { expect, it } from '@jest/globals';
import { admin, b, call } from '../../../test/support/site.js';
import { routedSite } from './site.js';

const link = call('menu_tree_link', { element: b.fromParent() });
const { kit, entities, article, count } = await routedSite(
  {},
  {
    sdl: 'type Query { menu: [Item] } type Item { title: String, url: String, description: String, expanded: Boolean, class: String, children: [Item] }',
    resolvers: (kit) =>
      kit
        .mockResolver(
          'Query',
          'menu',
          call('menu_links', { menu: call('entity_load', { type: 'menu', id: 'main' }) }),
        )
        .mockResolver('Item', 'title', call('menu_link_label', { link }))
        .mockResolver('Item', 'url', call('url_path', { url: call('menu_link_url', { link }) }))
        .mockResolver('Item', 'description', call('menu_link_description', { link }))
        .mockResolver('Item', 'expanded', call('menu_link_expanded', { link }))
        .mockResolver('Item', 'class', call('menu_link_attribute', { link, attribute: 'class' }))
        .mockResolver('Item', 'children', call('menu_tree_subtree', { element: b.fromParent() })),
  },
);
const add = (title, link, { parent, ...more } = {}) =>
  entities.create('menu_link_content', {
    title,
    link,
    menu_name: 'main',
    parent: parent && `menu_link_content:${parent.uuid}`,
    ...more,
  });

await article({ path: '/about' });
await entities.update('node', 1, { path: '/ueber' }, { language: 'de' });
await article({ status: false });
const about = await add(
  'About',
  { uri: 'entity:node/1', options: { attributes: { class: ['a', 'b'] } } },
  { description: 'Us', expanded: true },
);
await entities.update('menu_link_content', about.id, { title: 'Über' }, { language: 'de' });
await add('Team', 'internal:/about#team', { parent: about });
await add('Off', '/recipes', { parent: about, enabled: false });
await add('Below hidden', '/recipes', { parent: await add('Hidden', 'entity:node/2', { weight: 5 }) });
await add('Out', 'https://example.com/?a=b');
await add('Heading', 'route:<nolink>', { weight: 1 });

const flat = (items) =>
  items.flatMap(({ title, url, children = [] }) => [
    `${title} ${url}`,
    ...flat(children).map((line) => `- ${line}`),
  ]);
const menu = async (requester) =>
  flat((await kit.query('{ menu { title url children { title url } } }', {}, requester)).data.menu);

it('gives the links that the user may follow, by weight and title', async () => {
  expect(await menu()).toEqual([
    'Home /',
    'About /about',
    '- Team /about#team',
    'Out https://example.com/?a=b',
    'Heading ',
  ]);
  expect((await menu(admin)).slice(-2)).toEqual(['Hidden /node/2', '- Below hidden /recipes']);
});

it('translates labels and URLs', async () => {
  expect(await menu({ language: 'de' })).toEqual([
    'Start /de',
    'Out https://example.com/?a=b',
    'Über /de/ueber',
    '- Team /de/ueber#team',
    'Heading ',
  ]);
});

it("gives a link's details", async () => {
  const { data } = await kit.query('{ menu { description expanded class } }');
  expect(data.menu.slice(0, 2)).toEqual([
    { description: null, expanded: false, class: null },
    { description: 'Us', expanded: true, class: 'a b' },
  ]);
});

it('takes no more statements for more links', async () => {
  const before = await count(menu);
  for (let n = 0; n < 20; n++)
    await add(`More ${n}`, `entity:node/${(await article({ path: `/more${n}` })).id}`);
  expect(await count(menu)).toBe(before);
});

it('keeps a link with its page when the alias that it names changes', async () => {
  const { id } = await article({ path: '/before' });
  await add('Moved', { uri: '/before', options: { query: { tag: ['a'] }, attributes: null } });
  await entities.update('node', id, { path: '/after' });
  expect(await menu()).toContain('Moved /after?tag%5B0%5D=a');
  await entities.update('node', id, { status: false });
  expect((await menu()).join()).not.toContain('Moved');
});
