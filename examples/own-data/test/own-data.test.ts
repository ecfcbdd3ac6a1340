import { expect, it } from '@jest/globals';
import { createHandler } from 'drupelet/http';
import { startApp } from '../../../test/support/index.js';
import config from '../drupelet.config.js';
import { Garden } from '../garden.js';
import { yogaFor } from '../yoga.js';

it.each([
  ['Drupelet', createHandler],
  ['Yoga', (app) => yogaFor(app).fetch],
])('lists the plants with their beds in two round trips, served by %s', async (_name, handlerFor) => {
  const app = await startApp(config);
  const response = await handlerFor(app)(
    new Request('http://localhost/graphql?query={plants{name,bed{name}}}'),
  );
  expect((await response.json()).data.plants.map(({ name, bed }) => `${name}: ${bed.name}`)).toEqual([
    'Raspberry: South wall',
    'Blackberry: Hedge',
    'Loganberry: South wall',
  ]);
  expect(app.get(Garden).roundTrips).toBe(2);
});
