import { at, type Data, list, number, record, text, texts, truthy } from '../php/values.js';
import type { Config } from './config.js';

export interface Column {
  readonly name: string;
  readonly property: string;
  readonly kind: 'string' | 'integer' | 'float' | 'any';
}

/** A field as it is stored, for all bundles. */
export interface StoredField {
  readonly name: string;
  readonly type: string;
  /** Defined in code for every bundle, not in configuration. */
  readonly isBase: boolean;
  readonly cardinality: number;
  /** In the shape of a `field.field.*` configuration, as far as it is the same for all bundles. */
  readonly definition: Data;
  readonly columns: readonly Column[];
  /** The entity's own tables that have its columns; none if it has tables of its own. */
  readonly sharedTables: readonly string[];
  readonly table: string | undefined;
  readonly revisionTable: string | undefined;
}

/** A field as one bundle has it. */
export interface BundleField {
  readonly storage: StoredField;
  readonly translatable: boolean;
  /** The storage's definition, with the bundle's laid over it. */
  readonly definition: Data;
  /** Whether the bundle has configuration for it. */
  readonly isConfigured: boolean;
}

const BOOKKEEPING_COLUMNS = ['bundle', 'deleted', 'entity_id', 'revision_id', 'langcode', 'delta'];

/** @param schema The field's installed SQL schema, by table. */
export function storedField(
  entityType: string,
  name: string,
  installed: Data,
  schema: Data,
  entityTables: readonly string[],
  config: Config,
): StoredField {
  const isBase = installed.definition !== undefined;
  // The installed copy of a configured field is renewed only when its tables change.
  const definition = isBase
    ? { ...record(installed.definition), settings: at(installed, 'itemDefinition', 'definition', 'settings') }
    : { ...installed, ...config.get(`field.storage.${entityType}.${name}`) };
  const type = text(installed.type) ?? 'string';
  const tables = Object.keys(schema);
  const own = tables.filter((table) => !entityTables.includes(table));
  const isArchive = (table: string): boolean =>
    texts(at(schema, table, 'primary key')).includes('revision_id');
  const onlyProperty =
    Object.keys(record(at(installed, 'schema', 'columns')))[0] ??
    (at(definition, 'settings', 'target_type') ? 'target_id' : 'value');

  const columns = Object.entries(record(at(list(schema)[0], 'fields')))
    .filter(([column]) => own.length === 0 || !BOOKKEEPING_COLUMNS.includes(column))
    .map(([column, spec]) => ({
      name: column,
      property: column.slice(name.length + (own.length > 0 ? 1 : 2)) || onlyProperty,
      kind: kindOf(record(spec)),
    }));
  return {
    name,
    type,
    isBase,
    cardinality: number(at(definition, 'cardinality')) ?? 1,
    definition,
    columns,
    sharedTables: tables.filter((table) => entityTables.includes(table)),
    table: own.find((table) => !isArchive(table)),
    revisionTable: own.find(isArchive),
  };
}

/** Undefined if the bundle lacks the field. */
export function bundleField(
  entityType: string,
  bundle: string,
  storage: StoredField,
  config: Config,
): BundleField | undefined {
  const own = config.get(
    `${storage.isBase ? 'core.base_field_override' : 'field.field'}.${entityType}.${bundle}.${storage.name}`,
  );
  const isConfigured = Object.keys(own).length > 0;
  if (!isConfigured && !storage.isBase) return undefined;
  const settings = { ...record(storage.definition.settings), ...record(own.settings) };
  return {
    storage,
    isConfigured,
    translatable: truthy(storage.definition.translatable) && truthy(own.translatable ?? true),
    definition: { ...storage.definition, ...own, settings },
  };
}

function kindOf({ type, serialize }: Data): Column['kind'] {
  if (truthy(serialize)) return 'any';
  if (type === 'int' || type === 'serial') return 'integer';
  return type === 'float' || type === 'numeric' ? 'float' : 'string';
}
