import { defaultTreeAdapter as tree, type DefaultTreeAdapterTypes as Dom, html } from 'parse5';

export type Node = Dom.ChildNode;
export type Element = Dom.Element;
export type Parent = Dom.ParentNode;

export const isElement = (node: Node | undefined): node is Element => node !== undefined && 'tagName' in node;
export const isText = (node: Node | undefined): node is Dom.TextNode => node?.nodeName === '#text';

export function text(value: string): Node {
  return tree.createTextNode(value);
}

export function element(name: string, attrs: Element['attrs'] = [], children: readonly Node[] = []): Element {
  return setChildren(tree.createElement(name, html.NS.HTML, attrs), children);
}

/** Also joins neighbouring texts. */
export function setChildren<P extends Parent>(parent: P, children: readonly Node[]): P {
  parent.childNodes = [];
  for (const child of children) {
    if (isText(child)) tree.insertText(parent, child.value);
    else tree.appendChild(parent, child);
  }
  return parent;
}

export function escapeHtml(value: string): string {
  const entities: Record<string, string> = {
    '&': '&amp;',
    '<': '&lt;',
    '>': '&gt;',
    '"': '&quot;',
    "'": '&#039;',
  };
  return value.replace(/[&<>"']/g, (character) => entities[character]!);
}

const SAFE_SCHEMES = [
  'http',
  'https',
  'ftp',
  'mailto',
  'tel',
  'sms',
  'news',
  'irc',
  'ssh',
  'sftp',
  'webcal',
  'rtsp',
];

/** Whether a URL is relative, or has a scheme that runs no script. Browsers skip control characters in one. */
export function isSafeUrl(url: string): boolean {
  const scheme = /^([^/?#]*?):/.exec(url.replace(/[\p{Cc}\s]/gu, ''))?.[1];
  return scheme === undefined || SAFE_SCHEMES.includes(scheme.toLowerCase());
}
