import type { Model } from 'drupelet/content';

const LONGEST = 8192;

/** A site path, taken apart. */
export interface ParsedPath {
  /** Decoded, with a leading slash and no trailing one, and without the language prefix. */
  readonly path: string;
  /** The language whose prefix it had. */
  readonly language: string | undefined;
  /** As given, without `?`. */
  readonly query: string;
  /** As given, without `#`. */
  readonly fragment: string;
}

export function isExternal(url: string): boolean {
  return /^([a-z][a-z\d+.-]*:|[/\\]{2})/i.test(url);
}

/** Reads any spelling of a path that a browser could send. Null if it is malformed, or is no path of this site. */
export function parsePath(given: string, model: Model): ParsedPath | null {
  const trimmed = given.trim();
  if (trimmed.length > LONGEST || isExternal(trimmed) || !trimmed.isWellFormed()) return null;
  const [, encoded = '', query = '', fragment = ''] = /^([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s.exec(trimmed)!;
  const decoded = decode(encoded);
  if (decoded === undefined || /\p{Cc}/u.test(decoded + query + fragment)) return null;
  const segments = segmentsOf(decoded);
  const language = [...model.languages.values()].find(({ prefix }) => prefix === segments[0]);
  return { path: `/${segments.slice(language ? 1 : 0).join('/')}`, language: language?.id, query, fragment };
}

/** A decoded path in the one form in which paths are stored. */
export function tidyPath(decoded: string): string {
  return `/${segmentsOf(decoded).join('/')}`;
}

function segmentsOf(decoded: string): string[] {
  const segments: string[] = [];
  for (const segment of decoded.normalize('NFC').split('/')) {
    if (segment === '..') segments.pop();
    else if (segment !== '' && segment !== '.') segments.push(segment);
  }
  return segments;
}

export function decode(encoded: string): string | undefined {
  try {
    return decodeURIComponent(encoded);
  } catch {
    return undefined;
  }
}

/** Percent-encodes everything but slashes and what needs no encoding anywhere. */
export function encodePath(path: string): string {
  if (/^[\w/.~-]*$/.test(path)) return path;
  return encodeURIComponent(path.toWellFormed())
    .replace(/[!'()*]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`)
    .replaceAll('%2F', '/');
}

/** The language of a path that has no prefix. */
export function unprefixedLanguage(model: Model): string {
  return [...model.languages.values()].find(({ prefix }) => prefix === '')?.id ?? model.defaultLanguage;
}

export function withPrefix(path: string, language: string | undefined, model: Model): string {
  const prefix = language === undefined ? '' : model.languages.get(language)?.prefix;
  return prefix ? `/${prefix}${path === '/' ? '' : path}` : path;
}

/** With spaces and what is not ASCII percent-encoded, so that it can go into a `Location` header. */
export function suffixOf({ query, fragment }: { query: string; fragment: string }): string {
  return `${query && `?${query}`}${fragment && `#${fragment}`}`.replace(/[^!-~]+/g, (text) =>
    encodeURI(text.toWellFormed()),
  );
}

/** A query string from Drupal's `query` option, in which lists and objects nest. */
export function toQuery(query: unknown): string | undefined {
  const pairs = (name: string, value: unknown): string[] => {
    if (typeof value !== 'object')
      return [`${encodeURIComponent(name)}=${encodeURIComponent(value as string)}`];
    return value === null
      ? [encodeURIComponent(name)]
      : Object.entries(value).flatMap(([key, inner]) => pairs(`${name}[${key}]`, inner));
  };
  if (typeof query === 'string') return new URLSearchParams(query).toString();
  if (typeof query !== 'object' || query === null) return undefined;
  return Object.entries(query)
    .flatMap(([name, value]) => (value === undefined ? [] : pairs(name, value)))
    .join('&');
}

/** A query string in a form that is equal for equal parameters in any order. */
export function sortedQuery(query: string): string {
  const parameters = new URLSearchParams(query);
  parameters.sort();
  return parameters.toString();
}
