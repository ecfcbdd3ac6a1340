import { describe, expect, it } from '@jest/globals';
import { createAccount } from 'drupelet';
import { AccessHook } from 'drupelet/content';
import { admin, b, call, holding, hook, labels, startSite } from '../../../test/support/site.js';

const site = await startSite();
const { app, entities, article, term, produce, read } = site;
const owner = await entities.create('user', { name: 'owner', mail: 'owner@example.com', pass: 'secret' });
const asOwner = { account: createAccount({ id: owner.id }) };
const [red, hidden] = [
  await term('Red', { description: 'A colour' }),
  await term('Hidden', { status: false }),
];
await entities.update('taxonomy_term', red.id, { name: 'Rot' }, { language: 'de' });
const body = { value: 'a < b', summary: 'Short', format: 'plain_text' };
await article({
  title: 'Hello',
  uid: owner,
  body,
  field_tags: [hidden, red],
  field_secret: 's',
  created: 1708799546,
});
await entities.update('node', 1, { title: 'Hallo' }, { language: 'de' });
await entities.update('node', 1, { title: 'Salut', status: false }, { language: 'fr' });
const entity = await entities.load('node', 1);
const unpublished = await article({ title: 'Unpublished', status: false, uid: owner });
const label = async (...args) => (await produce(...args))?.label ?? null;

describe('loading', () => {
  it.each([
    [{ id: 1 }, undefined, 'Hello'],
    [{ id: 'x' }, undefined, null],
    [{ id: null }, undefined, null],
    [{ id: 1, bundles: ['page'] }, undefined, null],
    [{ id: 1, bundles: [] }, undefined, null],
    [{ id: 1, language: 'de' }, undefined, 'Hallo'],
    [{ id: 1 }, { language: 'de' }, 'Hallo'],
    [{ id: 1, language: 'fr' }, undefined, null],
    [{ id: 2, language: 'de' }, admin, null],
    [{ id: 2 }, { ...admin, language: 'de' }, 'Unpublished'],
    [{ id: 2 }, undefined, null],
    [{ id: 2 }, holding(), null],
    [{ id: 2 }, asOwner, 'Unpublished'],
    [{ id: 2 }, holding('view any unpublished content'), 'Unpublished'],
    [{ id: 2, access: false }, undefined, 'Unpublished'],
    [{ id: 2, access_user: owner }, undefined, 'Unpublished'],
    [{ id: 1, access_operation: 'update' }, asOwner, null],
    [{ id: 1, access_operation: 'update' }, holding('edit any article content'), 'Hello'],
  ])('entity_load of %j (%#)', async (inputs, requester, expected) => {
    expect(await label('entity_load', { type: 'node', ...inputs }, requester)).toBe(expected);
  });

  it('goes by UUID, and keeps the order and duplicates of several ids', async () => {
    expect(await label('entity_load_by_uuid', { type: 'node', uuid: entity.uuid.toUpperCase() })).toBe(
      'Hello',
    );
    expect(
      labels(await produce('entity_load_multiple', { type: 'node', ids: [2, 1, 9, null, '1'] }, asOwner)),
    ).toEqual(['Unpublished', 'Hello', 'Hello']);
  });

  it('records what is found, what is denied, and the list for what is missing; and the user only where it matters', async () => {
    expect(await app.evaluate(call('entity_load_multiple', { type: 'node', ids: [1, 2, 9] }))).toMatchObject({
      tags: ['node:1', 'node:2', 'node_list'],
    });
    expect(
      (await app.evaluate(call('entity_load', { type: 'node', id: 1 }), asOwner)).contexts,
    ).not.toContain('user');
    expect((await app.evaluate(call('entity_load', { type: 'node', id: 2 }), asOwner)).contexts).toContain(
      'user',
    );
  });

  it('gives translations, with null for those denied', async () => {
    expect(labels(await produce('entity_translations', { entity }))).toEqual(['Hello', 'Hallo', null]);
    expect([
      await label('entity_translation', { entity, language: 'de' }),
      await label('entity_translation', { entity: red, language: 'fr' }),
    ]).toEqual(['Hallo', null]);
    expect(await produce('entity_translations', { entity: owner })).toBeNull();
  });

  it('shows a draft only to those who may see revisions', async () => {
    const { id } = await article({ title: 'Live' });
    await entities.update('node', id, { title: 'Draft' }, { draft: true });
    const latest = (requester) => label('entity_load_revision', { type: 'node', id }, requester);
    expect([
      await latest(),
      await latest(holding('view latest version')),
      await latest(holding('view latest version', 'view any unpublished content')),
      await latest(holding('view article revisions')),
    ]).toEqual([null, null, 'Draft', 'Draft']);
    expect(
      await label('entity_load_revision', { type: 'node', id: 1, revision: unpublished.revisionId }, admin),
    ).toBeNull();
  });
});

it.each([
  ['entity_id', { entity }, 1],
  ['entity_uuid', { entity }, entity.uuid],
  ['entity_bundle', { entity }, 'article'],
  ['entity_type_id', { entity }, 'node'],
  ['entity_revision_id', { entity }, 3],
  [
    'entity_language',
    { entity: entity.translation('de') },
    { id: 'de', name: 'German', direction: 'ltr', prefix: 'de', isDefault: false },
  ],
  ['entity_label', { entity }, 'Hello'],
  ['entity_label', { entity: unpublished }, null],
  ['entity_label', { entity: owner }, 'owner'],
  ['entity_published', { entity: unpublished }, false],
  ['entity_published', { entity: owner }, null],
  ['entity_description', { entity: red }, 'A colour'],
  ['entity_description', { entity }, null],
  ['entity_owner', { entity: red }, null],
  ['entity_created', { entity }, '2024-02-24T18:32:26+0000'],
  ['entity_created', { entity: red }, null],
  ['entity_changed', { entity, format: 'U' }, String(entity.value('changed'))],
  ['entity_access', { entity }, true],
  ['entity_access', { entity, operation: 'anything' }, false],
  ['entity_access', { entity: unpublished, user: owner }, true],
  ['current_user', {}, expect.objectContaining({ id: 0, roles: ['anonymous'] })],
])('%s (%#)', async (id, inputs, expected) => {
  expect(await produce(id, inputs)).toEqual(expected);
});

describe('property_path', () => {
  it.each([
    ['title.value', 'Hello'],
    ['title', [{ value: 'Hello' }]],
    ['nid.value', 1],
    ['body.0.processed', '<p>a &lt; b</p>\n'],
    ['body.summary_processed', '<p>Short</p>\n'],
    ['field_tags.1.entity.name.value', 'Red'],
    ['field_tags.0.entity.name.value', null],
    ['field_tags.0.entity', null],
    ['field_tags.5.target_id', null],
    ['field_rank', null],
    ['field_secret.value', null],
    ['uid.entity.name.value', 'owner'],
    ['uid.entity.mail.value', null],
    ['uid.entity.created.value', null],
    ['nope.value', null],
    ['title.constructor', null],
    ['record', null],
  ])('%s', async (path, expected) => {
    expect(await read(entity, path)).toEqual(expected);
  });

  it("follows its host's language, also from an item", async () => {
    expect(await read(entity.translation('de'), 'field_tags.1.entity.name.value')).toBe('Rot');
    expect(
      await site.value(
        b.compose(b.fromValue(entity), b.fromPath('field_tags'), b.map(b.fromPath('entity.name.value'))),
      ),
    ).toEqual([null, 'Red']);
  });

  it('keeps mail private and passwords unreadable', async () => {
    const mail = (requester) => read(owner, 'mail.value', requester);
    expect([await mail(holding('access user profiles')), await mail(asOwner), await mail(admin)]).toEqual([
      null,
      'owner@example.com',
      'owner@example.com',
    ]);
    expect([await read(owner, 'pass.value', admin), owner.get('pass')]).toEqual([null, []]);
    expect(await label('entity_owner', { entity })).toBe('owner');
  });
});

describe('references', () => {
  it("give viewable targets, in the host's language or the one asked for", async () => {
    const tags = async (inputs, requester) =>
      labels(await produce('entity_reference', { entity, field: 'field_tags', ...inputs }, requester));
    expect([
      await tags(),
      await tags({ entity: entity.translation('de') }),
      await tags({ language: 'de' }, admin),
    ]).toEqual([['Red'], ['Rot'], ['Hidden', 'Rot']]);
    expect([
      await tags({ bundle: ['topics'] }),
      await tags({ field: 'title' }),
      await tags({ field: 'nope' }),
    ]).toEqual([[], [], []]);
  });

  it("give nested paragraphs at their revisions, and none of a draft's to the public", async () => {
    const part = (field_text, field_parts = []) => ({ entity: { type: 'text', field_text, field_parts } });
    const live = await article({ field_parts: [part('outer', [part('inner')])] });
    const draft = await entities.update('node', live.id, { field_parts: [part('draft')] }, { draft: true });
    const parts = b.produce('entity_reference_revisions', {
      entity: b.fromParent(),
      field: b.fromValue('field_parts'),
    });
    const text = b.fromPath('field_text.value');
    await entities.update('paragraph', 1, { field_text: 'changed since' });
    expect(
      await site.value(b.compose(b.fromValue(live), parts, b.map(b.compose(parts, b.map(text))))),
    ).toEqual([['inner']]);
    expect(await site.value(b.compose(b.fromValue(draft), parts, b.map(text)), admin)).toEqual(['draft']);

    const directly = (id) => site.value(b.compose(call('entity_load', { type: 'paragraph', id }), text));
    expect([await directly(2), await directly(1), await directly(3)]).toEqual(['outer', null, null]);
    expect(await produce('entity_reference_revisions', { entity, field: 'field_tags' })).toEqual([]);
    expect(
      await produce('entity_reference_layout_revisions', { entity: live, field: 'field_parts' }),
    ).toEqual([]);
  });
});

it('lets a hook forbid what permissions allow, and allow what they do not', async () => {
  const rules = {
    entityTypes: ['node'],
    entity: async (node) => ({ members: false, preview: true })[node.label],
    field: ({ name }) => (name === 'field_rank' ? false : undefined),
  };
  const hooked = await startSite({ modules: [hook(AccessHook, rules)] });
  for (const [title, status] of [
    ['members', true],
    ['preview', false],
    ['other', true],
  ])
    await hooked.article({ title, status, field_rank: 1 });
  const found = await hooked.produce('entity_load_multiple', { type: 'node', ids: [1, 2, 3] });
  expect([labels(found), await hooked.read(found[1], 'field_rank.value')]).toEqual([
    ['preview', 'other'],
    null,
  ]);
});
