import { ConfigurationError } from 'drupelet';
import { at, type Data, record, text } from '../php/values.js';
import type { Notes } from '../report.js';
import type { Source } from '../source/source.js';
import type { Config } from './config.js';
import { type BundleField, bundleField, type StoredField, storedField } from './fields.js';

export interface StoredBundle {
  readonly id: string;
  /** The configuration that defines it, if any does. */
  readonly definition: Data;
  readonly fields: ReadonlyMap<string, BundleField>;
}

/** A content entity type, as Drupal has installed it. */
export interface StoredType {
  readonly id: string;
  readonly definition: Data;
  /** The names of the fields that play these parts. */
  readonly keys: Readonly<Record<string, string | undefined>> & { readonly id: string };
  readonly hasTextIds: boolean;
  readonly tables: {
    readonly base: string;
    readonly data: string | undefined;
    readonly revision: string | undefined;
    readonly revisionData: string | undefined;
  };
  readonly fields: ReadonlyMap<string, StoredField>;
  readonly bundles: ReadonlyMap<string, StoredBundle>;
}

interface Context {
  readonly source: Source;
  readonly config: Config;
  readonly notes: Notes;
  readonly installed: ReadonlyMap<string, unknown>;
  readonly schemas: ReadonlyMap<string, unknown>;
}

/** The types whose entities are in SQL tables, by Drupal's own record of what it has installed. */
export async function readEntityTypes(
  source: Source,
  config: Config,
  notes: Notes,
): Promise<Map<string, StoredType>> {
  const installed = await source.keyValues('entity.definitions.installed');
  const schemas = await source.keyValues('entity.storage_schema.sql');
  if (!installed.has('user.entity_type'))
    throw new ConfigurationError(
      `${source.label} has no installed entity definitions in its key_value table.`,
    );
  const types = new Map<string, StoredType>();
  for (const name of [...installed.keys()].sort()) {
    const [, id] = /^(\w+)\.field_storage_definitions$/.exec(name) ?? [];
    const type = id && (await readType(id, { source, config, notes, installed, schemas }));
    if (type) types.set(type.id, type);
  }
  return types;
}

async function readType(id: string, context: Context): Promise<StoredType | undefined> {
  const { source, notes, installed, schemas } = context;
  const definition = record(installed.get(`${id}.entity_type`));
  const keys = Object.fromEntries(
    Object.entries(record(definition.entity_keys)).map(([key, name]) => [key, text(name)]),
  );
  // A definition may leave table names to Drupal's defaults, or name a table that its type has no use for.
  const made = Object.keys(record(schemas.get(`${id}.field_schema_data.${keys.id}`)));
  const table = (setting: string, usual: string): string | undefined =>
    made.find((name) => name === (text(definition[setting]) ?? usual));
  const base = table('base_table', id);
  if (!base || !keys.id) return notes.skip(`The entity type "${id}": Drupal keeps it in no SQL table.`);
  const tables = {
    base,
    data: table('data_table', `${id}_field_data`),
    revision: table('revision_table', `${id}_revision`),
    revisionData: table('revision_data_table', `${id}_field_revision`),
  };
  const missing = made.find((name) => !source.has(name));
  if (missing) return notes.skip(`The entity type "${id}": its table ${missing} is missing.`);

  const fields = readFields(id, made, context);
  const hasTextIds = fields.get(keys.id)?.columns[0]?.kind === 'string';
  const type = { id, definition, keys: { ...keys, id: keys.id }, hasTextIds, tables, fields };
  return { ...type, bundles: await readBundles(type, context) };
}

function readFields(
  id: string,
  entityTables: readonly string[],
  { source, config, notes, installed, schemas }: Context,
): Map<string, StoredField> {
  const fields = new Map<string, StoredField>();
  const definitions = record(installed.get(`${id}.field_storage_definitions`));
  for (const name of Object.keys(definitions).sort()) {
    const schema = record(schemas.get(`${id}.field_schema_data.${name}`));
    const field = storedField(id, name, record(definitions[name]), schema, entityTables, config);
    const missing = Object.keys(schema).find((table) => !source.has(table));
    if (missing) notes.skip(`The field ${id}.${name}: its table ${missing} is missing.`);
    else if (field.columns.length === 0)
      notes.skip(`The field ${id}.${name}: Drupal keeps it in no SQL table.`);
    else fields.set(name, field);
  }
  for (const [name] of config.below(`field.storage.${id}`)) {
    if (!(name in definitions))
      notes.skip(`The field ${id}.${name}: it is configured, but not installed in the database.`);
  }
  return fields;
}

async function readBundles(
  { id, definition, keys, tables, fields }: Omit<StoredType, 'bundles'>,
  { source, config, installed }: Context,
): Promise<Map<string, StoredBundle>> {
  const bundleType = installed.get(`${text(definition.bundle_entity_type)}.entity_type`);
  const prefix = `${text(at(bundleType, 'provider'))}.${text(at(bundleType, 'config_prefix') ?? at(bundleType, 'id'))}`;
  const configured = new Map(bundleType ? config.below(prefix) : []);
  // Bundles may also be defined in code, and content may outlive its bundle.
  const used = keys.bundle
    ? await source.query(`select distinct [${keys.bundle}:text] as name from {${tables.base}}`)
    : [];
  const ids = new Set([
    ...(bundleType && keys.bundle ? configured.keys() : keys.bundle && used.length > 0 ? [] : [id]),
    ...used.flatMap(({ name }) => text(name) ?? []),
    ...config.below(`field.field.${id}`).map(([name]) => name.split('.')[0]!),
  ]);
  return new Map(
    [...ids].sort().map((bundle) => {
      const own = [...fields.values()].flatMap((field) => bundleField(id, bundle, field, config) ?? []);
      const byName = new Map(own.map((field) => [field.storage.name, field]));
      return [bundle, { id: bundle, definition: configured.get(bundle) ?? {}, fields: byName }];
    }),
  );
}

/** The fields that say which entity, revision and translation this is, and so are not among its values. */
export function identityFields({ keys }: StoredType): (string | undefined)[] {
  return [
    keys.id,
    keys.uuid,
    keys.revision,
    keys.bundle,
    keys.langcode,
    keys.default_langcode,
    'uuid',
    'langcode',
    'default_langcode',
  ];
}
