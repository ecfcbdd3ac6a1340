import { createHash } from 'node:crypto';
import { describe, expect, it } from '@jest/globals';
import { defineSchema, inject } from 'drupelet';
import { defineField, defineMutation, definePlugins, FieldPlugin } from 'drupelet/autoschema';
import { EntityLoader, Model, stripTags } from 'drupelet/content';
import { json, problemsOf, startApp } from '../../../test/support/index.js';
import { holding } from '../../../test/support/site.js';
import { startAuto } from './site.js';

const yielding = (name, values, more) =>
  defineField({ id: name, name, type: 'String', secure: true, resolveValues: () => values, ...more });
const onAuto = (...fields) =>
  startAuto({ modules: [definePlugins({ id: 'example', schema: 'auto', fields })] });

const SDL = `
  schema { query: Top }
  type Top { pets: [Pet], own: String }
  interface Pet { name: String }
  type Cat implements Pet { name: String }
  type Dog implements Pet { name: String }
  enum Size { S, L }`;
const pets = defineSchema({
  id: 'pets',
  sdl: SDL,
  registerResolvers(registry, builder) {
    registry.addFieldResolver('Top', 'own', builder.fromValue('own'));
    registry.addFieldResolver('Top', 'pets', builder.fromValue([{ name: 'Cat' }, { name: 'Dog' }]));
    registry.addTypeResolver('Pet', ({ name }) => name);
  },
});
const petApp = (sets, server) => ({
  modules: [
    { id: 'pets', schemas: [pets] },
    ...sets.map((set, at) => definePlugins({ id: `set${at}`, schema: 'pets', ...set })),
  ],
  servers: { main: { schema: 'pets', caching: true, ...server } },
});
async function onPets(sets, server) {
  const app = await startApp(petApp(sets, server));
  const run = async (query, request) => json(await app.server().execute({ query, ...request }));
  return Object.assign(run, { app });
}

it('adds pageTitle to every Url', async () => {
  @FieldPlugin({ id: 'page_title', name: 'pageTitle', type: 'String', parents: ['Url'], secure: true })
  class PageTitle {
    constructor(
      @inject(Model) private model,
      @inject(EntityLoader) private loader,
    ) {}

    async *resolveValues({ route, target, language }, _args, field) {
      if (!route?.entityType) yield this.model.settings.pages[target]?.title;
      else yield (await this.loader.load(field, route.entityType, route.id)).inLanguage(language).label;
    }
  }
  const site = await onAuto(PageTitle);
  await site.article('One', { field_link: { uri: 'internal:/admin' } });
  const query = `{
    admin: route(path: "/admin") { pageTitle }
    nodeById(id: "1") { entityUrl { pageTitle } ... on NodeArticle { fieldLink { url { pageTitle } } } }
  }`;
  expect(await site.data(query)).toEqual({
    admin: { pageTitle: 'Administration' },
    nodeById: { entityUrl: { pageTitle: 'One' }, fieldLink: [{ url: { pageTitle: 'Administration' } }] },
  });
});

it('adds a tag-stripping field to the items of all text fields', async () => {
  const site = await onAuto(
    defineField({
      id: 'cindertext',
      name: 'cindertext',
      type: 'String',
      secure: true,
      fieldTypes: ['text', 'text_long'],
      *resolveValues({ processed }) {
        yield stripTags(processed ?? '');
      },
    }),
  );
  const text = { value: '<p>Fish &amp; <a href="/x">chips</a></p>\n', format: 'basic_html' };
  await site.article('One', {
    field_note: text,
    field_tags: [await site.term('Red', { description: text })],
  });
  const { nodeQuery } = await site.data(`{
    nodeQuery(limit: 100, filter: { conditions: [{ field: "type", value: "article", operator: EQUAL }] }) {
      entities { ... on NodeArticle { fieldNote { cindertext } fieldTags { entity { description { cindertext } } } } }
    }
  }`);
  const stripped = { cindertext: 'Fish & chips' };
  expect(nodeQuery.entities).toEqual([
    { fieldNote: stripped, fieldTags: [{ entity: { description: stripped } }] },
  ]);
  expect(site.app.server().schema.getType('FieldNodeArticleBody').getFields()).not.toHaveProperty(
    'cindertext',
  );
});

it('knows types by their data types, and tags what it yields', async () => {
  let term;
  const site = await onAuto(
    yielding('kind', ['post'], { type: 'string', parents: ['entity:node:article'] }),
    yielding('featured', [], { type: 'entity:taxonomy_term', resolveValues: () => [term] }),
  );
  await site.article('One');
  term = await site.term('Red');
  const query = '{ featured { name } nodeById(id: "1") { ... on NodeArticle { kind } } }';
  expect(await site.data(query)).toEqual({ featured: { name: 'Red' }, nodeById: { kind: 'post' } });
  term = await site.entities.update('taxonomy_term', term.id, { name: 'Blue' });
  expect((await site.data(query)).featured).toEqual({ name: 'Blue' });
});

describe('on a schema without content', () => {
  it('gives a list all yields and any other field the first, and runs the generator to its end', async () => {
    let ends = 0;
    function* resolveValues() {
      yield 'a';
      yield Promise.resolve('b');
      ends++;
    }
    const fields = [
      yielding('first', [], { resolveValues }),
      yielding('all', [], { resolveValues, multi: true, nullable: false }),
      yielding('none', []),
      yielding('empty', [], { type: '[String]' }),
    ];
    const run = await onPets([{ fields }]);
    expect((await run('{ first all none empty }')).data).toEqual({
      first: 'a',
      all: ['a', 'b'],
      none: null,
      empty: [],
    });
    expect([ends, String(run.app.server().schema.getQueryType().getFields().all.type)]).toEqual([
      2,
      '[String]!',
    ]);
  });

  it('takes arguments with defaults, and hands contextual ones down', async () => {
    const contextualArguments = ['size'];
    const fields = [
      yielding('box', [{ name: 'Cat' }], {
        type: 'Cat',
        arguments: { size: { type: 'Size', default: 'L' } },
        contextualArguments,
      }),
      yielding('size', [], {
        parents: ['Cat'],
        arguments: { size: 'Size' },
        contextualArguments,
        resolveValues: (_cat, { size }) => [size],
      }),
    ];
    const run = await onPets([{ fields }]);
    expect((await run('{ box { size own: size(size: S) } small: box(size: S) { size } }')).data).toEqual({
      box: { size: 'L', own: 'S' },
      small: { size: 'S' },
    });
  });

  it('resolves an insecure field only with the permission or in a trusted document', async () => {
    const query = '{ risky }';
    const run = await onPets([{ fields: [yielding('risky', ['ok'], { secure: undefined })] }], {
      persistedQueries: { manifest: { known: query } },
    });
    const refused = [expect.objectContaining({ message: "Unable to resolve insecure field 'risky'." })];
    expect((await run(null, { queryId: 'known' })).data).toEqual({ risky: 'ok' });
    expect((await run(query, holding('bypass graphql field security'))).data).toEqual({ risky: 'ok' });
    expect((await run(query)).errors).toEqual(refused);
    const extensions = {
      persistedQuery: { version: 1, sha256Hash: createHash('sha256').update(query).digest('hex') },
    };
    await run(query, { extensions });
    expect((await run(null, { extensions })).errors).toEqual(refused);
  });

  it('lets the highest weight win, across modules and over the schema', async () => {
    const run = await onPets([
      {
        fields: [
          yielding('sound', ['meow'], { parents: ['Cat'] }),
          yielding('word', ['heavy'], { weight: 2 }),
        ],
      },
      {
        fields: [
          yielding('sound', ['noise'], { parents: ['Pet'] }),
          yielding('word', ['light']),
          yielding('own', ['new'], { weight: 1 }),
        ],
      },
    ]);
    expect((await run('{ word own pets { sound } }')).data).toEqual({
      word: 'heavy',
      own: 'new',
      pets: [{ sound: 'meow' }, { sound: 'noise' }],
    });
  });

  it('renames a field by alias, or where its type conflicts with that of an interface', async () => {
    const fields = [yielding('name', [3], { type: 'Int', parents: ['Cat', 'Dog:letters'] })];
    const run = await onPets([{ fields }]);
    expect(
      (await run('{ pets { name ... on Cat { nameOfCat } ... on Dog { letters } } }')).data.pets,
    ).toEqual([
      { name: 'Cat', nameOfCat: 3 },
      { name: 'Dog', letters: 3 },
    ]);
  });

  it('keeps to its cache settings', async () => {
    let calls = 0;
    const resolveValues = () => [String(++calls)];
    const fields = [
      yielding('kept', [], { resolveValues, cacheTags: ['mine'] }),
      yielding('fresh', [], { resolveValues, cacheMaxAge: 0 }),
    ];
    const run = await onPets([{ fields }]);
    const value = async (name) => (await run(`{ ${name} }`)).data[name];
    expect([await value('kept'), await value('kept'), await value('fresh'), await value('fresh')]).toEqual([
      '1',
      '1',
      '2',
      '3',
    ]);
    await run.app.invalidateTags(['mine']);
    expect(await value('kept')).toBe('4');
  });

  it('adds the mutation type that the schema lacks', async () => {
    const feed = defineMutation({
      id: 'feed',
      name: 'feed',
      type: 'EntityCrudOutput',
      secure: true,
      resolve: () => ({ errors: ['Not hungry'] }),
    });
    const run = await onPets([{ mutations: [feed] }]);
    expect((await run('mutation { feed { errors } }')).data).toEqual({ feed: { errors: ['Not hungry'] } });
  });

  it('says so if resolveValues returns its value', async () => {
    const run = await onPets([{ fields: [yielding('plain', 'text')] }]);
    expect((await run('{ plain }')).errors[0].message).toMatch(
      /"plain" of module "set0": "resolveValues" must be a generator/,
    );
  });

  it.each([
    [
      [yielding('a', [], { parents: ['Pett'] })],
      /"a" of module "set0": the schema has no type "Pett". Did you mean "Pet"/,
    ],
    [[yielding('a', [], { parents: ['Size'] })], /neither an object type nor an interface/],
    [[yielding('a', [], { type: 'Strnig' })], /no type "Strnig". Did you mean "String"/],
    [[yielding('a', [], { type: '[String' })], /"a: \[String" is not GraphQL/],
    [[yielding('a', [], { fieldTypes: ['txet'] })], /field type "txet". Did you mean "text"/],
    [[yielding('a', [], { parent: ['Pet'] })], /parent: there is no such setting. Did you mean "parents"/],
    [[yielding('own', [])], /already has Top.own/],
    [[yielding('own', [], { type: 'Int', weight: 1 })], /must agree with "own: String"/],
    [
      ['a', 'b'].map((id) => yielding('x', [], { id, parents: ['Pet'] })),
      /Pet.x is also the field of Field plugin "b"/,
    ],
    [[yielding('a', []), yielding('a', [])], /is defined twice/],
    [[class {}], /fields\[0\] is neither a definition with an id nor a class decorated with @FieldPlugin/],
  ])('refuses mistake %# at start-up', async (fields, message) => {
    expect(await problemsOf(petApp([{ fields }]))).toEqual([expect.stringMatching(message)]);
  });
});
