import { describe, expect, it } from '@jest/globals';
import { ChangeLog, ComputedField, content, EntityHook } from 'drupelet/content';
import { folder, problemsOf } from '../../../test/support/index.js';
import {
  admin,
  emptyDatabase,
  hook,
  labels,
  model,
  startSite,
  violationsOf,
} from '../../../test/support/site.js';

describe('writing', () => {
  it('fills in defaults, and gives immutable snapshots', async () => {
    const { entities, article, term } = await startSite();
    const node = await article({ title: 'Hi', body: 'text', field_tags: [await term('a')], field_rank: '3' });
    expect(await entities.load('node', '1')).toMatchObject({
      id: 1,
      uuid: node.uuid,
      entityType: 'node',
      bundle: 'article',
      language: 'en',
      label: 'Hi',
    });
    expect([node.published, node.get('field_tags'), node.value('field_rank'), node.value('type')]).toEqual([
      true,
      [{ target_id: 1 }],
      3,
      'article',
    ]);
    expect(node.value('created')).toBeCloseTo(Date.now() / 1000, -2);
    expect(() => (node.get('body')[0].value = 'x')).toThrow();
  });

  it('keeps any text as it is', async () => {
    const { entities, article } = await startSite();
    const title = `'); drop table x; -- \0 \uD83D 🍫 "\\`;
    expect((await entities.load('node', (await article({ title })).id)).label).toBe(title);
    expect(await entities.query({ type: 'node', filters: [{ field: 'title', value: title }] })).toEqual([1]);
  });

  it('adds, changes and deletes translations, sharing untranslatable fields', async () => {
    const { entities, article, term } = await startSite();
    const { id } = await article({ title: 'Hi', field_rank: 1 });
    await entities.update('node', id, { title: 'Hallo', field_tags: [await term('a')] }, { language: 'de' });
    await entities.update('node', id, { field_rank: 2 });
    const [en, de] = [await entities.load('node', id), await entities.load('node', id, { language: 'de' })];
    expect([
      en.label,
      de.label,
      en.value('field_rank'),
      de.value('field_rank'),
      en.value('field_tags'),
    ]).toEqual(['Hi', 'Hallo', 2, 1, 1]);
    expect(await violationsOf(entities.delete('node', id, { language: 'en' }))).toEqual([
      'langcode original_translation',
    ]);
    expect(await entities.delete('node', id, { language: 'de' })).toBe(true);
    expect([
      await entities.load('node', id, { language: 'de' }),
      (await entities.load('node', id)).languages,
    ]).toEqual([null, ['en']]);
  });

  it('never gives out an id twice', async () => {
    const { entities, article } = await startSite();
    await entities.delete('node', (await article()).id);
    expect((await Promise.all([article(), article({ nid: 10 }), article()])).map(({ id }) => id)).toEqual([
      2, 10, 11,
    ]);
  });

  it('keeps drafts apart until one is made the default, and refuses a stale update', async () => {
    const { entities, article } = await startSite();
    const first = await article({ title: 'Live' });
    const draft = await entities.update('node', 1, { title: 'Draft' }, { draft: true });
    expect(
      labels([await entities.load('node', 1), await entities.load('node', 1, { revision: 'latest' })]),
    ).toEqual(['Live', 'Draft']);
    expect(await entities.count({ type: 'node', filters: [{ field: 'title', value: 'Draft' }] })).toBe(0);
    expect(await violationsOf(entities.update('node', 1, {}, { revision: first.revisionId }))).toEqual([
      ' stale_revision',
    ]);
    await entities.update('node', 1, {}, { revision: draft.revisionId });
    expect(
      labels([
        await entities.load('node', 1),
        await entities.load('node', 1, { revision: first.revisionId }),
      ]),
    ).toEqual(['Draft', 'Live']);
  });

  it.each([
    [{ title: '' }, 'title required'],
    [{ title: 'x'.repeat(256) }, 'title.0.value too_long'],
    [{ titel: 'x' }, 'titel unknown_field'],
    [{ type: 'artcle' }, 'type unknown_bundle'],
    [{ langcode: 'xx' }, 'langcode unknown_language'],
    [{ field_rank: 1.5 }, 'field_rank.0.value invalid_type'],
    [{ field_rank: -6 }, 'field_rank.0.value out_of_range'],
    [{ field_words: ['a', 'b', 'c', 'd'] }, 'field_words too_many'],
    [{ body: { value: 'x', fromat: 'y' } }, 'body.0.fromat unknown_property'],
    [{ body: { value: 'x', format: 'nope' } }, 'body.0.format not_allowed'],
    [{ field_tags: [7] }, 'field_tags.0.target_id missing_reference'],
    [{ field_tags: [1] }, 'field_tags.0.target_id wrong_bundle'],
    [
      { field_parts: [{ entity: { type: 'text' } }, { entity: { nope: 1 } }] },
      'field_parts.1.entity.nope unknown_field',
    ],
  ])('refuses %j, and changes nothing', async (values, violation) => {
    const { app, entities, article, term } = await startSite();
    await term('topic', { vid: 'topics' });
    expect(await violationsOf(article(values))).toEqual([violation]);
    expect([
      await entities.count({ type: 'node' }),
      await entities.count({ type: 'paragraph' }),
      await app.get(ChangeLog).head(),
    ]).toEqual([0, 0, 1]);
  });

  it('refuses a taken user name in any case, a cycle of terms, and a translation where there can be none', async () => {
    const { entities, term } = await startSite();
    await entities.create('user', { name: 'Éa' });
    await term('child', { parent: await term('parent') });
    await entities.create('node', { type: 'page', title: 'x' });
    expect(await violationsOf(entities.create('user', { name: 'éA' }))).toEqual(['name.0.value not_unique']);
    expect(await violationsOf(entities.update('taxonomy_term', 1, { parent: 2 }))).toEqual([
      'parent.0.target_id cycle',
    ]);
    expect(await violationsOf(entities.update('node', 1, {}, { language: 'de' }))).toEqual([
      'langcode not_translatable',
    ]);
  });

  it('lets hooks use any service inside the transaction, and undoes all if one throws', async () => {
    const afterWrite = async ({ after }) => {
      if (after.entityType !== 'node') return;
      await site.term(`for ${(await site.entities.load('node', after.id)).label}`);
      if (after.label === 'bad') throw new Error('refused');
    };
    const site = await startSite({ modules: [hook(EntityHook, { afterWrite })] });
    const [, good] = await Promise.all([
      expect(site.article({ title: 'bad' })).rejects.toThrow('refused'),
      site.article({ title: 'good' }),
    ]);
    expect([good.id, labels(await site.entities.loadMany('taxonomy_term', [1, 2]))]).toEqual([
      1,
      ['for good', null],
    ]);
  });

  it('commits nothing of a transaction in which a write failed, even if that was caught', async () => {
    const { entities, article } = await startSite();
    await expect(
      entities.transaction(async () => [await article(), await article({ title: '' }).catch(() => {})]),
    ).rejects.toThrow('title');
    expect(await entities.count({ type: 'node' })).toBe(0);
  });
});

describe('the model', () => {
  it('takes new fields, bundles and types with no migration', async () => {
    const database = await emptyDatabase({ shared: true });
    await (await startSite({ database })).article();
    const product = {
      idType: 'string',
      permissions: { view: true },
      bundles: { shoe: { fields: { name: { type: 'string' } } } },
    };
    const node = {
      bundles: { article: { fields: { field_new: { type: 'entity_reference', target: 'product' } } } },
    };
    const { entities, read } = await startSite({
      database,
      model: { ...model, entityTypes: { node, product } },
    });
    await entities.create('product', { id: 'Red-1', name: 'Boot' });
    expect(
      await read(await entities.update('node', 1, { field_new: 'Red-1' }), 'field_new.entity.name.value'),
    ).toBe('Boot');
    expect(
      await entities.query({ type: 'node', filters: [{ field: 'field_new.entity.name', value: 'boot' }] }),
    ).toEqual([1]);
    expect(await entities.query({ type: 'product' })).toEqual(['Red-1']);
  });

  it('names the file and line of each mistake', async () => {
    const problems = async (text) => {
      const dir = folder({ 'model.yaml': text });
      const found = await problemsOf({
        modules: [content({ database: 'sqlite::memory:', model: `${dir}/model.yaml` })],
      });
      return found.map((problem) => problem.replace(`${dir}/`, ''));
    };
    const bundle = 'entityTypes:\n  node:\n    bundles:\n      page:\n';
    expect(await problems(bundle)).toEqual([]);
    expect(await problems(`${bundle}        translateable: true`)).toEqual([
      'model.yaml:5: entityTypes.node.bundles.page.translateable: there is no such setting. Did you mean "translatable"?',
    ]);
    expect(
      await problems(
        `${bundle}        fields:\n          a: { type: strng }\n          b: { type: entity_reference, target: nod }`,
      ),
    ).toEqual([
      expect.stringMatching(/^model.yaml:6: .*"strng" is no built-in field type. Did you mean "string"/),
      expect.stringMatching(/^model.yaml:7: .*no entity type "nod". Did you mean "node"/),
    ]);
    expect(await problems('roles:\n  a: [b\nx: 1')).toEqual([expect.stringMatching(/^model.yaml:\d: /)]);
  });

  it('has computed fields that read like any other', async () => {
    const first = {
      entityType: 'node',
      name: 'first_tag',
      definition: { type: 'entity_reference', target: 'taxonomy_term' },
      compute: async (node) => node.value('field_tags'),
    };
    const { article, term, read, produce } = await startSite({ modules: [hook(ComputedField, first)] });
    const entity = await article({ field_tags: [await term('a'), await term('b')] });
    expect(await read(entity, 'first_tag.entity.name.value')).toBe('a');
    expect(labels(await produce('entity_reference', { entity, field: 'first_tag' }, admin))).toEqual(['a']);
    expect(await violationsOf(article({ first_tag: 1 }))).toEqual(['first_tag read_only']);
  });
});
