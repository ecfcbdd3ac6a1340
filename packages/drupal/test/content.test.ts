import { beforeAll, describe, expect, it } from '@jest/globals';
import { admin, b, holding } from '../../../test/support/site.js';
import { setUp } from './support/importing.js';
import { addArticles, LONG_FIELD } from './support/sample-site.js';

describe('imported content', () => {
  let site, report;
  const read = async (entity, path, requester) =>
    (await site.app.evaluate(b.fromPath('entity', path, b.fromValue(entity)), requester)).value;

  beforeAll(async () => {
    const { drupal, run, open, article } = setUp({ prefix: 'shop_' });
    const en = {
      title: 'Hello 🍓',
      status: 1,
      uid: 0,
      revision_log: 'Not for the public',
      body: { value: '<p>Hi<script>x</script></p>', format: 'basic' },
      field_tags: [7, 8],
      field_place: { lat: 52.5, lng: 13.25, data: { zoom: 3 } },
      field_notes: 'Private',
      field_parts: [{ target_id: 1, target_revision_id: 1 }],
      [LONG_FIELD]: 42,
    };
    const node = { id: 5, bundle: 'article' };
    drupal.save('node', { ...node, revision: 10 }, { en: { ...en, title: 'First', [LONG_FIELD]: 41 } });
    drupal.save(
      'node',
      { ...node, revision: 11 },
      { en, de: { title: 'Hallo', status: 0, field_tags: [9] } },
    );
    drupal.save(
      'node',
      { ...node, revision: 12, isDefault: false },
      { en: { ...en, title: 'Draft', field_tags: [] } },
    );
    article(6, {
      field_tags: [{ target_id: 7, deleted: 1 }],
      body: { value: '', format: 'basic' },
      field_place: { lat: 1, data: Buffer.from('a:9:{') },
    });
    drupal.save(
      'paragraph',
      { id: 1, bundle: 'text', revision: 1 },
      { en: { status: 1, field_text: 'Pinned' } },
    );
    drupal.save(
      'paragraph',
      { id: 1, bundle: 'text', revision: 2 },
      { en: { status: 1, field_text: 'Later' } },
    );
    const term = { id: 7, bundle: 'tags' };
    drupal.save('taxonomy_term', { ...term, revision: 1 }, { en: { name: 'Old', status: 1, weight: 1 } });
    drupal.save(
      'taxonomy_term',
      { ...term, revision: 2 },
      { en: { name: 'New', status: 1, weight: 4, description: { value: 'Red', format: 'basic' } } },
    );
    drupal.save(
      'product',
      { id: '007-É' },
      {
        und: {
          name: 'Jam',
          price: '4.50',
          manual: { uri: 'https://example.com', options: [] },
          sizes: ['S', 'L'],
        },
      },
    );
    report = await run();
    site = await open();
  });

  it('finds the table prefix, and keeps ids, types and translations', async () => {
    const node = await site.entities.load('node', 5);
    expect([node.label, node.published, node.ownerId, node.languages]).toEqual([
      'Hello 🍓',
      true,
      0,
      ['en', 'de'],
    ]);
    expect(node.get('status')).toEqual([{ value: true }]);
    expect(await read(node, 'body.processed')).toBe('<p>Hi</p>');
    const german = node.translation('de');
    expect([german.label, german.published, german.get('body')]).toEqual(['Hallo', false, []]);
    expect(report.entities.node).toMatchObject({ created: 2 });
  });

  it('shares an untranslatable field, whatever rows a translation has left', async () => {
    const node = await site.entities.load('node', 5, { language: 'de' });
    expect(node.get('field_tags')).toEqual([{ target_id: 7 }, { target_id: 8 }]);
  });

  it('keeps every revision, in tables with hashed names too', async () => {
    const revisions = await Promise.all(
      [10, undefined, 'latest'].map((revision) => site.entities.load('node', 5, { revision })),
    );
    expect(
      revisions.map((node) => [
        node.revisionId,
        node.label,
        node.value(LONG_FIELD),
        node.languages.length,
        node.get('field_tags').length,
      ]),
    ).toEqual([
      [10, 'First', 41, 1, 2],
      [11, 'Hello 🍓', 42, 2, 2],
      [12, 'Draft', 42, 1, 0],
    ]);
  });

  it('reads base fields of several columns, and gives old revisions the fields that have none', async () => {
    expect((await site.entities.load('taxonomy_term', 7)).get('description')).toEqual([
      { value: 'Red', format: 'basic' },
    ]);
    const old = await site.entities.load('taxonomy_term', 7, { revision: 1 });
    expect([old.label, old.value('weight'), old.get('description')]).toEqual(['Old', 4, []]);
  });

  it('keeps the raw properties of an unknown field type', async () => {
    expect((await site.entities.load('node', 5)).get('field_place')).toEqual([
      { lat: 52.5, lng: 13.25, data: { zoom: 3 } },
    ]);
  });

  it('leaves out deleted rows and empty items, and reports damaged ones', async () => {
    const node = await site.entities.load('node', 6);
    expect(['field_tags', 'body', 'field_place'].flatMap((name) => node.get(name))).toEqual([]);
    expect(report.skipped).toEqual([expect.stringMatching(/node\.field_place .* damaged.*: 6\./)]);
  });

  it('serves the revision of a paragraph that its host names, and no paragraph by itself', async () => {
    const parts = await site.produce('entity_reference_revisions', {
      entity: await site.entities.load('node', 5),
      field: 'field_parts',
    });
    expect(parts.map((part) => part.value('field_text'))).toEqual(['Pinned']);
    expect(await site.produce('entity_load', { type: 'paragraph', id: 1 })).toBeNull();
  });

  it("imports a site's own type, for its administrators alone", async () => {
    const load = (requester) => site.produce('entity_load', { type: 'product', id: '007-É' }, requester);
    const product = await load(holding('administer products'));
    expect([
      product.label,
      product.value('price'),
      product.get('sizes').length,
      product.get('manual'),
    ]).toEqual(['Jam', 4.5, 2, [{ uri: 'https://example.com', options: {} }]]);
    expect(await load(holding('view product', 'access content'))).toBeNull();
    expect(report.warnings).toEqual([expect.stringMatching(/Only administrators .*: product\./)]);
  });

  it('hides what Drupal hides', async () => {
    const [node, user] = [await site.entities.load('node', 5), await site.entities.load('user', 1)];
    const secrets = (requester) =>
      Promise.all(
        [
          [node, 'revision_log'],
          [node, 'field_notes'],
          [user, 'init'],
          [user, 'mail'],
        ].map(([entity, name]) => read(entity, `${name}.value`, requester)),
      );
    expect(await secrets()).toEqual([null, null, null, null]);
    expect(await secrets(admin)).toEqual([
      'Not for the public',
      'Private',
      'first@example.com',
      'admin@example.com',
    ]);
    expect(JSON.stringify(user.record)).not.toContain('$2y$');
  });

  it('carries over the settings of the site', () => {
    expect(site.model.settings).toMatchObject({
      site: { name: 'Sample', timeZone: 'Europe/Berlin', frontPage: '/node/1' },
      languages: { default: 'en', prefixes: { en: '', de: 'de' } },
      roles: { administrator: ['*'] },
    });
  });
});

it('streams a site of many batches, and shows how far it is', async () => {
  const { drupal, run, open } = setUp();
  addArticles(drupal, 600);
  for (let revision = 2000; revision < 3100; revision++)
    drupal.save(
      'node',
      { id: 3, bundle: 'article', revision, isDefault: false },
      { en: { title: `Try ${revision}` } },
    );
  const progress = [];
  const { entities } = await run({
    onProgress: ({ subject, done, total }) => subject === 'node' && progress.push(`${done}/${total}`),
  });
  expect([entities.node.created, progress]).toEqual([600, ['3/600', '250/600', '500/600', '600/600']]);
  expect((await (await open()).entities.load('node', 3, { revision: 'latest' })).label).toBe('Try 3099');
});

it("reads text ids in a collation that only Drupal's PHP has", async () => {
  const { drupal, run } = setUp();
  for (let at = 0; at < 300; at++) drupal.save('product', { id: `sku-${at}` }, { und: { name: 'Jam' } });
  drupal.db.unsafeMode().exec(`pragma writable_schema = on;
    update sqlite_master set sql = replace(sql, '"sku" VARCHAR(255)', '"sku" VARCHAR(255) COLLATE NOCASE_UTF8')`);
  expect((await run()).entities.product.created).toBe(300);
});

describe('access that only Drupal can decide', () => {
  const attempt = async (change) => {
    const { drupal, run, open, article } = setUp();
    article(1);
    change(drupal);
    const { warnings } = await run();
    const { produce } = await open();
    const sees = async (requester) =>
      Boolean(await produce('entity_load', { type: 'node', id: 1 }, requester));
    return {
      anyone: await sees(),
      admin: await sees(admin),
      warning: warnings.find((line) => line.includes('CLOSED')),
    };
  };
  const grant = (drupal, realm) => drupal.insert('node_access', { nid: 1, gid: 2, realm, grant_view: 1 });

  it('closes nodes on a site with grants', async () => {
    expect(await attempt((drupal) => grant(drupal, 'members'))).toEqual({
      anyone: false,
      admin: true,
      warning: expect.stringContaining('grants (members)'),
    });
  });

  it('closes nodes on a site with an access module', async () => {
    expect(await attempt((drupal) => drupal.modules('acme_access'))).toMatchObject({
      anyone: false,
      warning: expect.stringContaining('acme_access'),
    });
  });

  it('leaves them open where grants only reveal drafts', async () => {
    expect(await attempt((drupal) => grant(drupal, 'view_unpublished_content'))).toEqual({
      anyone: true,
      admin: true,
    });
  });
});
