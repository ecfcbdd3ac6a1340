import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { sql, type SqliteDatabase, SqliteDialect } from 'kysely';
import { LRUCache } from 'lru-cache';
import type { Engine } from './engine.js';

/** SQLite waits for a lock by blocking the thread, so it may wait only briefly. */
const BUSY_MILLISECONDS = 20;

const KEPT_SQL_CHARACTERS = 200_000;

function isBusy(error: unknown): boolean {
  return String((error as { code?: unknown }).code).startsWith('SQLITE_BUSY');
}

export async function openSqlite(path: string): Promise<Engine> {
  if (path !== ':memory:') mkdirSync(dirname(path), { recursive: true });
  const database = new Sqlite(path);
  try {
    await enableWal(database);
  } catch (error) {
    database.close();
    throw error;
  }
  // An acknowledged write must survive a power cut, not only a crash.
  database.pragma('synchronous = full');
  database.pragma('cache_size = -16384');
  database.pragma(`journal_size_limit = ${64 * 1024 * 1024}`);
  const dataVersion = database.prepare<[], number>('pragma data_version').pluck();

  return {
    name: 'sqlite',
    dialect: new SqliteDialect({ database: keepingStatements(database) }),
    plugins: [],
    async beginWrite(connection) {
      database.pragma(`busy_timeout = ${BUSY_MILLISECONDS}`);
      try {
        await sql`begin immediate`.execute(connection);
        return true;
      } catch (error) {
        if (isBusy(error)) return false;
        throw error;
      } finally {
        database.pragma('busy_timeout = 5000');
      }
    },
    beginSnapshot: async (connection) => void (await sql`begin`.execute(connection)),
    announce: () => Promise.resolve(),
    listen: () => () => Promise.resolve(),
    version: path === ':memory:' ? () => 0 : () => dataVersion.get()!,
    oneOf: (column, values) => sql`${column} in (select value from json_each(${JSON.stringify(values)}))`,
    drivenBy: (column, subquery) => sql`${column} in (${subquery})`,
    fence: sql``,
    orderedJoin: sql`cross join`,
    analyze: () => Promise.resolve(),
    async insert(connection, table, rows) {
      if (rows.length === 0) return;
      const columns = Object.keys(rows[0]!);
      const picks = columns.map((_column, at) => sql.raw(`value ->> ${at}`));
      const data = JSON.stringify(
        rows.map((row) => columns.map((column) => row[column as keyof typeof row])),
      );
      await sql`insert into ${sql.table(table)} (${sql.join(columns.map((column) => sql.id(column)))})
        select ${sql.join(picks)} from json_each(${data})`.execute(connection);
    },
  };
}

/** Preparing a statement takes longer than running most of ours, and their texts repeat. */
function keepingStatements(database: Sqlite.Database): SqliteDatabase {
  const statements = new LRUCache<string, Sqlite.Statement>({
    maxSize: KEPT_SQL_CHARACTERS,
    sizeCalculation: (_statement, text) => text.length,
    memoMethod: (text) => database.prepare(text),
  });
  return { prepare: (text) => statements.memo(text), close: () => database.close() };
}

/** Processes that start together race for this, and SQLite does not wait on their behalf. */
async function enableWal(database: Sqlite.Database, attemptsLeft = 100): Promise<void> {
  try {
    database.pragma('journal_mode = wal');
  } catch (error) {
    if (!isBusy(error) || attemptsLeft === 0) throw error;
    await sleep(BUSY_MILLISECONDS);
    await enableWal(database, attemptsLeft - 1);
  }
}
