import { LRUCache } from 'lru-cache';
import { parseFragment, serialize } from 'parse5';
import type { Model } from '../model/model.js';
import { keepAllowed, parseAllowList } from './allowed-html.js';
import { escapeHtml, type Parent } from './dom.js';
import { FALLBACK_FORMAT, formatsOf, SAFE_HTML, TEXT_FILTERS } from './formats.js';
import { addLinks } from './links.js';
import { addParagraphs } from './paragraphs.js';

type Filters = ReturnType<typeof formatsOf>[string]['filters'];

/** Turns stored text into HTML by its format. The filters work on a parsed tree, never on markup as a string. */
export class TextFormats {
  readonly #pipelines: ReadonlyMap<string, (text: string) => string>;
  readonly #results = new LRUCache<string, string>({
    maxSize: 16 * 1024 * 1024,
    sizeCalculation: (html, key) => 100 + 2 * (html.length + key.length),
  });

  /** @internal */
  constructor(model: Model) {
    this.#pipelines = new Map(
      Object.entries(formatsOf(model)).map(([id, { filters }]) => [id, pipelineOf(filters)]),
    );
  }

  process(text: string, format: string = FALLBACK_FORMAT): string {
    const key = `${format}:${text}`;
    let html = this.#results.get(key);
    if (html === undefined) {
      html = (this.#pipelines.get(format) ?? this.#pipelines.get(FALLBACK_FORMAT)!)(text);
      this.#results.set(key, html);
    }
    return html;
  }
}

function pipelineOf(given: Filters): (text: string) => string {
  const has = (id: string): boolean => given.some((filter) => filter.id === id);
  // A filter that is not implemented may be the very one that made the format safe.
  const isInDoubt = given.some(({ id }) => !TEXT_FILTERS.includes(id)) && !has('filter_html');
  const filters = isInDoubt ? [...given, { id: 'filter_html', allowedHtml: SAFE_HTML }] : given;
  const escapes = has('filter_html_escape');
  const steps = filters.flatMap(
    ({ id, allowedHtml = '', nofollow = false, length = 72 }): ((root: Parent) => void)[] => {
      if (id === 'filter_autop') return [addParagraphs];
      if (id === 'filter_url')
        return [
          (root) =>
            addLinks(
              root,
              length,
              filters.some((filter) => filter.nofollow),
            ),
        ];
      const allowed = parseAllowList(allowedHtml);
      return id === 'filter_html' ? [(root) => keepAllowed(root, allowed, nofollow)] : [];
    },
  );

  if (has('filter_null')) return () => '';
  return (text) => {
    const root = parseFragment(escapes ? escapeHtml(text.trim()) : text);
    for (const step of steps) step(root);
    return serialize(root);
  };
}

/** The text of some HTML, with its white space collapsed. */
export function stripTags(html: string): string {
  const textOf = (node: Parent | Parent['childNodes'][number]): string => {
    if ('value' in node) return node.value;
    if (!('childNodes' in node) || node.nodeName === 'script' || node.nodeName === 'style') return '';
    const inner = node.childNodes.map(textOf).join('');
    return /^(p|br|div|li|h\d|t[dhr]|d[dt]|blockquote|figcaption)$/.test(node.nodeName)
      ? ` ${inner} `
      : inner;
  };
  return textOf(parseFragment(html)).replace(/\s+/g, ' ').trim();
}
