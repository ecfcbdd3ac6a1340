import { setMaxListeners } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import type { App } from 'drupelet';
import type { Connection } from './connection.js';
import { createRouter } from './handler.js';

/** What Node would buffer anyway. */
const SMALL_BODY_BYTES = 16 * 1024;

type Incoming = IncomingMessage & { rawBody?: Buffer; body?: unknown };

/**
 * What `createHandler` serves, for Node's own `http` module and the frameworks on it.
 *
 * @param options.draining Abort it when shutting down, to end subscriptions and fail the readiness route.
 * @example
 * express().use('/api', createListener(app));
 */
export function createListener(
  app: App,
  { draining }: { readonly draining?: AbortSignal } = {},
): (request: IncomingMessage, response: ServerResponse) => void {
  const router = createRouter(app);
  const connections = new WeakMap<Socket, Connection>();

  // One signal serves all requests of a connection: making one for each costs more than a small query.
  const connectionOf = (socket: Socket): Connection => {
    let connection = connections.get(socket);
    if (!connection) {
      const gone = new AbortController();
      setMaxListeners(0, gone.signal);
      socket.once('close', () => gone.abort());
      connections.set(
        socket,
        (connection = { address: socket.remoteAddress, signal: gone.signal, draining }),
      );
    }
    return connection;
  };
  const listener = getRequestListener((request, { incoming }) =>
    router(request, connectionOf(incoming.socket), (incoming as Incoming).rawBody),
  );

  return (incoming: Incoming, outgoing) => {
    // A framework may have read and parsed the body already.
    if (incoming.readableEnded) incoming.rawBody ??= Buffer.from(JSON.stringify(incoming.body) ?? '');
    else if (hasSmallBody(incoming)) return readAhead(incoming, () => void listener(incoming, outgoing));
    void listener(incoming, outgoing);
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
