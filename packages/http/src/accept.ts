export const GRAPHQL_JSON = 'application/graphql-response+json';

export interface Accepted {
  /** The JSON media type to answer in, if the client takes one. */
  readonly json: string | undefined;
  readonly stream: boolean;
}

const ANYTHING: Accepted = { json: 'application/json', stream: false };

export function negotiate(header: string | null): Accepted {
  if (!header || header === '*/*' || header === 'application/json') return ANYTHING;
  const types = header
    .toLowerCase()
    .split(',')
    .map((range) => ({
      type: range.split(';')[0]!.trim(),
      quality: Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1),
    }))
    .filter(({ quality }) => quality > 0)
    .sort((a, b) => b.quality - a.quality)
    .map(({ type }) => (type === '*/*' || type === 'application/*' ? 'application/json' : type));
  return {
    json: types.find((type) => type === GRAPHQL_JSON || type === 'application/json'),
    stream: types.includes('text/event-stream'),
  };
}
