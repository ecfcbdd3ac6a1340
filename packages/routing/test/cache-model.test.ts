import { expect, it } from '@jest/globals';
import { createAccount } from 'drupelet';
import { content, Entities } from 'drupelet/content';
import { Redirects, routing } from 'drupelet/routing';
import { random, startApp } from '../../../test/support/index.js';
import { b, call, emptyDatabase, violationsOf } from '../../../test/support/site.js';
import { entityAt, model, pathOfParent } from './site.js';

const entity = b.fromParent();
const sdl = `
  type Query { node(id: ID): Thing, latest(id: ID): Thing, route(path: String): Thing, resolve(path: String): Resolution, list(tag: String): [Thing], mine: Int, tree: [Thing], menu: [String], me: Int }
  type Thing { label: String, path: String, secret: String, owner: Thing, tags: [Thing], related: [Thing], translations: [Thing] }
  type Resolution { status: Int, location: String }`;
const resolvers = {
  Query: {
    node: call('entity_load', { type: 'node', id: b.fromArgument('id') }).cached(),
    latest: call('entity_load_revision', { type: 'node', id: b.fromArgument('id') }),
    route: entityAt(b.fromArgument('path')),
    resolve: call('route_resolve', { path: b.fromArgument('path') }).cached(),
    list: call('entity_load_multiple', {
      type: 'node',
      ids: call('entity_query', {
        type: 'node',
        bundles: ['article'],
        limit: 3,
        allowed_filters: ['title', 'field_tags.entity.name'],
        sorts: [{ field: 'title' }],
        conditions: b.callback((_, { tag }) =>
          tag ? [{ field: 'field_tags.entity.name', value: tag }] : [],
        ),
      }).cached(),
    }),
    mine: call('entity_query_count', { type: 'node', owned_only: true }),
    tree: call('taxonomy_load_tree', { vid: 'tags' }),
    menu: b.compose(
      call('menu_links', { menu: call('entity_load', { type: 'menu', id: 'main' }) }),
      b.map(call('url_path', { url: b.fromPath('link.url') })),
    ),
    me: b.compose(call('current_user'), b.fromPath('id')),
  },
  Thing: {
    label: call('entity_label', { entity }).cached(),
    path: pathOfParent,
    secret: b.fromPath('field_secret.value'),
    owner: call('entity_owner', { entity }),
    tags: call('entity_reference', { entity, field: 'field_tags' }).cached(),
    related: call('entity_reference', { entity, field: 'field_related' }),
    translations: call('entity_translations', { entity }),
  },
};
const schema = {
  id: 'site',
  sdl,
  registerResolvers(registry) {
    for (const [type, fields] of Object.entries(resolvers))
      for (const [name, resolver] of Object.entries(fields)) registry.addFieldResolver(type, name, resolver);
  },
};
const start = (database) =>
  startApp({
    modules: [
      content({ database, model }),
      routing({ patterns: [{ entityType: 'node', pattern: '/[node:title]' }] }),
      { id: 'site', schemas: [schema] },
    ],
    servers: { cached: { schema: 'site', caching: true }, plain: { schema: 'site' } },
  });

it.each([1, 2, 3])(
  'a cached server always equals an uncached one (seed %i)',
  async (seed) => {
    const database = await emptyDatabase({ shared: true });
    const app = await start(database);
    // SQLite lets a server see another process's write at once, so there half of the writes come from one.
    const writers = globalThis.ON_POSTGRES ? [app] : [app, await start(database)];
    const r = random(seed);
    const [id, word, language] = [
      () => 1 + r.below(5),
      () => r.pick(['a', 'b', 'c']),
      () => r.pick(['en', 'de']),
    ];
    const permissions = [[], [], []];
    for (const name of ['one', 'two']) await app.get(Entities).create('user', { name });
    const nodeValues = () =>
      r.pick([
        { title: word() },
        { status: r.chance(0.6) },
        { uid: 1 + r.below(2) },
        { field_tags: [id()] },
        { field_related: [id()] },
        { field_secret: word() },
      ]);
    const writes = [
      (entities) => entities.create('node', { nid: id(), type: 'article', title: word(), ...nodeValues() }),
      (entities) =>
        entities.update('node', id(), nodeValues(), { language: language(), draft: r.chance(0.2) }),
      (entities) => entities.update('node', id(), nodeValues()),
      (entities) =>
        r.chance(0.3) &&
        entities.delete(r.pick(['node', 'taxonomy_term', 'menu_link_content']), id(), {
          language: r.pick([undefined, 'de']),
        }),
      (entities) => entities.create('taxonomy_term', { tid: id(), vid: 'tags', name: word() }),
      (entities) =>
        entities.update(
          'taxonomy_term',
          id(),
          r.pick([{ name: word() }, { status: r.chance(0.6) }, { parent: id() }]),
          { language: language() },
        ),
      (entities) => entities.update('user', 1 + r.below(2), { name: word() }),
      (entities) =>
        entities.create('menu_link_content', {
          id: id(),
          title: word(),
          menu_name: 'main',
          link: r.pick([`entity:node/${id()}`, `/${word()}`]),
        }),
      (_entities, writer) => writer.get(Redirects).add({ source: `/${word()}`, target: `/node/${id()}` }),
      () =>
        (permissions[r.below(3)] = r.pick([
          [],
          ['see secrets'],
          ['view any unpublished content', 'view latest version'],
        ])),
    ];
    const thing =
      '{ label path secret owner { label } tags { label } related { label } translations { path } }';
    const queries = [
      ...[1, 2].flatMap((n) => [`{ node(id: ${n}) ${thing} }`, `{ latest(id: ${n}) { label } }`]),
      ...['/a', '/de/b', '/node/3'].flatMap((path) => [
        `{ route(path: "${path}") ${thing} }`,
        `{ resolve(path: "${path}") { status location } }`,
      ]),
      ...[
        '{ list { label tags { label } } }',
        '{ list(tag: "a") { path } }',
        '{ mine me }',
        '{ tree { label } }',
        '{ menu }',
      ],
    ];

    let hits = 0;
    for (let step = 0; step < 120; step++) {
      const writer = r.pick(writers);
      await violationsOf(Promise.resolve(r.pick(writes)(writer.get(Entities), writer)));
      for (let asked = 0; asked < 15; asked++) {
        const user = r.below(3);
        const request = {
          query: r.pick(queries),
          language: language(),
          account: createAccount({ id: user, permissions: permissions[user] }),
        };
        const [cached, plain] = [
          await app.server('cached').respond(request),
          await app.server('plain').respond(request),
        ];
        expect([step, request.query, cached.text]).toEqual([step, request.query, plain.text]);
        expect(plain.text).not.toContain('"errors"');
        if (cached.cache.status === 'hit') hits++;
      }
    }
    expect(hits).toBeGreaterThan(300);
  },
  120_000,
);

it('keeps a page cached through unrelated writes', async () => {
  const app = await start(await emptyDatabase());
  const entities = app.get(Entities);
  const status = async () =>
    (await app.server('cached').respond({ query: '{ route(path: "/a") { label path tags { label } } }' }))
      .cache.status;
  await entities.create('node', { type: 'article', title: 'a' });
  await status();
  await entities.create('node', {
    type: 'article',
    title: 'b',
    field_tags: [await entities.create('taxonomy_term', { vid: 'tags', name: 'x' })],
  });
  await entities.update('node', 2, { title: 'c' });
  expect(await status()).toBe('hit');
  await app.invalidateTags(['node:1']);
  expect(await status()).toBe('miss');
});
