import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, it } from '@jest/globals';
import { serve } from 'drupelet/http';
import { chromium } from 'playwright-core';
import config from '../../examples/blog/drupelet.config.js';
import { closing, startApp } from '../support/index.js';

const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .map((dir) => join(dir, 'chromium'))
    .find(existsSync);
const quiet = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];
const { url } = closing(await serve(await startApp(config), { port: 0 }));
const browser = closing(await chromium.launch({ executablePath, args: quiet }));

/** Opens a tool, and notes whatever goes wrong or leaves the server. Set SCREENSHOTS to a folder to keep pictures. */
async function using(tool, use) {
  const page = await browser.newPage({ viewport: { width: 1100, height: 480 } });
  const troubles = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
  page.on(
    'request',
    (request) =>
      /^http/.test(request.url()) && !request.url().startsWith(url) && troubles.push(request.url()),
  );
  await page.goto(`${url}/graphql/${tool}`);
  await use(page);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${tool}.png`) });
  expect(troubles).toEqual([]);
}

it(
  'opens GraphiQL on a query that works, with the schema at hand',
  () =>
    using('explorer', async (page) => {
      await page.click('.graphiql-execute-button');
      await page.locator('.result-window', { hasText: 'Hello GraphQL' }).waitFor();
      await page.getByLabel('Show Documentation Explorer').click();
      await page.locator('.graphiql-doc-explorer', { hasText: 'NodeInterface' }).waitFor();
    }),
  90_000,
);

it(
  'draws the schema in Voyager',
  () =>
    using('voyager', (page) =>
      page
        .locator('svg text', { hasText: /^Article$/ })
        .first()
        .waitFor({ timeout: 60_000 }),
    ),
  90_000,
);
