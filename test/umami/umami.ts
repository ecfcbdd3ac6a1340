import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { folder } from '../support/index.js';

/** Drupal's Umami demo is GPL, so it is not in this repository. */
export const UMAMI = resolve(process.env.UMAMI_DIR ?? '../shared/umami');
if (!existsSync(join(UMAMI, 'expected.json')))
  throw new Error(`The Umami data is not in ${UMAMI}. Set UMAMI_DIR to its folder.`);

export const unpack = (name) => gunzipSync(readFileSync(join(UMAMI, name)));

export function umamiSource() {
  const file = join(folder(), 'drupal.sqlite');
  writeFileSync(file, unpack('site.sqlite.gz'));
  return `sqlite:${file}`;
}
