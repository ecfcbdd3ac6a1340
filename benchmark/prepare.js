// Installs the peers, and compiles Drupelet and the benchmark, so that everything timed runs as plain JavaScript.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const here = import.meta.dirname;
const root = join(here, '..');
const run = (command, cwd) => execSync(command, { cwd, stdio: ['ignore', 'ignore', 'inherit'] });

function link(name, target) {
  const path = join(here, 'node_modules', name);
  rmSync(path, { recursive: true, force: true });
  symlinkSync(target, path, 'junction');
}

if (!existsSync(join(root, 'node_modules'))) run('npm ci', root);

const lock = readFileSync(join(here, 'package-lock.json'), 'utf8');
const installed = join(here, 'node_modules', '.installed-lock');
if (!existsSync(installed) || readFileSync(installed, 'utf8') !== lock) {
  console.log('Installing the peers…');
  run('npm ci --loglevel=error', here);
  writeFileSync(installed, lock);
}
link('drupelet', root);
// A schema works only with the copy of graphql that made it, and all contestants should run the same one.
link('graphql', join(root, 'node_modules', 'graphql'));

run('npx tsc -p tsconfig.build.json --noCheck', root);
run('npx tsc -p benchmark 1>&2', root);
