import type { ModelSettings } from 'drupelet/content';
import { at, byWeight, record, text, truthy } from '../php/values.js';
import type { Site } from '../site/site.js';

export function languagesOf({ config, notes }: Site): ModelSettings['languages'] {
  const standard = text(config.get('system.site').default_langcode) ?? 'en';
  const languages = config
    .below('language.entity')
    .filter(([, { locked }]) => !truthy(locked))
    .sort(([, a], [, b]) => byWeight(a, b));
  if (languages.length === 0) return { default: standard };

  const url = record(config.get('language.negotiation').url);
  const methods = at(config.get('language.types'), 'negotiation');
  const isByPath =
    url.source === 'path_prefix' &&
    (methods === undefined ||
      Object.values(record(methods)).some((type) => 'language-url' in record(at(type, 'enabled'))));
  const prefixes: Record<string, string> = {};
  for (const id of new Set([standard, ...languages.map(([code]) => code)])) {
    const given = isByPath ? (text(at(url.prefixes, id)) ?? '') : id === standard ? '' : undefined;
    prefixes[id] = given === undefined || Object.values(prefixes).includes(given) ? id : given;
    if (prefixes[id] !== given)
      notes.warn('Drupal has no path prefix for these languages, so here their codes start their paths', id);
  }
  const names = Object.fromEntries(languages.map(([id, { label }]) => [id, text(label) ?? id]));
  return { default: standard, prefixes, names };
}
