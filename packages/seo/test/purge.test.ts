import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, it } from '@jest/globals';
import { closing, until } from '../../../test/support/index.js';
import { emptyDatabase } from '../../../test/support/site.js';
import { seoSite } from './site.js';

it('posts the tags of each change to a webhook until it takes them, also after a restart', async () => {
  const received = [];
  let status = 500;
  const server = createServer(async (request, response) => {
    received.push({ status, token: request.headers['x-token'], ...(await json(request)) });
    response.writeHead(status, { connection: 'close' }).end();
  });
  await once(closing(server).listen(0, '127.0.0.1'), 'listening');
  const database = await emptyDatabase({ shared: true });
  const start = () =>
    seoSite(
      {
        purge: {
          webhooks: [{ url: `http://127.0.0.1:${server.address().port}/`, headers: { 'x-token': 't' } }],
        },
      },
      { database },
    );

  const first = await start();
  await first.article();
  await first.app.invalidateTags(['my tag']);
  await until(() => received.length > 1);
  await first.app.close();
  status = 204;
  await start();
  expect(await until(() => received.find((one) => one.status === 204))).toMatchObject({
    token: 't',
    tags: expect.arrayContaining(['node:1', 'node_list', 'my%20tag', 'graphql_overflow']),
  });
});
