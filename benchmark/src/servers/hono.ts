// The limit for a cache hit: a route that reads nothing of the request, and sends a fixed text.
import { serve } from '@hono/node-server';
import { Hono } from 'hono';

let text = '';

export function answerWith(next: string): void {
  text = next;
}

export function listen(): Promise<string> {
  const app = new Hono().all(
    '/graphql',
    () => new Response(text, { headers: { 'content-type': 'application/json' } }),
  );
  return new Promise((resolve) => {
    serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) =>
      resolve(`http://127.0.0.1:${port}/graphql`),
    );
  });
}
