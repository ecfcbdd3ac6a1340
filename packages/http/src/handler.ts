import { randomUUID } from 'node:crypto';
import { type App, HttpRoute, Logger, type MaybePromise, ReadinessCheck } from 'drupelet';
import { Hono } from 'hono';
import { Authentication } from './authentication.js';
import type { Connection } from './connection.js';
import { Endpoint } from './endpoint.js';
import { HttpError } from './errors.js';
import { explorerRoutes } from './explorer.js';

/**
 * Serves an app's endpoints, explorers, health routes and module routes to any server that speaks the Fetch API.
 *
 * @example
 * const handler = createHandler(app);
 * const response = await handler(new Request('http://localhost/graphql?query={__typename}'));
 */
export function createHandler(app: App): (request: Request, client?: unknown) => Promise<Response> {
  const router = createRouter(app);
  // Frameworks pass a second argument of their own, so nothing but a client's address is taken from it.
  return async (request, client) => {
    const address = (client as Connection | undefined)?.address;
    return router(request, { address: typeof address === 'string' ? address : undefined });
  };
}

/** `body` is the request's whole body, if the caller has it already. */
type Router = (request: Request, connection: Connection, body?: Uint8Array) => MaybePromise<Response>;

export function createRouter(app: App): Router {
  const hono = new Hono<{ Bindings: Connection }>({ strict: false });
  const authentication = new Authentication(app);
  const routes: HttpRoute[] = [];
  const endpoints = new Map<string, Endpoint>();

  for (const server of app.servers) {
    const { endpoint: path, explorer, introspection } = server.settings;
    if (path === undefined) continue;
    const endpoint = new Endpoint(server, authentication, (error, connection) =>
      failure(app, error, path, connection),
    );
    if (!endpoints.has(path)) endpoints.set(path, endpoint);
    hono.all(path, (c) => endpoint.handle(c.req.raw, c.env));
    if (explorer && introspection) routes.push(...explorerRoutes(server, path));
  }

  hono.get('/healthz', (c) => c.json({ status: 'ok' }, 200, { 'cache-control': 'no-store' }));
  hono.get('/readyz', async (c) => {
    const failing = c.env.draining?.aborted ? ['shutdown'] : await failingChecks(app);
    const body = failing.length > 0 ? { status: 'unavailable', failing } : { status: 'ok' };
    return c.json(body, failing.length > 0 ? 503 : 200, { 'cache-control': 'no-store' });
  });

  for (const route of [...routes, ...app.getAll(HttpRoute)]) {
    hono.on(route.method ?? 'GET', route.path, (c) =>
      route.handle(c.req.raw, {
        params: c.req.param(),
        account: async () => authentication.accountOf(c.req.raw, c.env),
      }),
    );
  }

  hono.notFound(() => new HttpError(404, 'Not found.').toResponse());
  hono.onError((error, c) => failure(app, error, c.req.path, c.env));

  // Nearly all requests name an endpoint exactly, and need no routing. Hono strips the answer to a HEAD.
  return (request, connection, body) => {
    const endpoint = request.method === 'HEAD' ? undefined : endpoints.get(pathOf(request));
    return endpoint ? endpoint.handle(request, connection, body) : hono.fetch(request, connection);
  };
}

function pathOf({ url }: Request): string {
  const end = url.indexOf('?');
  return url.slice(url.indexOf('/', 'https://'.length), end < 0 ? url.length : end);
}

function failure(app: App, error: unknown, path: string, { signal }: Connection): Response {
  if (error instanceof HttpError) return error.toResponse();
  const id = randomUUID();
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  if (!signal?.aborted)
    app.get(Logger).error({ id, path, cause: { name, message, stack } }, 'Unexpected error');
  const errors = [{ message: 'Internal server error', extensions: { category: 'internal', id } }];
  return new Response(JSON.stringify({ errors }), {
    status: 500,
    headers: { 'content-type': 'application/json' },
  });
}

async function failingChecks(app: App): Promise<string[]> {
  const checks = app.getAll(ReadinessCheck);
  const results = await Promise.allSettled(checks.map(async (check) => check.isReady()));
  return checks
    .filter((_check, at) => results[at]!.status === 'rejected' || !results[at]!.value)
    .map(({ name }) => name);
}
