import { html } from 'parse5';
import { type Element, isElement, isSafeUrl, isText, type Node, type Parent, setChildren } from './dom.js';

/** For each tag, its attributes; for each attribute, its allowed values, or none for any. `*` ends a prefix. */
export type AllowList = ReadonlyMap<string, ReadonlyMap<string, readonly string[] | undefined>>;

/** No list can allow these: they run code, change the page, or are parsed in ways that defeat checking. */
const DROPPED = ['script', 'style', 'template', 'noscript', 'noembed', 'noframes', 'title'];
const UNWRAPPED = [
  'base',
  'meta',
  'link',
  'object',
  'embed',
  'applet',
  'xmp',
  'plaintext',
  'frame',
  'frameset',
];
const URL_ATTRIBUTES = /^(href|src|cite|action|formaction|poster|data|background|longdesc|ping|xlink:href)$/;
const EVERYWHERE = [
  ['lang', undefined],
  ['dir', ['ltr', 'rtl']],
] as const;

/** Reads Drupal's notation: `<a href hreflang> <p class="lead text-*">`. */
export function parseAllowList(notation: string): AllowList {
  const tags = new Map<string, Map<string, readonly string[] | undefined>>();
  for (const [, name, rest] of notation.matchAll(/<([\w*-]+)([^<>]*)>/g)) {
    const attributes =
      tags.get(name!.toLowerCase()) ?? new Map<string, readonly string[] | undefined>(EVERYWHERE);
    for (const [, attribute, double, single] of rest!.matchAll(/([^\s=/"']+)(?:="([^"]*)"|='([^']*)')?/g)) {
      const values = (double ?? single)?.split(/\s+/).filter(Boolean);
      attributes.set(attribute!.toLowerCase(), values?.length ? values : undefined);
    }
    tags.set(name!.toLowerCase(), attributes);
  }
  return tags;
}

/** Removes the tags that are not allowed, keeping their text, and the attributes that are not. */
export function keepAllowed(parent: Parent, allowed: AllowList, nofollow: boolean): void {
  const clean = (node: Node): Node[] => {
    if (isText(node)) return [node];
    if (!isElement(node) || DROPPED.includes(node.tagName)) return [];
    const children = node.tagName === 'iframe' ? [] : node.childNodes.flatMap(clean);
    const attributes = allowed.get(node.tagName);
    if (!attributes || node.namespaceURI !== html.NS.HTML || UNWRAPPED.includes(node.tagName))
      return children;
    node.attrs = node.attrs.flatMap((attribute) =>
      cleanAttribute(attribute, [...attributes, ...(allowed.get('*') ?? [])]),
    );
    if (nofollow && node.tagName === 'a')
      node.attrs = [...node.attrs.filter(({ name }) => name !== 'rel'), { name: 'rel', value: 'nofollow' }];
    return [setChildren(node, children)];
  };
  setChildren(parent, parent.childNodes.flatMap(clean));
}

function cleanAttribute(
  { name, value }: Element['attrs'][number],
  rules: readonly (readonly [string, readonly string[] | undefined])[],
): Element['attrs'] {
  const rule = rules.find(([pattern]) => matches(pattern, name));
  if (!rule || !/^[\w:-]+$/.test(name) || name.startsWith('on') || name === 'style' || name === 'srcdoc')
    return [];
  if (URL_ATTRIBUTES.test(name) && !isSafeUrl(value)) return [];
  const [, patterns] = rule;
  if (!patterns) return [{ name, value }];
  const words = value.split(/\s+/).filter((word) => patterns.some((pattern) => matches(pattern, word)));
  return words.length > 0 ? [{ name, value: words.join(' ') }] : [];
}

function matches(pattern: string, word: string): boolean {
  return pattern.endsWith('*') ? word.startsWith(pattern.slice(0, -1)) : pattern === word;
}
