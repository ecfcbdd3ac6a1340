import { isThenable } from '../maybe-promise.js';
import type { Field } from '../runtime/field.js';
import { defineProducer } from './definition.js';

/**
 * An object with this method answers `property_path` itself. Entities use it to check access and to follow
 * references.
 */
export const readPath: unique symbol = Symbol.for('drupelet.readPath');

export interface PathReadable {
  [readPath](segments: readonly string[], field: Field): unknown;
}

const MOST_IMPLIED_ITEMS = 100;

/** Follows `segments` into any value. On a list, digits pick an item and a name implies the first. */
export function followPath(start: unknown, segments: readonly string[], field: Field): unknown {
  return followPathAt(start, segments, { at: () => field }, 0);
}

/** Few paths need a `field`, so that of a column's row is asked for only then. */
export function followPathAt(
  start: unknown,
  segments: readonly string[],
  fields: { at(row: number): Field },
  row: number,
): unknown {
  let value = start;
  let implied = 0;
  for (let at = 0; at < segments.length; at++) {
    if (typeof value !== 'object' || value === null) return null;
    if (readPath in value) return (value as PathReadable)[readPath](segments.slice(at), fields.at(row));
    const segment = segments[at]!;
    if (Array.isArray(value) && !/^\d+$/.test(segment)) {
      // A list that holds itself would be entered forever.
      value = ++implied > MOST_IMPLIED_ITEMS ? null : value[0];
      at--;
    } else {
      value = value instanceof Map ? value.get(segment) : dataProperty(value, segment);
    }
    if (isThenable(value))
      return value.then((next) => followPathAt(next, segments.slice(at + 1), fields, row));
  }
  return value ?? null;
}

/** A path may come from a client, so it reaches data only: no method, and no prototype. */
function dataProperty(owner: object, name: string): unknown {
  const value = name === '__proto__' ? undefined : (owner as Record<string, unknown>)[name];
  return typeof value === 'function' ? undefined : value;
}

export const propertyPath = defineProducer({
  id: 'property_path',
  description:
    'Reads a dotted path such as `field_tags.1.entity.name.value`. Whatever is missing, or may not be viewed, is null.',
  consumes: {
    path: { type: 'string' },
    value: { type: 'any' },
    type: {
      type: 'string',
      required: false,
      description: 'Accepted as in Drupal; values know their own type.',
    },
  },
  produces: 'any',
  resolve: ({ path, value }, field) => followPath(value, path.split('.'), field),
});
