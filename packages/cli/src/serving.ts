import { type App, createApp } from 'drupelet';
import type { ServeOptions } from 'drupelet/http';
import { loadConfig } from './config.js';

/** Serves a config's app until `stopped`, and then drains it. */
export async function serveUntil(
  file: string,
  options: ServeOptions,
  stopped: Promise<unknown>,
  onListening: (app: App, url: string) => void,
): Promise<void> {
  const { serve } = await import('drupelet/http');
  const app = await createApp(await loadConfig(file));
  try {
    const serving = await serve(app, options);
    onListening(app, serving.url);
    await stopped;
    await serving.close();
  } finally {
    await app.close();
  }
}

/** Where each server is, and a request to try. */
export function greeting(app: App, origin: string): string {
  const lines = app.servers.flatMap(
    ({ name, settings: { endpoint, explorer, introspection, restricted } }) => {
      if (endpoint === undefined) return [];
      const query = (typeof explorer === 'object' ? explorer.query : '{ __typename }')
        .replace(/\s+/g, ' ')
        .trim();
      const body = JSON.stringify({ query }).replaceAll("'", "'\\''");
      return [
        `Serving "${name}" at ${origin}${endpoint}${restricted ? ' (restricted)' : ''}`,
        ...(explorer && introspection
          ? [`  Explorer: ${origin}${endpoint.replace(/\/$/, '')}/explorer`]
          : []),
        ...(restricted
          ? []
          : [`  Try: curl ${origin}${endpoint} -H 'content-type: application/json' -d '${body}'`]),
      ];
    },
  );
  return lines.join('\n') || `Listening at ${origin}, but no server has an endpoint.`;
}
