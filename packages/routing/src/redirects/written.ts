import { type Model, ValidationError } from 'drupelet/content';
import { isExternal, type ParsedPath, parsePath, sortedQuery, suffixOf } from '../paths/spelling.js';
import { STATUSES, type StoredRedirect } from './redirect.js';

/** A redirect as people write it. */
export interface Redirect {
  /** A path, or a full URL of this site. A language prefix sets the language; a query string must then match. */
  readonly source: string;
  /** A path, or an http(s) URL. */
  readonly target: string;
  /** 301 by default. */
  readonly status?: number | undefined;
  /** By default, every language. */
  readonly language?: string | undefined;
}

/** @throws {ValidationError} */
export function toStored(
  { source, target, status = 301, language: given }: Redirect,
  model: Model,
  baseUrl: string | undefined,
): StoredRedirect {
  const hostOf = (url: string | undefined): string | undefined =>
    url && /^https?:/i.test(url) && URL.canParse(url) ? new URL(url).host : undefined;
  const read = (name: 'source' | 'target', text: string): ParsedPath => {
    if (startsWithHost(text)) {
      throw ValidationError.of(
        'invalid_format',
        name,
        `The ${name} ${JSON.stringify(text)} may be a host or a path. Start it with https:// or with a slash.`,
      );
    }
    const parsed = text
      ? parsePath(
          hostOf(text) ? text.replace(/^https?:\/\/[^/?#]*\/*/i, '/') : text.replace(/^<front>/, '/'),
          model,
        )
      : null;
    if (parsed) return parsed;
    throw ValidationError.of(
      'invalid_format',
      name,
      text
        ? `The ${name} ${JSON.stringify(text)} is not a path or an http(s) URL.`
        : `The ${name} is missing.`,
    );
  };

  if (!STATUSES.includes(Number(status)))
    throw ValidationError.of(
      'not_allowed',
      'status_code.0.value',
      `A redirect cannot have the status ${status}. Use one of: ${STATUSES.join(', ')}.`,
    );
  const from = read('source', source);
  const named =
    given &&
    ([...model.languages.keys(), 'und'].find((code) => code.toLowerCase() === given.toLowerCase()) ?? given);
  if (from.language && named && named !== 'und' && named !== from.language) {
    throw ValidationError.of(
      'invalid_format',
      'language',
      `The source has the prefix of "${from.language}", but the language is "${given}".`,
    );
  }
  const common = {
    source: from.path,
    query: sortedQuery(from.query),
    language: from.language ?? (named || 'und'),
    status,
  };

  const host = hostOf(target);
  if (isExternal(target) && host && host !== hostOf(source) && host !== hostOf(baseUrl)) {
    const url = new URL(target);
    return {
      ...common,
      target: url.href.split(/[?#]/)[0]!,
      suffix: url.search + url.hash,
      targetLanguage: undefined,
    };
  }
  const to = read('target', target);
  return {
    ...common,
    target: to.path,
    suffix: suffixOf(to),
    targetLanguage: to.language === common.language ? undefined : to.language,
  };
}

/** Such as `www.example.com/old`, but not `old.html` or `index.php/old`. */
function startsWithHost(text: string): boolean {
  const ending = /^(?:[\w-]+\.)+([a-z]{2,})(?:[/?#]|$)/i.exec(text)?.[1];
  return (
    ending !== undefined && !/^(s?html?|php|aspx?|jsp|cfm|cgi|pdf|xml|txt|docx?|jpe?g|png|gif)$/i.test(ending)
  );
}
