import { extname, resolve } from 'node:path';
import { readTextFile } from 'drupelet';

/** Reads `{name}.gql` from a folder, by default `test/queries`. */
export function getQueryFromFile(name: string, folder = 'test/queries'): string {
  return readTextFile(resolve(folder, extname(name) ? name : `${name}.gql`));
}
