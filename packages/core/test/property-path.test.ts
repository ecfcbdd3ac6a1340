import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { startSite } from '../../../test/support/site.js';

it('follows any path into data or an entity without failing, and reaches no function', async () => {
  const { article, term, read } = await startSite();
  const cyclic = { list: [[{ a: 1 }]], empty: [] };
  cyclic.self = cyclic;
  cyclic.loop = [];
  cyclic.loop.push(cyclic.loop);
  const entity = await article({ body: 'text', field_tags: [await term('a')] });
  const segment = fc.oneof(
    fc.constantFrom(
      'list',
      'self',
      'loop',
      'empty',
      'a',
      '0',
      '1',
      '',
      '__proto__',
      'constructor',
      'body',
      'processed',
      'field_tags',
      'entity',
      'url',
      'value',
    ),
    fc.string({ maxLength: 2 }),
  );
  const property = fc.asyncProperty(
    fc.constantFrom(cyclic, entity),
    fc.array(segment, { minLength: 1, maxLength: 5 }),
    async (value, path) => {
      const found = await read(value, path.join('.'));
      expect([typeof found === 'function', found === Object.prototype]).toEqual([false, false]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});
