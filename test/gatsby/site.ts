import { execFile } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { folder } from '../support/index.js';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** Without these, Gatsby calls hosts of its own. */
const OFFLINE = {
  CI: '1',
  GATSBY_TELEMETRY_DISABLED: '1',
  GATSBY_FEEDBACK_DISABLED: '1',
  GATSBY_ADAPTERS_MANIFEST: 'module.exports = []',
};

/** A copy of the example's site in a temporary folder, with Gatsby installed from the lock file. */
export async function installSite() {
  const dir = folder();
  const run = (command, args, env) =>
    promisify(execFile)(command, args, {
      cwd: dir,
      env: { ...process.env, NODE_ENV: 'production', ...OFFLINE, ...env },
      maxBuffer: 2 ** 26,
      timeout: 540_000,
    }).catch((error) => Promise.reject(new Error(`${error.message}\n${error.stdout}`)));

  for (const name of ['gatsby-config.mjs', 'src'])
    cpSync(path(`../../examples/gatsby/site/${name}`), join(dir, name), { recursive: true });
  cpSync(path('install'), dir, { recursive: true });
  await run('npm', ['ci', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund']);

  return {
    /** Gives what Gatsby printed. */
    async build(url) {
      const args = ['node_modules/gatsby/cli.js', 'build', '--no-uglify'];
      const { stdout, stderr } = await run(process.execPath, args, {
        DRUPELET_URL: url,
        XDG_CONFIG_HOME: join(dir, '.config'),
      });
      return stdout + stderr;
    },
    /** A built file; null if there is none. */
    read(name) {
      const file = join(dir, 'public', name);
      return existsSync(file) ? readFileSync(file, 'utf8') : null;
    },
  };
}

export const dependenciesOf = (relative) => JSON.parse(readFileSync(path(relative), 'utf8')).dependencies;
