import { join } from 'node:path';
import { beforeAll, describe, expect, it } from '@jest/globals';
import { folder } from '../../../test/support/index.js';
import { admin } from '../../../test/support/site.js';
import { model, problemsWith, startAuto } from './site.js';

const fieldsOf = ({ app }, type, server) => Object.keys(app.server(server).schema.getType(type).getFields());

describe('what the settings hide', () => {
  let site;
  beforeAll(async () => {
    const entityTypes = {
      user: false,
      menu: false,
      node: {
        fields: { created: false },
        bundles: { page: false, article: { fields: { field_rank: false } } },
      },
      taxonomy_term: { fields: { name: false } },
    };
    site = await startAuto({ options: { entityTypes } });
    const page = await site.entities.create('node', { type: 'page', title: 'Page' });
    await site.article('Article', {
      field_rank: 1,
      field_related: [page],
      field_tags: [await site.term('Red')],
    });
  });

  it('is not in the schema', () => {
    const { schema } = site.app.server();
    for (const name of ['User', 'NodePage', 'Menu', 'EntityOwnable'])
      expect(schema.getType(name)).toBeUndefined();
    for (const name of ['fieldRank', 'created', 'entityOwner', 'entityRendered', 'queryUid'])
      expect(fieldsOf(site, 'NodeArticle')).not.toContain(name);
    expect(fieldsOf(site, 'FieldNodeUid')).toEqual(['targetId']);
  });

  it('cannot be reached another way, even by an administrator', async () => {
    const query = `{
      nodeById(id: "1") { title }
      nodeRevisionById(id: "1") { title }
      route(path: "/node/1") { ... on EntityCanonicalUrl { entity { entityLabel } } }
      nodeQuery { count entities { entityCreated entityQueryExclusive { count } ... on NodeArticle {
        fieldRelated { entity { title } } queryFieldRelated { count } fieldTags { entity { entityLabel } }
      } } }
    }`;
    expect(await site.data(query, admin)).toEqual({
      nodeById: null,
      nodeRevisionById: null,
      route: { entity: null },
      nodeQuery: {
        count: 1,
        entities: [
          {
            entityCreated: null,
            entityQueryExclusive: { count: 0 },
            fieldRelated: [{ entity: null }],
            queryFieldRelated: { count: 0 },
            fieldTags: [{ entity: { entityLabel: null } }],
          },
        ],
      },
    });
  });

  it.each([
    'field_rank',
    'field_rank.0.value',
    'created',
    'uid.entity.name',
    'field_tags.entity.name',
    'field_tags.0.entity:taxonomy_term.name',
    'field_related.entity.title',
    'no_such_field',
  ])('cannot be probed through %s', async (path) => {
    const query = `{
      a: nodeQuery(filter: { groups: [{ conditions: [{ field: "${path}", operator: IS_NULL }] }] }) { count }
      b: nodeQuery(sort: { field: "${path}" }) { count }
    }`;
    expect(await site.errors(query, admin)).toEqual([
      `Field '${path}' is not allowed as filter.`,
      `Field '${path}' is not allowed as sort.`,
    ]);
  });
});

it('does not filter by a field that one of the bundles hides', async () => {
  const site = await startAuto({
    options: { entityTypes: { node: { bundles: { page: { fields: { body: false } } } } } },
  });
  expect(await site.errors('{ nodeQuery(sort: { field: "body" }) { count } }')).toEqual([
    "Field 'body' is not allowed as sort.",
  ]);
});

it('hides a field of overrides along with any field that it could override', async () => {
  const variants = { type: 'variant', properties: { name: 'string', values: 'any' }, overrides: 'values' };
  const fields = { field_a: { type: 'string' }, field_variants: variants };
  const start = (options) =>
    startAuto({ model: { entityTypes: { node: { bundles: { page: { fields } } } } }, options });
  expect(fieldsOf(await start(), 'NodePage')).toContain('fieldVariants');
  const hiding = await start({ entityTypes: { node: { fields: { field_a: false } } } });
  expect(fieldsOf(hiding, 'NodePage')).not.toContain('fieldVariants');
});

it('renames, and with "*" exposes only what is listed', async () => {
  const yaml = `entityTypes:
  '*': false
  taxonomy_term: Term
  node:
    name: Content
    fields: { '*': false, title: headline }
    bundles: { '*': false, article: { name: Post, fields: { field_tags: tags } } }
`;
  const site = await startAuto({ options: join(folder({ 'auto.yaml': yaml }), 'auto.yaml') });
  await site.article('One', { field_tags: [await site.term('Red')] });
  expect(
    await site.data(`{
      contentById(id: "1") { nid headline ... on Post { tags { __typename entity { __typename } } } }
      termById(id: "1") { reverseTagsContent { count } }
    }`),
  ).toEqual({
    contentById: {
      nid: 1,
      headline: 'One',
      tags: [{ __typename: 'FieldPostTags', entity: { __typename: 'TermTags' } }],
    },
    termById: { reverseTagsContent: { count: 1 } },
  });
  expect(fieldsOf(site, 'Post')).not.toContain('body');
  expect(fieldsOf(site, 'Query').filter((name) => name.endsWith('Query'))).toEqual([
    'contentQuery',
    'termQuery',
  ]);
});

it('lets a server have settings of its own', async () => {
  const autoschema = { entityTypes: { user: false }, reverseFields: false, rendered: true };
  const site = await startAuto({
    servers: { full: { schema: 'auto' }, open: { schema: 'auto', autoschema } },
  });
  expect(fieldsOf(site, 'Query', 'full')).toContain('userById');
  expect(fieldsOf(site, 'Query', 'open')).not.toContain('userById');
  expect(fieldsOf(site, 'Node', 'open').filter((name) => /^reverse|Rendered/.test(name))).toEqual([
    'entityRendered',
  ]);
});

describe('start-up', () => {
  const node = (choices) => ({ options: { entityTypes: { node: choices } } });
  const withBundles = (bundles) => ({ model: { ...model, entityTypes: { node: { bundles } } } });

  it.each([
    [
      node({ bundles: { article: 'User' } }),
      /type "User" would come from both the bundle "node.article" and the entity type "user"/,
    ],
    [
      node({ bundles: { article: 'Url' } }),
      /type "Url" would come from both the schema itself and the bundle "node.article"/,
    ],
    [
      node({ fields: { field_rank: 'title' } }),
      /In NodeArticle, the field "title" would come from both the field "node.title" and the field "node.article.field_rank"/,
    ],
    [
      node({ fields: { title: 'entityId' } }),
      /In Node, the field "entityId" would come from both the schema itself and/,
    ],
    [
      withBundles({ a_b: {}, 'a-b': {} }),
      /"NodeAB" would come from both the bundle "node.a_b" and the bundle "node.a-b"/,
    ],
    [
      node({ fields: { field_secrte: false } }),
      /entityTypes.node.fields.field_secrte: there is no such field. Did you mean "field_secret"/,
    ],
    [node({ bundles: { artcle: false } }), /no such bundle. Did you mean "article"/],
    [node({ bundles: { page: { fields: { title: false } } } }), /all bundles share this base field/],
    [node({ fields: { '*': 'all' } }), /fields.\*: must be true or false/],
    [node({ name: 'no good' }), /entityTypes.node.name: is not a GraphQL name/],
    [{ options: { entityTypes: { users: false } } }, /no such entity type. Did you mean "user"/],
    [{ options: { maxLimt: 3 } }, /no such setting. Did you mean "maxLimit"/],
  ])('refuses mistake %#', async (settings, message) => {
    expect(await problemsWith(settings)).toEqual([expect.stringMatching(message)]);
  });
});
