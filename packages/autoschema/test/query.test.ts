import { beforeAll, describe, expect, it } from '@jest/globals';
import { holding } from '../../../test/support/site.js';
import { labelsOf, startAuto } from './site.js';

let site;
const list = async (args, request) =>
  labelsOf((await site.data(`{ nodeQuery(${args}) { entities { entityLabel } } }`, request)).nodeQuery);
const refusal = async (args) => (await site.errors(`{ nodeQuery(${args}) { entities { entityId } } }`))[0];
const where = (condition) => `filter: { conditions: [{ ${condition} }] }`;

beforeAll(async () => {
  site = await startAuto({ options: { maxLimit: 4 } });
  const [red, blue] = [await site.term('Red'), await site.term('Blue')];
  await site.article('Unpublished', { status: false, field_rank: 9, field_tags: [red] });
  await site.article('A', { field_rank: 1, field_tags: [red, blue], field_secret: 'x' });
  await site.article('B', { field_rank: 2, field_tags: [blue] });
  await site.article('C', { field_rank: 3, field_parts: [{ entity: { type: 'text' } }] });
  await site.article('D');
  await site.entities.create('node', { type: 'page', title: 'P' });
  await site.entities.update('node', 2, { title: 'Z' }, { language: 'de' });
});

describe('nodeQuery', () => {
  it.each([
    ['field: "type", value: "page"', ['P']],
    ['field: "title", value: ["A", "C"]', ['A', 'C']],
    ['field: "field_tags.entity.name", value: "Red"', ['A']],
    ['field: "field_rank", value: "2", operator: NOT_EQUAL', ['A', 'C']],
    ['field: "field_rank", value: "2", operator: SMALLER_THAN', ['A']],
    ['field: "field_rank", value: "2", operator: SMALLER_THAN_OR_EQUAL', ['A', 'B']],
    ['field: "field_rank", value: "2", operator: GREATER_THAN', ['C']],
    ['field: "field_rank", value: "2", operator: GREATER_THAN_OR_EQUAL', ['B', 'C']],
    ['field: "field_rank", value: ["2", "9"], operator: BETWEEN', ['B', 'C']],
    ['field: "field_rank", value: ["2", "9"], operator: NOT_BETWEEN', ['A']],
    ['field: "field_rank", value: "1", operator: IN', ['A']],
    ['field: "field_rank", value: ["1", "2"], operator: NOT_IN', ['C']],
    ['field: "field_rank", operator: IS_NULL', ['D', 'P']],
    ['field: "field_rank", operator: IS_NOT_NULL', ['A', 'B', 'C']],
    ['field: "title", value: "b%", operator: LIKE', ['B']],
    ['field: "title", value: "_", operator: NOT_LIKE', []],
    ['field: "title", value: "Z", language: EN', []],
    ['field: "title", value: "Z", language: DE', ['A']],
    ['field: "title", enabled: false', ['A', 'B', 'C', 'D']],
  ])('filters by %s', async (condition, expected) => {
    expect(await list(where(condition))).toEqual(expected);
  });

  it('nests groups, and ignores empty ones', async () => {
    const filter = `filter: { conjunction: OR, conditions: [{ field: "type", value: "page" }], groups: [{}, { groups: [{}] }, {
      conditions: [{ field: "field_tags", value: "2" }, { field: "field_rank", value: "2" }]
    }] }`;
    expect(await list(filter)).toEqual(['B', 'P']);
  });

  it('sorts downwards by default, in the language of the entities', async () => {
    expect(await list('sort: { field: "title" }')).toEqual(['P', 'D', 'C', 'B']);
    expect(await list('sort: { field: "title", direction: ASC }, limit: 2')).toEqual(['A', 'B']);
    const { nodeQuery } = await site.data(
      '{ nodeQuery(sort: { field: "title" }, limit: 2) { entities(language: DE) { entityLabel } } }',
    );
    expect(labelsOf(nodeQuery)).toEqual(['Z', 'P']);
  });

  it('applies access before it pages and counts', async () => {
    expect(await site.data('{ nodeQuery(offset: 1, limit: 2) { count entities { entityLabel } } }')).toEqual({
      nodeQuery: { count: 5, entities: [{ entityLabel: 'B' }, { entityLabel: 'C' }] },
    });
  });

  it('caps the limit, whatever is asked', async () => {
    expect(await list('limit: 1000')).toHaveLength(4);
    expect(await list('limit: null, offset: -3')).toEqual(['A', 'B', 'C', 'D']);
    expect([await list('limit: -1'), await list('limit: 0')]).toEqual([[], []]);
  });

  it('filters and sorts by a guarded field only for those who may view it', async () => {
    const secret = where('field: "field_secret", value: "x"');
    expect(await list(secret, holding('access content', 'see secrets'))).toEqual(['A']);
    expect(await refusal(secret)).toBe("Field 'field_secret' is not allowed as filter.");
    expect(await refusal('sort: { field: "uid.entity.mail" }')).toBe(
      "Field 'uid.entity.mail' is not allowed as sort.",
    );
  });

  it.each([
    [where('field: "title"'), "Missing value and operator in filter for 'title'."],
    [
      where('field: "title", value: ["a", "b"], operator: EQUAL'),
      "Unary operators must be associated with a single value (field 'title').",
    ],
    [
      where('field: "nid", value: "1", operator: BETWEEN'),
      "Range operators must require exactly two values (field 'nid').",
    ],
    [
      where('field: "nid", value: "1", operator: IS_NULL'),
      "Null operators must not be associated with a filter value (field 'nid').",
    ],
    ['revisions: ALL', expect.stringContaining('"revisions: ALL" is not supported')],
  ])('refuses %s', async (args, message) => {
    expect(await refusal(args)).toEqual(message);
  });
});

it('queries along references, in both directions', async () => {
  const { nodeById, taxonomyTermById } = await site.data(`{
    nodeById(id: "2") {
      entityQueryExclusive(limit: 1) { count entities { entityLabel } }
      ... on NodeArticle {
        all: queryFieldTags { entities { entityLabel } }
        sorted: queryFieldTags(sort: { field: "name", direction: ASC }, limit: 1) { count entities { entityLabel } }
        filtered: queryFieldTags(${where('field: "name", value: "Red"')}) { count }
      }
    }
    taxonomyTermById(id: "1") { reverseFieldTagsNode { count entities { entityLabel } } }
  }`);
  expect(nodeById).toEqual({
    entityQueryExclusive: { count: 4, entities: [{ entityLabel: 'B' }] },
    all: { entities: [{ entityLabel: 'Red' }, { entityLabel: 'Blue' }] },
    sorted: { count: 2, entities: [{ entityLabel: 'Blue' }] },
    filtered: { count: 1 },
  });
  expect(taxonomyTermById.reverseFieldTagsNode).toEqual({ count: 1, entities: [{ entityLabel: 'A' }] });
});

it('lists the parts of a host, and says that it cannot filter them', async () => {
  const parts = (args) => `{ nodeById(id: "4") { ... on NodeArticle { queryFieldParts${args} { count } } } }`;
  expect((await site.data(parts(''))).nodeById.queryFieldParts).toEqual({ count: 1 });
  expect(await site.errors(parts('(sort: { field: "id" })'))).toEqual([
    'A paragraph is a part of its host, and cannot be filtered or sorted.',
  ]);
});

it('takes as many statements for thirty articles as for three', async () => {
  const { article, term, count } = await startAuto({ server: { caching: false } });
  for (let at = 0; at < 30; at++)
    await article(`A${at}`, { field_tags: [await term(`T${at}`)], path: `/a${at}` });
  const query = (limit) => `{ nodeQuery(limit: ${limit}) { count entities {
    entityUrl { path }
    ... on NodeArticle {
      entityRevisions { count }
      fieldTags { entity { name entityUrl { path } } }
      queryFieldTags(sort: { field: "name" }) { count entities { entityLabel } }
    }
  } } }`;
  expect(await count(query(30))).toBe(await count(query(3)));
});

it('serves no stale list from the cache', async () => {
  const { article, term, entities, data, count } = await startAuto();
  await article('A', { field_tags: [await term('Red'), await term('Blue')] });
  const query = `{
    nodeQuery { count entities { ... on NodeArticle { queryFieldTags(${where('field: "name", value: "Red"')}) { count } } } }
  }`;
  const counts = async () => {
    const { nodeQuery } = await data(query);
    return [nodeQuery.count, nodeQuery.entities[0].queryFieldTags.count];
  };
  expect([await counts(), await count(query)]).toEqual([[1, 1], 0]);
  await entities.update('taxonomy_term', 2, { name: 'Red' });
  expect(await counts()).toEqual([1, 2]);
  await article('B');
  expect(await counts()).toEqual([2, 2]);
});
