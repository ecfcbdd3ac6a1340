import { expect, it } from '@jest/globals';
import { getQueryFromFile, setUpSchema } from 'drupelet/testing';
import { folder } from '../../../test/support/index.js';

const schema = setUpSchema('type Query { a: Int, x: Int, y: Int }')
  .mockResolver('Query', 'a', (_parent, _args, _context, _info, field) => (field.addCacheTags(['t']), 1))
  .mockResolver('Query', 'x', () => new Error('first'))
  .mockResolver('Query', 'y', () => new Error('second'));

it('passes what is so', async () => {
  await schema.assertResults(
    getQueryFromFile('a', folder({ 'a.gql': '\uFEFF{ a }' })),
    {},
    { a: 1 },
    { tags: ['t'] },
  );
  await schema.assertErrors('{ x y }', {}, ['first', /sec/], {});
  expect(await (await schema.request([{ query: '{ a }' }])).json()).toEqual([{ data: { a: 1 } }]);
  expect(await schema.getPrintedSchema()).toContain('a: Int');
});

it.each([
  ['other data', () => schema.assertResults('{ a }', {}, { a: 2 })],
  ['errors beside the data', () => schema.assertResults('{ x }', {}, { x: null })],
  ['a tag too many', () => schema.assertResults('{ a }', {}, { a: 1 }, {})],
  ['another max-age', () => schema.assertResults('{ a }', {}, { a: 1 }, { tags: ['t'], maxAge: 5 })],
  ['an expected error that is missing', () => schema.assertErrors('{ x }', {}, ['first', 'second'])],
  ['an error that is not expected', () => schema.assertErrors('{ x y }', {}, ['first'])],
  ['no error at all', () => schema.assertErrors('{ a }', {}, [])],
])('fails on %s', async (_name, assertion) => {
  await expect(assertion()).rejects.toMatchObject({ code: 'ERR_ASSERTION' });
});
