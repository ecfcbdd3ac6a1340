import { expect, it } from '@jest/globals';
import { content, Entities } from 'drupelet/content';
import { defineDirective } from 'drupelet/directives';
import { random, sleep, startApp } from '../../../test/support/index.js';
import { admin, emptyDatabase, model } from '../../../test/support/site.js';
import { siteModules } from '../../directives/test/site.js';
import { sdl, startGatsby } from './site.js';

it('reports what the build user could or can see, by range, with no webhook set', async () => {
  const { buildId, between, changedBy, page, entities } = await startGatsby({
    schema: 'type Page @entity(type: "node", bundle: "page") { title: String @resolveEntityLabel }',
    settings: { caching: true, restricted: false },
  });
  const hidden = await page({ status: false });
  expect(await buildId()).toBe(-1);
  const { id, uuid } = await page();
  const first = await buildId();
  await entities.update('node', hidden.id, { title: 'Still hidden' });
  await entities.update('node', id, { title: 'Draft' }, { draft: true });
  await entities.delete('node', hidden.id);
  expect(await buildId()).toBe(first);

  const other = await page();
  const second = await buildId();
  for (const values of [{ title: 'New' }, { sticky: true }, { status: false }, { status: true }])
    expect(await changedBy(() => entities.update('node', id, values))).toEqual([`Page ${uuid}`]);
  expect(await changedBy(() => entities.delete('node', id))).toEqual([`Page ${uuid}`]);
  expect(await between(first, second)).toEqual([`Page ${other.uuid}`]);
  expect(await between(second, second)).toEqual([]);
  expect(await between(first + 1, 9999)).toHaveLength(2);
});

it('judges each translation', async () => {
  const { changedBy, article, entities } = await startGatsby();
  const { uuid } = await article();
  const both = [`Article ${uuid}:de`, `Article ${uuid}:en`];
  const german = (values) => changedBy(() => entities.update('node', 1, values, { language: 'de' }));
  expect(await german({ title: 'Entwurf', status: false })).toEqual([]);
  expect(await german({ status: true })).toEqual(both);
  expect(await changedBy(() => entities.delete('node', 1, { language: 'de' }))).toEqual(both);
});

it('follows aliases, and whatever an item embeds', async () => {
  const { changedBy, article, page, entities } = await startGatsby();
  const term = (values) => entities.create('taxonomy_term', { vid: 'tags', name: 'Tag', ...values });
  const [tag, hidden] = [await term(), await term({ status: false })];
  const related = await page();
  const part = await entities.create('paragraph', { type: 'text', field_tags: [hidden] });
  const own = [
    `Article ${(await article({ field_tags: [tag], field_parts: [part], field_related: [related], path: '/a' })).uuid}:en`,
  ];
  await article();
  const alias = (path, to) => changedBy(() => entities.create('path_alias', { path, alias: to }));
  const update = (entity, values) => changedBy(() => entities.update(entity.entityType, entity.id, values));

  expect(await alias('/node/2', '/b')).toEqual(own);
  expect(await alias(`/taxonomy/term/${tag.id}`, '/tag')).toEqual(own);
  expect(await update(tag, { name: 'Renamed' })).toEqual(own);
  expect(await update(tag, { weight: 3 })).toEqual([]);
  expect(await update(hidden, { name: 'Unseen' })).toEqual([]);
  expect(await update(hidden, { status: true })).toEqual(own);
  expect(await changedBy(() => entities.delete('taxonomy_term', tag.id))).toEqual(own);
  // Gatsby keeps only the id of another feed's item.
  expect(await update(related, { title: 'Renamed' })).toEqual([`Page ${related.uuid}`]);
  expect(await update(related, { status: false })).toEqual([...own, `Page ${related.uuid}`]);
});

it('follows menus down to max_level, and the pages that they link to', async () => {
  const { changedBy, link, page, entities } = await startGatsby();
  const { id, uuid } = await page();
  const top = await link('Top');
  const deep = { parent: `menu_link_content:${top.uuid}`, link: `entity:node/${id}` };
  expect(await changedBy(() => link('Deep', deep))).toEqual(['Main main:en']);
  expect(await changedBy(() => link('Elsewhere', { menu_name: 'footer' }))).toEqual([]);
  expect(await changedBy(() => entities.update('node', id, { path: '/moved' }))).toEqual([
    'Main main:en',
    `Page ${uuid}`,
  ]);
  expect(
    await changedBy(() =>
      entities.update('menu_link_content', top.id, { title: 'Oben' }, { language: 'de' }),
    ),
  ).toEqual(['Main main:de', 'Top main:de']);
  expect(await changedBy(() => entities.update('menu_link_content', 2, { parent: '', weight: 1 }))).toEqual([
    'Main main:en',
    'Top main:en',
  ]);
});

it('follows strings under the ids that Gatsby has', async () => {
  const { changedBy, entities } = await startGatsby();
  const type = 'translatable_string';
  expect(await changedBy(() => entities.create(type, { source: 'Home', context: 'web' }))).toContain('Old 1');
  expect(
    await changedBy(() => entities.update(type, 1, { translation: 'Start' }, { language: 'de' })),
  ).toEqual(['Old 1', 'Word 1:de']);
  expect(await changedBy(() => entities.delete(type, 1))).toEqual(['Old 1', 'Word 1:de']);
});

it('follows lists, absences and tags of your own, and recovers from a failing resolver', async () => {
  let price = () => 1;
  const directive = defineDirective({
    id: 'price',
    resolve: (_call, field) => (field.addCacheTags(['prices']), price()),
  });
  const { changedBy, page, article, app } = await startGatsby({
    schema: `type Any @entity(type: "node", bundle: "page") {
      count: Int @drupalView(id: "all") @prop(key: "total")
      awaited: String @route(path: "/soon") @loadEntity @resolveEntityLabel
      price: Int @price
    }`,
    views: { all: { type: 'node', filters: [{ field: 'sticky', value: true }] } },
    directives: [directive],
  });
  const own = [`Any ${(await page()).uuid}`];
  expect(await changedBy(() => article())).toEqual([]);
  expect(await changedBy(() => article({ sticky: true }))).toEqual(own);
  expect(await changedBy(() => article({ path: '/soon' }))).toEqual(own);
  for (const next of [() => 2, () => Promise.reject(new Error('Down')), () => 2])
    expect(await changedBy(() => ((price = next), app.invalidateTags(['prices'])))).toEqual(own);
});

it('goes by the build user, and has Gatsby fetch everything while there is none', async () => {
  const roles = { ...model.roles, preview: ['bypass node access'] };
  const site = await startGatsby({ gatsby: { user: 'builder' }, content: { model: { ...model, roles } } });
  const { uuid } = await site.page({ status: false });
  expect(await site.buildId()).toBe(-1);
  expect(site.logger.entries).toContainEqual(
    expect.objectContaining({ level: 'error', cause: 'The build user "builder" does not exist.' }),
  );
  const user = await site.entities.create('user', { name: 'builder' });
  expect(await site.changedBy(() => site.entities.update('user', user.id, { roles: ['preview'] }))).toEqual([
    `Page ${uuid}`,
  ]);
  expect(await site.changedBy(() => site.entities.update('node', 1, { title: 'Draft' }))).toEqual([
    `Page ${uuid}`,
  ]);
});

it('tracks a restricted server', async () => {
  const { data, page } = await startGatsby({ settings: { restricted: true } });
  await page();
  expect((await data('{ _drupalBuildId }', admin))._drupalBuildId).toBeGreaterThan(0);
});

it('misses nothing that was written while it was down, even once the log is pruned, nor a new schema', async () => {
  const database = await emptyDatabase({ shared: true });
  const first = await startGatsby({ content: { database } });
  const [edited, deleted, untouched] = [await first.page(), await first.page(), await first.page()];
  const last = await first.buildId();
  await first.app.close();

  const writer = await startApp({ modules: siteModules({ database }) });
  await writer.get(Entities).update('node', edited.id, { title: 'New' });
  await writer.get(Entities).delete('node', deleted.id);
  const added = await writer.get(Entities).create('node', { type: 'page', title: 'Added' });
  await writer.close();
  await sleep(20);
  const pruner = await startApp({ modules: [content({ database, model, keepChangesDays: 0 })] });
  await sleep(100);
  await pruner.close();

  const second = await startGatsby({ content: { database } });
  const ids = (...pages) => pages.map(({ uuid }) => `Page ${uuid}`).sort();
  const current = await second.buildId();
  expect(await second.between(last, current)).toEqual(ids(edited, deleted, added));
  await second.app.close();

  const schema = sdl.replace(
    '"page") { title: String! @resolveEntityLabel',
    '"page") { title: String! @resolveEntityUuid',
  );
  const third = await startGatsby({ content: { database }, schema });
  expect(await third.between(current, await third.buildId())).toEqual(ids(edited, untouched, added));
});

it.each([1, 2, 3])(
  'keeps an incremental copy equal to a full fetch, over random writes on two servers (%i)',
  async (seed) => {
    const database = await emptyDatabase({ shared: true });
    const sites = [
      await startGatsby({ content: { database }, settings: { caching: true } }),
      await startGatsby({ content: { database }, settings: { caching: true } }),
    ];
    const { pick, chance, below } = random(seed);
    const selections = {
      Article:
        '_id title path tags { name path } related { ... on Article { _id } ... on Page { _id } } _translations { _id }',
      Page: '_id title',
      Main: '_id items { label url }',
      Top: '_id items { label url }',
    };
    const fetchAll = async ({ data }) => {
      const copy = {};
      for (const [type, fields] of Object.entries(selections)) {
        const { list } = await data(
          `{ list: _query${type}s(limit: 999) { ${type === 'Page' ? fields : `_translations { ${fields} }`} } }`,
        );
        for (const item of list.flatMap((slot) => (type === 'Page' ? slot : slot?._translations) ?? []))
          copy[`${type} ${item._id}`] = item;
      }
      return copy;
    };
    let serial = 0;
    const write = async ({ entities }) => {
      const type = pick(['node', 'node', 'taxonomy_term', 'menu_link_content']);
      const some = async (of) => (await entities.query({ type: of })).filter(() => chance(0.4));
      const [id] = await some(type);
      const existing = id && chance(0.7) ? await entities.load(type, id) : null;
      if (existing && chance(0.2)) return entities.delete(type, id);
      const bundle = existing?.bundle ?? pick(['article', 'article', 'page']);
      const page = { status: chance(0.7), ...(chance(0.5) && { path: `/p${serial++}` }) };
      const [parent] = existing
        ? []
        : await entities.loadMany('menu_link_content', await some('menu_link_content'));
      const values = {
        node: {
          title: `t${below(3)}`,
          ...page,
          ...(bundle === 'article' && {
            field_tags: await some('taxonomy_term'),
            field_related: await some('node'),
          }),
        },
        taxonomy_term: { name: `n${below(3)}`, ...page },
        menu_link_content: {
          title: `l${below(3)}`,
          menu_name: 'main',
          link: `internal:/node/${below(6) + 1}`,
          ...(parent && { parent: `menu_link_content:${parent.uuid}` }),
        },
      }[type];
      if (existing)
        return entities.update(type, id, values, {
          language: existing.isTranslatable ? pick(['en', 'de']) : 'en',
        });
      return entities.create(type, {
        ...values,
        ...{ node: { type: bundle }, taxonomy_term: { vid: 'tags' } }[type],
      });
    };

    let last = await sites[0].buildId();
    const copy = await fetchAll(sites[0]);
    for (let round = 0; round < 20; round++) {
      for (let writes = below(4); writes >= 0; writes--) await write(pick(sites));
      const site = pick(sites);
      const current = await site.buildId();
      for (const change of await site.between(last, current)) {
        const [type, id] = change.split(' ');
        const { item } = await site.data(`{ item: _load${type}(id: "${id}") { ${selections[type]} } }`);
        if (item) copy[change] = item;
        else delete copy[change];
      }
      last = current;
      expect(copy).toEqual(await fetchAll(site));
    }
  },
);
