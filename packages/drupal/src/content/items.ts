import type { FieldDefinition, Item } from 'drupelet/content';
import { toSection } from '../model/layouts.js';
import { unserialize } from '../php/unserialize.js';
import { record, text, truthy } from '../php/values.js';
import type { StoredField } from '../site/fields.js';
import type { Row } from '../source/connection.js';

type Kind = FieldDefinition['properties'][string];

/** PostgreSQL cuts longer names short. */
const LONGEST_NAME = 63;

/** Gives a value the type of its property. Drivers give numbers as text, and text as bytes, as they see fit. */
export function toKind(value: unknown, kind: Kind): unknown {
  if (kind === 'boolean') return truthy(value);
  if (kind === 'string') return text(value) ?? '';
  if (kind !== 'any') return value === '' ? null : Number(Buffer.isBuffer(value) ? value.toString() : value);
  return Buffer.isBuffer(value) ? value.toString() : value;
}

/**
 * Makes the function that reads one item of a field from a row; it gives undefined for an empty one.
 *
 * @param properties The types that the model wants. Any other property has that of its column.
 * @throws {SyntaxError} from that function, for damaged serialized data.
 */
export function itemReader(
  field: StoredField,
  properties: FieldDefinition['properties'] = {},
): (row: Row) => Item | undefined {
  const columns = field.columns.map(({ name, property, kind }) => ({
    name,
    property,
    otherName: name.toLowerCase().slice(0, LONGEST_NAME),
    isSerialized: kind === 'any',
    kind: properties[property] ?? kind,
  }));
  return (row) => {
    const item: Record<string, unknown> = {};
    let isEmpty = true;
    for (const { name, otherName, property, isSerialized, kind } of columns) {
      const raw = row[name] ?? row[otherName] ?? null;
      const value = raw === null ? null : isSerialized ? decode(raw as Buffer | string) : toKind(raw, kind);
      if (value === null) continue;
      item[property] = value;
      // A format, or options with nothing in them, are not content.
      isEmpty &&= value === '' || property === 'format' || (Array.isArray(value) && value.length === 0);
    }
    return isEmpty ? undefined : reshape(field.type, item);
  };
}

function decode(raw: Buffer | string): unknown {
  return raw.length === 0 ? null : unserialize(raw);
}

function reshape(type: string, item: Item): Item {
  if (type === 'layout_section') return { section: toSection(item.section) };
  if (type === 'link') return { ...item, options: record(item.options) };
  return item;
}
