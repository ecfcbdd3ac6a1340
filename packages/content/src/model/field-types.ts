export type PropertyKind = 'string' | 'integer' | 'float' | 'boolean' | 'any';
export type Properties = Readonly<Record<string, PropertyKind>>;

const of = (kind: PropertyKind): Properties => ({ value: kind });
const formatted: Properties = { value: 'string', format: 'string' };
const pinned: Properties = { target_id: 'integer', target_revision_id: 'integer' };

/** The stored properties of each built-in field type, the main one first. */
export const FIELD_TYPES: Readonly<Record<string, Properties>> = {
  string: of('string'),
  string_long: of('string'),
  email: of('string'),
  telephone: of('string'),
  uri: of('string'),
  file_uri: of('string'),
  uuid: of('string'),
  language: of('string'),
  password: of('string'),
  list_string: of('string'),
  datetime: of('string'),
  daterange: { value: 'string', end_value: 'string' },
  boolean: of('boolean'),
  integer: of('integer'),
  list_integer: of('integer'),
  timestamp: of('integer'),
  created: of('integer'),
  changed: of('integer'),
  float: of('float'),
  decimal: of('float'),
  list_float: of('float'),
  map: of('any'),
  text: formatted,
  text_long: formatted,
  text_with_summary: { value: 'string', summary: 'string', format: 'string' },
  link: { uri: 'string', title: 'string', options: 'any' },
  path: { alias: 'string', pathauto: 'boolean' },
  entity_reference: { target_id: 'integer' },
  entity_reference_revisions: pinned,
  entity_reference_layout_revisioned: {
    ...pinned,
    region: 'string',
    layout: 'string',
    section_id: 'integer',
    options: 'any',
    config: 'any',
  },
  file: { target_id: 'integer', display: 'boolean', description: 'string' },
  image: { target_id: 'integer', alt: 'string', title: 'string', width: 'integer', height: 'integer' },
  layout_section: { section: 'any' },
};
