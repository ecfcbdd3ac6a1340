import type { Server } from 'drupelet';
import { readBytes, tooLarge } from './body.js';
import { HttpError } from './errors.js';
import { fromFields, isJsonObject, parseJson } from './parameters.js';

const MOST_PARTS = 1000;

/** Reads a request of the GraphQL multipart specification: `operations`, with files put where `map` says. */
export async function readMultipart(
  request: Request,
  limits: Server['settings']['limits'],
): Promise<unknown> {
  const refusal = (): HttpError => tooLarge('The uploaded files are', limits.upload);
  const bytes = await readBytes(
    request,
    limits.upload && limits.body && limits.upload + limits.body,
    refusal,
  );
  const form = await parseForm(bytes, request.headers.get('content-type')!);

  const texts: [string, string][] = [];
  const sizes = { text: 0, files: 0 };
  for (const [name, part] of form) {
    if (typeof part === 'string') texts.push([name, part]);
    if (typeof part === 'string') sizes.text += Buffer.byteLength(part);
    else sizes.files += part.size;
  }
  if (limits.upload && sizes.files > limits.upload) throw refusal();
  if (limits.body && sizes.text > limits.body)
    throw tooLarge('The request without its files is', limits.body);

  const fields = fromFields(texts);
  if (typeof fields.variables === 'string')
    fields.variables = parseJson(fields.variables, 'The parameter "variables"');
  const operations =
    typeof fields.operations === 'string' ? parseJson(fields.operations, 'The part "operations"') : fields;
  const map = typeof fields.map === 'string' ? parseJson(fields.map, 'The part "map"') : {};
  if (!isJsonObject(map)) throw new HttpError(400, 'The part "map" must be an object.');
  for (const [name, paths] of Object.entries(map)) {
    const file = form.get(name);
    if (file === null || typeof file === 'string')
      throw new HttpError(400, `"map" names the file "${name}", which is missing.`);
    for (const path of [paths].flat()) place(operations, String(path).split('.'), file);
  }
  return operations;
}

async function parseForm(bytes: Buffer<ArrayBuffer>, contentType: string): Promise<FormData> {
  const boundary = `--${/boundary="?([^";]+)/i.exec(contentType)?.[1]}`;
  for (let parts = 0, at = bytes.indexOf(boundary); at >= 0; at = bytes.indexOf(boundary, at + 1)) {
    if (parts++ > MOST_PARTS) throw new HttpError(413, `The request has more than ${MOST_PARTS} parts.`);
  }
  try {
    return await new Response(bytes, { headers: { 'content-type': contentType } }).formData();
  } catch {
    throw new HttpError(400, 'The body is not valid multipart/form-data.');
  }
}

/** Only a path that the operations already have is filled. */
function place(operations: unknown, path: readonly string[], file: Blob): void {
  let holder = operations as Record<string, unknown>;
  for (const [depth, key] of path.entries()) {
    if (
      typeof holder !== 'object' ||
      holder === null ||
      !Object.prototype.propertyIsEnumerable.call(holder, key)
    )
      return;
    if (depth === path.length - 1) holder[key] = file;
    else holder = holder[key] as Record<string, unknown>;
  }
}
