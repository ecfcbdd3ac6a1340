import type { FieldDefinition } from 'drupelet/content';

/* Pieces of SDL that the derived schema, the plugins and the scaffold all write. */

export const DATA_TYPE = 'dataType';

/** Says what a type stands for, so that a plugin can name it in any schema, whatever it is called there. */
export const DATA_TYPE_DIRECTIVE = `directive @${DATA_TYPE}(id: String!) repeatable on OBJECT | INTERFACE`;

export const quote = (text: string): string => JSON.stringify(text.toWellFormed());

/** @param id Such as `entity:node`, `entity:node:article` or `field_item:text_long`. */
export const dataType = (id: string): string => `@${DATA_TYPE}(id: ${quote(id)})`;

export const described = (description: string | undefined, sdl: string): string =>
  description ? `${quote(description)} ${sdl}` : sdl;

export const SCALARS = {
  string: 'String',
  integer: 'Int',
  float: 'Float',
  boolean: 'Boolean',
  any: 'Map',
} as const;

/** Their values outgrow GraphQL's 32-bit `Int` in 2038. */
const TIMESTAMP_TYPES: readonly string[] = ['timestamp', 'created', 'changed'];

export function scalarOf({ type, properties }: FieldDefinition, property: string): string {
  return TIMESTAMP_TYPES.includes(type) ? 'Timestamp' : SCALARS[properties[property] ?? 'any'];
}
