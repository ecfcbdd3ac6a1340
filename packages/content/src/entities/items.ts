import { didYouMean } from 'drupelet';
import type { FieldDefinition } from '../model/definitions.js';
import type { PropertyKind } from '../model/field-types.js';
import type { Item } from '../storage/record.js';
import { toStoredDate } from './date-values.js';
import { Entity } from './entity.js';
import type { EntityViolation } from './violations.js';

/** Properties that a read adds to an item. They are dropped, so that what was read can be written back. */
const DERIVED = ['processed', 'summary_processed'];
const KIND_NAMES = {
  string: 'text',
  integer: 'a whole number',
  float: 'a number',
  boolean: 'true or false',
  any: 'JSON data',
};

/** Turns what a caller gives for a field (a value, an item, an entity, or a list of those) into stored items. */
export function toItems(definition: FieldDefinition, given: unknown, violations: EntityViolation[]): Item[] {
  const list: unknown[] =
    Array.isArray(given) &&
    !(definition.type === 'map' && definition.cardinality === 1 && !given.every(isValueItem))
      ? given
      : [given];
  return list.flatMap((entry, delta) => {
    const item: Record<string, unknown> = {};
    const entity = [entry, (entry as Item | null)?.entity].find((one) => one instanceof Entity);
    if (entity && definition.target && entity.entityType !== definition.target) {
      violations.push({
        path: `${definition.name}.${delta}.target_id`,
        code: 'invalid_type',
        message: `This value should be a ${definition.target}, not a ${entity.entityType}.`,
      });
    }
    for (const [property, value] of Object.entries(spell(definition, entry))) {
      const path = `${definition.name}.${delta}.${property}`;
      const kind = Object.hasOwn(definition.properties, property)
        ? definition.properties[property]
        : undefined;
      if (value === null || value === undefined || (!kind && DERIVED.includes(property))) continue;
      const converted = kind && convert(toStoredDate(definition, value), kind);
      if (converted !== undefined) item[property] = converted;
      else if (kind)
        violations.push({ path, code: 'invalid_type', message: `This value should be ${KIND_NAMES[kind]}.` });
      else {
        const spelling = didYouMean(property, Object.keys(definition.properties));
        violations.push({
          path,
          code: 'unknown_property',
          message: `A ${definition.type} field has no property "${property}".${spelling}`,
        });
      }
    }
    return isEmpty(definition, item) ? [] : [item];
  });
}

function isValueItem(entry: unknown): boolean {
  return typeof entry === 'object' && entry !== null && Object.keys(entry).join() === 'value';
}

function spell(definition: FieldDefinition, entry: unknown): object {
  const { type, mainProperty, properties } = definition;
  if (entry instanceof Entity) {
    if (type === 'link') return { uri: `entity:${entry.entityType}/${entry.id}` };
    return {
      target_id: entry.id,
      ...('target_revision_id' in properties && { target_revision_id: entry.revisionId }),
    };
  }
  if (typeof entry !== 'object' || entry === null || entry instanceof Date || Array.isArray(entry))
    return { [mainProperty]: entry };
  if ('entity' in entry && entry.entity instanceof Entity) {
    const { entity, ...rest } = entry;
    return { ...rest, ...spell(definition, entity) };
  }
  const isBareData =
    type === 'map' ? !isValueItem(entry) : type === 'layout_section' && !(mainProperty in entry);
  return isBareData ? { [mainProperty]: entry } : entry;
}

function isEmpty({ mainProperty, type }: FieldDefinition, item: Item): boolean {
  const filled = (property: string): boolean => item[property] !== undefined && item[property] !== '';
  if (type === 'path') return !filled('alias') && !filled('pathauto');
  return !filled(mainProperty) && !filled('summary');
}

function convert(value: unknown, kind: PropertyKind): unknown {
  if (value instanceof Date && kind !== 'any') {
    if (Number.isNaN(value.getTime())) return undefined;
    return kind === 'string'
      ? value.toISOString().slice(0, 19)
      : convert(Math.floor(value.getTime() / 1000), kind);
  }
  const number = typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
  switch (kind) {
    case 'string':
      return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
    case 'integer':
      return Number.isSafeInteger(number) ? number : undefined;
    case 'float':
      return Number.isFinite(number) ? number : undefined;
    case 'boolean':
      if (value === 'true' || value === 'false') return value === 'true';
      return typeof value === 'boolean' || number === 0 || number === 1 ? Boolean(number) : undefined;
    case 'any':
      try {
        return JSON.parse(JSON.stringify(value));
      } catch {
        return undefined;
      }
  }
}
