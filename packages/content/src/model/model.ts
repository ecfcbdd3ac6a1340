import { ConfigurationError, didYouMean } from 'drupelet';
import { buildTypes, type ComputedOutline } from './build-types.js';
import type { EntityType, FieldDefinition } from './definitions.js';
import type { ModelExtension } from './extension.js';
import { parseSettings } from './parse.js';
import { modelSchema, type ModelSettings } from './settings.js';

export interface Language {
  readonly id: string;
  readonly name: string;
  readonly direction: 'ltr' | 'rtl';
  /** Starts the paths of its pages; empty for none. */
  readonly prefix: string;
  readonly isDefault: boolean;
}

/** Drupal's codes for content that has no language, or none that is known. */
export const NEUTRAL_LANGUAGES: readonly string[] = ['und', 'zxx'];

/** A site's languages, roles and entity types, checked and with the defaults filled in. */
export class Model {
  /** As the site gave them. */
  readonly settings: ModelSettings;
  readonly entityTypes: ReadonlyMap<string, EntityType>;
  readonly languages: ReadonlyMap<string, Language>;
  readonly defaultLanguage: string;
  readonly #referrers = new Map<string, FieldDefinition[]>();

  /** @internal */
  constructor(
    source: ModelSettings | string | undefined,
    extensions: readonly ModelExtension[],
    computed: readonly ComputedOutline[],
  ) {
    const { value, locate } = parseSettings(modelSchema, source, 'The content model');
    const problems: string[] = [];
    const report = (path: readonly string[], problem: string): void =>
      void problems.push(`${locate(path)}: ${problem}`);
    this.settings = value;
    this.entityTypes = buildTypes(value, extensions, computed, report);

    const { default: defaultLanguage = 'en', prefixes = {}, names = {} } = value.languages ?? {};
    this.defaultLanguage = defaultLanguage;
    const codes = new Set([defaultLanguage, ...Object.keys(prefixes)]);
    this.languages = new Map(
      [...codes].map((id) => [
        id,
        describeLanguage(id, names[id], prefixes[id] ?? '', id === defaultLanguage),
      ]),
    );
    const all = [...this.languages.values()];
    for (const { id, prefix } of all) {
      const first = all.find((other) => other.prefix === prefix)!;
      if (first.id !== id) report(['languages', 'prefixes', id], `"${first.id}" has the same prefix.`);
      if (prefix.includes('/')) report(['languages', 'prefixes', id], 'a prefix has no "/".');
    }
    if (problems.length > 0) throw new ConfigurationError(problems);
  }

  /** @throws if there is no such type. */
  type(id: string): EntityType {
    const type = this.entityTypes.get(id);
    if (!type) throw new Error(`There is no entity type "${id}".${didYouMean(id, this.entityTypes.keys())}`);
    return type;
  }

  /** Also describes a language that the site does not list, such as `und`. */
  language(id: string): Language {
    return this.languages.get(id) ?? describeLanguage(id, undefined, '', false);
  }

  /** The stored fields that can point at a type, one definition for each host type and name. */
  referrersOf(target: string): readonly FieldDefinition[] {
    let found = this.#referrers.get(target);
    if (!found) {
      const fields = [...this.entityTypes.values()]
        .flatMap((type) => [...type.bundles.values()].flatMap((bundle) => [...bundle.fields.values()]))
        .filter((field) => field.target === target && !field.computed && !field.targetsConfig);
      found = [...new Map(fields.map((field) => [`${field.entityType}.${field.name}`, field])).values()];
      this.#referrers.set(target, found);
    }
    return found;
  }
}

function describeLanguage(
  id: string,
  name: string | undefined,
  prefix: string,
  isDefault: boolean,
): Language {
  const direction = /^(ar|fa|he|ur|ps|ug|yi|dv|ckb)(-|$)/.test(id) ? 'rtl' : 'ltr';
  return Object.freeze({ id, name: name ?? englishName(id), direction, prefix, isDefault });
}

function englishName(id: string): string {
  if (NEUTRAL_LANGUAGES.includes(id)) return id === 'und' ? 'Not specified' : 'Not applicable';
  try {
    return new Intl.DisplayNames('en', { type: 'language' }).of(id) ?? id;
  } catch {
    return id;
  }
}
