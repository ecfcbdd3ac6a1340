import { afterEach, expect, it } from '@jest/globals';
import { createAccount } from 'drupelet';
import { Entities } from 'drupelet/content';
import { gatsby, GatsbyBuilds } from 'drupelet/gatsby';
import { createHandler } from 'drupelet/http';
import { gate, sleep, startApp, until } from '../../../test/support/index.js';
import { emptyDatabase } from '../../../test/support/site.js';
import { optionsFor, siteModules } from '../../directives/test/site.js';
import { receiver, sdl, startGatsby } from './site.js';

afterEach(() => void delete process.env.GATSBY_BUILD_HOOK_MAIN);

it('calls the webhooks of settings and environment once for a burst, after the commit', async () => {
  const { url, calls, accepted } = await receiver();
  process.env.GATSBY_BUILD_HOOK_MAIN = `${url}/b; ${url.replace('//', '//me:p%40ss@')}/c;${url}/a;`;
  const { entities, buildId, page } = await startGatsby({ gatsby: { buildWebhook: `${url}/a` } });
  await entities.transaction(async () => {
    for (let n = 0; n < 5; n++) await page();
    await sleep(150);
    expect(calls).toEqual([]);
  });
  await page();
  await until(() => calls.length === 3);
  await page({ status: false });
  await sleep(300);
  for (const path of ['/a', '/b', '/c']) expect(accepted(path)).toEqual([{ buildId: await buildId() }]);
  expect(calls.find(({ path }) => path === '/c').headers).toMatchObject({
    'user-agent': 'CMS',
    authorization: `Basic ${btoa('me:p@ss')}`,
  });
});

it('holds up no save, retries only the webhook that failed, also after a restart, and keeps its URL out of the log', async () => {
  let status = 500;
  const slow = gate();
  const { url, calls, accepted } = await receiver(async ({ path }) =>
    path === '/secret' ? (await slow.opened, [status]) : [200],
  );
  const options = {
    gatsby: { buildWebhook: [`${url}/secret`, `${url}/fine`] },
    content: { database: await emptyDatabase({ shared: true }) },
  };
  const first = await startGatsby(options);
  await first.page();
  await until(() => accepted('/fine').length === 1);
  await first.page({ status: false });
  slow.open();
  await until(() => calls.filter(({ status }) => status === 500).length > 1);
  await first.app.close();
  expect(JSON.stringify(first.logger.entries)).toMatch(/answered with status 500/);
  expect(JSON.stringify(first.logger.entries)).not.toMatch(/secret/);

  status = 200;
  await startGatsby(options);
  await until(() => accepted('/secret').length > 0);
  expect(accepted('/secret')).toEqual(accepted('/fine'));
});

it('is not lost to a process that lacks the webhooks', async () => {
  const { url, accepted } = await receiver();
  const content = { database: await emptyDatabase({ shared: true }) };
  await (await startGatsby({ content, gatsby: { buildWebhook: url } })).app.close();
  await (await startGatsby({ content })).page();
  await sleep(300);
  await startGatsby({ content, gatsby: { buildWebhook: url } });
  await until(() => accepted('/').length === 1);
});

it('is sent by one server of several', async () => {
  const { url, accepted } = await receiver();
  const options = {
    gatsby: { buildWebhook: url },
    content: { database: await emptyDatabase({ shared: true }) },
  };
  const sites = [await startGatsby(options), await startGatsby(options), await startGatsby(options)];
  for (const [at, site] of sites.entries()) {
    await site.page();
    await until(() => accepted('/').length > at);
  }
  await sleep(900);
  expect(accepted('/')).toEqual([1, 2, 3].map((buildId) => ({ buildId })));
});

it('tells the update webhook of hidden content too, each item once, with build on save off', async () => {
  const { url, accepted } = await receiver();
  const { page, entities, link } = await startGatsby({
    gatsby: { buildWebhook: `${url}/build`, updateWebhook: `${url}/update`, buildOnSave: false },
  });
  const { id, uuid } = await page({ status: false });
  await entities.update('node', id, { title: 'Again' });
  await until(() => accepted('/update').length === 1);
  await link('Home');
  await until(() => accepted('/update').length === 2);
  expect(accepted('/update')).toEqual([
    [{ type: 'Page', id: uuid }],
    ['Main', 'Top'].map((type) => ({ type, id: 'main:en' })),
  ]);
  expect(accepted('/build')).toEqual([]);
});

it('lets no server with a missing user hold up another', async () => {
  const { url, accepted } = await receiver();
  const { modules, servers } = optionsFor(sdl, { modules: [...siteModules(), gatsby({ debounce: 0 })] });
  const server = (settings) => ({ ...servers.main, extensions: ['gatsby'], gatsby: settings });
  const app = await startApp({
    modules,
    servers: {
      broken: server({ user: 'nobody', buildWebhook: `${url}/a` }),
      fine: server({ buildWebhook: `${url}/b` }),
    },
  });
  await app.get(Entities).create('node', { type: 'page', title: 'Page' });
  await until(() => accepted('/b').length === 1);
  expect(accepted('/a')).toEqual([]);
});

it('builds on demand, unless the deployed site is up to date', async () => {
  const { url, accepted } = await receiver(({ path, body }) => {
    if (path !== '/site/build.json') return [200];
    return body === 'password=open' ? [200, { drupalBuildId: 1 }] : [401];
  });
  const { app, page } = await startGatsby({
    gatsby: {
      buildWebhook: `${url}/hook`,
      buildOnSave: false,
      buildUrl: `${url}/site/`,
      buildUrlPassword: 'open',
    },
  });
  const builds = app.get(GatsbyBuilds);
  await page();
  expect(await builds.trigger()).toMatchObject({ triggered: false, buildId: 1, deployedBuildId: 1 });
  expect(await builds.trigger('main', { force: true })).toMatchObject({ triggered: true });
  await page();
  expect(await builds.trigger()).toMatchObject({ triggered: true });
  expect(accepted('/hook')).toEqual([{ buildId: 1 }, { buildId: 2 }]);
  await expect(builds.trigger('mian')).rejects.toThrow('Did you mean "main"?');
  await expect((await startGatsby()).app.get(GatsbyBuilds).trigger()).rejects.toThrow(
    'GATSBY_BUILD_HOOK_MAIN',
  );
});

it('has a status page whose button needs the permission, a POST and its own origin', async () => {
  let status = 200;
  const { url, accepted } = await receiver(() => [status]);
  const { modules, servers } = optionsFor(sdl, { modules: [...siteModules(), gatsby()] });
  const app = await startApp({
    modules,
    servers: {
      '<b>': { ...servers.main, extensions: ['gatsby'], gatsby: { buildWebhook: `${url}/secret` } },
    },
    authenticate: ({ headers }) =>
      headers.has('may') ? createAccount({ id: 1, permissions: [headers.get('may')] }) : undefined,
  });
  const handler = createHandler(app);
  const may = { may: 'trigger a gatsby build' };
  const send = (method, headers, path = '/gatsby/%3Cb%3E') =>
    handler(new Request(`http://localhost${path}`, { method, headers }));
  const refused = [
    await send('GET', {}),
    await send('POST', { may: 'access content' }),
    await send('POST', { ...may, origin: 'https://example.com' }),
    await send('POST', { ...may, 'sec-fetch-site': 'same-site' }),
    await send('GET', may, '/gatsby/other'),
    await send('GET', may, '/silverback_gatsby/ajax/build'),
  ];
  expect(refused.map((response) => response.status)).toEqual([401, 403, 403, 403, 404, 404]);
  const html = await (await send('GET', may)).text();
  expect(html).toMatch(/&lt;b&gt;.*<button/s);
  expect(html).not.toMatch(/<b>|secret/);
  expect(accepted('/secret')).toEqual([]);

  expect(await (await send('POST', { ...may, origin: 'http://localhost' })).text()).toContain(
    'A build was requested.',
  );
  expect((await send('POST', may, '/silverback_gatsby/ajax/build')).status).toBe(200);
  expect(accepted('/secret')).toHaveLength(2);
  status = 503;
  const failed = await send('POST', may);
  expect([failed.status, await failed.text()]).toEqual([
    502,
    expect.stringContaining('answered with status 503'),
  ]);
});
