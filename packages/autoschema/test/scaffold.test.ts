import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { defineField, definePlugins, scaffold } from 'drupelet/autoschema';
import { directives } from 'drupelet/directives';
import { folder, startApp } from '../../../test/support/index.js';
import { model, startAuto } from './site.js';

async function serveScaffold(settings = {}, dir = folder()) {
  await scaffold((await startAuto({ ...settings, modules: [], servers: {} })).app, dir);
  const { schemaModule, schemaServer } = await import(join(dir, 'index.mjs'));
  const modules = [directives(), schemaModule, ...(settings.modules ?? [])];
  return startAuto({ ...settings, modules, servers: { main: schemaServer } });
}

it('writes a module that serves the model under clean names, with access checked', async () => {
  const shout = defineField({
    id: 'shout',
    name: 'shout',
    type: 'String',
    secure: true,
    fieldTypes: ['text_with_summary'],
    resolveValues: ({ value }) => [value.toUpperCase()],
  });
  const site = await serveScaffold({
    modules: [definePlugins({ id: 'example', schema: 'directable', fields: [shout] })],
  });
  await site.article('One', {
    path: '/one',
    body: 'Hi',
    field_tags: [await site.term('Red'), await site.term('Draft', { status: false })],
    field_words: ['a', 'b'],
    field_secret: 'hush',
    field_parts: [{ entity: { type: 'text', field_text: 'Part' } }],
  });
  await site.entities.update('node', 1, { title: 'Eins' }, { language: 'de' });
  await site.article('Hidden', { status: false });
  expect(
    await site.data(`{
      route(path: "/one") { id ... on Article {
        title path body { processed shout } tags { name } words secret link { uri } parts { ... on Text { text } }
      } }
      de: node(id: 1, language: "de") { label language }
      hidden: node(id: 2) { label }
      articleList { title }
      userList { name }
      menu(id: "main") { links { label url } }
    }`),
  ).toEqual({
    route: {
      id: '1',
      title: 'One',
      path: '/one',
      body: { processed: expect.stringContaining('<p>Hi</p>'), shout: 'HI' },
      tags: [{ name: 'Red' }],
      words: ['a', 'b'],
      secret: null,
      link: [],
      parts: [{ text: 'Part' }],
    },
    de: { label: 'Eins', language: 'de' },
    hidden: null,
    articleList: [{ title: 'One' }],
    userList: [],
    menu: { links: [{ label: 'Home', url: '/' }] },
  });
});

it('finds other names where clean ones clash, and needs no routing', async () => {
  const text = { type: 'string' };
  const fields = { field_title: text, field_a: text, a: text, field_id: text };
  const entityTypes = {
    node: { bundles: { image: { fields }, query: {} } },
    media: { bundles: { image: {} } },
  };
  const { app } = await serveScaffold({ model: { entityTypes }, routing: false });
  const { schema } = app.server();
  expect(Object.keys(schema.getTypeMap())).toEqual(
    expect.arrayContaining(['Image', 'MediaImage', 'NodeQuery']),
  );
  expect(Object.keys(schema.getType('Image').getFields()).slice(-4)).toEqual([
    'fieldTitle',
    'fieldA',
    'a',
    'fieldId',
  ]);
});

it('adds the files of a new bundle, and overwrites only when told to', async () => {
  const dir = folder();
  const article = 'graphql/entities/node.article.graphqls';
  await scaffold((await startAuto()).app, dir);
  const original = readFileSync(join(dir, article), 'utf8');
  writeFileSync(join(dir, article), `# Mine\n${original}`);

  const bundles = {
    ...model.entityTypes.node.bundles,
    event: { fields: { field_when: { type: 'daterange' } } },
  };
  const grown = { model: { ...model, entityTypes: { ...model.entityTypes, node: { bundles } } } };
  const { app } = await startAuto(grown);
  expect(await scaffold(app, dir)).toEqual({
    written: ['graphql/entities/node.event.graphqls', 'graphql/items/DaterangeItem.graphqls'],
    kept: [article],
  });
  expect(readFileSync(join(dir, article), 'utf8')).toMatch(/^# Mine/);
  expect(await (await serveScaffold(grown, dir)).data('{ eventList { when { endValue } } }')).toEqual({
    eventList: [],
  });

  expect(await scaffold(app, dir, { force: true })).toEqual({ written: [article], kept: [] });
  expect(readFileSync(join(dir, article), 'utf8')).toBe(original);
});

it('says so if the app has no content', async () => {
  await expect(scaffold(await startApp({}), folder())).rejects.toThrow('the app has no content() module');
});
