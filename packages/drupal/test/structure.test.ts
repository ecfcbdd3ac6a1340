import { describe, expect, it } from '@jest/globals';
import { holding } from '../../../test/support/site.js';
import { setUp } from './support/importing.js';
import { markup, object } from './support/serialize.js';

describe('layouts', () => {
  it("are the entity's own, a library's, or the bundle's", async () => {
    const { drupal, run, open } = setUp();
    const components = (id) => ({
      a: { uuid: 'a', region: 'side', weight: 0, configuration: { id } },
      b: { uuid: 'b', region: 'main', weight: 1, configuration: { id: 'other' } },
    });
    const sections = (id) => [{ layout_id: 'hero', layout_settings: [], components: components(id) }];
    drupal.config('core.entity_view_display.node.page.default', {
      content: { links: { weight: 0 }, body: { weight: 2 }, title: { weight: 1 } },
      third_party_settings: {
        layout_builder: { enabled: true, allow_custom: true, sections: sections('default') },
      },
    });
    drupal.config('layout_library.layout.wide', {
      targetEntityType: 'node',
      targetBundle: 'page',
      layout: sections('library'),
    });
    drupal.table('cache_discovery', { cid: { type: 'varchar' }, data: { type: 'blob' } });
    drupal.insert('cache_discovery', {
      cid: 'layout',
      data: { hero: object('LayoutDefinition', { regions: { main: [], side: [] } }) },
    });
    const section = object('Section', {
      layoutId: 'hero',
      layoutSettings: [],
      components: Object.values(components('own')).map((one) => object('SectionComponent', one)),
    });
    for (const [at, values] of [
      {},
      { layout_selection: 'wide' },
      { layout_selection: 'wide', layout_builder__layout: { section } },
    ].entries())
      drupal.save('node', { id: at + 1, bundle: 'page' }, { en: { title: 'Page', status: 1, ...values } });
    await run();
    drupal.run('delete from {cache_discovery}');
    await run();

    const { entities, produce, model } = await open();
    const layouts = await Promise.all(
      (await entities.loadMany('node', [1, 2, 3])).map((entity) => produce('entity_layout', { entity })),
    );
    expect(
      layouts.map(({ overridden, sections: [first] }) => [
        overridden,
        ...first.components.map(({ pluginId }) => pluginId),
      ]),
    ).toEqual([
      [false, 'other', 'default'],
      [false, 'other', 'library'],
      [true, 'other', 'own'],
    ]);
    expect(model.type('node').bundles.get('page').viewModes.default.fields).toEqual(['title', 'body']);
  });
});

it('brings the menu links that code and views define, with their translations and access', async () => {
  const { drupal, run, open, alias } = setUp();
  const link = (id, route_name, title, rest) =>
    drupal.insert('menu_tree', { id, menu_name: 'main', route_name, title, enabled: 1, ...rest });
  const menu = (title) => ({ display: { page: { display_options: { menu: { title } } } } });
  drupal.config('system.menu.main', { label: 'Main' });
  drupal.config('views.view.news', menu('News'));
  drupal.config('views.view.news', menu('Nachrichten'), 'de');
  drupal.route(
    'view.news.page',
    '/news/{arg_0}',
    { _permission: 'read news+access content' },
    { arg_0: null },
  );
  drupal.route('staff', '/staff', { _permission: 'be staff' });
  drupal.route('custom', '/custom', { _custom_access: 'Foo::bar' });
  drupal.route('form', '/form/{name}', { _access: 'TRUE' });
  link('home', '<front>', markup('Home'), { weight: -1 });
  link('views_view:views.news.page', 'view.news.page', null, {
    metadata: { view_id: 'news', display_id: 'page' },
  });
  link('staff', 'staff', markup('Staff'), { weight: 1 });
  link('custom', 'custom', markup('Custom'));
  alias(1, '/form/contact', '/write-to-us');
  drupal.table('locales_source', {
    lid: { type: 'int' },
    source: { type: 'text' },
    context: { type: 'varchar' },
  });
  drupal.table('locales_target', {
    lid: { type: 'int' },
    translation: { type: 'blob' },
    language: { type: 'varchar' },
  });
  drupal.insert('locales_source', { lid: 1, source: 'Home', context: '' });
  drupal.insert('locales_target', { lid: 1, translation: Buffer.from('Startseite'), language: 'de' });
  drupal.save('node', { id: 1, bundle: 'page' }, { en: { title: 'Front', status: 1 } });
  expect((await run()).warnings).toContainEqual(expect.stringMatching(/pages are closed.*: \/custom\./));

  const { entities, produce } = await open();
  const titles = async (requester) =>
    (await produce('menu_links', { menu: await entities.load('menu', 'main') }, requester)).map(
      (element) => element.link.title,
    );
  expect(await titles({ language: 'de' })).toEqual(['Startseite', 'Nachrichten']);
  expect(await titles(holding('be staff', 'read news'))).toEqual(['News', 'Staff']);
  expect(await produce('route_resolve', { path: '/write-to-us' })).toMatchObject({
    status: 200,
    route: 'form',
  });
});

it('brings image styles and text formats, and reports what it lacks of them', async () => {
  const { drupal, run, open } = setUp();
  drupal.config('image.style.card', {
    effects: {
      c: { id: 'image_convert', weight: 3, data: { extension: 'webp' } },
      b: { id: 'watermark', weight: 2 },
      a: { id: 'image_scale', weight: '1', data: { width: '300', height: '', upscale: '0' } },
    },
  });
  drupal.config('filter.format.full', {
    filters: { media_embed: { status: true }, filter_url: { status: false } },
  });
  drupal.config('filter.format.retired', { status: false, filters: [] });
  const { skipped } = await run();
  const { imageStyles, textFormats } = (await open()).model.settings;
  expect(imageStyles.card.effects).toEqual([
    { id: 'image_scale', width: 300, upscale: false },
    { id: 'image_convert', extension: 'webp' },
  ]);
  expect([textFormats.full.filters, textFormats.retired.filters]).toEqual([
    [{ id: 'media_embed' }],
    [{ id: 'filter_null' }],
  ]);
  expect(skipped).toEqual([expect.stringContaining('media_embed'), expect.stringContaining('watermark')]);
});

describe('Redirect', () => {
  it('brings each kind of source and target', async () => {
    const { drupal, run, open, article, alias } = setUp();
    article(2);
    alias(1, '/node/2', '/crème');
    const redirects = [
      [{ path: 'old/' }, { uri: 'entity:node/2' }],
      [{ path: 'süß' }, { uri: 'internal:/cr%C3%A8me?a=1#top' }, 302],
      [
        { path: 'find', query: { z: '1', a: 'b c' } },
        { uri: 'https://example.com/x', options: { query: { q: 'y' } } },
      ],
      [{ path: 'deutsch' }, { uri: 'internal:/de/node/2' }],
      [{ path: 'alt' }, { uri: 'internal:/node/2' }, 301, 'de'],
      [{ path: 'odd' }, { uri: 'route:some.route' }],
    ];
    for (const [
      at,
      [redirect_source, redirect_redirect, status_code = 301, language = 'und'],
    ] of redirects.entries())
      drupal.save(
        'redirect',
        { id: at + 1 },
        { [language]: { redirect_source, redirect_redirect, status_code } },
      );
    expect((await run()).skipped).toEqual([expect.stringMatching(/Redirects .*: 6\./)]);

    const { produce, entities } = await open();
    const resolve = (path) =>
      produce('route_resolve', { path }).then(({ status, location }) => `${status} ${location}`);
    expect(
      await Promise.all(
        ['/old', '/s%C3%BC%C3%9F', '/find?a=b+c&z=1', '/find', '/deutsch', '/de/alt', '/alt'].map(resolve),
      ),
    ).toEqual([
      '301 /cr%C3%A8me',
      '302 /cr%C3%A8me?a=1#top',
      '301 https://example.com/x?q=y',
      '404 null',
      '301 /de/node/2',
      '301 /de/node/2',
      '404 null',
    ]);
    expect((await entities.load('redirect', 2)).value('target')).toBe('/node/2');
  });
});

describe('Pathauto', () => {
  it('goes on making the aliases that it made, and leaves those that editors chose', async () => {
    const { drupal, run, open, article, alias } = setUp();
    const pattern = (id, text, ...criteria) =>
      drupal.config(`pathauto.pattern.${id}`, {
        status: true,
        type: 'canonical_entities:node',
        pattern: text,
        selection_criteria: criteria,
      });
    pattern(
      'blog',
      'blog/[node:title]',
      { id: 'entity_bundle:node', negate: true, bundles: { page: 'page' } },
      { id: 'language', langcodes: { en: 'en' } },
    );
    pattern('odd', '[node:from-a-module]', { id: 'node_type', bundles: { page: 'page' } });
    drupal.config('pathauto.settings', {
      separator: '-',
      max_length: 100,
      transliterate: true,
      ignore_words: 'a, the',
      update_action: 2,
    });
    for (const id of [2, 3]) {
      article(id);
      alias(id, `/node/${id}`, `/blog/${id}`);
      drupal.keyValue('pathauto_state.node', id, Number(id === 2));
    }
    expect((await run()).skipped).toEqual([expect.stringMatching(/"odd".*from-a-module/)]);

    const { entities } = await open();
    for (const id of [2, 3]) await entities.update('node', id, { title: 'The Crème' });
    const found = await entities.findBy('path_alias', 'path', ['/node/2', '/node/3']);
    expect(found.map((aliases) => aliases.map(({ label }) => label))).toEqual([['/blog/creme'], ['/blog/3']]);
  });
});
