import { escapeHtml } from 'drupelet/content';
import type { BuildStatus } from './builds.js';

const STYLE =
  'body{font:16px/1.5 system-ui,sans-serif;max-width:36rem;margin:3rem auto;padding:0 1rem}' +
  'dl{display:grid;grid-template-columns:max-content 1fr;gap:.25rem 2rem}dd{margin:0}' +
  'button{font:inherit;padding:.4rem 1rem;margin-right:1rem}[role=status]{padding:.5rem 1rem;border-left:4px solid}';

/** The status page. Without a status, it has only the message. */
export function statusPage(
  server: string,
  status: BuildStatus | undefined,
  message: string,
  code: number,
): Response {
  const title = `Gatsby builds: ${escapeHtml(server)}`;
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
${message && `<p role="status">${escapeHtml(message)}</p>`}
${status ? describe(status) : ''}
</html>`;
  return new Response(html, {
    status: code,
    headers: {
      'content-type': 'text/html; charset=utf-8',
      'cache-control': 'no-store',
      'content-security-policy':
        "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'",
    },
  });
}

function describe({ buildId, deployedBuildId, buildOnSave, webhooks }: BuildStatus): string {
  const state = deployedBuildId === buildId ? 'up to date' : 'out of date';
  const facts = {
    'Latest build id': buildId < 0 ? 'none yet' : String(buildId),
    'Deployed site': deployedBuildId === null ? 'unknown' : `${deployedBuildId} (${state})`,
    'Build on save': buildOnSave ? 'on' : 'off',
    Webhooks: webhooks.join(', ') || 'none',
  };
  const rows = Object.entries(facts).map(([name, value]) => `<dt>${name}</dt><dd>${escapeHtml(value)}</dd>`);
  const disabled = webhooks.length > 0 ? '' : ' disabled';
  return `<dl>${rows.join('')}</dl>
<form method="post">
<button formaction="?"${disabled}>Gatsby Build</button>
${deployedBuildId === buildId ? `<button formaction="?force"${disabled}>Build anyway</button>` : ''}
</form>`;
}
