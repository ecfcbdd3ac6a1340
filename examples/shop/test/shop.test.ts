import { beforeAll, expect, it } from '@jest/globals';
import { createRouteResolver } from 'drupelet/routing';
import { json, startApp } from '../../../test/support/index.js';
import config from '../drupelet.config.js';

let app;
beforeAll(async () => void (app = await startApp(config)));

async function ask(query) {
  const { data, errors } = json(await app.server().execute({ query }));
  expect(errors).toBeUndefined();
  return data;
}
const valuesOf = ({ resolveRoute }) =>
  Object.fromEntries(resolveRoute.content.fields.map(({ key, value }) => [key, value]));

it("answers the explorer's query with the British price, and without the cost", async () => {
  const values = valuesOf(await ask(config.servers.main.explorer.query));
  expect(values).toMatchObject({ price: 160, currency: 'GBP', teaser: 'Warm all autumn.' });
  expect(values).not.toHaveProperty('cost');
});

it('shows German words with the European price', async () => {
  const data = await ask(
    '{ resolveRoute(path: "/de/produkte/premium-jacke", contexts: { market: "eu" }) { content { fields { key value } } } }',
  );
  expect(valuesOf(data)).toMatchObject({
    teaser: 'Warm durch den Herbst, frei Haus.',
    price: 180,
    collection: { naturalKey: 'outerwear', fields: { title: 'Jacken und Mäntel' } },
  });
});

it('gives a product one path in both interfaces, and another in the outlet', async () => {
  const { getEntityRoutes: found } = await ask(`{
    getEntityRoutes(input: { modelKey: "product", naturalKey: "premium-jacket", country: "DE", includeChildren: true }) {
      entityId routes { path contexts } children { naturalKey }
    }
  }`);
  const path = '/de/produkte/premium-jacke';
  expect(found.routes).toEqual([{ path, contexts: { country: 'DE', market: 'eu', locale: 'de' } }]);
  expect(found.children).toEqual([{ naturalKey: 'premium-jacket-s' }, { naturalKey: 'premium-jacket-m' }]);
  expect(await createRouteResolver(app, 'web').resolvePathById(found.entityId, { locale: 'de' })).toBe(path);
  expect(await createRouteResolver(app, 'outlet').resolveUrlById(found.entityId)).toBe(
    'https://outlet.example.com/buy/outerwear/premium-jacket',
  );
});
