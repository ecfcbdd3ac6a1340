import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from '@jest/globals';
import { importDrupal } from 'drupelet/drupal';
import { Router } from 'drupelet/routing';
import { createHandler } from 'drupelet/http';
import { contentOf, filesOf, openSite } from '../../packages/drupal/test/support/importing.js';
import { folder } from '../support/index.js';
import { admin, b } from '../support/site.js';
import { UMAMI, umamiSource } from './umami.js';

/* Drupal's own answers to an anonymous user. */
const expected = JSON.parse(readFileSync(join(UMAMI, 'expected.json'), 'utf8'));
const options = { source: umamiSource(), files: join(UMAMI, 'files'), out: folder() };
const squeezed = (html) => html?.replace(/<br\s*\/?>/g, '<br>').replace(/\s+/g, '') ?? null;
let site;

beforeAll(async () => {
  await importDrupal(options);
  site = await openSite(options.out);
});

describe('nodes', () => {
  it.each(expected.nodes.map((node) => [node.id, node.language, node]))(
    '%d in %s',
    async (id, language, drupals) => {
      const entity = (await site.entities.load('node', id)).inLanguage(language);
      // Drupal's answers include the values of nodes that the public may not view.
      const requester = { ...admin, language: entity.language };
      const of = (producer, subject, more) => site.produce(producer, { entity: subject, ...more }, requester);
      const read = async (subject, path) =>
        (await site.app.evaluate(b.fromPath('entity', path, b.fromValue(subject)), requester)).value;
      const referenced = async (subject, field) =>
        subject?.fields.has(field) ? ((await of('entity_reference', subject, { field })) ?? []) : [];
      const isRecipe = entity.bundle === 'recipe';
      const [media] = await referenced(entity, 'field_media_image');
      const [file] = await referenced(media, 'field_media_image');
      const layout = await of('entity_layout', entity);

      expect({
        id: await of('entity_id', entity),
        language,
        servedLanguage: entity.language,
        uuid: await of('entity_uuid', entity),
        bundle: await of('entity_bundle', entity),
        label: await of('entity_label', entity),
        published: await of('entity_published', entity),
        viewAccess: await site.produce('entity_access', { entity }),
        url: await site.produce('url_path', { url: await of('entity_url', entity) }),
        owner: (await of('entity_owner', entity)).label,
        created: await of('entity_created', entity, { format: 'c' }),
        body: squeezed(await read(entity, `${isRecipe ? 'field_recipe_instruction' : 'body'}.processed`)),
        summary: squeezed(
          (await read(entity, isRecipe ? 'field_summary.processed' : 'body.summary_processed')) || null,
        ),
        tags: (await referenced(entity, 'field_tags')).map(({ label }) => label),
        image: media
          ? { mediaId: media.id, alt: media.value('field_media_image', 'alt'), uri: file.value('uri') }
          : null,
        layout: layout && {
          overridden: layout.overridden,
          sections: layout.sections.map(({ layoutId, components }) => ({
            layoutId,
            components: components.map(({ region, pluginId }) => ({ region, pluginId })),
          })),
        },
      }).toEqual({ ...drupals, body: squeezed(drupals.body), summary: squeezed(drupals.summary) });
    },
  );
});

describe('routes', () => {
  it.each(expected.routes.map((route) => [route.path, route]))('%s', async (path, drupals) => {
    const { status, url } = await site.app.get(Router).match(path, site.app.createField({}));
    const entity = await site.produce('route_entity', { url: await site.produce('route_load', { path }) });
    expect({
      path,
      status,
      route: status === 404 ? null : url.route.name,
      match: entity && { entityType: entity.entityType, id: entity.id, language: entity.language },
    }).toEqual(drupals);
  });
});

describe('menus', () => {
  const cases = Object.entries(expected.menus).flatMap(([id, trees]) =>
    Object.entries(trees).map((tree) => [id, ...tree]),
  );
  it.each(cases)('%s in %s', async (id, language, drupals) => {
    const produce = (producer, inputs) => site.produce(producer, inputs, { language });
    const describeAll = (elements) =>
      Promise.all(
        elements.map(async ({ link, subtree }) => ({
          title: link.title,
          url: await produce('url_path', { url: link.url }),
          children: await describeAll(subtree),
        })),
      );
    expect(
      await describeAll(await produce('menu_links', { menu: await site.entities.load('menu', id) })),
    ).toEqual(drupals);
  });
});

it('keeps drafts, with their moderation states', async () => {
  const revisions = await Promise.all(
    [undefined, 'latest'].map((revision) => site.entities.load('node', 21, { revision })),
  );
  expect(revisions.map((node) => [node.label, node.value('moderation_state')])).toEqual([
    ['Keeping knives sharp', 'published'],
    ['Keeping knives sharp (DRAFT rewrite)', 'draft'],
  ]);
});

it('serves the inline block of a layout', async () => {
  const { sections } = await site.produce('entity_layout', { entity: await site.entities.load('node', 25) });
  const component = sections[0].components.find(({ pluginId }) => pluginId === 'inline_block:basic');
  expect(await site.produce('layout_component_block', { component })).toMatchObject({ bundle: 'basic' });
});

it('serves the files', async () => {
  const response = await createHandler(site.app)(
    new Request('http://localhost/sites/default/files/chili-sauce-umami.jpg'),
  );
  expect(
    Buffer.from(await response.arrayBuffer()).equals(
      readFileSync(join(UMAMI, 'files/chili-sauce-umami.jpg')),
    ),
  ).toBe(true);
});

it('changes nothing when it runs again', async () => {
  const { entities, files, written } = await importDrupal(options);
  expect(
    Object.values(entities).filter(({ created, updated, deleted }) => created + updated + deleted > 0),
  ).toEqual([]);
  expect([files.copied, written]).toEqual([0, []]);
});

it('makes the same site from the configuration export', async () => {
  const out = folder();
  await importDrupal({ ...options, out, configDir: join(UMAMI, 'config') });
  expect(filesOf(out)).toEqual(filesOf(options.out));
  expect(await contentOf(await openSite(out))).toEqual(await contentOf(site));
});
