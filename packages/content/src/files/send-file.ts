import { createReadStream } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { sep } from 'node:path';
import { ReadableStream } from 'node:stream/web';
import { getMimeType, mimes } from 'hono/utils/mime';

const TYPES = {
  ...mimes,
  doc: 'application/msword',
  wav: 'audio/wav',
  md: 'text/markdown',
  docx: 'application/vnd.openxmlformats-officedocument.wordprocessingml.document',
};

export function mimeTypeOf(name: string): string {
  return getMimeType(name.toLowerCase(), TYPES) ?? 'application/octet-stream';
}

/** Streams a file, or one range of it. Undefined if it is missing, or is a link that leads out of `folder`. */
export async function sendFile(
  request: Request,
  folder: string,
  path: string,
  cacheControl: string,
): Promise<Response | undefined> {
  const [root, real] = await Promise.all(
    [folder, path].map((given) => realpath(given).catch(() => undefined)),
  );
  const facts = real?.startsWith(root + sep) ? await stat(real) : undefined;
  if (!facts?.isFile()) return undefined;

  const type = mimeTypeOf(path);
  const headers = new Headers({
    'content-type': type,
    'cache-control': cacheControl,
    etag: `"${facts.size}-${Math.floor(facts.mtimeMs)}"`,
    'accept-ranges': 'bytes',
    'x-content-type-options': 'nosniff',
  });
  // An uploaded page or drawing must not run scripts on this origin. Browsers show no PDF in a sandbox.
  if (type !== 'application/pdf') headers.set('content-security-policy', 'sandbox');
  if (request.headers.get('if-none-match') === headers.get('etag'))
    return new Response(null, { status: 304, headers });

  const range = request.headers.has('if-range')
    ? undefined
    : rangeOf(request.headers.get('range'), facts.size);
  const { start, end } = range ?? { start: 0, end: facts.size - 1 };
  if (range && start > end)
    return new Response(null, { status: 416, headers: { 'content-range': `bytes */${facts.size}` } });
  if (range) headers.set('content-range', `bytes ${start}-${end}/${facts.size}`);
  headers.set('content-length', String(end - start + 1));
  const body =
    request.method === 'HEAD' || facts.size === 0 ? null : ReadableStream.from(chunksOf(real!, start, end));
  return new Response(body as globalThis.ReadableStream | null, { status: range ? 206 : 200, headers });
}

/** Opens the file when the first chunk is asked for, and reads no faster than the client takes them. */
async function* chunksOf(path: string, start: number, end: number): AsyncGenerator<Buffer> {
  yield* createReadStream(path, { start, end }) as AsyncIterable<Buffer>;
}

function rangeOf(header: string | null, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (first) return { start: Number(first), end: Math.min(last ? Number(last) : size, size - 1) };
  return last ? { start: Math.max(0, size - Number(last)), end: size - 1 } : undefined;
}
