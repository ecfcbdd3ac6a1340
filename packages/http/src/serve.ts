import { once, setMaxListeners } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { type App, ConfigurationError } from 'drupelet';
import type { Connection } from './connection.js';
import { createRouter } from './handler.js';

/** What Node would buffer anyway. */
const SMALL_BODY_BYTES = 16 * 1024;

type Incoming = IncomingMessage & { rawBody?: Buffer };

export interface ServeOptions {
  /** 4000 by default; 0 takes a free one. */
  readonly port?: number;
  /** Loopback by default. */
  readonly host?: string;
  /** Milliseconds that `close` waits for running requests. 30,000 by default. */
  readonly drainTimeout?: number;
}

export interface Serving {
  /** The origin, such as `http://127.0.0.1:4000`. */
  readonly url: string;
  /** Stops accepting, ends subscriptions, and resolves when the running requests are answered. The app stays open. */
  close(): Promise<void>;
}

/**
 * @example
 * const { url, close } = await serve(app, { port: 4000 });
 */
export async function serve(app: App, options: ServeOptions = {}): Promise<Serving> {
  const { port = 4000, host = '127.0.0.1', drainTimeout = 30_000 } = options;
  const router = createRouter(app);
  const draining = new AbortController();
  const connections = new Map<Socket, Connection>();

  const listener = getRequestListener((request, { incoming }) =>
    router(request, connections.get(incoming.socket) ?? {}, (incoming as Incoming).rawBody),
  );
  const server = createServer((incoming, outgoing) => {
    if (hasSmallBody(incoming)) readAhead(incoming, () => void listener(incoming, outgoing));
    else void listener(incoming, outgoing);
  });
  // One signal serves all requests of a connection: making one for each costs more than a small query.
  server.on('connection', (socket) => {
    const gone = new AbortController();
    setMaxListeners(0, gone.signal);
    connections.set(socket, {
      address: socket.remoteAddress,
      signal: gone.signal,
      draining: draining.signal,
    });
    socket.once('close', () => (connections.delete(socket), gone.abort()));
  });

  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'the port is in use' : message;
    throw new ConfigurationError(`Cannot listen on ${host}:${port}: ${reason}.`, { cause });
  }

  const drain = async (): Promise<void> => {
    draining.abort();
    const closed = new Promise((resolve) => server.close(resolve));
    const sweep = setInterval(() => {
      server.closeIdleConnections();
      for (const socket of connections.keys()) if (socket.bytesRead === 0) socket.destroy();
    }, 20);
    const deadline = setTimeout(() => server.closeAllConnections(), drainTimeout);
    await closed;
    clearInterval(sweep);
    clearTimeout(deadline);
  };
  let closing: Promise<void> | undefined;
  const name = host.includes(':') ? `[${host}]` : host;
  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}`,
    close: () => (closing ??= drain()),
  };
}

function hasSmallBody({ method, headers }: IncomingMessage): boolean {
  return method === 'POST' && Number(headers['content-length']) <= SMALL_BODY_BYTES;
}

/** The adapter takes a `rawBody` as it is, which is much cheaper than its own way of reading a stream. */
function readAhead(incoming: Incoming, next: () => void): void {
  const chunks: Buffer[] = [];
  incoming.on('data', (chunk: Buffer) => chunks.push(chunk));
  incoming.on('end', () => {
    incoming.rawBody = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    next();
  });
}
