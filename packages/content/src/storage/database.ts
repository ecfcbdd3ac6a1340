import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigurationError } from 'drupelet';
import { Kysely, sql } from 'kysely';
import type { Engine } from './engine.js';
import { migrate, pendingMigrations } from './migrations.js';
import { openPostgres } from './postgres.js';
import { openSqlite } from './sqlite.js';
import type { Db, Tables } from './tables.js';

const WRITE_WAIT_SECONDS = 30;

/** Somewhere to run statements: the database at large, or one transaction. */
export interface Session {
  readonly db: Db;
  readonly engine: Engine;
}

/** A database URL as messages and logs may show it. */
export function withoutPassword(url: string): string {
  return url.replace(/^([\w+]+:\/\/[^:/]*):.*@/s, '$1@').replace(/([?&]\w*password=)[^&]*/gi, '$1…');
}

/**
 * One site's database. It has one writer at a time, across all processes. That makes ids, uniqueness checks and
 * the order of the change log right without any further locking.
 */
export class Database implements Session {
  readonly label: string;
  #opened: Session | undefined;
  /**
   * Whatever a transaction's callback calls joins that transaction, through any service. Otherwise a hook that
   * used `Entities` would wait forever for the very transaction that it runs in.
   */
  readonly #inside = new AsyncLocalStorage<Session>();
  #writing: Session | undefined;
  #writes: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly url: string,
    private readonly onQuery?: (sql: string) => void,
  ) {
    this.label = withoutPassword(String(url));
    if (!/^(sqlite:.|postgres(ql)?:\/\/)/.test(url)) {
      throw new ConfigurationError(
        `The database "${this.label}" must be sqlite:PATH, sqlite::memory: or postgres://….`,
      );
    }
  }

  get db(): Db {
    return this.#session.db;
  }

  get engine(): Engine {
    return this.#session.engine;
  }

  get #session(): Session {
    if (!this.#opened)
      throw new Error(`The database ${this.label} is not open: the app has not started, or is closed.`);
    return this.#joined ?? this.#opened;
  }

  get #joined(): Session | undefined {
    return this.#writing && this.#inside.getStore() === this.#writing ? this.#writing : undefined;
  }

  async open(): Promise<void> {
    const { url, label, onQuery } = this;
    try {
      const engine = url.startsWith('sqlite:')
        ? await openSqlite(url.slice('sqlite:'.length))
        : await openPostgres(url);
      const db = new Kysely<Tables>({
        dialect: engine.dialect,
        plugins: engine.plugins,
        log: onQuery && (({ query }) => onQuery(query.sql)),
      });
      this.#opened = { db, engine };
      if ((await pendingMigrations(db, engine, label)) > 0)
        await this.write((session) => migrate(session.db, engine, label));
    } catch (cause) {
      await this.close();
      if (cause instanceof ConfigurationError) throw cause;
      const { message, code } = cause as NodeJS.ErrnoException;
      throw new ConfigurationError(`Cannot open the database ${label}: ${message || code}.`);
    }
  }

  async close(): Promise<void> {
    await this.#writes;
    const opened = this.#opened;
    this.#opened = undefined;
    await opened?.db.destroy();
  }

  /** Runs `work` in a transaction: a new one, or the one that the caller is in. */
  write<T>(work: (session: Session) => Promise<T>): Promise<T> {
    if (this.#joined) return work(this.#joined);
    const deadline = Date.now() + WRITE_WAIT_SECONDS * 1000;
    const result = this.#writes.then(async () => {
      const { db, engine } = this;
      for (;;) {
        const done = await db.connection().execute(async (connection) => {
          if (!(await engine.beginWrite(connection))) return undefined;
          return { value: await finish(connection, () => this.#enter({ db: connection, engine }, work)) };
        });
        if (done) return done.value;
        if (Date.now() > deadline) {
          throw new Error(
            `Another process, perhaps an import, has been writing to ${this.label} for ${WRITE_WAIT_SECONDS} s. Nothing was written.`,
          );
        }
        await sleep(5 + Math.random() * 20);
      }
    });
    this.#writes = result.catch(() => {});
    return result;
  }

  async #enter<T>(session: Session, work: (session: Session) => Promise<T>): Promise<T> {
    this.#writing = session;
    try {
      return await this.#inside.run(session, work, session);
    } finally {
      this.#writing = undefined;
      // While it is enabled, every promise in the process is slower.
      this.#inside.disable();
    }
  }

  get isInTransaction(): boolean {
    return this.#joined !== undefined;
  }

  /** Runs `work` on one state of the database, while others go on writing. */
  snapshot<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const { db, engine } = this;
    return db.connection().execute(async (connection) => {
      await engine.beginSnapshot(connection);
      return finish(connection, () => work({ db: connection, engine }));
    });
  }
}

async function finish<T>(connection: Db, work: () => Promise<T>): Promise<T> {
  try {
    const value = await work();
    // PostgreSQL answers COMMIT with a silent rollback if `work` has swallowed a failed statement. This fails aloud.
    await sql`select 1`.execute(connection);
    await sql`commit`.execute(connection);
    return value;
  } catch (error) {
    await sql`rollback`.execute(connection).catch(() => {});
    throw error;
  }
}
