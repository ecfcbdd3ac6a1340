import { type App, type HttpRoute, ReadinessCheck } from 'drupelet';

/** `/healthz` says that the process answers; `/readyz`, that what it depends on does too. */
export function healthRoutes(app: App): HttpRoute[] {
  const answer = (failing: readonly string[]): Response =>
    new Response(JSON.stringify(failing.length > 0 ? { status: 'unavailable', failing } : { status: 'ok' }), {
      status: failing.length > 0 ? 503 : 200,
      headers: { 'content-type': 'application/json', 'cache-control': 'no-store' },
    });
  return [
    { path: '/healthz', handle: () => answer([]) },
    {
      path: '/readyz',
      handle: async (_request, { isDraining }) =>
        answer(isDraining ? ['shutdown'] : await failingChecks(app)),
    },
  ];
}

async function failingChecks(app: App): Promise<string[]> {
  const checks = app.getAll(ReadinessCheck);
  const results = await Promise.allSettled(checks.map(async (check) => check.isReady()));
  return checks
    .filter((_check, at) => results[at]!.status === 'rejected' || !results[at]!.value)
    .map(({ name }) => name);
}
