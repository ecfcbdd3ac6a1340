import { sql } from 'kysely';
import type { Session } from './database.js';

/** Reads the small JSON values that modules keep in the site's database. Start names with the module's id. */
export class StateReader {
  /** @internal */
  constructor(/** @internal */ protected readonly session: Session) {}

  async get<T>(name: string): Promise<T | undefined> {
    return (await this.getMany<T>([name])).get(name);
  }

  async getMany<T>(names: readonly string[]): Promise<Map<string, T>> {
    const { db, engine } = this.session;
    return toMap(
      await db
        .selectFrom('drupelet_state')
        .selectAll()
        .where(engine.oneOf(sql.ref('name'), names))
        .execute(),
    );
  }

  /** The entries whose names start with `prefix`, in byte order of their names. */
  async list<T>(
    prefix: string,
    { after = '', limit }: { after?: string; limit?: number } = {},
  ): Promise<Map<string, T>> {
    const query = this.session.db
      .selectFrom('drupelet_state')
      .selectAll()
      .where('name', after >= prefix ? '>' : '>=', after >= prefix ? after : prefix)
      .where('name', '<', `${prefix}\u{10FFFF}`)
      .orderBy('name');
    return toMap(await (limit === undefined ? query : query.limit(limit)).execute());
  }
}

/** State inside a transaction. */
export class StateWriter extends StateReader {
  set(name: string, value: unknown): Promise<void> {
    return this.setMany(new Map([[name, value]]));
  }

  /** An undefined value deletes its entry. */
  async setMany(entries: ReadonlyMap<string, unknown>): Promise<void> {
    const { db, engine } = this.session;
    if (entries.size === 0) return;
    await db
      .deleteFrom('drupelet_state')
      .where(engine.oneOf(sql.ref('name'), [...entries.keys()]))
      .execute();
    const rows = [...entries].flatMap(([name, value]) =>
      value === undefined ? [] : { name, data: JSON.stringify(value) },
    );
    await engine.insert(db, 'drupelet_state', rows);
  }
}

function toMap<T>(rows: readonly { name: string; data: string }[]): Map<string, T> {
  return new Map(rows.map(({ name, data }) => [name, JSON.parse(data) as T]));
}
