import type { MaybePromise } from 'drupelet';
import { HttpError } from './errors.js';

const MOST_DISCARDED_BYTES = 64 * 1024 * 1024;
const utf8 = new TextDecoder();

export function tooLarge(what: string, limit: number): HttpError {
  return new HttpError(413, `${what} larger than ${limit} bytes.`);
}

/** Reads a body, and stops as soon as it is past the limit (0 for none). */
export async function readBytes(
  request: Request,
  limit: number,
  refusal: () => HttpError,
): Promise<Buffer<ArrayBuffer>> {
  if (limit && Number(request.headers.get('content-length')) > limit) throw refusal();
  const chunks: Uint8Array[] = [];
  let size = 0;
  const reader = (request.body as ReadableStream<Uint8Array> | null)?.getReader();
  for (let next = await reader?.read(); next && !next.done; next = await reader!.read()) {
    if ((size += next.value.length) > limit && limit) {
      discard(reader!).catch(() => {});
      throw refusal();
    }
    chunks.push(next.value);
  }
  return Buffer.concat(chunks);
}

/**
 * Cancelling the stream would close the connection before the refusal is sent, and leaving it unread would
 * hold up the client's next request on that connection.
 */
async function discard(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<void> {
  for (let size = 0; size < MOST_DISCARDED_BYTES;) {
    const next = await reader.read();
    if (next.done) return;
    size += next.value.length;
  }
}

/** Hands the text to `use`: at once, if the whole `body` is there already. */
export function readText<T>(
  request: Request,
  body: Uint8Array | undefined,
  limit: number,
  use: (text: string) => T,
): MaybePromise<T> {
  const refusal = (): HttpError => tooLarge('The request body is', limit);
  if (body && limit && body.length > limit) throw refusal();
  if (body) return use(utf8.decode(body));
  const declared = Number(request.headers.get('content-length') ?? Infinity);
  if (!(declared <= limit))
    return readBytes(request, limit, refusal).then((bytes) => use(utf8.decode(bytes)));
  return request.text().then((text) => {
    if (text.length > limit) throw refusal();
    return use(text);
  });
}
