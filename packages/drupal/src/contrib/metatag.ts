import type { EntityType, Model } from 'drupelet/content';
import type { Tokens } from 'drupelet/routing';
import { metaTagName, type SeoOptions } from 'drupelet/seo';
import type { Draft, Values } from '../content/assembler.js';
import { unserialize } from '../php/unserialize.js';
import { filled, record, text, texts, truthy } from '../php/values.js';
import type { Site } from '../site/site.js';
import { tokenProblem } from './tokens.js';

type Tags = Record<string, string>;

/** Where `seo()` looks for an entity's own tags. */
export const TAGS_FIELD = 'metatag';

/** The Metatag module's defaults, with their translations. */
export function metatagsOf(
  site: Site,
  model: Model,
  tokens: Tokens,
): Pick<SeoOptions, 'metatags' | 'metatagTranslations'> {
  const { config, notes } = site;
  const levels = config.below('metatag.metatag_defaults').flatMap(([id, { status }]) => {
    if (!truthy(status ?? true)) return [];
    if (id === 'global' || id === 'front') return { id, entityType: undefined, bundles: undefined };
    const [, entityType = '', bundle] = /^(.+?)(?:__(.+))?$/.exec(id)!;
    const type = model.entityTypes.get(entityType);
    if (type?.links.canonical && (!bundle || type.bundles.has(bundle)))
      return { id, entityType, bundles: bundle ? [bundle] : undefined };
    return notes.skip('Meta tag defaults that are not for the pages of entities', id) ?? [];
  });

  const inLanguage = (language?: string): Record<string, Tags> | undefined => {
    const entries = levels.flatMap(({ id, entityType, bundles }) => {
      const given = knownTags(site, config.get(`metatag.metatag_defaults.${id}`, language).tags);
      const tags = Object.entries(given).filter(([tag, value]) => {
        const problem = tokenProblem(tokens, value, entityType, bundles);
        if (problem) notes.skip(`The meta tag ${tag} of the defaults "${id}": ${problem}`);
        return !problem;
      });
      return tags.length > 0 ? [[id.replace('__', ':'), Object.fromEntries(tags)] as const] : [];
    });
    return filled(Object.fromEntries(entries));
  };
  const translations = config.translations.flatMap((language) => {
    const overrides = model.languages.has(language) ? inLanguage(language) : undefined;
    return overrides ? [[language, overrides] as const] : [];
  });
  return { metatags: inLanguage(), metatagTranslations: filled(Object.fromEntries(translations)) };
}

/** Gathers what an entity's public Metatag fields hold into the field that `seo()` reads. */
export function addOwnTags(site: Site, type: EntityType, drafts: readonly Draft[]): void {
  if (!type.links.canonical) return;
  const stored = [...site.types.get(type.id)!.fields.values()].filter((field) => field.type === 'metatag');
  if (stored.length === 0) return;
  for (const { id, bundle, revisions } of drafts) {
    const { fields } = type.bundles.get(bundle)!;
    const names = stored
      .map(({ name }) => name)
      .filter((name) => (fields.get(name)?.viewPermission ?? true) === true);
    const gather = (values: Values): Tags => {
      const decoded = names
        .flatMap((name) => values[name] ?? [])
        .map(({ value }) => {
          try {
            return knownTags(site, decode(text(value) ?? ''));
          } catch {
            return site.notes.skip(`Meta tags that are damaged, in these ${type.id} entities`, String(id));
          }
        });
      return Object.assign({}, ...decoded) as Tags;
    };
    for (const values of revisions.flatMap(({ translations }) => Object.values(translations))) {
      const tags = filled(gather(values));
      if (tags) values[TAGS_FIELD] = [{ value: tags }];
      else delete values[TAGS_FIELD];
    }
  }
}

/** Metatag 1 stores serialized PHP, and Metatag 2 JSON. A site that has upgraded may have both. */
function decode(stored: string): unknown {
  return /^(a:|N;)/.test(stored) ? unserialize(stored) : JSON.parse(stored);
}

function knownTags({ notes }: Site, given: unknown): Tags {
  const entries = Object.entries(record(given)).flatMap(([id, value]) => {
    // Checkboxes, as `robots` has, are stored as a map in which 0 is an empty box.
    const content = typeof value === 'object' ? texts(value).filter(truthy).join(', ') : (text(value) ?? '');
    if (metaTagName(id)) return [[id, content] as const];
    if (content) notes.skip('Meta tags that seo() does not have', id);
    return [];
  });
  return Object.fromEntries(entries);
}
