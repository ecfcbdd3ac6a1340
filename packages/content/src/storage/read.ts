import { type Expression, type RawBuilder, sql, type SqlBool } from 'kysely';
import type { EntityType, FieldDefinition } from '../model/definitions.js';
import type { Session } from './database.js';
import { cut, type EntityId, type EntityRecord, fold, type RevisionData, storable } from './record.js';

interface Row {
  seq: number;
  id: string;
  uuid: string;
  bundle: string;
  revision: number;
  default_revision: number;
  latest_revision: number;
  data: string;
}

/**
 * Not an object literal: V8 sees a whole batch of those survive a collection, and from then on allocates them in
 * the old generation, where each keeps its values alive until the next full collection.
 */
class StoredRecord implements EntityRecord {
  readonly seq: number;
  readonly id: EntityId;
  readonly uuid: string;
  readonly bundle: string;
  readonly revision: number;
  readonly defaultRevision: number;
  readonly latestRevision: number;
  readonly defaultLanguage: string;
  readonly translations: RevisionData['translations'];

  constructor(type: EntityType, row: Row) {
    const data = JSON.parse(row.data) as RevisionData;
    this.seq = row.seq;
    this.id = type.idType === 'integer' ? row.seq : row.id;
    this.uuid = row.uuid;
    this.bundle = row.bundle;
    this.revision = row.revision;
    this.defaultRevision = row.default_revision;
    this.latestRevision = row.latest_revision;
    this.defaultLanguage = data.defaultLanguage;
    this.translations = data.translations;
  }
}

/** An id as the type stores it; undefined if no entity of the type could have it. */
export function toId(type: EntityType, id: unknown): EntityId | undefined {
  if (typeof id !== 'string' && typeof id !== 'number') return undefined;
  if (type.idType === 'string') return storable(String(id));
  return /^\d{1,15}$/.test(String(id)) ? Number(id) : undefined;
}

export function hasId(
  { engine }: Session,
  type: EntityType,
  ids: readonly EntityId[],
  table = 'e',
): RawBuilder<SqlBool> {
  return engine.oneOf(sql.ref(`${table}.${type.idType === 'integer' ? 'seq' : 'id'}`), ids);
}

async function select(
  session: Session,
  type: EntityType,
  where: Expression<SqlBool>,
  revision: Expression<unknown>,
): Promise<EntityRecord[]> {
  const { rows } = await sql<Row>`
    select e.seq, e.id, e.uuid, e.bundle, r.revision, e.revision as default_revision, e.latest_revision, r.data
    from drupelet_entity e ${session.engine.orderedJoin} drupelet_revision r on r.type = e.type and r.seq = e.seq and ${revision}
    where e.type = ${type.id} and ${where}`.execute(session.db);
  return rows.map((row) => new StoredRecord(type, row));
}

/**
 * `r.revision = e.revision`, in a form that only the primary key serves. PostgreSQL would as soon take the index of
 * revision ids, under which all entities of a type without revisions have the same few numbers.
 */
const DEFAULT_REVISION = sql`(r.seq, r.revision) between (e.seq, e.revision) and (e.seq, e.revision)`;

export function recordsById(
  session: Session,
  type: EntityType,
  ids: readonly EntityId[],
): Promise<EntityRecord[]> {
  return select(session, type, hasId(session, type, ids), DEFAULT_REVISION);
}

export function recordsByUuid(
  session: Session,
  type: EntityType,
  uuids: readonly string[],
): Promise<EntityRecord[]> {
  const matching = sql`select seq from drupelet_entity where type = ${type.id} and ${session.engine.oneOf(sql.ref('uuid'), uuids.map(fold))}`;
  return select(session, type, session.engine.drivenBy(sql.ref('e.seq'), matching), DEFAULT_REVISION);
}

/** The revisions that have one of the ids and one of the revision ids; the caller pairs them up. */
export function recordsByRevision(
  session: Session,
  type: EntityType,
  ids: readonly EntityId[],
  revisions: readonly number[],
): Promise<EntityRecord[]> {
  // The plus keeps the database from trying every revision id for every entity.
  return select(session, type, hasId(session, type, ids), session.engine.oneOf(sql`+r.revision`, revisions));
}

/** The entities that may have one of these values as a field's main property; long texts need a second look. */
export function recordsByValue(
  session: Session,
  type: EntityType,
  field: FieldDefinition,
  values: readonly (string | number)[],
): Promise<EntityRecord[]> {
  const { engine } = session;
  const matches =
    field.properties[field.mainProperty] === 'string'
      ? sql`txt is not null and ${engine.oneOf(
          sql.ref('txt'),
          values.map((value) => cut(fold(String(value)))),
        )}`
      : sql`num is not null and ${engine.oneOf(sql.ref('num'), values.map(Number).filter(Number.isFinite))}`;
  const matching = sql`select seq from drupelet_value where type = ${type.id} and path = ${`${field.name}.${field.mainProperty}`} and ${matches}`;
  return select(session, type, engine.drivenBy(sql.ref('e.seq'), matching), DEFAULT_REVISION);
}

/** The revision ids of each entity, oldest first. */
export async function revisionIds(
  { db, engine }: Session,
  type: EntityType,
  seqs: readonly number[],
): Promise<number[][]> {
  const rows = await db
    .selectFrom('drupelet_revision')
    .select(['seq', 'revision'])
    .where('type', '=', type.id)
    .where(engine.oneOf(sql.ref('seq'), seqs))
    .orderBy('revision')
    .execute();
  const bySeq = new Map(seqs.map((seq) => [seq, [] as number[]]));
  for (const { seq, revision } of rows) bySeq.get(seq)!.push(revision);
  return seqs.map((seq) => bySeq.get(seq)!);
}

/** The id of the entity that has each revision. */
export async function ownersOfRevisions(
  { db, engine }: Session,
  type: EntityType,
  revisions: readonly number[],
): Promise<Map<number, string>> {
  const { rows } = await sql<{ revision: number; id: string }>`
    select r.revision, e.id from drupelet_revision r ${engine.orderedJoin} drupelet_entity e on e.type = r.type and e.seq = r.seq
    where r.type = ${type.id} and ${engine.oneOf(sql.ref('r.revision'), revisions)} order by e.source is not null`.execute(
    db,
  );
  return new Map(rows.map(({ revision, id }) => [revision, id]));
}
