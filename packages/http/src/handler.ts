import { randomUUID } from 'node:crypto';
import { type App, HttpRoute, Logger, type MaybePromise } from 'drupelet';
import { Hono } from 'hono';
import { Authentication } from './authentication.js';
import type { Connection } from './connection.js';
import { Endpoint } from './endpoint.js';
import { HttpError } from './errors.js';
import { explorerRoutes } from './explorer.js';
import { healthRoutes } from './health.js';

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
  const endpoints = new Map<string, Endpoint>();

  for (const server of app.servers) {
    const path = server.settings.endpoint;
    if (path === undefined) continue;
    const endpoint = new Endpoint(server, authentication, (error, connection) =>
      failure(app, error, path, connection),
    );
    if (!endpoints.has(path)) endpoints.set(path, endpoint);
    hono.all(path, (c) => endpoint.handle(c.req.raw, c.env));
  }

  for (const route of routesOf(app)) {
    hono.on(route.method ?? 'GET', route.path, (c) =>
      route.handle(c.req.raw, {
        params: c.req.param(),
        isDraining: c.env.draining?.aborted ?? false,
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

/** Every route besides the endpoints. */
export function routesOf(app: App): HttpRoute[] {
  const explorers = app.servers.flatMap((server) => {
    const { endpoint, explorer, introspection } = server.settings;
    return endpoint !== undefined && explorer && introspection ? explorerRoutes(server, endpoint) : [];
  });
  return [...healthRoutes(app), ...explorers, ...app.getAll(HttpRoute)];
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
