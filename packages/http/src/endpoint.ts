import { type Account, andThen, type Answer, type MaybePromise, type Server } from 'drupelet';
import { type Accepted, GRAPHQL_JSON, negotiate } from './accept.js';
import type { Authentication } from './authentication.js';
import { addCacheHeaders, matchesEtag } from './cache-headers.js';
import type { Connection } from './connection.js';
import { corsHeaders, preflight } from './cors.js';
import { HttpError } from './errors.js';
import { eventStream } from './event-stream.js';
import type { Parameters } from './parameters.js';
import { readBody, readUrl } from './read-request.js';

const JSON_TYPE = 'application/json; charset=utf-8';
const GRAPHQL_JSON_TYPE = `${GRAPHQL_JSON}; charset=utf-8`;
/** A shorter text would lie in one of Node's shared buffers, and keep all of that alive. */
const LONG_TEXT = 4096;

const encoded = new WeakMap<Answer, Buffer<ArrayBuffer>>();

/** One request on its way through the endpoint. */
interface Exchange {
  readonly request: Request;
  readonly connection: Connection;
  readonly accepted: Accepted;
  readonly account: Account;
}

/** GraphQL over HTTP for one server. */
export class Endpoint {
  readonly #vary: string;

  constructor(
    private readonly server: Server,
    private readonly authentication: Authentication,
    private readonly onUnexpected: (error: unknown, connection: Connection) => Response,
  ) {
    this.#vary = ['Accept', ...authentication.headers, ...(server.settings.cors ? ['Origin'] : [])].join(
      ', ',
    );
  }

  handle(request: Request, connection: Connection, body?: Uint8Array): MaybePromise<Response> {
    const turnAway = (error: unknown): Response => {
      if (error instanceof HttpError) return error.toResponse(this.#headers(request));
      return this.onUnexpected(error, connection);
    };
    try {
      const response = this.#dispatch(request, connection, body);
      return response instanceof Promise ? response.catch(turnAway) : response;
    } catch (error) {
      return turnAway(error);
    }
  }

  #dispatch(request: Request, connection: Connection, body: Uint8Array | undefined): MaybePromise<Response> {
    const { settings } = this.server;
    const { method } = request;
    if (method === 'OPTIONS' && settings.cors) return preflight(settings.cors, request);
    if (method !== 'GET' && method !== 'HEAD' && method !== 'POST') {
      throw new HttpError(405, `The method ${method} is not allowed; use GET or POST.`, {
        allow: 'GET, POST',
      });
    }
    const accepted = negotiate(request.headers.get('accept'));
    if (!accepted.json && !accepted.stream) {
      throw new HttpError(
        406,
        `The client must accept ${GRAPHQL_JSON}, application/json or text/event-stream.`,
      );
    }
    return andThen(this.authentication.accountOf(request, connection), (account) =>
      andThen(method === 'POST' ? readBody(request, settings, body) : readUrl(request), (operations) => {
        const exchange = { request, connection, accepted, account };
        return Array.isArray(operations)
          ? this.#batch(operations, exchange)
          : this.#single(operations, exchange);
      }),
    );
  }

  #single(parameters: Parameters, exchange: Exchange): MaybePromise<Response> {
    const { accepted, request, account } = exchange;
    if (!accepted.json) return this.#stream(parameters, exchange);
    return andThen(this.#respond(parameters, exchange), (answer) => {
      if (answer.refusal === 'streaming' && accepted.stream) return this.#stream(parameters, exchange);
      const headers = this.#jsonHeaders(exchange);
      if (answer.refusal === 'unsafe') headers.allow = 'POST';
      if (request.method === 'POST' || answer.refusal) {
        return new Response(bodyOf(answer), { status: statusOf(answer, accepted), headers });
      }
      const etag = addCacheHeaders(headers, answer, account, this.server, this.authentication);
      const isKnown = matchesEtag(request.headers.get('if-none-match'), etag);
      return new Response(isKnown ? null : bodyOf(answer), { status: isKnown ? 304 : 200, headers });
    });
  }

  async #batch(operations: readonly Parameters[], exchange: Exchange): Promise<Response> {
    for (const parameters of operations) this.#requirePermission(parameters, exchange.account);
    const texts = [];
    for (const parameters of operations) texts.push((await this.#respond(parameters, exchange)).text);
    return new Response(`[${texts.join()}]`, { headers: this.#jsonHeaders(exchange) });
  }

  #stream(parameters: Parameters, { request, connection, account }: Exchange): Response {
    if (request.method === 'HEAD')
      throw new HttpError(405, 'A stream needs GET or POST.', { allow: 'GET, POST' });
    this.#requirePermission(parameters, account);
    const signal = AbortSignal.any([
      connection.signal ?? request.signal,
      ...(connection.draining ? [connection.draining] : []),
    ]);
    const describe = ({ id, roles, permissions }: Account): string =>
      JSON.stringify([id, roles, permissions]);
    const isStillAllowed = async (): Promise<boolean> => {
      try {
        return describe(await this.authentication.accountOf(request, connection)) === describe(account);
      } catch {
        return false;
      }
    };
    const operation = {
      ...parameters,
      account,
      signal,
      origin: originOf(request),
      readOnly: request.method !== 'POST',
    };
    return eventStream(this.server, operation, isStillAllowed, this.#headers(request));
  }

  #respond(parameters: Parameters, { request, connection, account }: Exchange): MaybePromise<Answer> {
    const { query, queryId, operationName, variables, extensions } = parameters;
    const signal = connection.signal ?? request.signal;
    const readOnly = request.method !== 'POST';
    return this.server.respond({
      query,
      queryId,
      operationName,
      variables,
      extensions,
      account,
      signal,
      origin: originOf(request),
      readOnly,
    });
  }

  /** The server checks this too, but one operation at a time, and only once a stream has its status. */
  #requirePermission({ query }: Parameters, account: Account): void {
    const action = query ? 'arbitrary' : 'persisted';
    if (this.server.allows(account, action)) return;
    throw new HttpError(
      403,
      `The permission "execute ${this.server.name} ${action} graphql requests" is required.`,
    );
  }

  #headers(request: Request): Record<string, string> {
    const { cors } = this.server.settings;
    const headers = { vary: this.#vary, 'x-robots-tag': 'noindex', 'x-content-type-options': 'nosniff' };
    return cors ? { ...headers, ...corsHeaders(cors, request) } : headers;
  }

  #jsonHeaders({ request, accepted }: Exchange): Record<string, string> {
    const headers = this.#headers(request);
    headers['content-type'] = accepted.json === GRAPHQL_JSON ? GRAPHQL_JSON_TYPE : JSON_TYPE;
    headers['cache-control'] = 'no-store';
    return headers;
  }
}

/** Cache hits repeat their answer object, so a long text is encoded once. */
function bodyOf(answer: Answer): string | Buffer<ArrayBuffer> {
  if (answer.cache.status !== 'hit' || answer.text.length < LONG_TEXT) return answer.text;
  let bytes = encoded.get(answer);
  if (!bytes) encoded.set(answer, (bytes = Buffer.from(answer.text)));
  return bytes;
}

function statusOf({ refusal }: Answer, { json }: Accepted): number {
  if (refusal === 'forbidden') return 403;
  if (refusal === 'unsafe') return 405;
  if (refusal === 'streaming') return 406;
  // Under the older media type, a well-formed request gets 200 whatever became of it.
  return refusal === 'invalid' && json === GRAPHQL_JSON ? 400 : 200;
}

function originOf({ url }: Request): string {
  return url.slice(0, url.indexOf('/', 'https://'.length));
}
