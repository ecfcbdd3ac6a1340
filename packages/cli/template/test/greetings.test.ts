import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createApp } from 'drupelet';
import { executeDataProducer } from 'drupelet/testing';
import config from '../drupelet.config.js';
import { greet } from '../src/greetings/greet.js';

test('greet takes another word', async () => {
  assert.deepEqual(await executeDataProducer(greet, { name: 'you', word: 'Hi' }), { text: 'Hi, you!' });
});

test('the schema greets by name', async () => {
  const app = await createApp(config);
  const result = await app.server().execute({ query: '{ greeting(name: "world") { text } }' });
  assert.deepEqual(result, { data: { greeting: { text: 'Hello, world!' } } });
  await app.close();
});
