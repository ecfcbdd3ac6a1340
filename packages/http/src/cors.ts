import type { ServerSettings } from 'drupelet';

type Cors = ServerSettings['cors'];

export function allowsOrigin(cors: Cors, origin: string): boolean {
  return cors !== undefined && (cors.origins.includes('*') || cors.origins.includes(origin));
}

export function corsHeaders(cors: Cors, request: Request): Record<string, string> | undefined {
  const origin = cors && request.headers.get('origin');
  if (!origin || !allowsOrigin(cors, origin)) return undefined;
  return {
    'access-control-allow-origin': cors.origins.includes('*') ? '*' : origin,
    ...(cors.credentials && { 'access-control-allow-credentials': 'true' }),
  };
}

export function preflight(cors: Cors, request: Request): Response {
  const allowed = corsHeaders(cors, request);
  const granted = allowed && {
    ...allowed,
    'access-control-allow-methods': 'GET, POST',
    'access-control-allow-headers': request.headers.get('access-control-request-headers') ?? 'content-type',
    'access-control-max-age': '600',
  };
  return new Response(null, {
    status: 204,
    headers: { vary: 'Origin, Access-Control-Request-Headers', ...granted },
  });
}
