import { existsSync } from 'node:fs';
import { type Connection, doubleQuote, type Row } from './connection.js';

export async function connectSqlite(file: string): Promise<Connection> {
  if (!existsSync(file)) throw new Error('there is no such file');
  if (/\.(gz|zip|sql)$/.test(file)) throw new Error('it must be a database file, not an archive or a dump');
  const { default: Sqlite } = await import('better-sqlite3');
  const database = new Sqlite(file, { readonly: true });
  database.exec('begin');
  const query: Connection['query'] = (sql, parameters = []) =>
    new Promise((resolve) => resolve(database.prepare<unknown[], Row>(sql).all(parameters)));
  return {
    query,
    tableNames: async () =>
      (await query(`select name from sqlite_master where type = 'table'`)).map(({ name }) => name as string),
    quote: doubleQuote,
    // Drupal gives many columns a collation that exists only inside PHP.
    comparable: (column) => `${column} collate binary`,
    close: () => Promise.resolve(void database.close()),
  };
}
