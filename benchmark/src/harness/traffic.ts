import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';

const CONNECTIONS = 16;
const agent = new Agent({ keepAlive: true });

/** Sends one request, and gives the text of the response. */
export function post(url: string, body: string | Buffer, headers: object = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { method: 'POST', agent, headers: { 'content-type': 'application/json', ...headers } };
    request(url, options, (response) => resolve(text(response)))
      .on('error', reject)
      .end(body);
  });
}

/** Calls `send` with each number from `from` up to `to`, several at a time. */
export async function sendEach(from: number, to: number, send: (n: number) => Promise<void>): Promise<void> {
  let next = from;
  const connection = async (): Promise<void> => {
    while (next < to) await send(next++);
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
}

/**
 * Requests a second: POST if there is a body, otherwise GET. wrk makes them, because a client written in
 * JavaScript is slower than the fastest servers here, and would make them look alike.
 */
export async function requestRate(
  url: string,
  body: string | undefined,
  milliseconds: number,
): Promise<number> {
  const folder = await mkdtemp(join(tmpdir(), 'drupelet-bench-'));
  const script = join(folder, 'request.lua');
  const lua = `wrk.method = "POST"; wrk.headers["content-type"] = "application/json"; wrk.body = [==[${body}]==]`;
  try {
    await writeFile(script, body === undefined ? '' : lua);
    const running = promisify(execFile)('wrk', ['-t1', `-c${CONNECTIONS}`, '-d1m', '-s', script, url]);
    // wrk counts its duration in whole seconds, but reports as usual when it is interrupted.
    const timer = setTimeout(() => running.child.kill('SIGINT'), milliseconds);
    const { stdout } = await running.finally(() => clearTimeout(timer));
    if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Some requests failed:\n${stdout}`);
    return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)![1]);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ENOENT') throw cause;
    throw new Error('This suite needs wrk. Try "apt install wrk" or "brew install wrk".', { cause });
  } finally {
    await rm(folder, { recursive: true });
  }
}
