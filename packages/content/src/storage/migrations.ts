import { randomUUID } from 'node:crypto';
import { ConfigurationError } from 'drupelet';
import { sql } from 'kysely';
import type { Engine } from './engine.js';
import type { Db } from './tables.js';

type Migration = (db: Db, engine: Engine) => Promise<void>;

/** Entry N takes a database from format N to format N + 1. Never change one that has been released. */
const MIGRATIONS: readonly Migration[] = [
  async (db, engine) => {
    const isSqlite = engine.name === 'sqlite';
    // Byte order, which is SQLite's, so that both databases sort and compare alike.
    const text = isSqlite ? 'text' : 'text collate "C"';
    const clustered = isSqlite ? 'without rowid' : '';
    const ofEntity = `type ${text} not null, seq bigint not null`;
    const statements = [
      `create table drupelet_state (name ${text} not null primary key, data text not null)`,
      `create table drupelet_entity (${ofEntity}, id ${text} not null, uuid ${text} not null, bundle ${text} not null,
        revision bigint not null, latest_revision bigint not null, source text, edited integer not null,
        primary key (type, seq)) ${clustered}`,
      `create unique index drupelet_entity_id on drupelet_entity (type, id)`,
      `create index drupelet_entity_uuid on drupelet_entity (type, uuid)`,
      `create table drupelet_revision (${ofEntity}, revision bigint not null, data text not null,
        primary key (type, seq, revision))`,
      `create index drupelet_revision_id on drupelet_revision (type, revision)`,
      `create table drupelet_translation (${ofEntity}, language ${text} not null, bundle ${text} not null,
        is_default integer not null, published integer not null, owner ${text},
        primary key (type, seq, language)) ${clustered}`,
      `create index drupelet_translation_bundle on drupelet_translation (type, bundle, seq, is_default, published)`,
      `create table drupelet_value (${ofEntity}, path ${text} not null, language ${text} not null, delta integer not null,
        num double precision, txt ${text}, long_txt ${text},
        primary key (type, seq, path, language, delta)) ${clustered}`,
      `create index drupelet_value_num on drupelet_value (type, path, num, seq) where num is not null`,
      `create index drupelet_value_txt on drupelet_value (type, path, txt, seq) where txt is not null`,
      `create table drupelet_secret (${ofEntity}, name ${text} not null, hash ${text} not null, data text,
        primary key (type, seq, name))`,
      `create index drupelet_secret_hash on drupelet_secret (hash)`,
      `create table drupelet_change (id bigint not null primary key, time bigint not null, data text not null)`,
    ];
    for (const statement of statements) await sql.raw(statement).execute(db);
    const rows = [
      { name: 'format', data: '0' },
      { name: 'site', data: JSON.stringify(randomUUID()) },
    ];
    await engine.insert(db, 'drupelet_state', rows);
  },
];

/** How many migrations a database lacks. @throws if a later version of Drupelet wrote it. */
export async function pendingMigrations(db: Db, engine: Engine, label: string): Promise<number> {
  const exists =
    engine.name === 'sqlite'
      ? sql`select 1 from sqlite_master where name = 'drupelet_state'`
      : sql`select 1 from pg_tables where tablename = 'drupelet_state' and schemaname = current_schema()`;
  if ((await exists.execute(db)).rows.length === 0) return MIGRATIONS.length;
  const row = await db
    .selectFrom('drupelet_state')
    .select('data')
    .where('name', '=', 'format')
    .executeTakeFirst();
  const format = Number(row?.data);
  if (format <= MIGRATIONS.length) return MIGRATIONS.length - format;
  throw new ConfigurationError(
    `The database ${label} has format ${row?.data}, but this version of Drupelet reads formats up to ${MIGRATIONS.length}. Upgrade Drupelet; the database is unchanged.`,
  );
}

/** Runs inside a write transaction, so of the servers that start together only the first finds work to do. */
export async function migrate(db: Db, engine: Engine, label: string): Promise<void> {
  const pending = await pendingMigrations(db, engine, label);
  for (const migration of MIGRATIONS.slice(MIGRATIONS.length - pending)) await migration(db, engine);
  await db
    .updateTable('drupelet_state')
    .set({ data: String(MIGRATIONS.length) })
    .where('name', '=', 'format')
    .execute();
}
