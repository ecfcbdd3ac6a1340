import type { GraphQLRequest } from 'drupelet';
import { HttpError } from './errors.js';

export type Parameters = Pick<
  GraphQLRequest,
  'query' | 'queryId' | 'operationName' | 'variables' | 'extensions'
>;
type Json = Record<string, unknown>;

/** Names are matched without regard to case. */
const NAMES = new Map<string, keyof Parameters>([
  ['query', 'query'],
  ['queryid', 'queryId'],
  ['documentid', 'queryId'],
  ['id', 'queryId'],
  ['operationname', 'operationName'],
  ['variables', 'variables'],
  ['extensions', 'extensions'],
]);

export function isJsonObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function parseJson(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new HttpError(400, `${what} is not valid JSON.`);
  }
}

/** Checks the shape of one operation's parameters. Its objects may be spelled as JSON text. */
export function toParameters(given: unknown): Parameters {
  if (!isJsonObject(given)) throw new HttpError(400, 'A GraphQL request must be a JSON object.');
  const parameters: Json = {};
  for (const key in given) {
    const name = NAMES.get(key) ?? NAMES.get(key.toLowerCase());
    let value = given[key];
    if (!name || value === null || value === '') continue;
    const isMap = name === 'variables' || name === 'extensions';
    if (isMap && typeof value === 'string') value = parseJson(value, `The parameter "${name}"`);
    if (isMap ? value !== null && !isJsonObject(value) : typeof value !== 'string') {
      throw new HttpError(400, `The parameter "${name}" must be ${isMap ? 'an object' : 'a string'}.`);
    }
    parameters[name] = value;
  }
  const persisted = (parameters.extensions as Json | null | undefined)?.persistedQuery;
  if (!parameters.query && !parameters.queryId && !persisted) {
    throw new HttpError(
      400,
      'GraphQL Request must include at least one of those two parameters: "query" or "queryId"',
    );
  }
  return parameters;
}

/** Turns URL or form fields into an object. Brackets nest, as in PHP: `variables[ids][]=1`. */
export function fromFields(fields: Iterable<readonly [string, unknown]>): Json {
  const root = Object.create(null) as Json;
  for (const [name, value] of fields) {
    const keys = name.endsWith(']') ? name.slice(0, -1).split(/\]?\[/, 100) : [name];
    let holder = root;
    for (const [depth, key] of keys.entries()) {
      const slot = Array.isArray(holder) ? indexFor(holder, key) : key;
      const next = keys[depth + 1];
      if (next === undefined) holder[slot] = value;
      else if (typeof holder[slot] !== 'object')
        holder[slot] = next === '' || next === '0' ? [] : Object.create(null);
      holder = holder[slot] as Json;
    }
  }
  return root;
}

function indexFor(list: readonly unknown[], key: string): number {
  return /^\d+$/.test(key) ? Math.min(Number(key), list.length) : list.length;
}
