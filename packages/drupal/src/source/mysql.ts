import { optionalPeer } from 'drupelet';
import type { Connection, Row } from './connection.js';

export async function connectMySql(url: URL): Promise<Connection> {
  const mysql = await optionalPeer('mysql2', 'Importing from MySQL', () => import('mysql2/promise'));
  const connection = await mysql.createConnection({
    uri: url.href.replace(/^mariadb:/, 'mysql:'),
    password: url.password ? undefined : process.env.MYSQL_PWD,
    charset: 'utf8mb4',
    dateStrings: true,
    jsonStrings: true,
    supportBigNumbers: true,
  });
  // A lost connection fails the next query. Without a listener it would also end the process.
  connection.on('error', () => {});
  const query: Connection['query'] = async (sql, parameters = []) =>
    (await connection.query(sql, [...parameters]))[0] as Row[];
  try {
    await query('set session transaction isolation level repeatable read');
    await query('start transaction with consistent snapshot, read only');
  } catch (error) {
    connection.destroy();
    throw error;
  }
  return {
    query,
    tableNames: async () => (await query('show tables')).map((row) => String(Object.values(row)[0])),
    quote: (identifier) => `\`${identifier.replaceAll('`', '``')}\``,
    comparable: (column) => column,
    close: () => connection.end().catch(() => connection.destroy()),
  };
}
