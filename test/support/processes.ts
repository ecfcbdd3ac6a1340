import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { closing, until } from './index.js';

export const root = join(import.meta.dirname, '../..');
/** The built command. */
export const cli = join(root, 'dist/cli/src/bin.js');

/** Starts a process, which is killed when the test file ends. */
export function launch(command, args, { input = '', env = {}, ...options } = {}) {
  const { NODE_OPTIONS: _jest, ...inherited } = process.env;
  const child = spawn(command, args, { ...options, env: { ...inherited, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (data) => (output[name] += data));
  child.stdin.on('error', () => {}).end(input);
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  closing({ close: () => (child.kill(), ended) });
  const printed = (pattern) =>
    until(
      () =>
        pattern.exec(output.stdout + output.stderr) ??
        (child.exitCode !== null && Promise.reject(new Error(output.stdout + output.stderr))),
      60_000,
    );
  return { child, output, ended, printed };
}

/** Gives the standard output of a command that must succeed. */
export async function succeed(command, args, options) {
  const { code, stdout, stderr } = await launch(command, args, options).ended;
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

export async function post(url, query, headers = {}) {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify({ query }),
  });
  return response.json();
}

/** Runs `drupelet serve` on a free port. */
export async function served(config, args = [], options = {}) {
  const server = launch(
    process.execPath,
    [cli, 'serve', '--config', config, '--port', '0', ...args],
    options,
  );
  const [, url] = await server.printed(/Serving "\w+" at (\S+)/);
  return { ...server, url, ask: (query, headers) => post(url, query, headers) };
}
