import { createHash } from 'node:crypto';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { type App, ConfigurationError } from 'drupelet';
import { sql } from 'kysely';
import { Database, type Session } from './database.js';
import { PRIMARY_KEYS, type Tables } from './tables.js';

type Table = keyof Tables;
type Row = Record<string, unknown>;

const TABLES = Object.keys(PRIMARY_KEYS) as Table[];
const PAGE = 1000;

/**
 * Copies a site to an empty database of either kind, from one snapshot, so the source may go on serving.
 * The copy is read back and compared before it is committed. Gives the rows of each table.
 */
export async function copyDatabase(from: string, to: string): Promise<Record<string, number>> {
  const source = new Database(from);
  if (from.startsWith('sqlite:') && !existsSync(from.slice('sqlite:'.length))) {
    throw new ConfigurationError(`There is no database ${source.label}.`);
  }
  if (from === to) throw new ConfigurationError('The source and the target are the same database.');
  await source.open();
  return copyInto(source, to).finally(() => source.close());
}

async function copyInto(source: Database, to: string): Promise<Record<string, number>> {
  const target = new Database(to);
  await target.open();
  try {
    return await source.snapshot((reading) =>
      target.write((writing) => copyTables(reading, writing, target.label)),
    );
  } finally {
    await target.close();
  }
}

/** Writes a site to a new SQLite file, which appears under its name only when it is whole. */
export async function backUpDatabase(app: App, file: string): Promise<Record<string, number>> {
  if (existsSync(file)) throw new ConfigurationError(`${file} exists. Name a new file for the backup.`);
  const partial = `${file}.${process.pid}.partial`;
  try {
    const counts = await copyInto(app.get(Database), `sqlite:${partial}`);
    renameSync(partial, file);
    return counts;
  } finally {
    rmSync(partial, { force: true });
  }
}

async function copyTables(source: Session, target: Session, label: string): Promise<Record<string, number>> {
  if (await target.db.selectFrom('drupelet_entity').select('seq').limit(1).executeTakeFirst()) {
    throw new ConfigurationError(`${label} already holds a site. Copy into an empty database.`);
  }
  const counts: Record<string, number> = {};
  for (const table of TABLES) {
    await target.db.deleteFrom(table).execute();
    const sent = await scan(source, table, (rows) => target.engine.insert(target.db, table, rows as never[]));
    await target.engine.analyze(target.db, table);
    const arrived = await scan(target, table);
    if (sent.digest !== arrived.digest)
      throw new Error(`The copy of ${table} differs from its source, so nothing was copied.`);
    counts[table] = sent.count;
  }
  return counts;
}

async function scan(
  { db }: Session,
  table: Table,
  use?: (rows: Row[]) => Promise<void>,
): Promise<{ count: number; digest: string }> {
  const key = sql.join(PRIMARY_KEYS[table].map((column) => sql.id(column)));
  const hash = createHash('sha256');
  let count = 0;
  for (let last: Row | undefined; ;) {
    const after = last
      ? sql`where (${key}) > (${sql.join(PRIMARY_KEYS[table].map((column) => last![column]))})`
      : sql``;
    const { rows } =
      await sql<Row>`select * from ${sql.table(table)} ${after} order by ${key} limit ${PAGE}`.execute(db);
    if (rows.length === 0) return { count, digest: hash.digest('hex') };
    hash.update(JSON.stringify(rows));
    count += rows.length;
    last = rows.at(-1);
    await use?.(rows);
  }
}
