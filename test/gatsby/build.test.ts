import { join } from 'node:path';
import { beforeAll, expect, it } from '@jest/globals';
import { OperationListener } from 'drupelet';
import { Entities } from 'drupelet/content';
import { serve } from 'drupelet/http';
import { closing, folder, startApp } from '../support/index.js';
import { hook } from '../support/site.js';
import { dependenciesOf, installSite } from './site.js';

const SLOW = 600_000;
const operations = [];
let site, app, url;

beforeAll(async () => {
  site = await installSite();
  process.env.GARDEN_DATABASE = `sqlite:${join(folder(), 'garden.sqlite')}`;
  const { default: config } = await import('../../examples/gatsby/drupelet.config.js');
  const recorder = hook(OperationListener, {
    after: ({ name, variables }, { errors }) => void operations.push({ name, id: variables.id, errors }),
  });
  app = await startApp({ ...config, modules: [...config.modules, recorder] });
  ({ url } = closing(await serve(app, { port: 0, host: '127.0.0.1' })));
}, SLOW);

/** Builds the site, and gives the distinct lists and items that Gatsby asked for. */
async function build() {
  operations.length = 0;
  expect(await site.build(url)).not.toMatch(/^(error|warning.*(errors|template))/im);
  expect(operations.flatMap(({ errors = [] }) => errors)).toEqual([]);
  const { data } = await app.server().execute({ query: '{ drupalBuildId: _drupalBuildId }' });
  expect(JSON.parse(site.read('build.json'))).toEqual({ ...data });
  const fetches = operations.filter(({ name }) => /^(LIST|NODE)_/.test(name));
  return [...new Set(fetches.map(({ name, id }) => (id ? `${name} ${id}` : name)))].sort();
}

const html = (path) => site.read(`${path}/index.html`);
const fetchOf = ({ uuid }, language = 'en') => `NODE_Page ${uuid}:${language}`;

it('installs what the example depends on', () => {
  expect(dependenciesOf('install/package.json')).toMatchObject(
    dependenciesOf('../../examples/gatsby/site/package.json'),
  );
});

it(
  'builds the whole site',
  async () => {
    expect(await build()).toEqual(['LIST_MainMenu', 'LIST_Page']);
    expect(html('raspberries')).toMatch(
      /<h1>Raspberries<\/h1><div><p>Cut the canes that have fruited.<\/p>\s*<\/div><footer>Pruning</,
    );
    expect(html('de/himbeeren')).toMatch(
      /<nav><a [^>]*href="\/de\/himbeeren\/">Himbeeren<\/a><\/nav><main><h1>Himbeeren</,
    );
    expect(html('cloudberries')).toContain('<h1>Cloudberries</h1>');
  },
  SLOW,
);

it(
  'fetches only an edited, an unpublished and a new page',
  async () => {
    const entities = app.get(Entities);
    const changed = [
      await entities.update('node', 2, { title: 'Brambles <3' }),
      await entities.update('node', 3, { status: false }),
      await entities.create('node', { type: 'page', title: 'Loganberries', path: '/loganberries' }),
    ];
    await entities.create('node', { type: 'page', title: 'Draft', path: '/draft', status: false });

    expect(await build()).toEqual(changed.map((page) => fetchOf(page)).sort());
    expect(html('blackberries')).toContain('<h1>Brambles &lt;3</h1>');
    expect(html('loganberries')).toContain('<h1>Loganberries</h1>');
    expect(html('dewberries')).toContain('<h1>Dewberries</h1>');
    expect([html('cloudberries'), html('draft')]).toEqual([null, null]);
  },
  SLOW,
);

it(
  'follows a renamed term, a new alias and a deletion',
  async () => {
    const entities = app.get(Entities);
    const deleted = await entities.load('node', 4);
    await entities.delete('node', 4);
    await entities.update('taxonomy_term', 1, { name: 'Cutting back' });
    const moved = await entities.update('node', 1, { path: '/rubus' });

    expect(await build()).toEqual(
      ['NODE_MainMenu main:en', fetchOf(deleted), fetchOf(moved), fetchOf(moved, 'de')].sort(),
    );
    expect(html('de/himbeeren')).toContain('<footer>Cutting back</footer>');
    expect(html('rubus')).toContain('<h1>Raspberries</h1>');
    expect(html('loganberries')).toContain('href="/rubus/"');
    expect([html('raspberries'), html('dewberries')]).toEqual([null, null]);
  },
  SLOW,
);
