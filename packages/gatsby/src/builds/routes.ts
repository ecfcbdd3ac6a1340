import { type App, ConfigurationError, type HttpRoute, Logger } from 'drupelet';
import { Sources } from '../sources.js';
import { type BuildStatus, GatsbyBuilds } from './builds.js';
import { statusPage } from './page.js';

const PERMISSION = 'trigger a gatsby build';

interface Outcome {
  readonly status?: BuildStatus | undefined;
  readonly message: string;
  readonly code: number;
}

function refusal(status: number, message: string, headers?: Record<string, string>): Response {
  return new Response(message, { status, headers: { 'cache-control': 'no-store', ...headers } });
}

/** A browser sends its Basic credentials with another site's form too. */
function isFromElsewhere({ headers, url }: Request): boolean {
  const [site, origin] = [headers.get('sec-fetch-site'), headers.get('origin')];
  if (site !== null) return site !== 'same-origin' && site !== 'none';
  return origin !== null && (!URL.canParse(origin) || new URL(origin).host !== new URL(url).host);
}

/** The status page with its button, and the path at which Silverback's editors' tools ask for a build. */
export function statusRoutes(app: App): HttpRoute[] {
  const route = (
    method: 'GET' | 'POST',
    path: string,
    answer: (server: string, request: Request) => Promise<Response>,
  ): HttpRoute => ({
    method,
    path,
    async handle(request, context) {
      const account = await context.account();
      if (!account.hasPermission(PERMISSION)) {
        const message = `The permission "${PERMISSION}" is required.`;
        return account.isAnonymous
          ? refusal(401, message, { 'www-authenticate': 'Basic realm="Gatsby builds", charset="UTF-8"' })
          : refusal(403, message);
      }
      if (method === 'POST' && isFromElsewhere(request))
        return refusal(403, 'Another site may not ask for a build.');
      const { all } = app.get(Sources);
      const server = context.params.server ?? [...all.keys()][0];
      return server !== undefined && all.has(server)
        ? answer(server, request)
        : refusal(404, 'There is no such Gatsby server.');
    },
  });

  const attempt = (server: string, work: (builds: GatsbyBuilds) => Promise<Outcome>): Promise<Outcome> =>
    work(app.get(GatsbyBuilds)).catch((error: Error) => {
      app.get(Logger).error({ server, cause: error.message }, 'A request about Gatsby builds failed');
      // These two speak of webhooks and settings. Any other may come from the database.
      if (error instanceof AggregateError) return { message: error.message, code: 502 };
      if (error instanceof ConfigurationError) return { message: error.message, code: 409 };
      return { message: 'That failed. The log says why.', code: 500 };
    });

  const trigger = (server: string, request: Request): Promise<Outcome> =>
    attempt(server, async (builds) => {
      const status = await builds.trigger(server, { force: new URL(request.url).searchParams.has('force') });
      return {
        status,
        message: status.triggered ? 'A build was requested.' : 'The site is up to date.',
        code: 200,
      };
    });
  const show = (server: string, { status, message, code }: Outcome): Response =>
    statusPage(server, status, message, code);

  return [
    route('GET', '/gatsby/:server', async (server) =>
      show(
        server,
        await attempt(server, async (builds) => ({
          status: await builds.status(server),
          message: '',
          code: 200,
        })),
      ),
    ),
    route('POST', '/gatsby/:server', async (server, request) => show(server, await trigger(server, request))),
    route('POST', '/silverback_gatsby/ajax/build', async (server, request) => {
      const { message, code } = await trigger(server, request);
      return Response.json({ message }, { status: code });
    }),
  ];
}
