import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { closing, folder, sleep, until } from '../support/index.js';
import { root } from '../support/processes.js';
import { clusterConfig, startServer } from './cluster.js';
import { freePort, startVarnish } from './servers.js';

it('purges Varnish by tag, with the VCL of the docs', async () => {
  const port = await freePort();
  const more = `seo({ baseUrl: 'https://www.example.com', purge: { varnish: ['http://127.0.0.1:${port}'] } }),`;
  const server = await startServer(
    clusterConfig({ database: `sqlite:${join(folder(), 'site.sqlite')}`, more }),
    { env: { PUBLIC: '1' } },
  );
  const [, vcl] = /```vcl\n(.*?)```/s.exec(readFileSync(join(root, 'docs/seo.md'), 'utf8'));
  const varnish = closing(await startVarnish(vcl.replace('"4000"', `"${new URL(server.url).port}"`), port));
  const through = async (id) => {
    const response = await fetch(`${varnish.url}/graphql?query={node(id:${id}){title}}`);
    // Varnish names two transactions on a hit.
    return `${(await response.json()).data.node?.title} ${response.headers.get('x-varnish').includes(' ') ? 'hit' : 'miss'}`;
  };

  expect([await through(1), await through(1)]).toEqual(['undefined miss', 'undefined hit']);
  for (let n = 1; n <= 11; n++) await server.ask(`mutation { create(n: ${n}) { id } }`);
  await until(async () => (await through(1)).startsWith('n1 '));
  await sleep(3000);
  await Promise.all([through(1), through(11)]);
  await server.rename('changed');
  await until(async () => (await through(1)) === 'changed miss');
  expect(await through(11)).toBe('n11 hit');
}, 120_000);
