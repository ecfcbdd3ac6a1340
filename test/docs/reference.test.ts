import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from '@jest/globals';
import { producerReference } from '../../scripts/producer-reference.js';

const root = join(import.meta.dirname, '../..');
const read = (file) => readFileSync(join(root, file), 'utf8');
const pages = readdirSync(join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

it('has a producer reference that is current (npm run reports renews it)', async () => {
  expect(read('docs/producers-reference.md')).toBe(await producerReference());
});

it('lists every page in the README', () => {
  expect(pages.filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

it.each(['README.md', ...pages])('%s links only to files that exist', (page) => {
  const targets = [
    ...read(page)
      .replace(/```.*?```|`.*?`/gs, '')
      .matchAll(/\]\(([^):#]+)(?:#[^)]*)?\)/g),
  ].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
});
