import { DOMImplementation, type Element, type Node } from '@xmldom/xmldom';
import { type DefaultTreeAdapterTypes as Parsed, parse } from 'parse5';

const XML_NAME = /^[a-z_][\w.-]*$/i;

/**
 * Parses as a browser does, into a DOM that XPath can walk. An HTML parser knows no DTD, so there is no external
 * entity to resolve. Elements get no namespace, so that queries need no prefix.
 */
export function parseHtml(html: string): Element {
  const document = new DOMImplementation().createDocument(null, '');
  const pending: [Parsed.ChildNode, Node][] = parse(html)
    .childNodes.filter((node) => node.nodeName === 'html')
    .map((node) => [node, document]);
  for (const [node, parent] of pending) {
    if ('value' in node) parent.appendChild(document.createTextNode(node.value));
    if ('data' in node) parent.appendChild(document.createComment(node.data));
    if (!('tagName' in node)) continue;
    const element = document.createElement(toName(node.tagName));
    for (const { name, value } of node.attrs) element.setAttribute(toName(name), value);
    parent.appendChild(element);
    for (const child of node.childNodes) pending.push([child, element]);
  }
  return document.documentElement!;
}

/** HTML allows names that XML does not. */
function toName(name: string): string {
  return XML_NAME.test(name) ? name : name.replace(/[^\w.:-]/g, '_').replace(/^[^a-z_]/i, '_$&');
}
