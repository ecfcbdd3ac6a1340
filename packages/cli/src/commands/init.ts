import { cpSync, existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { ConfigurationError } from 'drupelet';
import { print } from '../with-app.js';

const ROOT = fileURLToPath(new URL('../../../../', import.meta.url));
const TEMPLATE = join(ROOT, 'packages/cli/template');

interface Manifest {
  readonly version: string;
  readonly dependencies?: Record<string, string>;
  readonly devDependencies?: Record<string, string>;
}

export function addInitCommand(program: Command): void {
  program
    .command('init <dir>')
    .description('Start a small typed project with one module, one producer and its tests')
    .action((dir: string) => {
      const taken = existsSync(dir) ? readdirSync(dir).filter((name) => name !== '.git') : [];
      if (taken.length > 0)
        throw new ConfigurationError(
          `${resolve(dir)} is not empty: it holds ${taken.slice(0, 3).join(', ')}. Nothing was written.`,
        );
      cpSync(TEMPLATE, dir, { recursive: true });
      // npm leaves files of this name out of a package.
      renameSync(join(dir, 'gitignore'), join(dir, '.gitignore'));
      writeFileSync(join(dir, 'package.json'), `${JSON.stringify(manifestFor(dir), null, 2)}\n`);
      print(`Created ${dir}. Next:\n\n  cd ${dir}\n  npm install\n  npm test\n  npm start`);
    });
}

function manifestFor(dir: string): object {
  const own = readManifest(ROOT)!;
  return {
    name:
      basename(resolve(dir))
        .toLowerCase()
        .replace(/[^a-z\d]+/g, '-')
        .replace(/^-|-$/g, '') || 'app',
    private: true,
    type: 'module',
    scripts: {
      start: 'drupelet serve --watch',
      test: 'node --import jiti/register --test test/*.test.ts',
      check: 'drupelet validate && drupelet types --out drupelet-schema.d.ts && tsc',
    },
    dependencies: { drupelet: ownSource(own) },
    devDependencies: {
      '@types/node': own.devDependencies?.['@types/node'],
      jiti: own.dependencies?.jiti,
      typescript: own.devDependencies?.typescript,
    },
  };
}

/** The new project takes Drupelet from where this copy came from: a checkout, a tarball, git or the registry. */
function ownSource({ version }: Manifest): string {
  if (basename(dirname(ROOT)) !== 'node_modules') return `file:${resolve(ROOT)}`;
  const project = resolve(ROOT, '../..');
  const { dependencies, devDependencies } = readManifest(project) ?? {};
  const source = dependencies?.drupelet ?? devDependencies?.drupelet ?? `^${version}`;
  return source.startsWith('file:') ? `file:${resolve(project, source.slice('file:'.length))}` : source;
}

function readManifest(folder: string): Manifest | undefined {
  const file = join(folder, 'package.json');
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Manifest) : undefined;
}
