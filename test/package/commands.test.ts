import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { folder, until } from '../support/index.js';
import { cli, launch, root, served, succeed } from '../support/processes.js';

const blog = join(root, 'examples/blog/drupelet.config.ts');
const run = (args, options) => launch(process.execPath, [cli, ...args], options).ended;
const output = (args, options) => succeed(process.execPath, [cli, ...args], options);

const project = (resolver = `b.fromValue('one')`, sdl = 'type Query { a(x: Int): String, b: String }') => ({
  'graphql/site.graphqls': sdl,
  'drupelet.config.mjs': `import { defineSchema } from 'drupelet';
const registerResolvers = (registry, b) => registry.addFieldResolver('Query', 'a', ${resolver});
export default { modules: [{ id: 'm', dir: import.meta.dirname, schemas: [defineSchema({ id: 'site', registerResolvers })] }], servers: { main: { schema: 'site' } } };`,
});

it('matches the committed report of the public API (npm run reports renews it)', async () => {
  expect(await succeed(process.execPath, ['scripts/api-report.js'], { cwd: root })).toBe(
    readFileSync(join(root, 'api-report.txt'), 'utf8'),
  );
}, 120_000);

it('loads no SQL, HTTP or image code for the core alone', async () => {
  const dir = folder({
    'log.mjs': `import { writeSync } from 'node:fs'; export const load = (url, context, next) => (writeSync(1, url + '\\n'), next(url, context));`,
  });
  const script = `import { register } from 'node:module'; register('file://${dir}/log.mjs'); await (await import('drupelet')).createApp({});`;
  const loaded = await succeed(process.execPath, ['--input-type=module', '-e', script], { cwd: root });
  expect(loaded).toContain('dist/core/src/index.js');
  expect(loaded).not.toMatch(/kysely|sqlite|\/pg\/|hono|sharp|node:http|dist\/(?!core).*\/src/);
});

describe('looking at an app', () => {
  it('queries it, as any user', async () => {
    const query = (...args) => run(['query', '-c', blog, ...args]);
    expect(
      JSON.parse(
        (
          await query(
            'query ($id: Int!) { article(id: $id) { title } }',
            '--variables',
            '{"id":1}',
            '--language',
            'de',
          )
        ).stdout,
      ).data.article.title,
    ).toBe('Hallo GraphQL');
    expect(
      (
        await query(
          'mutation { createArticle(data: { title: "x" }) { article { author } } }',
          '--user',
          'editor',
        )
      ).stdout,
    ).toContain('"author": "editor"');
    expect(await query('{ nope }')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Cannot query field'),
    });
  });

  it('prints its schema, producers, resolvers and types', async () => {
    const cwd = folder(project());
    expect(await output(['schema'], { cwd })).toBe('type Query {\n  a(x: Int): String\n  b: String\n}\n');
    expect(JSON.parse(await output(['producers', '--json'], { cwd }))).toContainEqual({
      id: 'uppercase',
      consumes: { string: { type: 'string' } },
      produces: 'string',
    });
    expect(await output(['types'], { cwd })).toContain("Query: {\n      a: 'x';\n      b: never;");
    expect(await output(['explain', 'Page.id', '-c', blog])).toBe(
      `Page.id: Int!\nRegistered in schema "example" of module "articles", inherited from NodeInterface:\nproduce('entity_id')\n└─ entity: fromParent()\n`,
    );
  });

  it('validates it', async () => {
    const validate = async (files, ...args) => {
      const { code, stdout } = await run(['validate', '--json', ...args], { cwd: folder(files) });
      return { code, ...JSON.parse(stdout) };
    };
    expect(await validate(project())).toEqual({
      code: 0,
      valid: true,
      errors: [],
      warnings: [],
      missingResolvers: { main: { Query: ['b'] } },
    });
    expect(await validate(project(), '--strict')).toMatchObject({ code: 1 });
    expect(await validate(project(undefined, 'type Query { b: Int }'))).toMatchObject({
      code: 1,
      errors: [expect.stringContaining('Query.a has a resolver')],
    });
  });

  it.each([
    [project(undefined, 'type Query {\n a: Strng }'), /site\.graphqls:2:5: Unknown type/],
    [project('b.fromValue(]'), /drupelet\.config\.mjs:2: Unexpected token/],
    [project('nothing'), /drupelet\.config\.mjs:2.*nothing is not defined/],
    [
      { 'drupelet.config.ts': '\nconst a: number = nothing;' },
      /drupelet\.config\.ts:2: nothing is not defined/,
    ],
    [{ 'drupelet.config.ts': '\nexport default {]' }, /drupelet\.config\.ts:2/],
    [{ 'drupelet.config.js': 'export const modules = [];' }, /must export the options/],
    [{}, /There is no drupelet\.config\.ts/],
  ])('names the place of a mistake, without a stack trace (%#)', async (files, message) => {
    const { code, stderr } = await run(['schema'], { cwd: folder(files) });
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

describe('serving', () => {
  it('prints where to go, and answers what is running before SIGTERM ends it', async () => {
    const slow = `b.callback(() => (console.log('working'), new Promise((resolve) => setTimeout(resolve, 500, 'done'))))`;
    const { ask, child, printed, ended, url } = await served(
      join(folder(project(slow)), 'drupelet.config.mjs'),
    );
    const running = ask('{ a }');
    await printed(/working/);
    child.kill('SIGTERM');
    expect([await running, await ended]).toEqual([
      { data: { a: 'done' } },
      expect.objectContaining({ code: 0, stdout: expect.stringContaining(`Explorer: ${url}/explorer`) }),
    ]);
  });

  it('applies saved changes, and keeps the last good version after a mistake', async () => {
    const dir = folder(project());
    const { ask, printed } = await served(join(dir, 'drupelet.config.mjs'), ['--watch']);
    writeFileSync(join(dir, 'drupelet.config.mjs'), project(`b.fromValue('two')`)['drupelet.config.mjs']);
    await until(async () => (await ask('{ a }')).data.a === 'two');
    writeFileSync(join(dir, 'graphql/site.graphqls'), 'type Query { a: Strng }');
    await printed(/site\.graphqls:1:17: Unknown type.*last good version/s);
    expect(await ask('{ a }')).toEqual({ data: { a: 'two' } });
    writeFileSync(join(dir, 'graphql/site.graphqls'), 'type Query { a: String, c: Int }');
    await until(async () => (await ask('{ c }')).data);
  }, 90_000);
});

it('manages the users, redirects, aliases and backups of a site beside its running server', async () => {
  const cwd = folder({
    'redirects.csv': 'From;To\n/old;/nowhere\n',
    'drupelet.config.mjs': `import { content } from 'drupelet/content'; import { routing } from 'drupelet/routing'; import { seo } from 'drupelet/seo';
const registerResolvers = (registry, b) => registry.addFieldResolver('Query', 'me', b.compose(b.produce('current_user'), b.fromPath('roles')));
export default {
  modules: [content({ database: 'sqlite:site.sqlite', model: { roles: { editor: [] } } }), routing({ patterns: [{ entityType: 'user', pattern: '/people/[user:name]' }] }),
    seo({ baseUrl: 'https://www.example.com' }), { id: 'm', schemas: [{ id: 's', sdl: 'type Query { me: [String] }', registerResolvers }] }],
  servers: { main: { schema: 's', extensions: ['seo'], caching: true } },
};`,
  });
  const drupelet = (...args) => output(args, { cwd, input: 'secret\n' });
  const { ask } = await served('drupelet.config.mjs', [], { cwd });
  const status = async () => (await ask('{ seoRoute(path: "/old") { status } }')).data.seoRoute.status;

  await drupelet('user', 'create', 'ann', '--role', 'editor', '--password', '-');
  const key = (await drupelet('user', 'key', 'ann')).trim();
  for (const authorization of [`Bearer ${key}`, `Basic ${btoa('ann:secret')}`])
    expect((await ask('{ me }', { authorization })).data.me).toEqual(['authenticated', 'editor']);
  await drupelet('user', 'update', 'ann', '--block');
  expect((await ask('{ me }', { 'api-key': key })).message).toMatch(/blocked/);

  expect([await status(), await drupelet('redirects', 'import', 'redirects.csv'), await status()]).toEqual([
    404,
    'Imported 1 redirects.\n',
    301,
  ]);
  expect(await drupelet('redirects', 'export')).toBe(
    'source,target,status,language\r\n"/old","/nowhere","301",""\r\n',
  );
  expect(await drupelet('seo', 'audit')).toContain('/old: It leads to /nowhere');
  expect(await drupelet('aliases', 'generate', '--dry-run')).toBe('0 aliases would change, in 1 entities.\n');
  expect(await drupelet('db', 'backup', 'backup.sqlite')).toContain('3 entities');
  expect(await drupelet('db', 'copy', 'sqlite:backup.sqlite', 'sqlite:copy.sqlite')).toContain('3 entities');
}, 120_000);
