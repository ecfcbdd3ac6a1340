import { ConfigurationError } from 'drupelet';
import { withoutPassword } from 'drupelet/content';
import { unserialize } from '../php/unserialize.js';
import { text } from '../php/values.js';
import type { Connection, Parameter, Row } from './connection.js';
import { connectMySql } from './mysql.js';
import { connectPostgres } from './postgres.js';
import { connectSqlite } from './sqlite.js';

/** For each column, the value or the values that it may have. */
type Where = Readonly<Record<string, Parameter | readonly Parameter[]>>;

/** Drupal's database, as it was at one moment. Tables go by the names that Drupal's code has for them. */
export class Source {
  private constructor(
    /** Its URL, without the password. */
    readonly label: string,
    private readonly connection: Connection,
    private readonly prefix: string,
    private readonly tables: ReadonlySet<string>,
  ) {}

  static async open(url: string, prefix: string | undefined): Promise<Source> {
    const label = withoutPassword(url);
    let connection: Connection | undefined;
    try {
      connection = await connect(url);
      const tables = new Set(await connection.tableNames());
      return new Source(label, connection, choosePrefix(tables, prefix), tables);
    } catch (error) {
      await connection?.close();
      throw error instanceof ConfigurationError ? error : failure(label, error);
    }
  }

  has(table: string): boolean {
    return this.tables.has(this.prefix + table);
  }

  /** In `sql`, `{node}` is a table, `[nid]` a column, and `[name:text]` a text column to compare or sort by. */
  async query(sql: string, parameters?: readonly Parameter[]): Promise<Row[]> {
    const { connection } = this;
    const spelled = sql
      .replace(/\{(\w+)\}/g, (_all, table: string) => connection.quote(this.prefix + table))
      .replace(/\[(\w+)(:text)?\]/g, (_all, name: string, asText?: string) => {
        const column = connection.quote(name);
        return asText ? connection.comparable(column) : column;
      });
    try {
      return await connection.query(spelled, parameters);
    } catch (error) {
      throw failure(`the table ${this.prefix}${/\{(\w+)\}/.exec(sql)?.[1]} of ${this.label}`, error);
    }
  }

  /** No rows if there is no such table. */
  async select(table: string, where: Where = {}): Promise<Row[]> {
    const conditions = Object.entries(where).map(([column, values]) => ({ column, values: [values].flat() }));
    if (!this.has(table) || conditions.some(({ values }) => values.length === 0)) return [];
    const tests = conditions.map(({ column, values }) => isOneOf(column, values));
    return this.query(
      `select * from {${table}}${tests.length > 0 ? ` where ${tests.join(' and ')}` : ''}`,
      conditions.flatMap(({ values }) => values),
    );
  }

  /** A collection of Drupal's key-value store, or some of its names. */
  async keyValues(collection: string, names?: readonly string[]): Promise<Map<string, unknown>> {
    const rows = await this.select('key_value', names ? { collection, name: names } : { collection });
    return new Map(
      rows.map(({ name, value }) => [
        text(name)!,
        this.decode(value, `${collection} "${text(name)}" in key_value`),
      ]),
    );
  }

  /** Unserializes a value that the import cannot do without. */
  decode(value: unknown, place: string): unknown {
    try {
      return value === null || value === undefined ? null : unserialize(value as Buffer | string);
    } catch (error) {
      throw failure(`${place} of ${this.label}`, error);
    }
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}

export function isOneOf(column: string, values: readonly Parameter[]): string {
  return `[${column}${typeof values[0] === 'string' ? ':text' : ''}] in (${values.map(() => '?').join(', ')})`;
}

function connect(url: string): Promise<Connection> {
  if (url.startsWith('sqlite:')) return connectSqlite(url.slice('sqlite:'.length));
  const [, scheme] = /^(mysql|mariadb|postgres|postgresql|pgsql):\/\//.exec(url) ?? [];
  if (!scheme) throw new Error('a source is sqlite:FILE, mysql://… or postgres://…');
  // An unescaped "/", "?" or "#" in a password can leave a valid URL, with the rest of the password in its path.
  if (!URL.canParse(url) || (url.includes('@') && !new URL(url).username && !new URL(url).password))
    throw new Error(
      'it is not a valid URL. Percent-encode the password, or put it in MYSQL_PWD or PGPASSWORD',
    );
  return scheme.startsWith('m')
    ? connectMySql(new URL(url))
    : connectPostgres(new URL(url.replace(scheme, 'postgres')));
}

function choosePrefix(tables: ReadonlySet<string>, given: string | undefined): string {
  const found = [...tables]
    .filter((name) => name.endsWith('key_value'))
    .map((name) => name.slice(0, -'key_value'.length))
    .filter((prefix) => tables.has(`${prefix}users`))
    .sort();
  if (given === undefined ? found.length === 1 : found.includes(given)) return given ?? found[0]!;
  if (found.length === 0)
    throw new Error('it has no key_value and users tables, so it is not Drupal 9, 10 or 11');
  throw new Error(
    `it holds Drupal's tables with the prefix ${found.map((prefix) => `"${prefix}"`).join(' and ')}. Choose with --prefix`,
  );
}

/** It has no `cause`, because a driver's error may carry the password. */
function failure(place: string, error: unknown): ConfigurationError {
  const { message, code } = error as NodeJS.ErrnoException;
  return new ConfigurationError(`Cannot read ${place}: ${message || code}.`);
}
