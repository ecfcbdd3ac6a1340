import { createHash } from 'node:crypto';
import Sqlite from 'better-sqlite3';
import { markup, object, serialize } from './serialize.js';

/* Builds SQLite databases in the shape in which Drupal stores a site. */

const column = (type) => ({ type });
const [int, varchar, text] = ['int', 'varchar', 'text'].map(column);
export const serialized = { type: 'blob', serialize: true };

const COLUMNS = {
  integer: { value: int },
  boolean: { value: int },
  created: { value: int },
  changed: { value: int },
  timestamp: { value: int },
  decimal: { value: column('numeric') },
  string_long: { value: text },
  metatag: { value: text },
  text_long: { value: text, format: varchar },
  text_with_summary: { value: text, summary: text, format: varchar },
  link: { uri: varchar, title: varchar, options: serialized },
  entity_reference: { target_id: int },
  entity_reference_revisions: { target_id: int, target_revision_id: int },
  file: { target_id: int, display: int, description: text },
  layout_section: { section: serialized },
};
const SQL_TYPES = {
  int: 'INTEGER',
  varchar: 'VARCHAR(255)',
  text: 'TEXT',
  blob: 'BLOB',
  numeric: 'NUMERIC',
  float: 'FLOAT',
};
const LONGEST_TABLE_NAME = 48;

export class DrupalDatabase {
  #types = new Map();
  #statements = new Map();

  constructor(
    readonly file,
    readonly prefix = '',
  ) {
    this.db = new Sqlite(file);
    this.db.pragma('journal_mode = wal');
    this.db.pragma('synchronous = off');
    this.url = `sqlite:${file}`;
    const blob = column('blob');
    this.table('config', { collection: varchar, name: varchar, data: blob }, ['collection', 'name']);
    this.table('key_value', { collection: varchar, name: varchar, value: blob }, ['collection', 'name']);
    this.table('router', { name: varchar, path: varchar, route: blob }, ['name']);
    this.table('node_access', { nid: int, gid: int, realm: varchar, grant_view: int });
    const link = { route_parameters: blob, title: blob, description: blob, options: blob, metadata: blob };
    const names = Object.fromEntries(
      ['id', 'menu_name', 'parent', 'route_name', 'url', 'class'].map((name) => [name, varchar]),
    );
    this.table('menu_tree', { ...names, ...link, enabled: int, expanded: int, weight: int }, ['id']);
    this.insert('node_access', { nid: 0, gid: 0, realm: 'all', grant_view: 1 });
  }

  table(name, columns, primaryKey = [], index = undefined) {
    const parts = Object.entries(columns).map(([key, { type }]) => `"${key}" ${SQL_TYPES[type]}`);
    if (primaryKey.length > 0) parts.push(`primary key (${primaryKey})`);
    this.run(`create table {${name}} (${parts})`);
    if (index) this.run(`create index {${name}_index} on {${name}} (${index})`);
  }

  run(sql, ...values) {
    if (!this.#statements.has(sql))
      this.#statements.set(sql, this.db.prepare(sql.replace(/\{(\w+)\}/g, `"${this.prefix}$1"`)));
    this.#statements.get(sql).run(values);
  }

  /** An object or a list is stored serialized. */
  insert(table, row) {
    const stored = (value) =>
      typeof value === 'boolean'
        ? Number(value)
        : value && typeof value === 'object' && !Buffer.isBuffer(value)
          ? Buffer.from(serialize(value))
          : (value ?? null);
    const names = Object.keys(row);
    this.run(
      `replace into {${table}} (${names.map((name) => `"${name}"`)}) values (${names.map(() => '?')})`,
      ...Object.values(row).map(stored),
    );
  }

  config(name, data, language = undefined) {
    this.insert('config', { collection: language ? `language.${language}` : '', name, data });
  }

  keyValue(collection, name, value) {
    this.insert('key_value', { collection, name: String(name), value: Buffer.from(serialize(value)) });
  }

  modules(...names) {
    this.config('core.extension', {
      module: Object.fromEntries(['system', 'user', ...names].map((name) => [name, 0])),
    });
  }

  route(name, path, requirements, defaults = {}) {
    const route = object('Symfony\\Component\\Routing\\Route', {
      path,
      defaults,
      requirements,
      methods: ['GET'],
    });
    this.insert('router', { name, path, route });
  }

  /**
   * Installs an entity type. A field is its type, or `{ type, settings, columns, translatable, revisionable, ... }`;
   * one with `bundles` is a configured field of those bundles.
   */
  install(id, { keys, fields, base = id, translatable = false, textIds = false, bundleType, ...definition }) {
    const tables = {
      base,
      data: translatable ? `${base}_field_data` : undefined,
      revision: keys.revision && `${base}_revision`,
      revisionData: translatable && keys.revision ? `${base}_field_revision` : undefined,
    };
    const all = Object.values(tables).filter(Boolean);
    const perLanguage = [tables.data, tables.revisionData].filter(Boolean);
    const identity = [
      [keys.id, textIds ? 'string' : 'integer', all],
      [keys.uuid, 'uuid', [base]],
      [keys.revision, 'integer', all],
      [keys.bundle, 'string', [base, tables.data].filter(Boolean)],
      [keys.langcode, 'language', all],
      [translatable && 'default_langcode', 'boolean', perLanguage],
    ].filter(([name]) => name);

    const layouts = Object.fromEntries(all.map((table) => [table, {}]));
    const installed = {};
    const stored = [];
    for (const [name, given, places] of [...identity, ...Object.entries(fields)]) {
      const field = {
        translatable,
        revisionable: true,
        ...(typeof given === 'string' ? { type: given } : given),
      };
      const columns = field.columns ?? COLUMNS[field.type] ?? { value: varchar };
      const isDedicated = Boolean(field.bundles || field.cardinality);
      const spell = (property) =>
        isDedicated ? `${name}_${property}` : Object.keys(columns).length > 1 ? `${name}__${property}` : name;
      const own = Object.fromEntries(
        Object.entries(columns).map(([property, spec]) => [spell(property), spec]),
      );
      const shared =
        places ??
        [tables.data ?? base, field.revisionable && (tables.revisionData ?? tables.revision)].filter(Boolean);
      const schema = isDedicated
        ? this.#dedicatedTables(id, name, own, textIds, keys.revision)
        : Object.fromEntries(shared.map((table) => [table, { fields: own }]));
      if (!isDedicated) for (const table of shared) Object.assign(layouts[table], own);
      this.keyValue('entity.storage_schema.sql', `${id}.field_schema_data.${name}`, schema);
      installed[name] = this.#define(id, name, field, columns);
      if (!places)
        stored.push({
          ...field,
          name,
          isDedicated,
          spell,
          properties: Object.keys(columns),
          tables: Object.keys(schema),
        });
    }
    this.table(base, layouts[base], [keys.id]);
    if (tables.data) this.table(tables.data, layouts[tables.data], [keys.id, keys.langcode]);
    if (tables.revision) this.table(tables.revision, layouts[tables.revision], [keys.revision], keys.id);
    if (tables.revisionData)
      this.table(tables.revisionData, layouts[tables.revisionData], [keys.revision, keys.langcode], keys.id);

    const define = (type, kind, properties) =>
      this.keyValue(
        'entity.definitions.installed',
        `${type}.entity_type`,
        object(`Drupal\\Core\\Entity\\${kind}`, { id: type, ...properties }),
      );
    define(id, 'ContentEntityType', {
      label: markup(id),
      entity_keys: { revision: '', bundle: '', default_langcode: 'default_langcode', ...keys },
      base_table: base,
      data_table: tables.data,
      revision_table: tables.revision,
      revision_data_table: tables.revisionData,
      bundle_entity_type: bundleType && `${id}_type`,
      ...definition,
    });
    const [provider, prefix] = bundleType?.split('.') ?? [];
    if (bundleType) define(`${id}_type`, 'ConfigEntityType', { provider, config_prefix: prefix });
    this.keyValue('entity.definitions.installed', `${id}.field_storage_definitions`, installed);
    this.#types.set(id, { keys, tables, layouts, fields: stored });
  }

  #dedicatedTables(type, name, own, textIds, isRevisionable) {
    const hash = createHash('sha256').update(`${type}-${name}`).digest('hex').slice(0, 10);
    const id = textIds ? varchar : int;
    const fields = {
      bundle: varchar,
      deleted: int,
      entity_id: id,
      revision_id: id,
      langcode: varchar,
      delta: int,
      ...own,
    };
    const make = (usual, short, key) => {
      const table = usual.length > LONGEST_TABLE_NAME ? `${short}__${hash}` : usual;
      const primaryKey = [...key, 'deleted', 'delta', 'langcode'];
      this.table(table, fields, primaryKey);
      return { [table]: { fields, 'primary key': primaryKey } };
    };
    return {
      ...make(`${type}__${name}`, type, ['entity_id']),
      ...(isRevisionable && make(`${type}_revision__${name}`, `${type}_r`, ['entity_id', 'revision_id'])),
    };
  }

  #define(
    entityType,
    name,
    { type, bundles, settings = {}, cardinality, translatable, thirdParty },
    columns,
  ) {
    if (!bundles) {
      return object('Drupal\\Core\\Field\\BaseFieldDefinition', {
        definition: { label: markup(name), translatable, cardinality },
        itemDefinition: object('FieldItemDataDefinition', { definition: { settings } }),
        type,
        schema: { columns },
      });
    }
    const storage = { type, settings, cardinality: cardinality ?? 1, translatable: true };
    this.config(`field.storage.${entityType}.${name}`, { ...storage, third_party_settings: thirdParty });
    for (const bundle of bundles)
      this.config(`field.field.${entityType}.${bundle}.${name}`, { label: name, translatable, status: true });
    return object('Drupal\\field\\Entity\\FieldStorageConfig', storage);
  }

  /** Saves a revision. `translations` has the values of each language, the original first. */
  save(typeId, { id, bundle = typeId, revision = id, isDefault = true }, translations) {
    const { keys, tables, layouts, fields } = this.#types.get(typeId);
    const digits = createHash('md5').update(`${typeId}${id}`).digest('hex');
    const uuid = digits.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    const original = Object.values(translations)[0];
    if (isDefault) this.delete(typeId, id, { keepRevisions: true });
    for (const [langcode, values] of Object.entries(translations)) {
      const row = {
        [keys.id]: id,
        [keys.uuid]: uuid,
        [keys.revision]: revision,
        [keys.bundle]: bundle,
        [keys.langcode]: langcode,
        default_langcode: values === original,
      };
      for (const field of fields) {
        const given = values[field.name] ?? (field.isDedicated ? undefined : original[field.name]);
        for (const [delta, value] of [given ?? []].flat().entries()) {
          const item = typeof value === 'object' ? value : { [field.properties[0]]: value };
          const cells = Object.fromEntries(
            field.properties.map((property) => [field.spell(property), item[property]]),
          );
          if (!field.isDedicated) Object.assign(row, cells);
          else {
            for (const table of field.tables.slice(isDefault ? 0 : 1))
              this.insert(table, {
                bundle,
                deleted: item.deleted ?? 0,
                entity_id: id,
                revision_id: revision,
                langcode,
                delta,
                ...cells,
              });
          }
        }
      }
      const targets = [
        isDefault && values === original && tables.base,
        isDefault && tables.data,
        values === original && tables.revision,
        tables.revisionData,
      ];
      for (const table of targets.filter(Boolean))
        this.insert(table, Object.fromEntries(Object.keys(layouts[table]).map((name) => [name, row[name]])));
    }
  }

  delete(typeId, id, { keepRevisions = false } = {}) {
    const { keys, tables, fields } = this.#types.get(typeId);
    const shared = [
      tables.base,
      tables.data,
      ...(keepRevisions ? [] : [tables.revision, tables.revisionData]),
    ];
    for (const table of shared.filter(Boolean)) this.run(`delete from {${table}} where ${keys.id} = ?`, id);
    for (const field of fields.filter(({ isDedicated }) => isDedicated))
      for (const table of field.tables.slice(0, keepRevisions ? 1 : 2))
        this.run(`delete from {${table}} where entity_id = ?`, id);
  }

  close() {
    this.db.close();
  }
}
