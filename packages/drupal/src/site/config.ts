import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigurationError } from 'drupelet';
import { readYaml } from 'drupelet/content';
import { at, type Data, record, text } from '../php/values.js';
import type { Source } from '../source/source.js';

/** Reads one piece of configuration. Most of a site's are never needed. */
type Load = () => unknown;

/** Drupal's configuration, with its translations. */
export class Config {
  readonly #loaded = new Map<Load, Data>();

  /** @param collections By language; the configuration itself is under ''. */
  private constructor(private readonly collections: ReadonlyMap<string, ReadonlyMap<string, Load>>) {}

  static async fromDatabase(source: Source): Promise<Config> {
    const collections = new Map<string, Map<string, Load>>();
    for (const row of await source.select('config')) {
      const [, language = ''] = /^language\.(.+)$/.exec(text(row.collection) ?? '') ?? [];
      if (text(row.collection) && !language) continue;
      const name = text(row.name)!;
      const load: Load = () => source.decode(row.data, `the configuration "${name}"`);
      collections.set(language, (collections.get(language) ?? new Map<string, Load>()).set(name, load));
    }
    if (!collections.get('')?.has('core.extension'))
      throw new ConfigurationError(
        `${source.label} holds no configuration. Give an export with --config-dir.`,
      );
    return new Config(collections);
  }

  static fromFolder(folder: string): Config {
    if (!existsSync(join(folder, 'core.extension.yml')))
      throw new ConfigurationError(
        `${folder} is not a whole configuration export: it has no core.extension.yml.`,
      );
    const translations = join(folder, 'language');
    const languages = existsSync(translations)
      ? readdirSync(translations, { withFileTypes: true }).filter((entry) => entry.isDirectory())
      : [];
    return new Config(
      new Map([
        ['', filesIn(folder)],
        ...languages.map(({ name }) => [name, filesIn(join(translations, name))] as const),
      ]),
    );
  }

  /** Empty if there is none. With a language, only what is overridden for it. */
  get(name: string, language = ''): Data {
    const load = this.collections.get(language)?.get(name);
    if (load && !this.#loaded.has(load)) this.#loaded.set(load, record(load()));
    return (load && this.#loaded.get(load)) ?? {};
  }

  /** Everything below a prefix such as `node.type`, by the rest of its name, in order. */
  below(prefix: string): [string, Data][] {
    return [...this.collections.get('')!.keys()]
      .filter((name) => name.startsWith(`${prefix}.`))
      .sort()
      .map((name) => [name.slice(prefix.length + 1), this.get(name)]);
  }

  get modules(): string[] {
    return Object.keys(record(at(this.get('core.extension'), 'module')));
  }

  /** The languages that override some configuration. */
  get translations(): string[] {
    return [...this.collections.keys()].filter(Boolean).sort();
  }
}

function filesIn(folder: string): Map<string, Load> {
  const names = readdirSync(folder).filter((name) => name.endsWith('.yml'));
  return new Map(names.map((name) => [name.slice(0, -'.yml'.length), () => readFile(join(folder, name))]));
}

function readFile(file: string): unknown {
  const { value } = readYaml(file);
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return asInDatabase(value);
  throw new ConfigurationError(`${file}: Drupal's configuration is a map of settings, and this is not.`);
}

/** PHP cannot tell an empty map from an empty list. */
function asInDatabase(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([key, inner]) => [key, asInDatabase(inner)] as const);
  return entries.every(([key], index) => key === String(index))
    ? entries.map(([, inner]) => inner)
    : Object.fromEntries(entries);
}
