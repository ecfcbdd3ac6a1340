import { optionalPeer } from 'drupelet';
import { CompiledQuery, type KyselyPlugin, PostgresDialect, sql } from 'kysely';
import type { Client, ClientConfig } from 'pg';
import type { Engine } from './engine.js';

const CHANNEL = 'drupelet_changes';
/** Any number, as long as every version uses the same. */
const WRITE_LOCK = 0x64727570;
/** The short timeout is for this lock alone: autovacuum takes a second to give way to an `analyze`. */
const BEGIN_WRITE = `begin; set local lock_timeout = 1000; select pg_advisory_xact_lock(${WRITE_LOCK}); set local lock_timeout to default`;
const RECONNECT_MILLISECONDS = 500;
const INT8 = 20;

/**
 * `pg` reaches each result from a callback that V8 allocates in the old generation, so rows that stayed in it
 * would outlive their use until the next full collection.
 */
const takeRows: KyselyPlugin = {
  transformQuery: ({ node }) => node,
  transformResult: ({ result }) => Promise.resolve({ ...result, rows: result.rows.splice(0) }),
};

export async function openPostgres(url: string): Promise<Engine> {
  const { default: pg } = await optionalPeer('pg', 'PostgreSQL', () => import('pg'));
  const types = new pg.TypeOverrides();
  types.setTypeParser(INT8, Number);
  const config: ClientConfig = {
    connectionString: url,
    types,
    keepAlive: true,
    connectionTimeoutMillis: 5000,
  };
  const pool = new pg.Pool(config);
  // A lost connection fails the query that uses it. Without these listeners it would also end the process.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));

  return {
    name: 'postgres',
    dialect: new PostgresDialect({
      pool,
      // Compiling pays only for long analytic queries, and the planner's estimates for ours would set it off.
      onCreateConnection: async (connection) =>
        void (await connection.executeQuery(CompiledQuery.raw('set jit = off'))),
    }),
    plugins: [takeRows],
    async beginWrite(connection) {
      try {
        await sql.raw(BEGIN_WRITE).execute(connection);
        return true;
      } catch (error) {
        await sql`rollback`.execute(connection).catch(() => {});
        if ((error as { code?: string }).code === '55P03') return false;
        throw error;
      }
    },
    beginSnapshot: async (connection) =>
      void (await sql`begin isolation level repeatable read read only`.execute(connection)),
    announce: async (connection) => void (await sql.raw(`notify ${CHANNEL}`).execute(connection)),
    listen: (onChange) => listen(() => new pg.Client(config), onChange),
    version: undefined,
    oneOf: (column, values) => sql`${column} = any(${values})`,
    drivenBy: (column, subquery) => sql`${column} = any(array(${subquery}))`,
    fence: sql`offset 0`,
    orderedJoin: sql`join`,
    analyze: async (connection, table) => void (await sql`analyze ${sql.table(table)}`.execute(connection)),
    async insert(connection, table, rows) {
      if (rows.length === 0) return;
      await sql`insert into ${sql.table(table)}
        select * from json_populate_recordset(null::${sql.table(table)}, ${JSON.stringify(rows)})`.execute(
        connection,
      );
    },
  };
}

/** Keeps one connection listening, and reports a change after each reconnection, since it may have missed one. */
function listen(createClient: () => Client, onChange: () => void): () => Promise<void> {
  let client: Client | undefined;
  let retry: NodeJS.Timeout | undefined;

  const connect = (): void => {
    const own = (client = createClient());
    const lost = (): void => {
      if (client !== own) return;
      client = undefined;
      own.end().catch(() => {});
      retry = setTimeout(connect, RECONNECT_MILLISECONDS);
    };
    own.on('error', lost).on('end', lost).on('notification', onChange);
    own
      .connect()
      .then(() => own.query(`listen ${CHANNEL}`))
      .then(onChange, lost);
  };
  connect();

  return async () => {
    const last = client;
    client = undefined;
    clearTimeout(retry);
    await last?.end().catch(() => {});
  };
}
