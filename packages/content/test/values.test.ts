import { describe, expect, it } from '@jest/globals';
import { createAccount } from 'drupelet';
import { parseSettings } from 'drupelet/content';
import { z } from 'zod';
import { model, startSite, violationsOf } from '../../../test/support/site.js';

const { article: bundle } = model.entityTypes.node.bundles;
const fields = { ...bundle.fields, field_date: { type: 'datetime' }, field_link: { type: 'link' } };
const bundles = {
  article: { ...bundle, fields },
  page: { fields: { title: { type: 'string', viewPermission: 'see titles' } } },
};
const start = () =>
  startSite({ model: { ...model, entityTypes: { ...model.entityTypes, node: { bundles } } } });

describe('values', () => {
  it.each([
    ['field_date', '2024-02-24', '2024-02-24'],
    ['field_date', '2024-02-24T18:32:26.000Z', '2024-02-24T18:32:26'],
    ['field_date', '2024-02-24T01:00:00+02:00', '2024-02-23T23:00:00'],
    ['field_date', '2024-02-24 18:32', '2024-02-24T18:32:00'],
    ['created', '2024-02-24T18:32:26+0000', 1708799546],
    ['sticky', 'true', true],
  ])('of %s may be written and queried as %s', async (field, value, stored) => {
    const { article, entities } = await start();
    expect((await article({ [field]: value })).value(field)).toBe(stored);
    expect(await entities.query({ type: 'node', filters: [{ field, value }] })).toEqual([1]);
  });

  it('take an entity, or the values of a new one, beside other properties', async () => {
    const { article, entities, produce } = await start();
    const file = await entities.create('file', { uri: 'public://a.png' });
    const first = await article({ field_image: { entity: file, alt: 'A' } });
    const second = await article({
      field_image: { entity: { uri: 'public://b.png' }, alt: 'B' },
      field_link: first,
    });
    expect([first.get('field_image'), second.get('field_image'), second.value('field_link')]).toEqual([
      [{ target_id: 1, alt: 'A' }],
      [{ target_id: 2, alt: 'B' }],
      'entity:node/1',
    ]);
    const values = { field_image: { entity: file, alt: 'C' } };
    const editor = { account: createAccount({ id: 5, permissions: ['edit any article content'] }) };
    const { entity } = await produce('entity_update', { type: 'node', id: 2, values }, editor);
    expect(entity.get('field_image')).toEqual([{ target_id: 1, alt: 'C' }]);
  });

  it('refuse an entity of another type that shares an id with a target', async () => {
    const { article, term } = await start();
    await term('One');
    expect(await violationsOf(article({ field_tags: [await article()] }))).toEqual([
      'field_tags.0.target_id invalid_type',
    ]);
  });

  it("cannot take over another author's paragraph, which could then be deleted", async () => {
    const { article, entities, produce } = await start();
    const own = await article({
      uid: await entities.create('user', { name: 'one' }),
      field_parts: [{ entity: {} }],
    });
    await article({ field_parts: [{ entity: {} }] });
    const editor = { account: createAccount({ id: 1, roles: ['editor'] }) };
    const codes = async (field_parts) =>
      (
        await produce('entity_update', { type: 'node', id: own.id, values: { field_parts } }, editor)
      ).errors.map(({ code }) => code);
    expect([await codes([1, 2]), await codes([1])]).toEqual([['access_denied'], []]);
  });

  it('are not rendered as the label of a reference if they are private', async () => {
    const { article, entities, produce } = await start();
    const page = await entities.create('node', { type: 'page', title: 'Private' });
    expect(
      await produce('entity_rendered', { entity: await article({ field_related: [page] }) }),
    ).not.toContain('Private');
  });

  it.each([
    [{ conditions: ['title'] }, 'A condition must be an object'],
    [{ sorts: ['title'] }, 'A sort must be an object'],
  ])('of a query are refused by name: %j', async (inputs, message) => {
    const { produce } = await start();
    await expect(produce('entity_query', { type: 'node', ...inputs })).rejects.toThrow(message);
  });
});

describe('settings', () => {
  const schema = z.strictObject({
    group: z.strictObject({ list: z.array(z.string()).default([]) }).prefault({}),
    named: z.record(z.string(), z.strictObject({})).optional(),
  });
  const parse = (settings) => parseSettings(schema, settings, 'test').value;

  it('may leave a group empty, and give one text for a list', () => {
    expect([{ group: null }, { group: { list: null } }, { group: { list: 'a' } }].map(parse)).toEqual([
      { group: { list: [] } },
      { group: { list: [] } },
      { group: { list: ['a'] } },
    ]);
  });

  it('lose no named entry, and suggest spellings inside a group', () => {
    expect(() => parse({ named: { a: null } })).toThrow('named.a');
    expect(() => parse({ group: { lisst: [] } })).toThrow('Did you mean "list"?');
  });
});
