// The limit for a cache hit: a route that reads nothing of the request, and sends a fixed text.
import { serve } from '@hono/node-server';
import { Hono } from 'hono';

let text = '';
let headers: Record<string, string> = {};

export function answerWith(nextText: string, nextHeaders: Record<string, string>): void {
  [text, headers] = [nextText, nextHeaders];
}

export function listen(): Promise<string> {
  const app = new Hono().all('/graphql', () => new Response(text, { headers }));
  return new Promise((resolve) => {
    serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) =>
      resolve(`http://127.0.0.1:${port}/graphql`),
    );
  });
}
