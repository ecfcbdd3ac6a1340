import { createHash } from 'node:crypto';
import type { EntityId, EntityType, Item } from 'drupelet/content';
import { number, text, truthy } from '../php/values.js';
import type { Notes } from '../report.js';
import { identityFields, type StoredType } from '../site/entity-types.js';
import type { StoredField } from '../site/fields.js';
import type { Row } from '../source/connection.js';
import { itemReader } from './items.js';
import type { EntityRows } from './rows.js';

export type Values = Record<string, readonly Item[]>;

/** An entity on its way to the mirror, which later steps may still add to. */
export interface Draft {
  readonly id: EntityId;
  readonly uuid: string;
  readonly bundle: string;
  readonly defaultRevision: number;
  readonly revisions: readonly Revision[];
  readonly passwords?: Record<string, string>;
}

interface Revision {
  readonly id: number;
  readonly defaultLanguage: string;
  readonly translations: Record<string, Values>;
}

interface Plan {
  readonly field: StoredField;
  readonly translatable: boolean;
  readonly read: (row: Row) => Item | undefined;
}

type RowsByTable = (table: string | undefined) => readonly Row[];

/** Puts entities together from their rows, as Drupal would load each revision. */
export class Assembler {
  readonly #plans = new Map<string, Plan[]>();
  /** The tables that have rows for each revision, with the column that names it. */
  readonly #archives = new Map<string, string>();

  /** @param target Fields and bundles that it lacks are left out. Without it, all are read as they are stored. */
  constructor(
    private readonly type: StoredType,
    target: EntityType | undefined,
    private readonly notes: Notes,
  ) {
    for (const table of [type.tables.revision, type.tables.revisionData])
      if (table) this.#archives.set(table, type.keys.revision!);
    for (const { revisionTable } of type.fields.values())
      if (revisionTable) this.#archives.set(revisionTable, 'revision_id');
    const identity = identityFields(type);
    for (const { id, fields } of type.bundles.values()) {
      const wanted = target?.bundles.get(id)?.fields;
      if (target && !wanted) continue;
      const plans = [...fields].flatMap(([name, { storage, translatable }]) => {
        const definition = wanted?.get(name);
        if (identity.includes(name) || (wanted && (!definition || definition.computed))) return [];
        return { field: storage, translatable, read: itemReader(storage, definition?.properties) };
      });
      this.#plans.set(id, plans);
    }
  }

  assemble(rows: EntityRows): Draft | undefined {
    const { id: type, keys, tables, hasTextIds } = this.type;
    const base = rows.get(tables.base)![0]!;
    const id = hasTextIds ? (text(base[keys.id]) ?? '') : Number(base[keys.id]);
    const bundle = keys.bundle ? (text(base[keys.bundle]) ?? '') : type;
    const plans = this.#plans.get(bundle);
    if (!plans)
      return this.notes.skip(`Entities of ${type} "${bundle}", a bundle that model.yaml lacks`, String(id));

    const defaultRevision = (tables.revision && number(base[keys.revision!])) || 1;
    const byRevision = this.#byRevision(rows);
    const revisions: Revision[] = [];
    for (const revision of [...new Set([defaultRevision, ...byRevision.keys()])].sort((a, b) => a - b)) {
      const archived = byRevision.get(revision);
      const rowsIn: RowsByTable = (table = '') =>
        (this.#archives.has(table) ? archived : rows)?.get(table) ?? [];
      const assembled = this.#revision(id, revision, revision === defaultRevision, plans, rowsIn);
      if (assembled) revisions.push(assembled);
      else if (revision === defaultRevision)
        return this.notes.skip(`Entities of ${type} that have no row in ${tables.data}`, String(id));
    }
    const uuid = text(base[keys.uuid ?? '']) ?? derivedUuid(type, id);
    return withoutPasswords({ id, uuid, bundle, defaultRevision, revisions }, plans);
  }

  #byRevision(rows: EntityRows): Map<number, Map<string, Row[]>> {
    const revisions = new Map<number, Map<string, Row[]>>();
    // The revision table comes first, and says which revisions there are. The others may have leftovers.
    for (const [table, column] of this.#archives) {
      for (const row of rows.get(table) ?? []) {
        const id = Number(row[column]);
        if (table === this.type.tables.revision) revisions.set(id, new Map());
        const tables = revisions.get(id);
        if (tables && !tables.get(table)?.push(row)) tables.set(table, [row]);
      }
    }
    return revisions;
  }

  #revision(
    entity: EntityId,
    id: number,
    isDefault: boolean,
    plans: readonly Plan[],
    rowsIn: RowsByTable,
  ): Revision | undefined {
    const { keys, tables } = this.type;
    const languageOf = (row: Row): string => text(row[keys.langcode ?? '']) ?? 'und';
    const listing = rowsIn(
      isDefault ? (tables.data ?? tables.base) : (tables.revisionData ?? tables.revision),
    );
    const original =
      listing.find((row) => truthy(row[keys.default_langcode ?? 'default_langcode'])) ?? listing[0];
    if (!original) return undefined;
    const defaultLanguage = languageOf(original);
    // A field that is not revisionable has only its present value.
    const order = isDefault
      ? [tables.data, tables.base, tables.revisionData, tables.revision]
      : [tables.revisionData, tables.revision, tables.data, tables.base];

    const rowsOf = (
      { sharedTables, table, revisionTable }: StoredField,
      language: string,
    ): readonly Row[] => {
      if (table) {
        return rowsIn(isDefault ? table : revisionTable)
          .filter((row) => !truthy(row.deleted) && (!tables.data || text(row.langcode) === language))
          .sort((a, b) => Number(a.delta) - Number(b.delta));
      }
      const rows = rowsIn(order.find((name) => name && sharedTables.includes(name)));
      const row =
        rows.find((one) => languageOf(one) === language) ??
        rows.find((one) => languageOf(one) === defaultLanguage) ??
        rows[0];
      return row ? [row] : [];
    };
    const valuesIn = (language: string, shared?: Values): Values => {
      const values: Values = {};
      for (const plan of plans) {
        const { name } = plan.field;
        const items =
          shared && !plan.translatable
            ? shared[name]
            : this.#items(entity, plan, rowsOf(plan.field, language));
        if (items?.length) values[name] = items;
      }
      return values;
    };
    const translations = { [defaultLanguage]: valuesIn(defaultLanguage) };
    for (const language of listing.map(languageOf).sort())
      translations[language] ??= valuesIn(language, translations[defaultLanguage]);
    return { id, defaultLanguage, translations };
  }

  #items(entity: EntityId, { field, read }: Plan, rows: readonly Row[]): Item[] {
    const items: Item[] = [];
    for (const row of rows) {
      try {
        const item = read(row);
        if (item) items.push(item);
      } catch (error) {
        if (!(error instanceof SyntaxError)) throw error;
        this.notes.skip(
          `Values of ${this.type.id}.${field.name} whose serialized PHP is damaged, in these entities`,
          String(entity),
        );
      }
    }
    return items;
  }
}

/** Moves password hashes out of the values of every revision. */
function withoutPasswords(draft: Draft, plans: readonly Plan[]): Draft {
  const names = plans.filter(({ field }) => field.type === 'password').map(({ field }) => field.name);
  if (names.length === 0) return draft;
  const passwords: Record<string, string> = {};
  for (const { id, translations } of draft.revisions) {
    for (const values of Object.values(translations)) {
      for (const name of names) {
        if (id === draft.defaultRevision && values[name]) passwords[name] = values[name][0]!.value as string;
        delete values[name];
      }
    }
  }
  return { ...draft, passwords };
}

/** For a type that has no UUIDs: the same one in every run. */
function derivedUuid(type: string, id: EntityId): string {
  const hex = createHash('sha256').update(`${type}:${id}`).digest('hex');
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}
