import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type AppOptions, ConfigurationError } from 'drupelet';

const DEFAULT_NAMES = ['drupelet.config.ts', 'drupelet.config.mjs', 'drupelet.config.js'];
const MANIFEST = fileURLToPath(new URL('../../../package.json', import.meta.url));

export function findConfig(given: string | undefined): string {
  const file = (given === undefined ? DEFAULT_NAMES : [given])
    .map((name) => resolve(name))
    .find((path) => existsSync(path));
  if (file) return file;
  throw new ConfigurationError(
    given === undefined
      ? `There is no ${DEFAULT_NAMES.join(', ')} in ${process.cwd()}. Name one with --config.`
      : `There is no file ${resolve(given)}.`,
  );
}

/** A config file's default export. */
export async function loadConfig(file: string): Promise<AppOptions> {
  const isForeign = !resolvesToThisCopy(file);
  const { default: options } = await (/\.[cm]?ts$/.test(file)
    ? importTypeScript(file, isForeign)
    : importJavaScript(file, isForeign));
  if (typeof options === 'object' && options !== null) return options;
  throw new ConfigurationError(
    `${file} must export the options of createApp as its default: export default { modules, servers }.`,
  );
}

/** A site need not have Drupelet installed beside it; and if it has another copy, the two must not be mixed. */
function resolvesToThisCopy(file: string): boolean {
  try {
    return createRequire(file).resolve('drupelet/package.json') === MANIFEST;
  } catch {
    return false;
  }
}

async function importJavaScript(file: string, isForeign: boolean): Promise<{ default?: unknown }> {
  if (isForeign) register('./own-package.js', import.meta.url);
  try {
    return (await import(pathToFileURL(file).href)) as { default?: unknown };
  } catch (error) {
    throw error instanceof SyntaxError ? locateSyntaxError(file, error) : error;
  }
}

/** Node tells where a module's syntax error is only when nothing catches it, so a child process is asked. */
function locateSyntaxError(file: string, error: SyntaxError): Error {
  const hook = `data:text/javascript,import{register}from"node:module";register(${JSON.stringify(new URL('./own-package.js', import.meta.url).href)})`;
  const { stderr } = spawnSync(process.execPath, ['--import', hook, file], {
    encoding: 'utf8',
    timeout: 10_000,
  });
  const [, url, line] = /^(file:\/\/.+):(\d+)$/m.exec(stderr) ?? [];
  return new ConfigurationError(`${url ? `${fileURLToPath(url)}:${line}` : file}: ${error.message}`);
}

async function importTypeScript(file: string, isForeign: boolean): Promise<{ default?: unknown }> {
  const { createJiti } = await import('jiti');
  const { exports } = JSON.parse(readFileSync(MANIFEST, 'utf8')) as { exports: Record<string, unknown> };
  const specifiers = [...Object.keys(exports).map((path) => `drupelet${path.slice(1)}`), 'graphql'];
  const own = createRequire(import.meta.url);
  const alias = isForeign
    ? Object.fromEntries(specifiers.map((specifier) => [specifier, own.resolve(specifier)]))
    : {};
  if (isForeign) register('./own-package.js', import.meta.url);
  return createJiti(file, { alias, interopDefault: false }).import(file);
}
