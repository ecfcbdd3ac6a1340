import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from '@jest/globals';
import { autoschema, scaffold } from 'drupelet/autoschema';
import { content } from 'drupelet/content';
import { directives } from 'drupelet/directives';
import { importDrupal } from 'drupelet/drupal';
import { routing } from 'drupelet/routing';
import { folder, json, startApp } from '../support/index.js';
import { admin } from '../support/site.js';
import { UMAMI, umamiSource } from './umami.js';

/* Drupal's own answers. They include the values of nodes that the public may not view. */
const expected = JSON.parse(readFileSync(join(UMAMI, 'expected.json'), 'utf8'));
const nodes = expected.nodes.map((node) => [node.id, node.language, node]);
const routes = expected.routes.map((route) => [route.path, route]);
const menus = Object.entries(expected.menus).flatMap(([id, trees]) =>
  Object.entries(trees).map((tree) => [id, ...tree]),
);

const squeezed = (html) => html?.replace(/<br\s*\/?>/g, '<br>').replace(/\s+/g, '') || null;
const comparable = (node) => ({ ...node, body: squeezed(node.body), summary: squeezed(node.summary) });
const LAYOUT = '{ overridden sections { layoutId components { region pluginId } } }';
let app;

beforeAll(async () => {
  const out = folder();
  await importDrupal({ source: umamiSource(), files: join(UMAMI, 'files'), out });
  const modules = [
    content({
      database: `sqlite:${join(out, 'site.sqlite')}`,
      model: join(out, 'model.yaml'),
      files: join(out, 'files'),
    }),
    routing(join(out, 'routing.yaml')),
  ];
  await scaffold(await startApp({ modules }), join(out, 'own'));
  const { schemaModule, schemaServer } = await import(join(out, 'own/index.mjs'));
  app = await startApp({
    modules: [...modules, autoschema(), directives(), schemaModule],
    servers: {
      auto: { schema: 'auto', caching: true },
      closed: { schema: 'auto', restricted: true },
      own: { ...schemaServer, caching: true },
    },
  });
}, 120_000);

async function ask(server, query, request) {
  const { data, errors } = json(await app.server(server).execute({ query, ...request }));
  expect(errors).toBeUndefined();
  return data;
}

describe('the derived schema', () => {
  it.each(nodes)('has node %d in %s', async (id, language, drupals) => {
    const image = `fieldTags { entity { entityLabel } }
      fieldMediaImage { entity { mid ... on MediaImage { fieldMediaImage { alt entity { uri { value } } } } } }`;
    const query = `{ node: nodeById(id: "${id}", language: ${language.toUpperCase()}) {
      nid entityLanguage { id } entityUuid entityBundle entityLabel entityPublished entityUrl { path }
      entityOwner { name } entityCreated(format: "c") entityLayout ${LAYOUT}
      ... on NodePage { body { processed summaryProcessed } }
      ... on NodeArticle { body { processed summaryProcessed } ${image} }
      ... on NodeRecipe { fieldRecipeInstruction { processed } fieldSummary { processed } ${image} }
    } }`;
    const { node } = await ask('auto', query, admin);
    const media = node.fieldMediaImage?.entity;
    expect(
      comparable({
        id: node.nid,
        language,
        servedLanguage: node.entityLanguage.id,
        uuid: node.entityUuid,
        bundle: node.entityBundle,
        label: node.entityLabel,
        published: node.entityPublished,
        viewAccess: (await ask('auto', query)).node !== null,
        url: node.entityUrl.path,
        owner: node.entityOwner.name,
        created: node.entityCreated,
        body: (node.body ?? node.fieldRecipeInstruction)?.processed,
        summary: node.body?.summaryProcessed ?? node.fieldSummary?.processed,
        tags: node.fieldTags?.map(({ entity }) => entity.entityLabel) ?? [],
        image: media
          ? {
              mediaId: media.mid,
              alt: media.fieldMediaImage.alt,
              uri: media.fieldMediaImage.entity.uri.value,
            }
          : null,
        layout: node.entityLayout,
      }),
    ).toEqual(comparable(drupals));
  });

  it.each(routes)('routes %s', async (path, { status, match }) => {
    const { route } = await ask(
      'auto',
      'query ($path: String!) { route(path: $path) { routed ... on EntityCanonicalUrl { entity { entityType entityId entityLanguage { id } } } } }',
      { variables: { path } },
    );
    const entity = match && {
      entityType: match.entityType,
      entityId: String(match.id),
      entityLanguage: { id: match.language },
    };
    expect(route).toEqual(status === 200 ? { routed: true, ...(entity && { entity }) } : null);
  });

  it.each(menus)('has the menu %s in %s', async (id, language, drupals) => {
    const levels = [1, 2, 3, 4].reduce((inner) => `links { label url { path } ${inner} }`, '');
    const { menuByName } = await ask(
      'auto',
      `{ menuByName(name: "${id}", language: ${language.toUpperCase()}) { ${levels} } }`,
    );
    const tree = ({ links }) =>
      links.map((link) => ({ title: link.label, url: link.url.path, children: tree(link) }));
    expect(tree(menuByName)).toEqual(drupals);
  });

  it('lists the nodes that the public may view, with their images', async () => {
    const { nodeQuery, mediaById } = await ask(
      'auto',
      `{
        nodeQuery(limit: 100) { count entities(language: EN) { entityId } }
        mediaById(id: "1") { ... on MediaImage { fieldMediaImage { url derivative(style: THUMBNAIL) { url width } } } }
      }`,
    );
    const listed = nodeQuery.entities.map(({ entityId }) => Number(entityId));
    expect(nodeQuery.count).toBe(listed.length);
    for (const { id, viewAccess } of expected.nodes.filter(({ language }) => language === 'en'))
      expect([id, listed.includes(id)]).toEqual([id, viewAccess]);
    expect(mediaById.fieldMediaImage).toEqual({
      url: expect.stringMatching(/\/sites\/default\/files\/.*\.jpg$/),
      derivative: { url: expect.stringContaining('/styles/thumbnail/'), width: 100 },
    });
  });

  it('is closed to anonymous users on a restricted server', async () => {
    const { data, errors } = await app.server('closed').execute({ query: '{ nodeQuery { count } }' });
    expect([data, errors.length]).toEqual([undefined, 1]);
  });
});

describe('the scaffolded schema', () => {
  it.each(nodes)('has node %d in %s', async (id, language, drupals) => {
    const image = 'tags { label } mediaImage { id mediaImage { alt entity { uri { value } } } }';
    const query = `{ node(id: ${id}, language: "${language}") {
      __typename id language uuid title status path owner { name } created layout ${LAYOUT}
      ... on Page { body { processed summaryProcessed } }
      ... on Article { body { processed summaryProcessed } ${image} }
      ... on Recipe { recipeInstruction { processed } summary { processed } ${image} }
    } }`;
    const { node } = await ask('own', query, admin);
    const media = node.mediaImage;
    expect(
      comparable({
        id: Number(node.id),
        language,
        servedLanguage: node.language,
        uuid: node.uuid,
        bundle: node.__typename.toLowerCase(),
        label: node.title,
        published: node.status,
        viewAccess: (await ask('own', query)).node !== null,
        url: node.path,
        owner: node.owner.name,
        created: node.created,
        body: (node.body ?? node.recipeInstruction)?.processed,
        summary: node.body?.summaryProcessed ?? node.summary?.processed,
        tags: node.tags?.map(({ label }) => label) ?? [],
        image: media
          ? { mediaId: Number(media.id), alt: media.mediaImage.alt, uri: media.mediaImage.entity.uri.value }
          : null,
        layout: node.layout,
      }),
    ).toEqual(comparable({ ...drupals, created: Date.parse(drupals.created) / 1000 }));
  });

  it.each(routes)('routes %s', async (path, { match }) => {
    const { route } = await ask(
      'own',
      'query ($path: String!) { route(path: $path) { id language ... on Node { node: id } ... on TaxonomyTerm { taxonomy_term: id } } }',
      { variables: { path } },
    );
    expect(route).toEqual(
      match && { id: String(match.id), language: match.language, [match.entityType]: String(match.id) },
    );
  });

  it.each(menus)('has the menu %s in %s', async (id, language, drupals) => {
    const levels = [1, 2, 3, 4].reduce((inner) => `links { label url ${inner} }`, '');
    const { menu } = await ask('own', `{ menu(id: "${id}", language: "${language}") { ${levels} } }`);
    const tree = ({ links }) =>
      links.map((link) => ({ title: link.label, url: link.url, children: tree(link) }));
    expect(tree(menu)).toEqual(drupals);
  });
});
