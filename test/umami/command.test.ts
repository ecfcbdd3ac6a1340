import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from '@jest/globals';
import Sqlite from 'better-sqlite3';
import { serialize } from '../../packages/drupal/test/support/serialize.js';
import { closing, folder, until } from '../support/index.js';
import { UMAMI, umamiSource } from './umami.js';

const BIN = resolve('dist/cli/src/bin.js');
const [source, home] = [umamiSource(), folder()];
const config = join(home, 'site/drupelet.config.mjs');
const importing = ['import', 'drupal', '--source', source, '--files', join(UMAMI, 'files'), '--out', 'site'];

const run = async (args, cwd) =>
  (await promisify(execFile)(process.execPath, [BIN, ...args], { cwd })).stdout;
const query = async (text, ...more) =>
  JSON.parse(await run(['query', '--config', config, text, ...more], folder())).data;

it('imports a site that answers from any folder', async () => {
  expect(await run(importing, home)).toMatch(/^node +26 +0 +0 +0$/m);
  const explorer = /query: '(.*)'/.exec(readFileSync(config, 'utf8'))[1].replaceAll('\\n', ' ');
  expect((await query(explorer)).node.title).toBe('Deep mediterranean quiche');
  expect(
    await query(
      '{ route(path: "/es/recipes/pastel-victoria") { __typename id path } term: route(path: "/en/tags/baked") { id } }',
    ),
  ).toEqual({
    route: { __typename: 'Recipe', id: 5, path: '/es/recipes/pastel-victoria' },
    term: null,
  });
}, 60_000);

it('watches Drupal, and serves a new bundle through a schema that was edited', async () => {
  appendFileSync(join(home, 'site/graphql/site.graphqls'), '# Ours.\n');
  const child = spawn(process.execPath, [BIN, ...importing, '--watch', '--interval', '0.1'], { cwd: home });
  closing({ close: () => child.kill() });
  let output = '';
  child.stdout.on('data', (data) => (output += data));
  await until(() => output.includes('Watching'));

  const drupal = closing(new Sqlite(source.slice('sqlite:'.length)));
  drupal.transaction(() => {
    drupal.prepare(`insert into config values ('', 'node.type.event', ?)`).run(serialize({ name: 'Event' }));
    drupal.exec(`update node set type = 'event' where nid = 1`);
  })();
  await until(() => output.includes('node: 1 updated'));
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(await query('{ node(id: 1) { __typename } }')).toEqual({ node: { __typename: 'Event' } });
}, 60_000);
