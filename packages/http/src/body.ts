import { HttpError } from './errors.js';

export function tooLarge(what: string, limit: number): HttpError {
  return new HttpError(413, `${what} larger than ${limit} bytes.`);
}

/** Reads a body, and stops as soon as it is past the limit (0 for none). */
export async function readBytes(request: Request, limit: number, refusal: () => HttpError): Promise<Buffer> {
  if (limit && Number(request.headers.get('content-length')) > limit) throw refusal();
  const chunks: Uint8Array[] = [];
  let size = 0;
  const reader = (request.body as ReadableStream<Uint8Array> | null)?.getReader();
  for (let next = await reader?.read(); next && !next.done; next = await reader!.read()) {
    // The stream is left open, not cancelled: that would close the connection before the refusal is sent.
    if ((size += next.value.length) > limit && limit) throw refusal();
    chunks.push(next.value);
  }
  return Buffer.concat(chunks);
}

export async function readText(request: Request, limit: number): Promise<string> {
  const refusal = (): HttpError => tooLarge('The request body is', limit);
  const declared = Number(request.headers.get('content-length') ?? Infinity);
  if (!(declared <= limit)) return new TextDecoder().decode(await readBytes(request, limit, refusal));
  const text = await request.text();
  if (text.length > limit) throw refusal();
  return text;
}
