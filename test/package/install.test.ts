import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, jest } from '@jest/globals';
import { addArticles, sampleSite } from '../../packages/drupal/test/support/sample-site.js';
import { freePort } from '../services/servers.js';
import { folder, until } from '../support/index.js';
import { launch, post, root, succeed } from '../support/processes.js';

jest.setTimeout(600_000);

const env = {
  NEXT_TELEMETRY_DISABLED: '1',
  APOLLO_TELEMETRY_DISABLED: '1',
  SCARF_ANALYTICS: 'false',
  npm_config_update_notifier: 'false',
  // SQLite compiles several times as fast without optimisation.
  CFLAGS: '-O0',
  CXXFLAGS: '-O0',
};
const npm = (cwd, ...args) => succeed('npm', [...args, '--no-audit', '--no-fund'], { cwd, env });
const project = () => folder({ 'package.json': '{ "private": true, "type": "module" }' });
const command = (cwd, node, ...args) =>
  succeed(node, ['node_modules/drupelet/dist/cli/src/bin.js', ...args], { cwd });

/** Compiling SQLite takes over a minute, so installs under this Node reuse the checkout's build of the same version. */
async function install(cwd, ...packages) {
  const addon = 'node_modules/better-sqlite3';
  const { version } = JSON.parse(readFileSync(join(root, addon, 'package.json'), 'utf8'));
  await npm(cwd, 'install', '--ignore-scripts', '--prefer-offline', `better-sqlite3@${version}`, ...packages);
  cpSync(
    join(root, addon, 'build/Release/better_sqlite3.node'),
    join(cwd, addon, 'build/Release/better_sqlite3.node'),
  );
}

async function importAndQuery(cwd, node = process.execPath) {
  const drupal = sampleSite(join(cwd, 'drupal.sqlite'));
  addArticles(drupal, 3);
  drupal.close();
  await command(cwd, node, 'import', 'drupal', '--source', 'sqlite:drupal.sqlite', '--out', 'site');
  const answer = await command(
    cwd,
    node,
    'query',
    '--config',
    'site/drupelet.config.mjs',
    '{ route(path: "/articles/2") { title } }',
  );
  expect(JSON.parse(answer)).toEqual({ data: { route: { title: 'Article 2' } } });
}

const packed = folder();
const tarball = join(
  packed,
  (
    await succeed('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', packed], {
      cwd: root,
    })
  )
    .trim()
    .split('\n')
    .at(-1),
);

it('passes publint', async () => {
  expect(await succeed('npx', ['publint', 'run', '--strict', tarball], { cwd: root })).toContain('All good');
});

it('installs from a git URL, and imports and queries a site', async () => {
  const [repository, cwd] = [folder(), project()];
  const files = (
    await succeed('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: root })
  ).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(root, name))))
    cpSync(join(root, file), join(repository, file));
  const git = (...args) =>
    succeed('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
      cwd: repository,
    });
  for (const step of [['init'], ['add', '.'], ['commit', '-m', 'test']]) await git(...step);
  await npm(cwd, 'install', '--prefer-offline', `git+file://${repository}`);
  await importAndQuery(cwd);
});

it('runs on Node 24', async () => {
  const [runtime, cwd] = [project(), project()];
  await npm(runtime, 'install', 'node@24');
  const node = join(runtime, 'node_modules/node/bin/node');
  expect(await succeed(node, ['--version'])).toMatch(/^v24/);
  await npm(cwd, 'install', '--ignore-scripts', '--prefer-offline', tarball, 'better-sqlite3@13');
  await importAndQuery(cwd, node);
});

describe('the tarball', () => {
  const cwd = project();
  const drupelet = (...args) => command(cwd, process.execPath, ...args);

  it('imports and queries a site, with neither React nor a second graphql', async () => {
    await install(cwd, tarball);
    await importAndQuery(cwd);
    const installed = await npm(cwd, 'ls', '--all', '--parseable');
    expect([installed.match(/\/graphql$/gm).length, /\/react$/m.test(installed)]).toEqual([1, false]);
  });

  it('can be required from CommonJS', async () => {
    const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    const script = `${Object.keys(exports)
      .map((path) => `require('drupelet${path.slice(1)}');`)
      .join('')}
      require('drupelet/testing').executeDataProducer('uppercase', { string: 'cjs' }).then(console.log);`;
    expect(await succeed(process.execPath, ['--input-type=commonjs', '-e', script], { cwd })).toBe('CJS\n');
  });

  it('gives the install command of a missing optional package', async () => {
    await expect(drupelet('db', 'copy', 'postgres://127.0.0.1:1/none', 'sqlite:copy.sqlite')).rejects.toThrow(
      'npm install pg',
    );
  });

  describe('in a new project', () => {
    const app = join(folder(), 'my app');
    const write = (name, text) => (
      mkdirSync(dirname(join(app, name)), { recursive: true }),
      writeFileSync(join(app, name), text)
    );
    const blocksOf = (text) => [...text.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);
    const read = (page) => readFileSync(join(root, page), 'utf8');

    it('has passing tests and checks', async () => {
      await drupelet('init', app);
      await install(
        app,
        'express@5',
        '@types/express',
        'fastify@5',
        'graphql-yoga@5',
        '@apollo/server@5',
        'next@15',
        'react@19',
        'react-dom@19',
      );
      expect(await npm(app, 'test')).toMatch(/pass 2/);
      await npm(app, 'run', 'check');
      await expect(drupelet('init', app)).rejects.toThrow('is not empty');
    });

    it('compiles each TypeScript example of the docs', async () => {
      const pages = [
        'README.md',
        ...readdirSync(join(root, 'docs'))
          .filter((name) => name.endsWith('.md'))
          .map((name) => `docs/${name}`),
      ];
      const examples = pages.flatMap((page) =>
        blocksOf(read(page)).map((code, at) => [`example-${page.replace(/\W/g, '-')}-${at}.ts`, code]),
      );
      for (const [name, code] of examples) write(name, `${code}\nexport {};\n`);
      write(
        'examples.json',
        JSON.stringify({ extends: './tsconfig.json', include: examples.map(([name]) => name) }),
      );
      expect(examples.length).toBeGreaterThan(15);
      await succeed('npx', ['tsc', '-p', 'examples.json'], { cwd: app });
    });

    it('has the type of each built-in producer', async () => {
      const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
      const imports = Object.keys(exports)
        .filter((path) => exports[path].types)
        .map((path) => `import 'drupelet${path.slice(1)}';`);
      const ids = [...read('docs/producers-reference.md').matchAll(/^### (\w+)$/gm)].map(([, id]) => id);
      expect(ids.length).toBeGreaterThan(65);
      write(
        'ids.ts',
        `${imports.join('')} export const ids: (keyof import('drupelet').Producers)[] = ${JSON.stringify(ids)};`,
      );
      write('ids.json', JSON.stringify({ extends: './tsconfig.json', include: ['ids.ts'] }));
      await succeed('npx', ['tsc', '-p', 'ids.json'], { cwd: app });
    });

    const recipe = (name) => blocksOf(read('docs/recipes.md').split(`## ${name}\n`)[1])[0];
    const answerOf = async (args, path, query) => {
      const PORT = await freePort();
      const { output, child } = launch(process.execPath, args, {
        cwd: app,
        env: { ...env, PORT, NODE_ENV: 'production' },
      });
      return until(
        () => post(`http://127.0.0.1:${PORT}${path}`, query).catch(() => child.exitCode !== null && output),
        60_000,
      );
    };

    it.each([
      ['Express', '/api/graphql'],
      ['Fastify', '/graphql'],
      ['Yoga', '/graphql'],
      ['Apollo Server', '/'],
    ])('runs the recipe for %s', async (name, path) => {
      write('server.ts', recipe(name));
      expect(
        await answerOf(['node_modules/.bin/jiti', 'server.ts'], path, '{ greeting(name: "you") { text } }'),
      ).toEqual({ data: { greeting: { text: 'Hello, you!' } } });
    });

    it('runs the recipe for Next.js', async () => {
      write('next/app/graphql/[[...rest]]/route.ts', recipe('Next.js'));
      write(
        'next/next.config.mjs',
        `export default { serverExternalPackages: ['drupelet'], typescript: { ignoreBuildErrors: true } };`,
      );
      await install(app, '@types/react', 'typescript@5');
      await succeed(process.execPath, ['node_modules/next/dist/bin/next', 'build', 'next'], {
        cwd: app,
        env: { ...env, NODE_ENV: 'production' },
      });
      expect(
        await answerOf(
          ['node_modules/next/dist/bin/next', 'start', 'next', '-H', '127.0.0.1'],
          '/graphql',
          '{ hello }',
        ),
      ).toEqual({ data: { hello: null } });
    });
  });
});
