import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { defineExtension, defineProducer } from 'drupelet';
import { defineDirective, directives, printDirectives } from 'drupelet/directives';
import { executors, folder, problemsOf, startApp } from '../../../test/support/index.js';
import { mistakesIn, startSchema } from './site.js';

const json = (value) => `@value(json: ${JSON.stringify(JSON.stringify(value))})`;
const language = defineDirective({ id: 'language', resolve: (_call, field) => field.language });
const fail = defineDirective({ id: 'fail', resolve: () => Promise.reject(new Error('Broken')) });
const missing = defineDirective({ id: 'missing', loads: true, resolve: async () => null });
const echo = defineDirective({ id: 'echo', resolve: ({ value }) => `got ${value}` });

describe.each(executors)('with no content, under the %s executor', (executor) => {
  const start = (sdl) =>
    startSchema(sdl, { directives: [language, fail, missing, echo], settings: { executor } });

  it.each([
    ['String @value(string: "$a", int: 1)', '$a'],
    ['Int @value(int: 0)', 0],
    ['Float @value(float: 1.5)', 1.5],
    ['Boolean @value(boolean: false)', false],
    ['String @value', null],
    [`Int ${json({ 'a.b': [1, 2] })} @prop(key: "a.b") @seek(pos: 1)`, 2],
    [`Int ${json([1])} @seek(pos: 1)`, null],
    [`Int ${json('text')} @prop(key: "length")`, null],
    [`String ${json({})} @prop(key: "constructor")`, null],
    [`[String] ${json([{ a: 'x' }, {}])} @map @prop(key: "a")`, ['x', null]],
    [`[[Int]] ${json([{ a: [[1], [2]] }])} @map @prop(key: "a") @map @seek(pos: 0)`, [[1, 2]]],
    [`[Int] ${json(3)} @map`, null],
    ['String @value @prop(key: "a") @value(string: "still")', 'still'],
    ['String @value @echo', 'got null'],
    ['String @missing @prop(key: "a") @value(string: "never")', null],
    ['String! @missing @echo', ''],
    ['ID! @value', '#'],
    ['Int! @value', 0],
    ['Float! @value', 0],
    ['Boolean! @value', false],
    ['[String]! @value', []],
    [`[String!]! ${json([null])}`, ['']],
    [`[[Int!]!] ${json([null, [null, 1]])}`, [[], [0, 1]]],
    [`[String!] ${json([{}, null])} @map @prop(key: "a")`, ['', '']],
    ['String @lang(code: "de") @language', 'de'],
    ['String @value(string: "fr") @lang @language', 'fr'],
    ['String @value(string: "x") @lang(code: "de")', 'x'],
  ])('resolves %s', async (field, expected) => {
    const { data } = await start(`type Query { field: ${field} }`);
    expect(await data('{ field }')).toEqual({ field: expected });
  });

  it('reads arguments, and keeps a language to the fields below', async () => {
    const { data } = await start(`
      type Query {
        say(text: String): String @arg(name: "text")
        in(code: String): Box ${json({})} @lang(code: "$code")
        each: [Box] ${json(['de', 'fr'])} @map @lang ${json({})}
        outside: String @language
      }
      type Box { language: String @language }`);
    expect(
      await data('{ a: say(text: "Hi") b: say in(code: "de") { language } each { language } outside }'),
    ).toEqual({
      a: 'Hi',
      b: null,
      in: { language: 'de' },
      each: [{ language: 'de' }, { language: 'fr' }],
      outside: null,
    });
  });

  it('takes a field without directives as a property, and fills nulls from @default', async () => {
    const { data } = await start(`
      scalar Colour @default @value(string: "black")
      enum Size @default @value(string: "S") { S M }
      type Query { box: Box! }
      type Box @default ${json({ words: [{ text: 'a' }] })} {
        colour: Colour!
        tint: Colour
        size: Size!
        words: [String!]! @map @prop(key: "text")
      }`);
    expect(await data('{ box { colour tint size words } }')).toEqual({
      box: { colour: 'black', tint: null, size: 'S', words: ['a'] },
    });
  });

  it('does not replace an error by a default', async () => {
    const { run } = await start('type Query { a: String! @fail @echo }');
    expect(await run('{ a }')).toMatchObject({ data: null, errors: [{ message: 'Broken' }] });
  });

  it('keeps the ids of @type apart for each abstract type, and inherits the directives of an interface', async () => {
    const { data, run } = await start(`
      type Query {
        pets: [Pet!]! ${json([{ kind: 'a', n: 'Rex' }, { kind: 'kitten' }])}
        thing: Thing ${json({ kind: 'a' })}
        odd: Thing ${json({ kind: 'z' })}
      }
      interface Pet @prop(key: "kind") @default @value { name: String @prop(key: "n") }
      type Dog implements Pet @type(id: "a") { name: String }
      type Cat implements Pet @type(id: "cat") { name: String! }
      extend type Cat @type(id: "kitten")
      union Thing @prop(key: "kind") = Car
      type Car @type(id: "a") { kind: String }`);
    expect(await data('{ pets { __typename name } thing { __typename } }')).toEqual({
      pets: [
        { __typename: 'Dog', name: 'Rex' },
        { __typename: 'Cat', name: '' },
      ],
      thing: { __typename: 'Car' },
    });
    expect((await run('{ odd { __typename } }')).errors[0].message).toBe(
      'No type of Thing has @type(id: "z").',
    );
  });
});

describe('directives of your own', () => {
  it('batch like any producer, and mix with resolvers in code', async () => {
    const batches = [];
    const double = defineProducer({
      id: 'double',
      consumes: { n: { type: 'integer' } },
      batch: (calls) => (batches.push(calls.length), calls.map(({ n }) => n * 2)),
    });
    const code = defineExtension({
      id: 'code',
      schema: 'directable',
      extension: 'extend type Box { twice: Int @prop(key: "n") @double(n: "$") }',
      registerResolvers: (registry, builder) =>
        registry
          .addFieldResolver('Query', 'boxes', builder.fromValue([{ n: 1 }, { n: 2 }, { n: 3 }]))
          .addFieldResolver('Named', 'name', builder.fromValue('box')),
    });
    const directive = defineDirective({
      id: 'double',
      arguments: { n: 'Int!' },
      build: ({ argument }, builder) => builder.produce(double, { n: argument('n') }),
    });
    const { data } = await startSchema(
      'type Query { boxes: [Box!]! } interface Named { name: String! } type Box implements Named { name: String! }',
      { directives: [directive], modules: [{ id: 'mine', producers: [double], extensions: [code] }] },
    );
    expect((await data('{ boxes { name twice } }')).boxes).toEqual(
      [2, 4, 6].map((twice) => ({ name: 'box', twice })),
    );
    expect(batches).toEqual([3]);
  });

  it('may be declared by the schema, replace a built-in one, and get arguments of the declared types', async () => {
    const show = (id) => defineDirective({ id, resolve: ({ args }) => JSON.stringify(args) });
    const { data } = await startSchema(
      `directive @seek(n: Int = 7, list: [Float!], of: String, by: Int) on FIELD_DEFINITION
       directive @declaredOnly on FIELD_DEFINITION
       scalar Colour @default @seek2
       type Query {
         a(by: Int): String @value(string: "in") @declaredOnly @seek(list: [1, 2.5], of: "$", by: "$by")
         b: Colour!
       }`,
      { directives: [show('seek'), show('seek2')] },
    );
    expect(await data('{ a(by: 2) b }')).toEqual({ a: '{"n":7,"list":[1,2.5],"of":"in","by":2}', b: '{}' });
  });
});

describe('schemaDefinition', () => {
  const serve = (schemaDefinition) => ({
    modules: [directives()],
    servers: { main: { schema: 'directable', schemaDefinition } },
  });

  it('takes paths, globs, folders and a graphql-config file, with the directives declared again', async () => {
    const printed = printDirectives(await startApp({ modules: [directives()] }));
    const dir = join(
      folder({
        'a (1)/.graphqlrc.yml': 'schema:\n  - sdl/**/*.graphqls\n',
        'a (1)/sdl/directives.graphqls': printed,
        'a (1)/sdl/root.graphqls': 'directive @value(string: String) on FIELD_DEFINITION\ntype Query',
        'a (1)/sdl/more/a.graphqls': 'extend type Query { a: Int @value(int: 1) }',
      }),
      'a (1)',
    );
    const forms = ['.graphqlrc.yml', 'sdl', 'sdl/**/*.graphqls'].map((path) => join(dir, path));
    for (const given of [...forms, [join(dir, 'sdl/root.graphqls'), join(dir, 'sdl/*/a.*'), forms[1]]]) {
      const app = await startApp(serve(given));
      expect(await app.server().execute({ query: '{ a }' })).toEqual({ data: { a: 1 } });
    }
  });

  it('must name files', async () => {
    expect(await problemsOf(serve(undefined))).toEqual([expect.stringContaining('must be a path, a glob')]);
    expect(await problemsOf(serve(join(folder(), '*.graphqls')))).toEqual([
      expect.stringContaining('matches no file'),
    ]);
  });
});

it.each([
  ['a: Int @valu', /^schema.graphqls:3:10: Unknown directive "@valu"/],
  ['a: Int @value(it: 1)', /^schema.graphqls:3:17: Unknown argument "it" .* Did you mean "int"/],
  ['a: Int @value(int: "1")', /^schema.graphqls:3:10: "@value" on Query.a: "int" takes Int, not "1"/],
  ['a: Int @value(int: "$")', /:3:10: .* "int" takes Int/],
  ['a: Int @value(json: "{")', /:3:10: .* is not JSON/],
  ['a: Int @prop', /:3:10: .*"key" of type "String!" is required/],
  ['a(code: String): Int @lang(code: "$cod")', /:3:24: .* no argument "cod". Did you mean "code"/],
  ['a: Int @arg(name: "b")', /:3:10: .* no argument "b"/],
  ['a: [Int] @map @map', /:3:3: Query.a has more "@map"/],
  ['a: Query!', /:3:3: Query.a is Query!, but Query has no default/],
  ['a: [Query!] @value', /:3:3: .* has no default/],
  ['a: Int @resolveEntityId', /:3:10: .* needs the module "content"/],
  [
    'a: U } union U @prop(key: "k") = A | B type A @type(id: "x") { a: Int } type B @type(id: "x") { a: Int',
    /A has the id "x" too/,
  ],
])('refuses %s at start-up, with file and line', async (field, expected) => {
  const sdl = `directive @seek(pos: Int!) on FIELD_DEFINITION\ntype Query {\n  ${field}\n}`;
  expect(await mistakesIn(sdl)).toEqual([expect.stringMatching(expected)]);
});

it('warns of a directive on a type that never runs', async () => {
  const { logger } = await startSchema('type Query @value { a: Int }');
  expect(logger.entries).toEqual([
    { level: 'warn', message: expect.stringMatching(/:1:12: "@value" on Query never runs/) },
  ]);
});
