import type { Item, Model, SourceEntity, Transaction } from 'drupelet/content';
import type { Draft } from '../content/assembler.js';
import { currentOf, decodePath, tidyPath, withValues } from '../content/paths.js';
import { at, number, record, text, truthy } from '../php/values.js';
import type { Site } from '../site/site.js';

const STATUS_CODES = [300, 301, 302, 303, 307, 308];

interface Target {
  readonly target: string;
  readonly target_suffix: string;
  readonly target_language?: string | undefined;
}

/** The Redirect module's entities. The site's aliases must be in the transaction already. */
export async function toRedirects(
  { notes }: Site,
  model: Model,
  transaction: Transaction,
  drafts: readonly Draft[],
): Promise<SourceEntity[]> {
  const redirects = drafts.flatMap((draft) => {
    const { values, language } = currentOf(draft);
    const [source, link] = [values.redirect_source?.[0], values.redirect_redirect?.[0]];
    const target = link && targetOf(link, model);
    const code = number(values.status_code?.[0]!.value) ?? 301;
    if (!source || !target || !STATUS_CODES.includes(code))
      return (
        notes.skip('Redirects with a target or status code that only Drupal can follow', String(draft.id)) ??
        []
      );
    const [path = '', inline = ''] = (text(source.path) ?? '').split('?');
    const query = new URLSearchParams([...new URLSearchParams(inline), ...pairsOf(source.query)]);
    query.sort();
    const enabled = truthy(values.enabled?.[0]!.value ?? true);
    const own = {
      source: tidyPath(decodePath(path)),
      source_query: query.toString(),
      ...target,
      status_code: code,
      enabled,
      automatic: false,
    };
    return { draft, language: target.target_language ?? language, own };
  });

  // A redirect to an alias means the page that has it, and must still lead there when the alias changes.
  const found = await transaction.findBy(
    'path_alias',
    'alias',
    redirects.map(({ own }) => own.target),
  );
  return redirects.map(({ draft, language, own }, index) => {
    const fits = [language, 'und', ...(language === 'und' ? [model.defaultLanguage] : [])];
    const alias = fits
      .map((code) => found[index]!.findLast((one) => one.published && one.language === code))
      .find(Boolean);
    return withValues(draft, 'redirect', { ...own, target: alias?.value<string>('path') ?? own.target });
  });
}

function targetOf({ uri, options }: Item, model: Model): Target | undefined {
  const [, scheme, path = '', inline, anchor] =
    /^(?:(entity|internal|base|route):)?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s.exec(text(uri) ?? '')!;
  const query = inline ?? new URLSearchParams(pairsOf(at(options, 'query'))).toString();
  const fragment = anchor ?? encodeURIComponent(text(at(options, 'fragment')) ?? '');
  const suffix = { target_suffix: `${query && `?${query}`}${fragment && `#${fragment}`}` };
  if (!scheme) return /^https?:\/\//i.test(path) ? { target: path, ...suffix } : undefined;
  if (/^\/?<front>$/.test(path)) return { target: '/', ...suffix };
  if (scheme === 'entity' || scheme === 'route') {
    const [, type = '', id = ''] =
      (scheme === 'entity' ? /^(\w+)\/(.+)$/ : /^entity\.(\w+)\.canonical;\w+=(.+)$/).exec(path) ?? [];
    const target = model.entityTypes.get(type)?.links.canonical?.replace('{id}', () => id);
    return target === undefined ? undefined : { target, ...suffix };
  }
  const [first, ...rest] = tidyPath(decodePath(path)).slice(1).split('/');
  const language = [...model.languages.values()].find(({ prefix }) => prefix && prefix === first);
  return {
    target: `/${(language ? rest : [first, ...rest]).join('/')}`,
    ...suffix,
    target_language: language?.id,
  };
}

/** Nested values are spelled as PHP spells them: `a[b]=c`. */
function pairsOf(query: unknown, outer?: string): [string, string][] {
  return Object.entries(record(query)).flatMap(([key, value]) => {
    const name = outer ? `${outer}[${key}]` : key;
    return typeof value === 'object' && value !== null ? pairsOf(value, name) : [[name, text(value) ?? '']];
  });
}
