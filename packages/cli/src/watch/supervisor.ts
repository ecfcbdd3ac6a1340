import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname } from 'node:path';
import { watch } from 'chokidar';
import { print } from '../with-app.js';

const SOURCES = /\.([cm]?[jt]s|graphqls?|gql|ya?ml|json)$/;
const SETTLE_MILLISECONDS = 50;

interface Version {
  readonly child: ChildProcess;
  readonly url: string;
  readonly greeting: string;
}

/**
 * Node cannot unload a module, so each version of the app runs in a process of its own. This one holds the port,
 * and passes requests to the newest version that has started.
 */
export async function serveWatching(
  file: string,
  { port, host }: { port: number; host: string },
  stopped: Promise<unknown>,
): Promise<void> {
  let current: Version | undefined;
  const proxy = createServer((incoming, outgoing) => {
    const fail = (): void =>
      void (outgoing.headersSent
        ? outgoing.destroy()
        : outgoing.writeHead(503).end('The app has not started; see its output.'));
    if (!current) return fail();
    const forwarded = request(
      current.url,
      { method: incoming.method, path: incoming.url, headers: incoming.headers, agent: false },
      (answer) => {
        const { connection: _closing, ...headers } = answer.headers;
        answer.on('error', fail).pipe(outgoing.writeHead(answer.statusCode!, headers));
      },
    );
    outgoing.on('close', () => forwarded.destroy());
    incoming.pipe(forwarded.on('error', fail));
  });
  await once(proxy.listen(port, host), 'listening');
  const url = `http://${host.includes(':') ? `[${host}]` : host}:${(proxy.address() as AddressInfo).port}`;

  const retire = (version: Version | undefined): void =>
    void (version?.child.connected && version.child.disconnect());
  const reload = async (): Promise<void> => {
    const next = await start(file, url);
    if (!next)
      return void process.stderr.write(
        current ? 'The last good version keeps serving.\n' : 'Waiting for a change.\n',
      );
    print(current?.greeting === next.greeting ? 'Reloaded.' : next.greeting);
    retire(current);
    current = next;
  };

  let reloading = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  const watcher = watch(dirname(file), {
    ignoreInitial: true,
    ignored: (path, stats) =>
      /[/\\](node_modules|\.\w+|files|files-private)$/.test(path.slice(dirname(file).length)) ||
      (stats?.isFile() === true && !SOURCES.test(path)),
  }).on('all', (_event, path) => {
    if (!SOURCES.test(path)) return;
    clearTimeout(timer);
    timer = setTimeout(() => void (reloading = reloading.then(reload)), SETTLE_MILLISECONDS);
  });
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  reloading = reloading.then(reload);

  await stopped;
  await watcher.close();
  clearTimeout(timer);
  await reloading;
  retire(current);
  proxy.close();
}

function start(file: string, publicUrl: string): Promise<Version | undefined> {
  const child = fork(new URL('./worker.js', import.meta.url), [file, publicUrl]);
  return new Promise((resolve) => {
    child.once('message', (message) => resolve({ child, ...(message as Omit<Version, 'child'>) }));
    child.once('exit', () => resolve(undefined));
  });
}
