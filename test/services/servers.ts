import { execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import mysql from 'mysql2/promise';
import pg from 'pg';

/*
 * Throwaway servers on free loopback ports. Where POSTGRES_URL, MYSQL_URL or REDIS_URL is set, that server is
 * used instead, unless a test asks for one of its own in order to restart it.
 */

const isRoot = process.getuid?.() === 0;

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function scratch() {
  const dir = mkdtempSync(join(tmpdir(), 'drupelet-service-'));
  chmodSync(dir, 0o777);
  return dir;
}

/** Runs a server until it is closed. It can be stopped and started again on the same port and data. */
async function supervise({ dir, url, command, args, options = {}, probe, signal = 'SIGTERM' }) {
  let child;
  const start = async () => {
    let log = '';
    child = spawn(command, args, { cwd: dir, stdio: ['ignore', 'pipe', 'pipe'], ...options });
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (data) => (log = (log + data).slice(-2000)));
    await once(child, 'spawn');
    for (
      const end = Date.now() + 60_000;
      !(await probe().then(
        () => true,
        () => false,
      ));
      await sleep(50)
    ) {
      if (child.exitCode !== null || Date.now() > end) throw new Error(`${command} did not start:\n${log}`);
    }
  };
  const stop = async () => {
    if (child.exitCode === null && child.signalCode === null) await once((child.kill(signal), child), 'exit');
  };
  await start();
  return { url, start, stop, close: () => stop().then(() => rmSync(dir, { recursive: true, force: true })) };
}

export async function onPostgres(url, statement) {
  const client = new pg.Client(url);
  await client.connect();
  return client.query(statement).finally(() => client.end());
}

const onMysql = async (url, statement) => {
  const connection = await mysql.createConnection(url);
  return connection.query(statement).finally(() => connection.end());
};

async function freshDatabase(serverUrl, run, dropOptions = '') {
  const name = `drupelet_${randomUUID().slice(0, 8)}`;
  await run(serverUrl, `create database ${name}`);
  const url = Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href;
  return { url, close: () => run(serverUrl, `drop database ${name} ${dropOptions}`) };
}

/** An empty database. */
export async function startPostgres({ own = false } = {}) {
  if (process.env.POSTGRES_URL && !own)
    return freshDatabase(process.env.POSTGRES_URL, onPostgres, 'with (force)');
  const [dir, port] = [scratch(), await freePort()];
  const versions = '/usr/lib/postgresql';
  const tool = (name) =>
    existsSync(versions) ? join(versions, readdirSync(versions).sort().at(-1), 'bin', name) : name;
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  // Only a server that a test restarts needs its data to be safe.
  const durability = own ? [] : ['-F', '-c', 'full_page_writes=off'];
  const options = isRoot ? { uid: id('-u'), gid: id('-g') } : {};
  execFileSync(
    tool('initdb'),
    ['-D', 'data', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C.UTF-8', '--no-sync'],
    { cwd: dir, ...options },
  );
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  const args = [
    '-D',
    'data',
    '-p',
    `${port}`,
    '-h',
    '127.0.0.1',
    '-k',
    '',
    '-c',
    'max_connections=300',
    ...durability,
  ];
  return supervise({
    dir,
    url,
    command: tool('postgres'),
    args,
    options,
    signal: 'SIGQUIT',
    probe: () => onPostgres(url, 'select 1'),
  });
}

/** An empty database. */
export async function startMariaDb() {
  if (process.env.MYSQL_URL) return freshDatabase(process.env.MYSQL_URL, onMysql);
  const [dir, port] = [scratch(), await freePort()];
  const common = ['--no-defaults', `--datadir=${dir}/data`, ...(isRoot ? ['--user=root'] : [])];
  execFileSync(
    'mariadb-install-db',
    [...common, '--auth-root-authentication-method=normal', '--skip-test-db'],
    { stdio: 'ignore' },
  );
  const root = `mysql://root@127.0.0.1:${port}`;
  const args = [
    ...common,
    `--port=${port}`,
    '--bind-address=127.0.0.1',
    `--socket=${dir}/socket`,
    '--character-set-server=utf8mb4',
  ];
  const options = { env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` } };
  return supervise({
    dir,
    url: `${root}/drupal`,
    command: 'mariadbd',
    args,
    options,
    probe: () => onMysql(root, 'create database if not exists drupal'),
  });
}

const accepts = (port) => async () => {
  const socket = connect(port, '127.0.0.1');
  await once(socket, 'connect');
  socket.destroy();
};

/** It saves its data when it stops, as a production one would. */
export async function startRedis({ own = false } = {}) {
  if (process.env.REDIS_URL && !own) return { url: process.env.REDIS_URL, close() {} };
  const [dir, port] = [scratch(), await freePort()];
  const args = ['--port', `${port}`, '--bind', '127.0.0.1', '--dir', dir, '--save', '3600 1'];
  return supervise({
    dir,
    url: `redis://127.0.0.1:${port}`,
    command: 'redis-server',
    args,
    probe: accepts(port),
  });
}

export async function startVarnish(vcl, port) {
  const dir = scratch();
  writeFileSync(join(dir, 'site.vcl'), vcl);
  const args = [
    '-F',
    '-j',
    'none',
    '-n',
    join(dir, 'work'),
    '-a',
    `127.0.0.1:${port}`,
    '-T',
    'none',
    '-f',
    join(dir, 'site.vcl'),
    '-s',
    'malloc,16m',
  ];
  const url = `http://127.0.0.1:${port}`;
  const options = { env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` } };
  return supervise({ dir, url, command: 'varnishd', args, options, probe: () => fetch(`${url}/healthz`) });
}
