import type { MaybePromise, Server } from 'drupelet';
import { LRUCache } from 'lru-cache';
import { readText } from './body.js';
import { allowsOrigin } from './cors.js';
import { HttpError } from './errors.js';
import { readMultipart } from './multipart.js';
import { fromFields, type Parameters, parseJson, toParameters } from './parameters.js';

const PREFLIGHT_HEADERS = ['apollo-require-preflight', 'x-apollo-operation-name', 'x-graphql-yoga-csrf'];

/** Clients repeat their URLs, and decoding one takes longer than finding its answer in the cache. */
const decodedUrls = new LRUCache<string, Record<string, unknown>>({
  maxSize: 2 * 1024 * 1024,
  sizeCalculation: (fields, url) => 300 + 4 * url.length + 100 * Object.keys(fields).length,
});

export function readUrl({ url }: Request): Parameters {
  let fields = decodedUrls.get(url);
  if (!fields) {
    const start = url.indexOf('?');
    fields = fromFields(new URLSearchParams(start < 0 ? '' : url.slice(start)));
    // A resolver may change an object that it is given, so requests share only text.
    if (Object.values(fields).every((value) => typeof value === 'string')) decodedUrls.set(url, fields);
  }
  return toParameters(fields);
}

/**
 * The operation of a POST request, or its batch of them.
 *
 * @throws {HttpError} or rejects with one.
 */
export function readBody(
  request: Request,
  settings: Server['settings'],
  body: Uint8Array | undefined,
): MaybePromise<Parameters | Parameters[]> {
  const header = request.headers.get('content-type');
  if (!header) throw new HttpError(400, 'GraphQL requests must specify a valid content type header.');
  const type = header === 'application/json' ? header : mediaTypeOf(header);
  const read = (decode: (text: string) => unknown): MaybePromise<Parameters | Parameters[]> =>
    readText(request, body, settings.limits.body, (text) => toOperations(decode(text), settings));
  switch (type) {
    case 'application/json':
      return read(fromJson);
    case 'application/graphql':
      // No GraphQL document starts as a JSON request does.
      return read((text) => (/^\s*(\[|\{\s*")/.test(text) ? fromJson(text) : { query: text }));
    case 'application/x-www-form-urlencoded':
      checkForgery(request, settings);
      return read((text) => fromFields(new URLSearchParams(text)));
    case 'multipart/form-data':
      checkForgery(request, settings);
      return readMultipart(request, settings.limits).then((body) => toOperations(body, settings));
    default:
      throw new HttpError(415, `The content type '${type}' is not supported.`);
  }
}

function fromJson(text: string): unknown {
  return parseJson(text, 'The request body');
}

function toOperations(body: unknown, { batching, limits }: Server['settings']): Parameters | Parameters[] {
  if (!Array.isArray(body)) return toParameters(body);
  if (!batching) throw new HttpError(400, 'Batched queries are not supported by this server');
  if (body.length === 0) throw new HttpError(400, 'A batch must hold at least one operation.');
  if (limits.batch && body.length > limits.batch) {
    throw new HttpError(413, `A batch may hold ${limits.batch} operations, but this one has ${body.length}.`);
  }
  return body.map(toParameters);
}

function mediaTypeOf(header: string): string {
  const charset = /;\s*charset="?([\w-]+)/i.exec(header)?.[1];
  if (charset && !/^utf-?8$/i.test(charset))
    throw new HttpError(415, `The charset '${charset}' is not supported; use UTF-8.`);
  return header.split(';')[0]!.trim().toLowerCase();
}

/** Any web page can make a browser post a form, with the user's credentials and without a preflight. */
function checkForgery({ headers, url }: Request, { cors }: Server['settings']): void {
  const origin = headers.get('origin');
  if (origin === null || PREFLIGHT_HEADERS.some((name) => headers.has(name))) return;
  const own = new URL(url);
  // Behind a proxy that ends TLS, the request's own scheme is http.
  if (origin === own.origin || origin === `https://${own.host}` || allowsOrigin(cors, origin)) return;
  throw new HttpError(
    400,
    'Form requests must include a Apollo-Require-Preflight HTTP header or the Origin HTTP header value needs to be in the allowedOrigins in the CORS settings.',
  );
}
