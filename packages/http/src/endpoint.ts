import { type Account, andThen, type Answer, type MaybePromise, type Server } from 'drupelet';
import { type Accepted, GRAPHQL_JSON, negotiate } from './accept.js';
import type { Authentication } from './authentication.js';
import { cacheHeaders, matchesEtag } from './cache-headers.js';
import type { Connection } from './connection.js';
import { corsHeaders, preflight } from './cors.js';
import { HttpError } from './errors.js';
import { eventStream } from './event-stream.js';
import type { Parameters } from './parameters.js';
import { readBody, readUrl } from './read-request.js';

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
  ) {
    this.#vary = ['Accept', ...authentication.headers, ...(server.settings.cors ? ['Origin'] : [])].join(
      ', ',
    );
  }

  handle(request: Request, connection: Connection): MaybePromise<Response> {
    const turnAway = (error: unknown): Response => {
      if (error instanceof HttpError) return error.toResponse(this.#headers(request));
      throw error;
    };
    try {
      const response = this.#dispatch(request, connection);
      return response instanceof Promise ? response.catch(turnAway) : response;
    } catch (error) {
      return turnAway(error);
    }
  }

  #dispatch(request: Request, connection: Connection): MaybePromise<Response> {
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
      andThen(method === 'POST' ? readBody(request, settings) : readUrl(request), (operations) => {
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
      const headers = this.#headers(request);
      headers['content-type'] = `${accepted.json}; charset=utf-8`;
      if (answer.refusal === 'unsafe') headers.allow = 'POST';
      if (request.method === 'POST' || answer.refusal) {
        headers['cache-control'] = 'no-store';
        return new Response(answer.text, { status: statusOf(answer, accepted), headers });
      }
      Object.assign(headers, cacheHeaders(answer, account, this.server, this.authentication));
      const isKnown = matchesEtag(request.headers.get('if-none-match'), headers.etag!);
      return new Response(isKnown ? null : answer.text, { status: isKnown ? 304 : 200, headers });
    });
  }

  async #batch(operations: readonly Parameters[], exchange: Exchange): Promise<Response> {
    for (const parameters of operations) this.#requirePermission(parameters, exchange.account);
    const texts = [];
    for (const parameters of operations) texts.push((await this.#respond(parameters, exchange)).text);
    const type = `${exchange.accepted.json ?? 'application/json'}; charset=utf-8`;
    const headers = { ...this.#headers(exchange.request), 'content-type': type, 'cache-control': 'no-store' };
    return new Response(`[${texts.join()}]`, { headers });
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
    const operation = { ...parameters, account, signal, readOnly: request.method !== 'POST' };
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
    const headers = { vary: this.#vary, 'x-robots-tag': 'noindex', 'x-content-type-options': 'nosniff' };
    return Object.assign(headers, corsHeaders(this.server.settings.cors, request));
  }
}

function statusOf({ refusal }: Answer, { json }: Accepted): number {
  if (refusal === 'forbidden') return 403;
  if (refusal === 'unsafe') return 405;
  if (refusal === 'streaming') return 406;
  // Under the older media type, a well-formed request gets 200 whatever became of it.
  return refusal === 'invalid' && json === GRAPHQL_JSON ? 400 : 200;
}
