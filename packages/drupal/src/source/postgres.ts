import { optionalPeer } from 'drupelet';
import { type Connection, doubleQuote, type Row } from './connection.js';

export async function connectPostgres(url: URL): Promise<Connection> {
  const { default: pg } = await optionalPeer('pg', 'Importing from PostgreSQL', () => import('pg'));
  const types = new pg.TypeOverrides();
  const { BOOL, DATE, JSON, JSONB, TIMESTAMP } = pg.types.builtins;
  // As the other databases give them.
  for (const type of [DATE, JSON, JSONB, TIMESTAMP]) types.setTypeParser(type, String);
  types.setTypeParser(BOOL, (value) => Number(value === 't'));
  const client = new pg.Client({ connectionString: url.href, types, connectionTimeoutMillis: 10_000 });
  // A lost connection fails the next query. Without a listener it would also end the process.
  client.on('error', () => {});
  const close = (): Promise<void> => client.end().catch(() => {});
  try {
    await client.connect();
    await client.query('begin isolation level repeatable read read only');
  } catch (error) {
    await close();
    throw error;
  }
  const query: Connection['query'] = async (sql, parameters = []) => {
    let count = 0;
    const numbered = sql.replaceAll('?', () => `$${++count}`);
    return (await client.query<Row>(numbered, [...parameters])).rows;
  };
  return {
    query,
    tableNames: async () =>
      (
        await query(`select relname from pg_class where relkind in ('r', 'p') and pg_table_is_visible(oid)`)
      ).map(({ relname }) => relname as string),
    quote: doubleQuote,
    comparable: (column) => column,
    close,
  };
}
