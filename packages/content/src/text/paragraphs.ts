import {
  element,
  type Element,
  isElement,
  isText,
  type Node,
  type Parent,
  setChildren,
  text,
} from './dom.js';

const names = (list: string): Set<string> => new Set(list.split(' '));
const BLOCKS = names(
  'address article aside blockquote caption col colgroup dd details div dl drupal-media dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol p pre script section style summary table tbody td tfoot th thead tr ul',
);
/** White space in these is left as it is. */
const VERBATIM = names(
  'pre script style textarea object iframe svg math drupal-media video audio picture select',
);
const HEADING = /^h\d$/;
const BLANK_LINE = /\n\s*\n/;

/** Turns blank lines into paragraphs and other line breaks into `<br>`. */
export function addParagraphs(parent: Parent): void {
  const name = parent.nodeName;
  const children: Node[] = [];
  let run: Node[] = [];
  const endRun = (): void => {
    const groups = HEADING.test(name) ? [run] : splitAtBlankLines(run);
    const filled = groups.map(trimmed).filter((group) => group.length > 0);
    const wraps = name === '#document-fragment' || name === 'blockquote' || filled.length > 1;
    for (const group of filled) {
      const isComment = group.every((node) => node.nodeName === '#comment');
      children.push(
        ...(wraps && !isComment ? [element('p', [], withBreaks(group)), text('\n')] : withBreaks(group)),
      );
    }
    run = [];
  };

  for (const child of parent.childNodes) {
    if (!isBlock(child)) {
      run.push(child);
      continue;
    }
    endRun();
    if (!VERBATIM.has(child.tagName)) addParagraphs(child);
    // A paragraph with a blank line in it has just become several.
    const isSplit =
      child.tagName === 'p' && isElement(child.childNodes[0]) && child.childNodes[0].tagName === 'p';
    if (isSplit) (child.childNodes[0] as Element).attrs = child.attrs;
    children.push(...(isSplit ? child.childNodes : [child, text('\n')]));
  }
  endRun();
  setChildren(parent, children);
}

/** A link around a block is a block too: no paragraph may hold it. */
function isBlock(node: Node): node is Element {
  return isElement(node) && (BLOCKS.has(node.tagName) || node.childNodes.some(isBlock));
}

function splitAtBlankLines(run: readonly Node[]): Node[][] {
  const groups: Node[][] = [[]];
  for (const node of run) {
    const [first, ...rest] = isText(node) ? node.value.split(BLANK_LINE).map(text) : [node];
    groups.at(-1)!.push(first!);
    for (const part of rest) groups.push([part]);
  }
  return groups;
}

function trimmed(group: readonly Node[]): Node[] {
  return group.flatMap((node, at) => {
    if (!isText(node)) return node;
    const start = at === 0 ? node.value.replace(/^[ \t\n]+/, '') : node.value;
    const value = at === group.length - 1 ? start.replace(/(?<![ \t\n])[ \t\n]+$/, '') : start;
    return value ? text(value) : [];
  });
}

function withBreaks(nodes: readonly Node[]): Node[] {
  return nodes.flatMap((node, at) => {
    if (isElement(node))
      return VERBATIM.has(node.tagName) ? node : setChildren(node, withBreaks(node.childNodes));
    if (!isText(node)) return node;
    const lines = node.value.split('\n');
    const followsBreak = nodes[at - 1]?.nodeName === 'br' && !lines[0]!.trim();
    return lines.flatMap((line, row) => {
      if (row === 0) return [text(line)];
      return [...(row === 1 && followsBreak ? [] : [element('br')]), text(`\n${line}`)];
    });
  });
}
