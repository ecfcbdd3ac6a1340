import { didYouMean } from 'drupelet';
import type { Bundle, EntityType } from '../model/definitions.js';
import { type Model, NEUTRAL_LANGUAGES } from '../model/model.js';
import { Entity } from './entity.js';
import { ValidationError } from './violations.js';
import type { EntityValues } from './writes.js';

/** The bundle that the values of a new entity name, and the values without that entry. */
export function takeBundle(type: EntityType, values: EntityValues): [Bundle, EntityValues] {
  const isField = (name: string): boolean =>
    [...type.bundles.values()].some(({ fields }) => fields.has(name));
  const key = [type.keys.bundle, 'bundle', 'type'].find(
    (name) => name && values[name] != null && (name === type.keys.bundle || !isField(name)),
  );
  const { [key ?? '']: named, ...rest } = values;
  const ids = [...type.bundles.keys()];
  const id = key
    ? (([named].flat()[0] as { target_id?: unknown })?.target_id ?? named)
    : ids.length === 1
      ? ids[0]
      : undefined;
  const bundle = typeof id === 'string' ? type.bundles.get(id) : undefined;
  if (bundle) return [bundle, rest];
  const choices = `The bundles of "${type.id}" are: ${ids.join(', ') || 'none'}.`;
  throw typeof id === 'string'
    ? ValidationError.of(
        'unknown_bundle',
        key!,
        `There is no bundle "${id}".${didYouMean(id, ids) || ` ${choices}`}`,
      )
    : ValidationError.of('required', type.keys.bundle!, `A bundle is required. ${choices}`);
}

export function checkLanguage(model: Model, language: unknown): string {
  if (typeof language === 'string' && (model.languages.has(language) || NEUTRAL_LANGUAGES.includes(language)))
    return language;
  const known = [...model.languages.keys()].join(', ');
  throw ValidationError.of(
    'unknown_language',
    'langcode',
    `The site has no language ${JSON.stringify(language)}. It has: ${known}.`,
  );
}

/** The values of a part that is to be created with its host: `{ entity: { type: 'text', … } }`. */
export function inlineValues(entry: unknown): EntityValues | undefined {
  const inline = (entry as { entity?: unknown } | null)?.entity;
  return typeof inline === 'object' && inline !== null && !(inline instanceof Entity)
    ? (inline as EntityValues)
    : undefined;
}
