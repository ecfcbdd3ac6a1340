import { element, isElement, isText, type Node, type Parent, setChildren, text } from './dom.js';

const SKIPPED = ['a', 'code', 'pre', 'script', 'style', 'textarea', 'iframe', 'svg', 'math'];
const LINKABLE =
  /(?<![\p{L}\p{N}._+@/-])((?:https?:\/\/|ftp:\/\/|www\.)[^\s<>"]+|[\p{L}\p{N}._+-]{1,64}@(?:[\p{L}\p{N}-]{1,63}\.){1,8}\p{L}{2,63})/giu;

/** Turns web and mail addresses in text into links. Their text is cut to `length`. */
export function addLinks(parent: Parent, length: number, nofollow: boolean): void {
  const link = (candidate: string): Node[] => {
    const address = withoutPunctuation(candidate);
    const href = /^www\./i.test(address)
      ? `http://${address}`
      : address.includes('://')
        ? address
        : `mailto:${address}`;
    const label = address.length > length ? `${[...address].slice(0, length - 1).join('')}…` : address;
    const attrs = [{ name: 'href', value: href }, ...(nofollow ? [{ name: 'rel', value: 'nofollow' }] : [])];
    return [element('a', attrs, [text(label)]), text(candidate.slice(address.length))];
  };
  const children = parent.childNodes.flatMap((node) => {
    if (isElement(node) && !SKIPPED.includes(node.tagName)) addLinks(node, length, nofollow);
    return isText(node)
      ? node.value.split(LINKABLE).flatMap((part, at) => (at % 2 ? link(part) : text(part)))
      : node;
  });
  setChildren(parent, children);
}

/** What ends a sentence is not part of the address before it, nor is a bracket that the address did not open. */
function withoutPunctuation(candidate: string): string {
  const trailing = candidate.includes('(') ? ".,;:!?'" : ".,;:!?')";
  let end = candidate.length;
  while (trailing.includes(candidate[end - 1]!)) end--;
  return candidate.slice(0, end);
}
