import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { type App, ConfigurationError } from 'drupelet';
import { createListener } from './listener.js';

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
  const draining = new AbortController();
  const server = createServer(createListener(app, { draining: draining.signal }));
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));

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
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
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
