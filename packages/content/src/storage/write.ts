import { sql } from 'kysely';
import type { EntityType } from '../model/definitions.js';
import type { Session } from './database.js';
import { cut, type EntityRecord, fold, type RevisionData, storable, type Values } from './record.js';
import type { Tables } from './tables.js';

type EntityTable = Exclude<keyof Tables, 'drupelet_state' | 'drupelet_change'>;

export const INDEX_TABLES = ['drupelet_translation', 'drupelet_value'] as const;
export const CONTENT_TABLES = ['drupelet_entity', 'drupelet_revision', ...INDEX_TABLES] as const;

export function isPublished(type: EntityType, values: Values): boolean {
  return type.keys.published === undefined || Boolean(values[type.keys.published]?.[0]?.value);
}

export function ownerOf(type: EntityType, values: Values): number | undefined {
  return type.keys.owner === undefined
    ? undefined
    : (values[type.keys.owner]?.[0]?.target_id as number | undefined);
}

export async function deleteRows(
  { db, engine }: Session,
  type: EntityType,
  seqs: readonly number[],
  tables: readonly EntityTable[],
): Promise<void> {
  if (seqs.length === 0) return;
  for (const table of tables) {
    await db
      .deleteFrom(table)
      .where('type', '=', type.id)
      .where(engine.oneOf(sql.ref('seq'), seqs))
      .execute();
  }
}

export function entityRow(
  type: EntityType,
  record: EntityRecord,
  source: string | null,
): Tables['drupelet_entity'] {
  return {
    type: type.id,
    seq: record.seq,
    id: String(record.id),
    uuid: fold(record.uuid),
    bundle: record.bundle,
    revision: record.defaultRevision,
    latest_revision: record.latestRevision,
    source,
    edited: 0,
  };
}

export function revisionRow(
  type: EntityType,
  seq: number,
  revision: number,
  { defaultLanguage, translations }: RevisionData,
): Tables['drupelet_revision'] {
  return { type: type.id, seq, revision, data: JSON.stringify({ defaultLanguage, translations }) };
}

/** Indexes default revisions. It goes by the values, not by the model, so a changed model leaves it right. */
export async function insertIndex(
  { db, engine }: Session,
  type: EntityType,
  records: readonly EntityRecord[],
): Promise<void> {
  const translations: Tables['drupelet_translation'][] = [];
  const properties: Tables['drupelet_value'][] = [];
  for (const { seq, bundle, defaultLanguage, translations: all } of records) {
    for (const [language, values] of Object.entries(all)) {
      translations.push({
        type: type.id,
        seq,
        language,
        bundle,
        is_default: Number(language === defaultLanguage),
        published: Number(isPublished(type, values)),
        owner: ownerOf(type, values)?.toString() ?? null,
      });
      for (const [field, items] of Object.entries(values)) {
        for (const [delta, item] of items.entries()) {
          for (const [property, value] of Object.entries(item)) {
            if (value === null || value === undefined) continue;
            properties.push({
              type: type.id,
              seq,
              path: storable(`${field}.${property}`),
              language,
              delta,
              ...columnsFor(value),
            });
          }
        }
      }
    }
  }
  await engine.insert(db, 'drupelet_translation', translations);
  await engine.insert(db, 'drupelet_value', properties);
}

/** Structured values are indexed only as being there. */
function columnsFor(value: unknown): Pick<Tables['drupelet_value'], 'num' | 'txt' | 'long_txt'> {
  if (typeof value !== 'string')
    return { num: typeof value === 'object' ? null : Number(value), txt: null, long_txt: null };
  const folded = fold(value);
  const txt = cut(folded);
  return { num: null, txt, long_txt: txt === folded ? null : folded };
}
