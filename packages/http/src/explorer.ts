import { readFile } from 'node:fs/promises';
import type { HttpRoute, Server } from 'drupelet';
import { HttpError } from './errors.js';

/** Filled by the build, so that users need neither a CDN nor React among their dependencies. */
const ASSETS = new URL('../../../assets/', import.meta.url);

const TOOLS = {
  explorer: {
    title: 'GraphiQL',
    files: ['graphiql.css', 'react.js', 'react-dom.js', 'graphiql.js', 'start-explorer.js'],
  },
  voyager: { title: 'Voyager', files: ['voyager.css', 'voyager.js', 'start-voyager.js'] },
} as const;

const POLICY = [
  "default-src 'self' data: blob:",
  "script-src 'self' 'wasm-unsafe-eval' blob:",
  "style-src 'self' 'unsafe-inline'",
  "frame-ancestors 'none'",
].join('; ');

/** GraphiQL at `{endpoint}/explorer` and Voyager at `{endpoint}/voyager`. */
export function explorerRoutes(server: Server, endpoint: string): HttpRoute[] {
  const base = endpoint === '/' ? '' : endpoint;
  const pages = (['explorer', 'voyager'] as const).map((tool): HttpRoute => ({
    path: `${base}/${tool}`,
    async handle(_request, context) {
      const account = await context.account();
      if (!server.allows(account, tool)) {
        const message = `The permissions "use ${server.name} graphql ${tool}" and "execute ${server.name} arbitrary graphql requests" are required.`;
        throw new HttpError(403, message);
      }
      return new Response(page(server, tool, base), {
        headers: {
          'content-type': 'text/html; charset=utf-8',
          'content-security-policy': POLICY,
          'cache-control': 'no-store',
          'x-robots-tag': 'noindex',
        },
      });
    },
  }));
  const assets = Object.values(TOOLS).flatMap(({ files }) =>
    files.map((file): HttpRoute => ({ path: `${base}/assets/${file}`, handle: () => asset(file) })),
  );
  return [...pages, ...assets];
}

/** Its addresses are relative, so it works wherever the handler is mounted. */
function page({ name, settings }: Server, tool: keyof typeof TOOLS, base: string): string {
  const { title, files } = TOOLS[tool];
  const endpoint = base ? `../${base.split('/').at(-1)}` : './';
  const query = typeof settings.explorer === 'object' ? settings.explorer.query : '{\n  __typename\n}\n';
  const tags = files.map((file) =>
    file.endsWith('.css')
      ? `<link rel="stylesheet" href="assets/${file}">`
      : `<script defer src="assets/${file}"></script>`,
  );
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>${title}: ${escape(name)}</title>
<link rel="icon" href="data:,">
${tags.join('\n')}
<body style="margin: 0">
<div id="tool" style="height: 100vh" data-endpoint="${escape(endpoint)}" data-query="${escape(query)}"></div>
`;
}

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

async function asset(file: string): Promise<Response> {
  const type = file.endsWith('.css') ? 'text/css' : 'text/javascript';
  return new Response(await readFile(new URL(file, ASSETS)), {
    headers: { 'content-type': `${type}; charset=utf-8`, 'cache-control': 'public, max-age=3600' },
  });
}
