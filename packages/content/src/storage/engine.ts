import type { Dialect, Expression, KyselyPlugin, RawBuilder, SqlBool } from 'kysely';
import type { Db, Tables } from './tables.js';

/** What differs between SQLite and PostgreSQL. Everything else is SQL that they share. */
export interface Engine {
  readonly name: 'sqlite' | 'postgres';
  readonly dialect: Dialect;
  readonly plugins: KyselyPlugin[];

  /** Starts a transaction as the only writer. False means that another process is writing: try again. */
  beginWrite(connection: Db): Promise<boolean>;
  /** Starts a transaction that sees one state of the database. */
  beginSnapshot(connection: Db): Promise<void>;
  /** Has other processes told, on commit, that the change log has grown. */
  announce(connection: Db): Promise<void>;
  /** Calls back when another process may have written. Gives the function that stops it. */
  listen(onChange: () => void): () => Promise<void>;
  /** A value that differs whenever another process has committed, where that costs no round trip. */
  readonly version: (() => number) | undefined;

  /** `column IN (values)` with one parameter, however many the values. */
  oneOf(column: Expression<unknown>, values: readonly (string | number)[]): RawBuilder<SqlBool>;
  /** `column IN (subquery)`, run subquery first. */
  drivenBy(column: Expression<unknown>, subquery: Expression<unknown>): RawBuilder<SqlBool>;
  /** Ends a correlated subquery, so that it runs row by row as written. */
  readonly fence: RawBuilder<unknown>;
  /** Joins two tables in the order written. */
  readonly orderedJoin: RawBuilder<unknown>;
  /** Has the planner look at a table again after many rows were added, which it does by itself only after the commit. */
  analyze(connection: Db, table: keyof Tables): Promise<void>;
  /** One statement, however many the rows. */
  insert<Table extends keyof Tables>(
    connection: Db,
    table: Table,
    rows: readonly Tables[Table][],
  ): Promise<void>;
}
