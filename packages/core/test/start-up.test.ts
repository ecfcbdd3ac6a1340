import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import {
  defineExtension,
  defineProducer,
  defineSchema,
  ResolverBuilder,
  ResolverRegistry,
  Schema,
  SchemaExtension,
  SdlAlterer,
} from 'drupelet';
import { printSchema } from 'graphql';
import { folder, problemsOf, startApp } from '../../../test/support/index.js';

const b = new ResolverBuilder();
const servers = { main: { schema: 'site' } };
const site = (sdl, registerResolvers = undefined, rest = {}) => ({
  id: 'blog',
  schemas: [defineSchema({ id: 'site', sdl, registerResolvers })],
  ...rest,
});
const dataOf = async (app, query, name = undefined) => (await app.server(name).execute({ query })).data;

describe('mistakes', () => {
  it('are reported all at once, with field, module and spelling', async () => {
    const module = site(
      'type Query { a(name: String): String, b: String, c: String, d: String, title: String }',
      (registry) => {
        registry.addFieldResolver('Query', 'a', b.produce('uppercase').map('string', b.fromArgument('nam')));
        registry.addFieldResolver('Query', 'b', b.produce('upercase'));
        registry.addFieldResolver(
          'Query',
          'c',
          b.compose(b.tap(b.produce('uppercase').map('strng', b.fromValue('')))),
        );
        registry.addFieldResolver('Query', 'd', b.produce('seek').map('position', b.fromValue('first')));
        registry.addFieldResolver('Query', 'titel', b.fromValue(''));
        registry.addFieldResolver('Query', 'title', () => '');
        registry.addFieldResolver('Qeury', 'a', b.fromValue(''));
      },
    );
    const origin = ' Registered in schema "site" of module "blog".';
    expect(await problemsOf({ modules: [module], servers })).toEqual(
      [
        'Query.a has no argument "nam". Did you mean "name"?',
        'Query.b uses the unknown data producer "upercase". Did you mean "uppercase"?',
        'Data producer "uppercase" on Query.c has no input "strng". Did you mean "string"?',
        'Data producer "uppercase" on Query.c needs its input "string", which is not mapped.',
        `Data producer "seek" on Query.d takes integer for its input "position", not 'first'.`,
        'Query.titel has a resolver, but the schema has no such field. Did you mean "title"?',
        'Query.title is given [Function (anonymous)] where a resolver belongs. Wrap it in builder.callback(…).',
        'Qeury.a has a resolver, but the schema has no object or interface type "Qeury". Did you mean "Query"?',
      ].map((problem) => problem + origin),
    );
  });

  it('in SDL name file and line', async () => {
    const dir = folder({
      'graphql/site.graphqls': 'type Query {\n  a: Strng\n}\ntype A { a: Int }',
      'graphql/more.base.graphqls': '\n\ntype A { b: Int }',
    });
    const file = (name) => join(dir, 'graphql', name);
    const module = site(undefined, undefined, {
      dir,
      extensions: [defineExtension({ id: 'more', schema: 'site' })],
    });
    expect(await problemsOf({ modules: [module], servers })).toEqual([
      `${file('site.graphqls')}:2:6: Unknown type "Strng". Did you mean "String"?`,
      `${file('more.base.graphqls')}:3:6: There can be only one type named "A". See also ${file('site.graphqls')}:4:6.`,
    ]);
  });

  it('in resolvers are found even while the SDL has one', async () => {
    const module = site('type Query { a: Strng }', (registry) =>
      registry.addFieldResolver('Query', 'a', b.produce('upercase')),
    );
    expect(await problemsOf({ modules: [module], servers })).toEqual([
      expect.stringContaining('"Strng"'),
      expect.stringContaining('"upercase"'),
    ]);
  });

  const fine = 'type Query { a: Int }';
  const twin = defineProducer({ id: 'twin', resolve: () => 1 });
  it.each([
    [{ modules: [site('type Query {\n a: }')] }, /<sdl of schema "site" of module "blog">:2:5: Syntax Error/],
    [{ modules: [site(undefined, undefined, { dir: '/nowhere' })] }, /site\.graphqls: no such file/],
    [
      { modules: [site(fine, undefined, { extensions: [{ id: 'e', schema: 'site' }] })] },
      /"e" of module "blog" is empty/,
    ],
    [
      { modules: [site(fine, undefined, { extensions: [{ id: 'e', schema: 'sit', base: '' }] })] },
      /unknown schema "sit". Did you mean "site"/,
    ],
    [{ modules: [site(fine), { id: 'blog' }] }, /Two different modules have the id "blog"/],
    [
      { modules: [site(fine), { id: 'x', dependencies: ['blgo'] }] },
      /depends on "blgo".*Did you mean "blog"/,
    ],
    [
      { modules: [site(fine, undefined, { dependencies: ['x'] }), { id: 'x', dependencies: ['blog'] }] },
      /cycle: blog → x → blog/,
    ],
    [
      { modules: [site(fine, undefined, { producers: [twin] }), { id: 'x', producers: [twin] }] },
      /"twin" is defined twice: in module "blog" and in module "x"/,
    ],
    [
      { modules: [site(fine, undefined, { replaces: ['sek'] })] },
      /replaces "sek", which no other module defines. Did you mean "seek"/,
    ],
    [
      { modules: [site(fine, undefined, { producers: [{ id: 'p' }] })] },
      /"p" of module "blog": it needs either "resolve" or "batch"/,
    ],
    [
      { modules: [site(fine, undefined, { producers: [{ ...twin, consumes: { a: { type: 'strin' } } }] })] },
      /unknown type "strin". Did you mean "string"/,
    ],
    [
      { modules: [site(fine, undefined, { producers: [{ ...twin, services: { x: class Mailer {} } }] })] },
      /No module provides the service Mailer/,
    ],
    [
      { modules: [site(fine, (registry) => registry.addFieldResolver('Query', 'a', b.produce(twin)))] },
      /List it in a module's "producers"/,
    ],
    [
      { modules: [site(fine)], servers: { main: { schema: 'stie' } } },
      /unknown schema "stie". Did you mean "site"/,
    ],
    [
      { modules: [site(fine)], servers: { main: { schema: 'site', cachin: true } } },
      /no setting "cachin". Did you mean "caching"/,
    ],
    [
      { modules: [site(fine)], servers: { main: { schema: 'site', endpoint: 'graphql' } } },
      /"endpoint" must be a path/,
    ],
    [
      {
        modules: [site(fine)],
        servers: { a: { schema: 'site', endpoint: '/g' }, b: { schema: 'site', endpoint: '/g/' } },
      },
      /both have the endpoint/,
    ],
  ])('are named (%#)', async (options, message) => {
    expect(await problemsOf({ servers, ...options })).toEqual([expect.stringMatching(message)]);
  });

  it('do not include an abstract type without a type resolver, which is a warning', async () => {
    const app = await startApp({
      modules: [site('type A { a: Int } union U = A type Query { u: U }')],
      servers,
    });
    expect(app.warnings).toEqual([expect.stringContaining('"U" has no type resolver')]);
  });
});

describe('modules', () => {
  class Clock {}
  const binding = (id, value, rest = {}) => ({
    id,
    services: (container) => container.bind(Clock).toConstantValue(value),
    ...rest,
  });

  it('replace a service only by saying so, in whichever order they are listed', async () => {
    expect(await problemsOf({ modules: [binding('a', 1), binding('b', 2)] })).toEqual([
      expect.stringContaining('Service Clock is bound twice'),
    ]);
    const modules = [binding('a', 1), binding('b', 2, { replaces: [Clock] })];
    expect((await startApp({ modules })).get(Clock)).toBe(2);
    expect((await startApp({ modules: modules.toReversed() })).get(Clock)).toBe(2);
  });

  it('replace a producer for every caller', async () => {
    const path = defineProducer({
      id: 'property_path',
      consumes: { path: { type: 'string' }, value: { type: 'any', required: false } },
      resolve: ({ path }) => path,
    });
    const app = await startApp({ modules: [{ id: 'x', replaces: ['property_path'], producers: [path] }] });
    expect((await app.evaluate(b.fromPath('a.b'))).value).toBe('a.b');
  });

  it('start after their dependencies, and stop in reverse even when one fails to start', async () => {
    const log = [];
    const module = (id, dependencies = []) => ({
      id,
      dependencies,
      start: () => log.push(`+${id}`),
      stop: () => log.push(`-${id}`),
    });
    const broken = { id: 'broken', start: () => Promise.reject(new Error('no connection')) };
    await expect(
      startApp({ modules: [module('c', ['b']), module('b', [module('a')]), broken] }),
    ).rejects.toThrow('no connection');
    expect(log).toEqual(['+a', '+b', '+c', '-c', '-b', '-a']);
  });
});

describe('schemas', () => {
  const extension = (id, schema = undefined) =>
    defineExtension({
      id,
      schema,
      extension: `extend type Query { ${id}: String }`,
      registerResolvers: (registry) => registry.addFieldResolver('Query', 'who', b.fromValue(id)),
    });
  const who = defineExtension({
    id: 'who',
    base: 'extend type Query { who: String } extend type Mutation { m: Int }',
  });

  it('apply extensions in module order, dependencies first', async () => {
    const modules = [
      { id: 'late', dependencies: ['early'], extensions: [extension('x', 'site')] },
      { id: 'early', extensions: [extension('y', 'site')] },
    ];
    const app = await startApp({ modules: [...modules, site('type Query { who: String }')], servers });
    expect(await dataOf(app, '{ who }')).toEqual({ who: 'x' });
    expect(app.server().explain('Query.who')).toMatch(
      /extension "x" of module "late":\nfromValue\('x'\)\n\nReplaced, from schema extension "y"/,
    );
  });

  it('compose each server of its own extensions, in its own order', async () => {
    const app = await startApp({
      modules: [{ id: 'm', extensions: [who, extension('x', 'composable'), extension('y')] }],
      servers: {
        one: { schema: 'composable', extensions: ['who', 'y', 'x'] },
        two: { schema: 'composable', extensions: ['who', 'y'] },
      },
    });
    expect([await dataOf(app, '{ who }', 'one'), await dataOf(app, '{ who }', 'two')]).toEqual([
      { who: 'x' },
      { who: 'y' },
    ]);
    expect(printSchema(app.server('two').schema)).toBe(
      'type Query {\n  who: String\n  y: String\n}\n\ntype Mutation {\n  m: Int\n}',
    );
  });

  it('let hooks alter an alterable one, even where no extension had SDL', async () => {
    const alterer = {
      alterSchema: (sdl) => sdl.set('who', sdl.get('who').replace('who:', 'whom:')),
      alterSchemaExtension: (sdl) => sdl.set('added', 'extend type Query { added: Int }'),
    };
    const module = {
      id: 'm',
      extensions: [who],
      services: (container) => container.bind(SdlAlterer).toConstantValue(alterer),
    };
    const app = await startApp({
      modules: [module],
      servers: {
        a: { schema: 'alterable_composable', extensions: ['who'] },
        b: { schema: 'composable', extensions: ['who'] },
      },
    });
    expect(app.servers.map(({ schema }) => Object.keys(schema.getQueryType().getFields()))).toEqual([
      ['whom', 'added'],
      ['who'],
    ]);
  });

  it('take classes, a registry of their own, and files that are absent, empty or UTF-16', async () => {
    const shared = new ResolverRegistry((_parent, _args, _context, info) => `default ${info.fieldName}`);
    @Schema({ id: 'site' })
    class Site {
      getResolverRegistry() {
        return shared;
      }
    }
    @SchemaExtension({ id: 'more', schema: 'site' })
    class More {
      registerResolvers(registry) {
        registry.addFieldResolver('Query', 'b', b.fromValue('b'));
      }
    }
    const dir = folder({
      'graphql/site.graphqls': Buffer.from('\uFEFFtype Query {\r\n a: String, b: String }', 'utf16le'),
      'graphql/more.base.graphqls': '# nothing yet\n',
    });
    const app = await startApp({ modules: [{ id: 'm', dir, schemas: [Site], extensions: [More] }], servers });
    expect(await dataOf(app, '{ a b }')).toEqual({ a: 'default a', b: 'b' });
    expect(shared.getAllFieldResolvers()).toEqual({});
  });

  it('give scalars and enums their behaviour, in defaults too', async () => {
    const sdl =
      'scalar Day enum Colour { RED GREEN } input In { day: Day = "2024-02-01" } type Query { next(in: In = {}): Day, same(c: Colour = RED): [Colour] }';
    const module = site(sdl, (registry) => {
      registry.addScalar('Day', {
        parseValue: (text) => new Date(text),
        serialize: (date) => date.toISOString().slice(0, 10),
      });
      registry.addEnumValues('Colour', { RED: '#f00' });
      registry.addFieldResolver(
        'Query',
        'next',
        b.callback((_, args) => new Date(args.in.day.getTime() + 864e5)),
      );
      registry.addFieldResolver(
        'Query',
        'same',
        b.callback((_, { c }) => [c, '#f00', 'GREEN']),
      );
    });
    const app = await startApp({ modules: [module], servers });
    expect(await dataOf(app, '{ a: next b: next(in: { day: "2024-03-01" }) same }')).toEqual({
      a: '2024-02-02',
      b: '2024-03-02',
      same: ['RED', 'RED', 'GREEN'],
    });
  });
});
