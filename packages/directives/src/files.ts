import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { ConfigurationError, readTextFile, type SdlFile } from 'drupelet';
import { readYaml } from 'drupelet/content';
import { globSync } from 'tinyglobby';

/** The SDL files that a server's `schemaDefinition` names, each once. */
export function readSchemaFiles(server: string, given: unknown): SdlFile[] {
  const place = `Server "${server}": "schemaDefinition"`;
  const paths = find(given, process.cwd(), place).flatMap((path) => {
    if (!/\.(ya?ml|json)$/i.test(path)) return path;
    const { schema } = (readYaml(path).value ?? {}) as { schema?: unknown };
    return find(schema, dirname(path), `${path}: "schema"`);
  });
  return [...new Set(paths)].map((name) => ({ name, text: readTextFile(name) }));
}

function find(given: unknown, cwd: string, place: string): string[] {
  const patterns: unknown[] = [given].flat();
  if (patterns.length === 0 || !patterns.every((one): one is string => typeof one === 'string' && one !== ''))
    throw new ConfigurationError(`${place} must be a path, a glob, or a list of those.`);
  return patterns.flatMap((pattern) => {
    const path = resolve(cwd, pattern);
    const facts = statSync(path, { throwIfNoEntry: false });
    if (facts?.isFile()) return path;
    const found = facts ? filesIn(path, '**/*.{graphqls,graphql,gql}') : filesIn(...split(path));
    if (found.length === 0) throw new ConfigurationError(`${place} matches no file: ${path}`);
    return found;
  });
}

/** The folders that exist are taken as they are spelled, even if their names hold brackets. */
function split(path: string): [folder: string, pattern: string] {
  let folder = dirname(path);
  while (!statSync(folder, { throwIfNoEntry: false })) folder = dirname(folder);
  return [folder, path.slice(folder.length).replaceAll('\\', '/').replace(/^\//, '')];
}

function filesIn(cwd: string, pattern: string): string[] {
  return globSync(pattern, { cwd, absolute: true })
    .map((path) => resolve(path))
    .sort();
}
