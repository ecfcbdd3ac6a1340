import { FIELD_TYPES, type FieldSettings } from 'drupelet/content';
import { toKind } from '../content/items.js';
import { at, type Data, filled, list, number, record, text, texts, truthy } from '../php/values.js';
import type { StoredField } from '../site/fields.js';
import type { Site } from '../site/site.js';
import { isImported } from './scope.js';

type Properties = NonNullable<FieldSettings['properties']>;

/** Settings that the model has under names of its own, or that mean nothing outside Drupal. */
const ABSORBED =
  /^(target_type|handler|handler_settings|max_length|min|max|is_ascii|case_sensitive|allowed_values_function)$/;

/** @param definition The storage's own, or a bundle's. */
export function fieldSettings(site: Site, storage: StoredField, definition: Data): FieldSettings {
  const { type, cardinality } = storage;
  const settings = record(definition.settings);
  const builtIn = Object.hasOwn(FIELD_TYPES, type) ? FIELD_TYPES[type] : undefined;
  const properties: Properties = {
    ...builtIn,
    ...Object.fromEntries(
      storage.columns.map(({ property, kind }) => [property, builtIn?.[property] ?? kind]),
    ),
  };
  const reference = referenceOf(site, type, settings);
  if (reference.targetsConfig && properties.target_id) properties.target_id = 'string';
  const isPlain = builtIn && storage.columns.every(({ property }) => property in builtIn);
  return {
    type,
    label: text(definition.label),
    description: text(definition.description),
    required: truthy(definition.required) || undefined,
    // Layout Builder keeps any number of sections in a field that claims to hold one.
    cardinality: cardinality === 1 || type === 'layout_section' ? undefined : cardinality,
    default: reference.target ? undefined : defaultOf(definition.default_value, properties),
    ...reference,
    maxLength: number(settings.max_length),
    min: number(settings.min),
    max: number(settings.max),
    allowedValues: allowedValuesOf(settings, properties),
    properties:
      isPlain && (reference.target || !type.startsWith('entity_reference')) ? undefined : properties,
    status: definition.status === false ? false : undefined,
    settings: storage.isBase
      ? undefined
      : filled(Object.fromEntries(Object.entries(settings).filter(([name]) => !ABSORBED.test(name)))),
  };
}

function referenceOf(
  site: Site,
  type: string,
  settings: Data,
): Pick<FieldSettings, 'target' | 'targetBundles' | 'targetsConfig'> {
  const target = text(settings.target_type) ?? (type === 'file' || type === 'image' ? 'file' : undefined);
  if (!target) return {};
  const stored = site.types.get(target);
  if (!stored || !isImported(target)) return { target, targetsConfig: true };
  const listed = texts(at(settings, 'handler_settings', 'target_bundles'));
  // Paragraphs can list the bundles to leave out.
  const isNegated = truthy(at(settings, 'handler_settings', 'negate'));
  const bundles = [...stored.bundles.keys()].filter((bundle) => listed.includes(bundle) !== isNegated);
  return { target, targetBundles: listed.length > 0 ? filled(bundles) : undefined };
}

/** Defaults that Drupal works out, such as "now", have other keys than the field's properties and are left out. */
function defaultOf(given: unknown, properties: Properties): unknown {
  const [main] = Object.keys(properties);
  const items = list(given)
    .map(record)
    .filter((item) => (item[main!] ?? '') !== '')
    .map((item) =>
      Object.fromEntries(
        Object.entries(properties).flatMap(([name, kind]) =>
          (item[name] ?? null) === null ? [] : [[name, toKind(item[name], kind)] as const],
        ),
      ),
    );
  const isBare = Object.keys(properties).length === 1 && properties[main!] !== 'any';
  const values = items.map((item) => (isBare ? item[main!] : item));
  return values.length > 1 ? values : values[0];
}

/** Configuration lists `{ value, label }`; code maps values to labels. */
function allowedValuesOf(settings: Data, properties: Properties): (string | number)[] | undefined {
  if (text(settings.allowed_values_function)) return undefined;
  const values = Object.entries(record(settings.allowed_values)).map(
    ([key, entry]) => at(entry, 'value') ?? key,
  );
  return filled(values.map((value) => (properties.value === 'string' ? (text(value) ?? '') : Number(value))));
}
