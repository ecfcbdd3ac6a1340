import { createHash } from 'node:crypto';
import { type FieldDefinition, listTag } from '../model/definitions.js';
import type { Entity } from './entity.js';
import { lookupKeys } from './reader.js';

/** Ends when an entity gains or loses this folded value in a `lookup` field, or one that has it is written. */
export function lookupTag({ entityType, name }: FieldDefinition, key: string): string {
  return `${entityType}_list:${name}:${createHash('sha1').update(key).digest('base64url').slice(0, 11)}`;
}

/** The tags that a write of the default revision ends. `states` are the entity before and after. */
export function tagsOfWrite(states: readonly Entity[]): string[] {
  const { definition: type, bundle, cacheTags, fields } = states[0]!;
  const lookups = [...fields.values()]
    .filter((field) => field.lookup)
    .flatMap((field) =>
      states.flatMap((entity) => [...lookupKeys(entity, field)].map((key) => lookupTag(field, key))),
    );
  return [
    ...new Set([
      ...cacheTags,
      listTag(type),
      listTag(type, bundle),
      ...(type.links.canonical ? ['4xx-response'] : []),
      ...lookups,
    ]),
  ];
}

/** Ends when any entity of a type gets a draft. */
export function draftsTag(type: string): string {
  return `${type}_drafts`;
}
